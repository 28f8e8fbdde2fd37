package auth

import (
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Look is the event of reading a session. It changes nothing, but is refused if the session has ended or the customer is locked.
type Look struct{}

func (Look) allowed(State) bool      { return true }
func (Look) apply(*transition) error { return nil }

// ManageAccount asks whether payees or passkeys may be changed now.
type ManageAccount struct{}

func (ManageAccount) allowed(s State) bool {
	return s.Step == wire.StepAccount || s.Step == wire.StepPaid
}
func (ManageAccount) apply(*transition) error { return nil }

// End ends the session.
type End struct{}

func (End) allowed(State) bool { return true }
func (End) apply(t *transition) error {
	t.end()
	return nil
}

// end keeps the id of a payment that the session was waiting for. Its kiosk may still ask, and must not be told that no money has moved.
func (t *transition) end() {
	left := t.State
	t.leaveFor(wire.StepEnded)
	if left.Step == wire.StepPaying || left.Step == wire.StepEnded {
		t.State.Transfer.ID = left.Transfer.ID
	}
}

// Cancel drops the open transfer, if there is one.
type Cancel struct{}

func (Cancel) allowed(State) bool { return true }
func (Cancel) apply(t *transition) error {
	t.leaveFor(wire.StepAccount)
	return nil
}

// Open starts a transfer, whose id the caller has found to be unused. The
// earlier transfer is cancelled even if this one is refused, because the
// customer no longer means it.
type Open struct {
	ID           wire.TransferID
	Payee        wire.PayeeID
	Amount       money.Amount
	Remark       string
	Requirements Requirements
}

func (Open) allowed(s State) bool { return s.Purpose.MovesMoney() }
func (e Open) apply(t *transition) error {
	if e.Amount <= 0 || e.Amount > money.Max {
		t.Refusal = wire.Invalid("the amount is out of range")
		return nil
	}
	t.leaveFor(wire.StepAccount)
	payee, refusal := t.Rules.Check(t.facts, e.Payee, e.Amount)
	if t.Refusal = refusal; refusal != nil || t.declined(e.Requirements) || !e.Requirements.WaiveOTP && !t.mayIssue() {
		return nil //nolint:nilerr // a refusal is an outcome, not a fault
	}
	opened := State{
		Step: wire.StepChoose, Transfer: wire.Transfer{ID: e.ID, Payee: payee, Amount: e.Amount, Remark: e.Remark},
		ResendsLeft: t.Rules.Resends, Requirements: e.Requirements, OTPWaived: true,
	}
	if t.isStranded(opened) {
		return nil
	}
	t.State, t.Opened = opened, true
	if e.Requirements.WaiveOTP {
		return nil
	}
	return t.askForFirstOTP()
}

func (t *transition) askForFirstOTP() error {
	t.State.Step, t.State.OTPWaived = wire.StepOTP, false
	return t.issue(FirstOTP, t.transports()[0])
}

// stillPayable checks the open transfer again, and cancels it if it fails.
func (t *transition) stillPayable() bool {
	_, refusal := t.Rules.Check(t.facts, t.State.Transfer.Payee.ID, t.State.Transfer.Amount)
	if refusal != nil {
		t.abandon(refusal)
	}
	return refusal == nil
}

// abandon refuses the event, and cancels the open transfer or change of credential.
func (t *transition) abandon(refusal *wire.Problem) {
	t.leaveFor(wire.StepAccount)
	t.Refusal = refusal
}

// pass accepts a third factor. It is the only way to StepPaying, StepPaid, StepNewPassword and StepNewPasskey.
func (t *transition) pass(proof wire.Proof) {
	if !t.State.Purpose.ChangesCredential() && !t.stillPayable() {
		return
	}
	if over := t.Rules.overQuestionLimit(t.State, t.facts); proof == wire.ProofQuestion && over != nil {
		t.abandon(over)
		return
	}
	if !t.offers(proof) || t.State.owesFirstOTP(proof) {
		t.abandon(wire.Refuse(wire.ProofClosed))
		return
	}
	t.Passed = proof
	if t.State.Purpose.ChangesCredential() {
		t.State = State{Step: wire.StepNewPassword, Purpose: t.State.Purpose}
		if t.State.Purpose == wire.PurposeNewPasskey {
			t.State.Step, t.State.ByQuestion = wire.StepNewPasskey, proof == wire.ProofQuestion
		}
		return
	}
	t.PayBy = proof
	t.State = State{Step: wire.StepPaying, Transfer: t.State.Transfer, Purpose: t.State.Purpose, Requirements: t.State.Requirements}
	if !t.Rules.Core {
		t.post()
	}
}

func (t *transition) post() {
	t.Posted = true
	t.State = State{Step: wire.StepPaid, Transfer: t.State.Transfer, Purpose: t.State.Purpose}
}

// PaymentSettled gives a session the outcome of the payment that it waits for. Refusal is nil if the payment was posted.
type PaymentSettled struct{ Refusal *wire.Problem }

func (PaymentSettled) allowed(s State) bool { return s.Step == wire.StepPaying }
func (e PaymentSettled) apply(t *transition) error {
	if e.Refusal == nil {
		t.post()
	} else {
		t.abandon(e.Refusal)
	}
	return nil
}
