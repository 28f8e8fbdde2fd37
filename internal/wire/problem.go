package wire

import (
	"errors"
	"time"

	"trigate/internal/money"
)

// Cause says why the bank refused, in a form that a program can branch on.
type Cause string

// Wrong proofs. Each costs a try; the last try returns Locked instead.
const (
	WrongPassword Cause = "wrong_password" // also an unknown user name
	WrongOTP      Cause = "wrong_code"
	WrongFace     Cause = "wrong_face"
	WrongAnswer   Cause = "wrong_answer"
)

// Refusals that end the session.
const (
	Locked    Cause = "locked"
	NoSession Cause = "no_visit" // unknown, ended, idle too long, or another kiosk's
	// Declined is the risk engine's block. It never says why.
	Declined Cause = "declined"
	// PasswordReplaced takes the place of Locked after the last wrong OTP for an unfamiliar transfer.
	PasswordReplaced Cause = "password_replaced"
)

// Refusals that cost no try.
const (
	BadRequest      Cause = "bad_request"
	OutOfOrder      Cause = "out_of_order"
	MalformedOTP    Cause = "malformed_code" // wrong length or alphabet
	OTPExpired      Cause = "code_expired"
	EarlierOTP      Cause = "earlier_code" // one that a resend replaced; given once for each
	ResendTooSoon   Cause = "resend_too_soon"
	NoMoreResends   Cause = "no_more_resends" // for this transfer
	TooManyOTPs     Cause = "too_many_codes"  // for this customer, this hour
	FacePaused      Cause = "face_paused"     // the allowance of face tries is spent
	FaceNeeded      Cause = "face_needed"     // the same, and no other third factor could serve
	ProofClosed     Cause = "proof_closed"
	LowBalance      Cause = "low_balance"
	OverLimit       Cause = "over_transfer_limit"
	OverDailyLimit  Cause = "over_daily_limit"
	UnknownPayee    Cause = "unknown_payee"
	PayeeWaiting    Cause = "payee_waiting"
	PayeeCooling    Cause = "payee_cooling"
	PayeeExists     Cause = "payee_exists"
	PayeeIsSelf     Cause = "payee_is_self"
	TooManyPayees   Cause = "too_many_payees"
	TransferUsed    Cause = "transfer_used"
	UnknownKiosk    Cause = "unknown_kiosk"
	TooManyRequests Cause = "too_many_requests"
	Busy            Cause = "busy"
	Internal        Cause = "internal"
)

// Refusals that say when to try again, or what would work instead. They cost no try.
const (
	KioskSlowed       Cause = "kiosk_slowed" // too many sign-ins have failed at this kiosk
	OverCoolingLimit  Cause = "over_cooling_limit"
	OverQuestionLimit Cause = "over_question_limit"
	// StrongProofNeeded means that only a face or a passkey could serve, and the customer has neither.
	StrongProofNeeded Cause = "strong_proof_needed"
	// StrongProofNeededHere is the same at a kiosk that is not of the customer's own branch.
	StrongProofNeededHere Cause = "strong_proof_needed_here"
)

// Refusals about payees.
const (
	UnknownAccount       Cause = "unknown_account"
	TooManyPayeeRequests Cause = "too_many_payee_requests"
	PayeeNeedsOTP        Cause = "payee_needs_code" // the bank has closed PostPayee
	PayeeNeedsIFSC       Cause = "payee_needs_ifsc"
	OverFirstDayLimit    Cause = "over_first_day_limit"
)

// Refusals of a bank that has a core. No money has moved.
const (
	// CoreAway means that the core cannot be reached, or is closed for the day's end.
	CoreAway Cause = "core_away"
	// CoreLowBalance means that the core found too little money, whatever balance it gave.
	CoreLowBalance Cause = "core_low_balance"
	// NotPaid means that a payment which was being checked was not made.
	NotPaid Cause = "not_paid"
	// CoreLimit means that the core has a limit of its own, which the payment is over.
	CoreLimit Cause = "core_limit"
	// CoreRefused is any other refusal by the core. It never says why.
	CoreRefused Cause = "core_refused"
	// PaymentRepeated refuses a transfer while one of that amount to that payee is being checked.
	PaymentRepeated Cause = "payment_repeated"
)

// Refusals of the routes for staff and for joining.
const (
	WrongStaffSignIn  Cause = "wrong_staff_sign_in" // whichever of the three was wrong
	StaffLocked       Cause = "staff_locked"
	TOTPUsed          Cause = "code_used"
	NoStaffSession    Cause = "no_shift"
	WrongRole         Cause = "wrong_role"
	SamePerson        Cause = "same_person"
	UnknownEnrolment  Cause = "unknown_enrolment"
	TooManyEnrolments Cause = "too_many_enrolments"
	UnknownInvitation Cause = "unknown_invitation"
	UnknownPayment    Cause = "unknown_payment"
	// FaceStaysClosed answers an unlock that did everything but give back the tries at the face check.
	FaceStaysClosed Cause = "face_stays_closed"
	TooManyUnlocks  Cause = "too_many_unlocks"
	// NeedsChecker answers a reset that now waits for a supervisor.
	NeedsChecker Cause = "needs_second_person"
)

// Refusals about passkeys. The first three go to a phone.
const (
	LinkSpent       Cause = "link_spent"
	WrongNumber     Cause = "wrong_number"
	WrongPasskey    Cause = "wrong_passkey"
	TooManyPasskeys Cause = "too_many_passkeys"
)

// Refusals of the routes for other channels.
const (
	UnknownChannel    Cause = "unknown_channel"
	UnknownCustomer   Cause = "unknown_customer"
	UnknownAssessment Cause = "unknown_assessment"
	OutcomeClosed     Cause = "outcome_closed"
)

// Problem is the body of every reply with a status of 400 or more.
type Problem struct {
	Cause   Cause  `json:"cause"`
	Message string `json:"message"`
	// TriesLeft is set for a wrong proof, and counts down to a lock. It is left out if the face route would close first.
	TriesLeft int `json:"tries_left,omitempty"`
	// Allowed is the most that could be sent, for LowBalance and the limits. For FaceNeeded, it is what the secret question would allow.
	Allowed money.Amount `json:"allowed,omitempty"`
	// Until is when the limit will allow the amount, in the bank's zone. It is left out if it never will.
	Until time.Time `json:"until,omitzero"`
	// Wait is set for KioskSlowed.
	Wait Millis `json:"wait_ms,omitempty"`
	// MayRecover is set for a sign-in that is Locked, if the bank offers PostRecovery.
	MayRecover bool `json:"may_recover,omitempty"`
	// Checking is set by BeingChecked.
	Checking bool `json:"being_checked,omitempty"`
	// Details is set if a new customer's details are refused. Message is then the first of its faults.
	Details *DetailFaults `json:"details,omitempty"`
}

// DetailFaults says what is wrong with each of a new customer's details. It is empty for one that will do.
type DetailFaults struct {
	Name     string `json:"name,omitempty"`
	Username string `json:"username,omitempty"`
	Mobile   string `json:"mobile,omitempty"`
	Account  string `json:"account,omitempty"`
	Deposit  string `json:"deposit,omitempty"`
	Email    string `json:"email,omitempty"`
}

// CauseOf returns the cause of a Problem, and is empty for any other error.
func CauseOf(err error) Cause {
	if problem, ok := errors.AsType[*Problem](err); ok {
		return problem.Cause
	}
	return ""
}

func (p *Problem) Error() string { return p.Message }
