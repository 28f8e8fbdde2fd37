package wire

import (
	"errors"
	"fmt"
)

// messages are the public text of each cause. None says which factor locked a customer, or whether a user name exists.
var messages = map[Cause]string{
	WrongPassword:        "the user name or password is wrong",
	WrongOTP:             "the code is wrong",
	WrongFace:            "the face did not match",
	WrongAnswer:          "the answer is wrong",
	Locked:               "sign-in is locked; ask the branch staff to unlock it",
	Declined:             "the bank cannot go on with this here; ask the branch staff",
	PasswordReplaced:     "the transfer is cancelled and the password replaced; sign in with the one that the bank is sending",
	WrongStaffSignIn:     "the user name, password or code is wrong; check that Caps Lock is off",
	StaffLocked:          "this sign-in is locked; ask the bank to run trigate-bank staff unlock",
	TOTPUsed:             "that code has been used; wait for the app to show the next",
	NoStaffSession:       "the shift has ended; sign in again",
	WrongRole:            "your role does not allow that",
	SamePerson:           "whoever began an enrolment cannot be its second person; ask another supervisor",
	UnknownEnrolment:     "there is no such enrolment here; begin again",
	TooManyEnrolments:    "too many enrolments have been begun for this customer today, or by you this hour; try later",
	UnknownInvitation:    "the invitation is wrong, used or expired; make another with trigate-bank kiosk invite",
	TooManyRequests:      "too many requests came at once; try again in a moment",
	PayeeCooling:         "that payee is approved, and can be paid once the cooling period is over",
	UnknownChannel:       "this certificate is not a registered channel's; make one with trigate-bank channel add",
	UnknownCustomer:      "there is no such customer",
	UnknownAssessment:    "this channel has no assessment with that id",
	OutcomeClosed:        "that assessment was a block, is over an hour old or has another outcome; assess again",
	NoSession:            "the visit has ended; sign in again",
	OutOfOrder:           "that is not the step that the bank expects; fetch the visit again",
	MalformedOTP:         "that does not look like the code; check it against the message",
	OTPExpired:           "the code has expired; ask for a new one",
	EarlierOTP:           "that is the earlier code, and no try was used; type the one in the newest message",
	ResendTooSoon:        "a code has just been sent; wait before asking for another",
	NoMoreResends:        "no more codes can be sent for this transfer; start it again",
	TooManyOTPs:          "too many codes have been sent in the last hour; try later or ask the branch staff",
	FacePaused:           "the face check is closed after too many tries; choose another proof or ask the branch staff",
	FaceNeeded:           "this needs the face check, which is closed after too many tries; ask the branch staff to open it",
	FaceStaysClosed:      "unlocked, but the face check was reopened too often with no match and stays closed; replace the face",
	TooManyUnlocks:       "this customer has been unlocked too often this week; reset the password, or ask the bank to run trigate-bank unlock",
	NeedsChecker:         "nothing is reset yet: a supervisor must see the customer and agree, under \"Be the second person\"",
	ProofClosed:          "that proof cannot be used for this transfer; choose another",
	LowBalance:           "the balance is too low; send less",
	OverLimit:            "the amount is over the limit for one transfer; send less",
	OverDailyLimit:       "the amount is over what is left of the daily limit",
	UnknownPayee:         "that payee is not on the list; add them first",
	PayeeWaiting:         "the bank has not yet approved that payee; ask the branch staff",
	PayeeExists:          "that account is already on the list of payees",
	PayeeIsSelf:          "that is the customer's own account; give the payee's",
	TooManyPayees:        "the list of payees is full; ask the branch staff",
	TransferUsed:         "that transfer id has been used; make a new one",
	UnknownKiosk:         "this kiosk is not registered with the bank, or has been revoked; see trigate-bank kiosk invite",
	LinkSpent:            "this link has been used or has expired; scan the code on the kiosk's screen again",
	WrongNumber:          "that is not the number on the kiosk's screen",
	WrongPasskey:         "the bank does not accept that passkey; try again, or use the kiosk's keys",
	TooManyPasskeys:      "there are five passkeys already; remove one first",
	UnknownAccount:       "there is no such account; check the number, and give the IFSC if it is at another bank",
	TooManyPayeeRequests: "too many payees have been asked for today; try tomorrow",
	PayeeNeedsOTP:        "this kiosk cannot add a payee; use another kiosk, or ask the branch staff",
	PayeeNeedsIFSC:       "that payee's bank is not known; remove the payee, and add them again with their IFSC",
	OverFirstDayLimit:    "the amount is over the limit for a new payee's first day",
	CoreAway:             "the bank cannot reach its accounts just now, and no money has moved; try again later",
	CoreLowBalance:       "the balance is too low for that, and no money has moved; send less",
	NotPaid:              "the payment did not go through, and no money has moved; send it again",
	CoreLimit:            "that is over a limit on the account, and no money has moved; ask the branch staff",
	CoreRefused:          "the bank cannot do that for this account, and no money has moved; ask the branch staff",
	PaymentRepeated:      "the same payment is still being checked; wait for the SMS that gives its outcome",
	UnknownPayment:       "there is no such payment; check the reference",
	Busy:                 "the bank is busy; try again in a moment",
	Internal:             "the bank has a fault; try again, or ask the branch staff",

	OverCoolingLimit:      "a low limit applies after a change to how you sign in",
	OverQuestionLimit:     "that much needs a face or a passkey, which the branch staff can help with",
	StrongProofNeeded:     "this needs a face or a passkey; ask the branch staff to enrol your face, or to do it for you",
	StrongProofNeededHere: "at this kiosk, this needs a face or a passkey; use a kiosk at your own branch, or ask the branch staff",
	KioskSlowed:           "too many sign-ins have failed at this kiosk, and no try was used",
}

// Refuse returns a Problem with the cause's public message.
func Refuse(cause Cause) *Problem {
	return &Problem{Cause: cause, Message: messages[cause]}
}

// Invalid refuses a request whose content is wrong. The message goes to the caller, so it must quote no secret.
func Invalid(format string, args ...any) *Problem {
	return &Problem{Cause: BadRequest, Message: fmt.Sprintf(format, args...)}
}

// BeingChecked is the answer about a payment whose outcome is still open. Its cause is Internal,
// because that is the only cause which the first release's kiosks do not take for "no money has moved".
func BeingChecked() *Problem {
	return &Problem{Cause: Internal, Checking: true, Message: "the payment is being checked; do not send it again, as its outcome follows by SMS"}
}

// IsBeingChecked reports whether an error is BeingChecked.
func IsBeingChecked(err error) bool {
	problem, ok := errors.AsType[*Problem](err)
	return ok && problem.Checking
}
