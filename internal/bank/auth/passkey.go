package auth

import "trigate/internal/wire"

// AwaitsPhone reports whether the next move is a phone's.
func (s State) AwaitsPhone() bool { return s.Step == wire.StepPasskey || s.Step == wire.StepNewPasskey }

// OfferPhone starts a new hand-off, and so voids any earlier one.
type OfferPhone struct{}

func (OfferPhone) allowed(s State) bool { return s.AwaitsPhone() }
func (OfferPhone) apply(t *transition) error {
	id, err := t.newID()
	t.State.Handoff = wire.HandoffID(id)
	return err
}

// LeavePhone goes back to the choice of proof, unless the phone was quicker.
type LeavePhone struct{}

func (LeavePhone) allowed(State) bool { return true }
func (LeavePhone) apply(t *transition) error {
	if t.State.Step == wire.StepPasskey {
		t.State.Step, t.State.Handoff = wire.StepChoose, ""
	}
	return nil
}

// ShowPasskey says that the caller has verified a passkey's signature, made in that hand-off, over the session's transfer or change.
type ShowPasskey struct{ Handoff wire.HandoffID }

func (e ShowPasskey) allowed(s State) bool {
	return s.Step == wire.StepPasskey && s.Handoff != "" && e.Handoff == s.Handoff
}
func (ShowPasskey) apply(t *transition) error {
	t.pass(wire.ProofPasskey)
	return nil
}

// SetPasskey says that the caller stores a passkey, made in that hand-off, along with this outcome.
type SetPasskey struct{ Handoff wire.HandoffID }

func (e SetPasskey) allowed(s State) bool {
	return s.Step == wire.StepNewPasskey && s.Handoff != "" && e.Handoff == s.Handoff
}
func (SetPasskey) apply(t *transition) error {
	t.State = SignedIn()
	return nil
}

// TouchFree returns the state of a session that a passkey began. It leads nowhere but to OpenSigned.
func TouchFree() State { return State{Step: wire.StepAccount, Purpose: wire.PurposeTouchFree} }

// OpenSigned is Open for a transfer that a passkey has signed, which stands for the password and the OTP.
// The balance and the customer's own limits are checked only once the face has matched.
type OpenSigned Open

func (OpenSigned) allowed(s State) bool {
	return s.Purpose == wire.PurposeTouchFree && s.Step == wire.StepAccount
}
func (e OpenSigned) apply(t *transition) error {
	payee, refusal := t.Rules.CheckOrder(t.facts, e.Payee, e.Amount)
	if t.Refusal = refusal; refusal == nil && (e.Amount <= 0 || !t.facts.HasSpareFaceTry()) {
		t.Refusal = wire.Refuse(wire.ProofClosed)
	}
	if t.Refusal != nil || t.declined(e.Requirements) {
		t.leaveFor(wire.StepEnded)
		return nil //nolint:nilerr // the turn holds the refusal, and its ending is stored
	}
	t.Opened = true
	t.State = State{Step: wire.StepFace, Purpose: wire.PurposeTouchFree, Transfer: wire.Transfer{ID: e.ID, Payee: payee, Amount: e.Amount}, Requirements: e.Requirements}
	return nil
}

// fitsTouchFree reports whether a touch-free session may use an event.
func fitsTouchFree(event Event) bool {
	switch event.(type) {
	case Look, End, Cancel, OpenSigned, AskForTemplate, BeginFace, ShowFace, PaymentSettled:
		return true
	}
	return false
}
