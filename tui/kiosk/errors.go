package kiosk

import (
	"errors"
	"fmt"
	"math"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// The texts that several screens share.
const (
	noMoneyMoved    = "No money has moved."
	doNotRepeat     = "A payment is still being checked. Please do not send it again: its outcome will follow by SMS."
	staffCanUnlock  = "Please see our staff with proof of identity. They can unlock it."
	enrolYourFace   = "To use your face next time, ask our staff to enrol it."
	cannotCheckFace = "This transfer needs your face, which this kiosk cannot check. Please use another kiosk or the counter."
	faceClosed      = "The face check is closed after too many tries. Our staff can open it again."
	faceNeeded      = "This needs the face check, which is closed after too many tries. Please see our staff with proof of identity."
)

// endIfFatal shows the farewell if err is one after which the session cannot go on, and reports whether it did.
func (k *Kiosk) endIfFatal(err error) bool {
	problem, refused := errors.AsType[*wire.Problem](err)
	if !refused {
		return false
	}
	// The only refusal that a touch-free session survives is a wrong face with tries to spare.
	mayRetryFace := problem.Cause == wire.WrongFace && problem.TriesLeft > 1
	if k.isTouchFree() && !mayRetryFace {
		k.showTouchFreeRefusal(err)
		return true
	}
	if k.isRecovering() && problem.Cause == wire.ProofClosed {
		k.showLocked()
		return true
	}
	switch problem.Cause {
	case wire.Locked:
		k.showLocked()
	case wire.Declined:
		k.showFarewell("Please see our staff",
			"We cannot go on with this at the kiosk.", noMoneyMoved,
			"Please go to the counter with proof of identity.")
	case wire.PasswordReplaced:
		k.showFarewell("We have stopped your password",
			"There were too many wrong codes, so we did this to keep your money safe.", noMoneyMoved,
			"We are sending you one that works once. Sign in with it to choose a new password, or see our staff.")
	case wire.NoSession:
		k.showFarewell("This visit has ended", "Please sign in again. Your mini statement lists the transfers that were made.")
	case wire.UnknownKiosk:
		k.showFarewell("This kiosk is out of service", "Please use another kiosk or the counter.")
	default:
		return false
	}
	return true
}

// warnOf says what happened and what to do next, in a customer's words.
func (k *Kiosk) warnOf(err error) { k.WarnWith(func() string { return k.explain(err) }) }

func (k *Kiosk) explain(err error) string {
	if problem, ok := errors.AsType[*wire.Problem](err); ok {
		return k.explainRefusal(problem)
	}
	if stalled, ok := errors.AsType[station.StalledError](err); ok {
		return k.explainStall(stalled)
	}
	if ended, ok := errors.AsType[station.TryEndedError](err); ok {
		return k.explainEndedTry(ended)
	}
	if errors.Is(err, station.ErrBankUnreachable) {
		return k.Say("We cannot reach the bank just now. Please try again in a moment, or go to the counter.")
	}
	return k.Say("This kiosk has a fault. Please tell our staff.")
}

// refusals words each of the bank's refusals for a customer. {1} is the amount that is allowed.
var refusals = map[wire.Cause]string{
	wire.WrongPassword:         "That user name or password is not right.",
	wire.WrongOTP:              "That code is not right.",
	wire.WrongNumber:           "That code is not right.",
	wire.WrongFace:             "The face check did not pass.",
	wire.WrongAnswer:           "That answer is not right.",
	wire.MalformedOTP:          "Please check the code against our message. No try was used.",
	wire.OTPExpired:            "That code has expired. No try was used.",
	wire.EarlierOTP:            "That is the earlier code. Please type the one in our newest message. No try was used.",
	wire.ResendTooSoon:         "The last code may still be on its way. Please wait a little.",
	wire.NoMoreResends:         "No more codes can be sent just now. Please start again, or go to the counter.",
	wire.TooManyOTPs:           "Too many codes were sent in the last hour. Please come back later, or go to the counter.",
	wire.FacePaused:            faceClosed,
	wire.FaceNeeded:            faceNeeded,
	wire.ProofClosed:           "That way is not open for this transfer. Please choose another.",
	wire.LowBalance:            "Your balance is too low. Type a smaller amount, or press / to see your balance.",
	wire.OverLimit:             "One transfer can be at most {1}. For more, please go to the counter.",
	wire.OverDailyLimit:        "That is over your daily limit. You can send up to {1} now.",
	wire.OverCoolingLimit:      "A low limit applies after a change to how you sign in. You can send up to {1} now.",
	wire.OverQuestionLimit:     "Without your face or a passkey, you can send up to {1} now. Our staff can enrol your face.",
	wire.StrongProofNeeded:     "This needs your face or a passkey. Our staff can enrol your face, or help you at the counter.",
	wire.StrongProofNeededHere: "At this kiosk, this needs your face or a passkey. Please use a kiosk at your own branch, or see our staff.",
	wire.PayeeWaiting:          "The bank has not approved this payee yet. You can pay them once it has.",
	wire.PayeeCooling:          "For your safety, a new payee can be paid only a while after approval. Please come back then.",
	wire.PayeeExists:           "That account is already among your payees.",
	wire.PayeeIsSelf:           "That is your own account. Type the payee's account number.",
	wire.TooManyPayees:         "Your list of payees is full. Please ask our staff.",
	wire.UnknownPayee:          "That payee is no longer on your list.",
	wire.UnknownAccount:        "The payee's account was not found. Please check its number, and which bank it is at.",
	wire.TooManyPayeeRequests:  "You have looked up too many accounts today. Please try tomorrow, or ask our staff.",
	wire.PayeeNeedsOTP:         "This kiosk cannot add a payee. Please ask our staff.",
	wire.PayeeNeedsIFSC:        "We do not know this payee's bank. Please remove them, and add them again with their IFSC.",
	wire.OverFirstDayLimit:     "In a new payee's first day, you can send up to {1}.",
	wire.CoreAway:              "The bank cannot reach its accounts just now. Please try again in a few minutes.",
	wire.CoreLowBalance:        "Your account has too little money free for that. Please try a smaller amount.",
	wire.CoreLimit:             "That is over a limit on your account. Please try a smaller amount, or ask our staff.",
	wire.CoreRefused:           "The bank cannot do that for this account. Please see our staff.",
	wire.NotPaid:               "The transfer was not made. Any money that was taken is back in your account. You can send it again.",
	wire.PaymentRepeated:       doNotRepeat,
	wire.TooManyPasskeys:       "You have five passkeys already. Please remove one first.",
	wire.TooManyRequests:       "The bank is busy. No try was used. Please try again.",
	wire.Busy:                  "The bank is busy. No try was used. Please try again.",
	wire.OutOfOrder:            "That step is no longer open. Press Esc to go back.",
}

func (k *Kiosk) explainRefusal(problem *wire.Problem) string {
	if problem.Cause == wire.KioskSlowed {
		minutes := fmt.Sprint(math.Ceil(problem.Wait.Duration().Minutes()))
		return k.Say("Too many sign-ins have failed at this kiosk. No try was used. Please wait {1} min, or use another kiosk.", minutes)
	}
	text, known := refusals[problem.Cause]
	if !known {
		return k.inEnglishOr(problem.Message, "The bank cannot accept that. Please try something else, or see our staff.")
	}
	text = k.Say(text, k.money(problem.Allowed))
	switch {
	case !problem.Until.IsZero():
		return text + " " + k.Say("This limit will allow the amount that you typed from {1}.", problem.Until.Format(dateTimeLayout))
	case problem.Cause == wire.FaceNeeded && problem.Allowed > 0:
		return text + " " + k.Say("With your secret question, you can send up to {1}.", k.money(problem.Allowed))
	case problem.Cause == wire.WrongFace && problem.TriesLeft == 0 && k.session.State().FaceTriesLeft == 1:
		return text + " " + k.Say("1 try left before the face check closes.")
	}
	switch problem.TriesLeft {
	case 0:
		return text
	case 1:
		return text + " " + k.Say("1 try left before the account is locked.")
	default:
		return text + " " + k.Say("{1} tries left.", fmt.Sprint(problem.TriesLeft))
	}
}

// inEnglishOr returns an error's own text to a customer who reads English, and the translation of otherwise to any
// other. No catalogue has the error's text, and it is never spoken, as it may quote what the customer typed.
func (k *Kiosk) inEnglishOr(text, otherwise string) string {
	if k.Language().Code != "en" || k.Aloud() {
		return k.Say(otherwise)
	}
	return widget.Sentence(plain.Line(text))
}
