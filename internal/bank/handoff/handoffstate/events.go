package handoffstate

import (
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/money"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// CatchUp ends a hand-off that the kiosk or the clock has left behind. The caller applies it before any other event.
type CatchUp struct {
	// Paid describes the payment, if the hand-off's transfer has been paid.
	Paid string
	// Checking is set while that payment's outcome is open, and NotPaid says why it failed, if it has.
	Checking bool
	NotPaid  string
	// Abandoned is set if the kiosk is revoked, or its session has ended or moved on.
	Abandoned bool
}

func (CatchUp) allowed(State) bool { return true }
func (e CatchUp) apply(t *transition) {
	switch {
	case e.Paid != "":
		t.end(wire.PhoneDone, e.Paid)
	case e.Checking: // "not done" could be false, whatever the kiosk or the clock has done
		t.Stage, t.Nonce = wire.PhonePaying, ""
	case e.NotPaid != "":
		t.end(wire.PhoneStopped, e.NotPaid)
	case e.Abandoned:
		t.end(wire.PhoneStopped, "")
	case t.Stage != wire.PhoneFace && !t.now.Before(t.Expires): // at the face, the session's own expiry applies
		t.end(wire.PhoneStopped, "time ran out")
	}
}

// Stop gives up a hand-off, unless its payment is with the core.
type Stop struct{ Why string }

func (Stop) allowed(s State) bool  { return s.Stage != wire.PhonePaying }
func (e Stop) apply(t *transition) { t.end(wire.PhoneStopped, e.Why) }

// Claim is a phone opening the QR code's link.
type Claim struct {
	// Number is drawn at random by the caller.
	Number string
	// ForNewPasskey makes the phone show the number and the kiosk take it, so that
	// someone who scans over the customer's shoulder gets no further.
	ForNewPasskey bool
}

func (Claim) allowed(s State) bool { return s.Stage == wire.PhoneOffered }
func (e Claim) apply(t *transition) {
	t.Number = e.Number
	if e.ForNewPasskey {
		t.enter(wire.PhoneConfirm, numberLife)
		return
	}
	t.enter(wire.PhoneNumber, numberLife)
}

// NumberAtPhone is the number on the kiosk's screen, as typed on the phone.
type NumberAtPhone struct{ Typed string }

func (NumberAtPhone) allowed(s State) bool { return s.Stage == wire.PhoneNumber }
func (e NumberAtPhone) apply(t *transition) {
	if t.TouchFree {
		t.matchNumber(e.Typed, wire.PhoneSignIn)
		return
	}
	t.matchNumber(e.Typed, wire.PhoneApprove)
}

// NumberAtKiosk is the number on the phone's screen, as typed at the kiosk. It is ignored
// at any other stage, so that the kiosk can repeat a request whose reply was lost.
type NumberAtKiosk struct{ Typed string }

func (NumberAtKiosk) allowed(State) bool { return true }
func (e NumberAtKiosk) apply(t *transition) {
	if t.Stage == wire.PhoneConfirm {
		t.matchNumber(e.Typed, wire.PhoneCreate)
	}
}

func (t *transition) matchNumber(typed string, next wire.PhoneStage) {
	if plain.Compact(typed) != t.Number {
		t.countWrongTry(wire.WrongNumber)
		return
	}
	t.enter(next, phoneLife)
}

// Challenge gives the phone a new WebAuthn challenge, and so voids any earlier one.
type Challenge struct{ Nonce string }

func (Challenge) allowed(s State) bool  { return s.AwaitsSignature() }
func (e Challenge) apply(t *transition) { t.Nonce = e.Nonce }

// The next four events answer a challenge. Each spends it.

// BadSignature says that the phone's answer did not verify.
type BadSignature struct{}

func (BadSignature) allowed(s State) bool { return s.Nonce != "" }
func (BadSignature) apply(t *transition) {
	t.Nonce = ""
	t.countWrongTry(wire.WrongPasskey)
}

// SignIn says that a passkey has identified the customer of a touch-free transfer.
type SignIn struct {
	Customer wire.CustomerID
	Frozen   bool
	Facts    auth.Facts
}

func (SignIn) allowed(s State) bool { return s.Nonce != "" && s.Stage == wire.PhoneSignIn }
func (e SignIn) apply(t *transition) {
	t.Nonce, t.Customer = "", e.Customer
	switch {
	case e.Frozen:
		t.end(wire.PhoneStopped, wire.Refuse(wire.Declined).Message)
	case e.Facts.Failures.Locked():
		t.end(wire.PhoneStopped, wire.Refuse(wire.Locked).Message)
	case e.Facts.Face == 0:
		t.end(wire.PhoneStopped, "a touch-free transfer needs your face, which is not enrolled; use the kiosk's keys, and your passkey as the last check")
	case e.Facts.FaceClosed():
		t.end(wire.PhoneStopped, "your face check is closed after too many tries; use the kiosk's keys, and ask our staff to open it again")
	case !e.Facts.HasSpareFaceTry():
		t.end(wire.PhoneStopped, "your last face checks did not pass; use the kiosk's keys this time")
	default:
		t.Stage = wire.PhoneOrder
	}
}

// SignOrder says that a passkey has signed the payee and amount of a touch-free transfer.
type SignOrder struct {
	Passkey wire.PasskeyID
	Payee   wire.PayeeID
	Amount  money.Amount
}

func (SignOrder) allowed(s State) bool { return s.Nonce != "" && s.Stage == wire.PhoneOrder }
func (e SignOrder) apply(t *transition) {
	t.Nonce, t.Passkey, t.Payee, t.Amount = "", e.Passkey, e.Payee, e.Amount
	t.enter(wire.PhoneSigned, numberLife)
}

// Finish says that the customer session has accepted a passkey's approval, or a new passkey.
type Finish struct{ Ending string }

func (Finish) allowed(s State) bool {
	return s.Nonce != "" && (s.Stage == wire.PhoneApprove || s.Stage == wire.PhoneCreate)
}
func (e Finish) apply(t *transition) { t.end(wire.PhoneDone, e.Ending) }

// OpenSession says that the kiosk has begun the session that checks the face for a signed order.
type OpenSession struct {
	Session  auth.SessionID
	Transfer wire.TransferID
	Expires  time.Time
}

func (OpenSession) allowed(s State) bool { return s.Stage == wire.PhoneSigned }
func (e OpenSession) apply(t *transition) {
	t.Stage, t.Session, t.Transfer, t.Expires = wire.PhoneFace, e.Session, e.Transfer, e.Expires
}
