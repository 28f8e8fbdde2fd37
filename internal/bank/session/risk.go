package session

import (
	"errors"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// setEvidence encrypts the evidence into the session. The next step saves it.
func (t *Tx) setEvidence(evidence fraud.Evidence) (err error) {
	t.Session.Evidence, err = secrets.EncryptRecord(t.service.Key, string(t.Session.ID), evidence)
	return err
}

// riskRequest builds a request for the risk engine from the evidence of the session's sign-in.
func (t *Tx) riskRequest(occasion wire.Occasion, sim fraud.SIMSwapResult) (r fraud.Request, err error) {
	r = fraud.Request{Occasion: occasion, Device: database.KioskDevice(t.Session.Kiosk), SIMSwap: sim}
	r.Evidence, err = secrets.DecryptRecord[fraud.Evidence](t.service.Key, string(t.Session.ID), t.Session.Evidence)
	return r, err
}

// transferRequest is riskRequest for a transfer.
func (t *Tx) transferRequest(id wire.PayeeID, amount money.Amount, sim fraud.SIMSwapResult) (fraud.Request, error) {
	payee, err := t.facts.Payee(id)
	if errors.Is(err, database.ErrNotFound) {
		payee, err = t.DB.AnyPayee(id) // they were removed while the transfer was under way
	}
	if err != nil {
		return fraud.Request{}, err
	}
	r, err := t.riskRequest(wire.OnTransfer, sim)
	r.Payee, r.Amount = payee.Account, amount
	return r, err
}

// assessSignIn scores a session that is not stored yet. A block is returned as a refusal.
func (t *Tx) assessSignIn(sim fraud.SIMSwapResult) (fraud.Verdict, error) {
	request, err := t.riskRequest(wire.OnSignIn, sim)
	if err != nil {
		return fraud.Verdict{}, err
	}
	verdict, err := t.service.Fraud.Assess(t.Tx, request)
	if err == nil && verdict.Blocks() {
		return verdict, txn.Refuse(wire.Declined)
	}
	return verdict, err
}

// assessTransfer scores a new transfer. The kiosk's device token is kept with the session, for any later reassessment.
func (t *Tx) assessTransfer(in wire.NewTransfer, sim fraud.SIMSwapResult) (auth.Requirements, error) {
	request, err := t.transferRequest(in.Payee, in.Amount, sim)
	if err != nil {
		return auth.Requirements{}, err
	}
	request.Token, request.Transfer = in.DeviceToken, in.ID
	if err := t.setEvidence(request.Evidence); err != nil {
		return auth.Requirements{}, err
	}
	verdict, err := t.service.Fraud.Assess(t.Tx, request)
	return verdict.Requirements(), err
}

// assessChange scores a new payee, password or passkey. A block ends the session, and is returned as a refusal.
func (t *Tx) assessChange(occasion wire.Occasion, payee wire.AccountNumber, sim fraud.SIMSwapResult) (fraud.Verdict, error) {
	request, err := t.riskRequest(occasion, sim)
	if err != nil {
		return fraud.Verdict{}, err
	}
	request.Payee = payee
	verdict, err := t.service.Fraud.Assess(t.Tx, request)
	if err != nil {
		return verdict, err
	}
	return verdict, t.Apply(auth.Require(verdict.Requirements()))
}

// reassessAndApply is Apply for an event that may send an OTP. It scores the session again first, in case the SIM
// was swapped meanwhile, and sends none for a transfer while the core is away.
func (t *Tx) reassessAndApply(event auth.Event, sim fraud.SIMSwapResult) error {
	if t.Session.State.InTransfer() && t.service.Accounts.CoreAway() {
		return txn.Refuse(wire.CoreAway)
	}
	if state := t.Session.State; state.Proving() && state.Purpose != wire.PurposeTouchFree {
		if err := t.reassess(sim); err != nil {
			return err
		}
	}
	return t.Apply(event)
}

// reassess stores and applies the new verdict only if it requires more than the last one did.
func (t *Tx) reassess(sim fraud.SIMSwapResult) (err error) {
	state := t.Session.State
	var request fraud.Request
	if state.InTransfer() {
		request, err = t.transferRequest(state.Transfer.Payee.ID, state.Transfer.Amount, sim)
		request.Transfer = state.Transfer.ID
	} else {
		request, err = t.riskRequest(wire.OnSignIn, sim)
	}
	if err != nil {
		return err
	}
	verdict, err := t.service.Fraud.Score(t.Tx, request)
	if err != nil {
		return err
	}
	if state.Requirements.Tightened(verdict.Requirements()) == state.Requirements {
		return nil
	}
	if err := t.service.Fraud.Record(t.Tx, verdict); err != nil {
		return err
	}
	return t.Apply(auth.Require(verdict.Requirements()))
}

// closeAssessment records the outcome of the session's assessment, if the event ended the factors that it required.
func (t *Tx) closeAssessment(before auth.State, out auth.Outcome) error {
	id := before.Requirements.Assessment
	switch {
	case id == "" || id == out.State.Requirements.Assessment:
		return nil
	case out.Posted:
		return t.learnFromTransfer(before)
	case out.AddPayee != nil:
		return fraud.Close(t.Tx, id, wire.OutcomePassed)
	case out.Passed != "":
		return fraud.Close(t.Tx, id, wire.OutcomeVerified)
	case out.Wrong != "":
		return fraud.Close(t.Tx, id, wire.OutcomeFailed)
	}
	return fraud.Close(t.Tx, id, wire.OutcomeAbandoned)
}

// learnFromTransfer teaches the risk engine a transfer that is posted, and gets the kiosk its device token.
func (t *Tx) learnFromTransfer(state auth.State) error {
	request, err := t.transferRequest(state.Transfer.Payee.ID, state.Transfer.Amount, fraud.SIMSwapResult{})
	if err != nil {
		return err
	}
	success := fraud.Success{Request: request, Assessment: state.Requirements.Assessment, At: t.Now, Verified: true, ExtendToken: !state.OTPWaived}
	if t.deviceToken, err = t.service.Fraud.Learn(t.Tx, success); err != nil {
		return err
	}
	request.Learned = true
	return t.setEvidence(request.Evidence)
}

// ReplyWithDeviceToken adds the kiosk's device token to the reply. It is for a transfer that was paid by a request from the phone.
func (t *Tx) ReplyWithDeviceToken() (err error) {
	if t.Session.State.Step == wire.StepPaid {
		t.deviceToken, err = t.service.Fraud.CurrentToken(t.Tx, database.KioskDevice(t.Session.Kiosk))
	}
	return err
}
