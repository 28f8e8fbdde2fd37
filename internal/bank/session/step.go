package session

import (
	"fmt"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
)

// Apply decides an event from the kiosk or the customer's phone, and sends any new OTP.
// If the state machine refuses the event, it returns a txn.Refusal.
func (t *Tx) Apply(event auth.Event) error {
	out, err := t.step(event, "left or replaced at the kiosk")
	if err != nil {
		return err
	}
	if out.Issued != "" {
		t.sendOTP(out.Issued)
	}
	return txn.RefuseWith(out.Refusal)
}

// step runs one event through the state machine, and stores everything that the outcome asks for.
// cancelReason goes in the audit log if the event cancels a transfer.
func (t *Tx) step(event auth.Event, cancelReason string) (auth.Outcome, error) {
	before := t.Session.State
	out, err := t.service.Machine.Apply(before, t.authFacts(), event)
	if err != nil {
		return out, err
	}
	if err := t.closeAssessment(before, out); err != nil {
		return out, err
	}
	// The session is saved before the steps that can end the customer's other sessions, as those read them all.
	t.Session.State = out.State
	if err := t.DB.SaveSession(t.Session); err != nil {
		return out, fmt.Errorf("saving the session: %w", err)
	}
	if err := t.service.RecordTry(t.Tx, t.facts.Failures, out.Failures, out.Wrong); err != nil {
		return out, err
	}
	t.facts.Failures = out.Failures
	t.faceMatched = t.faceMatched || out.FaceMatched
	if out.Refusal != nil {
		cancelReason = string(out.Refusal.Cause)
	}
	if err := t.noteCooling(before, out); err != nil {
		return out, err
	}
	if err := t.recordTransfer(out, cancelReason); err != nil {
		return out, err
	}
	if err := t.countOTPs(out); err != nil {
		return out, fmt.Errorf("counting an OTP: %w", err)
	}
	if err := t.updateFaceAllowance(out); err != nil {
		return out, err
	}
	if out.AddPayee != nil {
		return out, t.addPayee(*out.AddPayee, before.Requirements)
	}
	if out.Recovered {
		return out, t.finishRecovery()
	}
	if out.ReplacePassword {
		return out, t.service.ReplacePassword(t.Tx, "after wrong keys for an unfamiliar transfer", notifications.SecretRoute{})
	}
	return out, nil
}

// countOTPs keeps the count of OTPs sent.
func (t *Tx) countOTPs(out auth.Outcome) error {
	switch {
	case out.Issued != "":
		t.facts.OTPs++
		return t.DB.CountOTP(out.State.OTP.Message, t.Customer.ID, t.Now)
	case out.Undelivered != "":
		t.facts.OTPs--
		return t.DB.UncountOTP(out.Undelivered)
	}
	return nil
}

// RecordTry stores what a try did to the subject's counts. wrong is the factor that failed, if one did.
// If the try locks a customer, it notifies them, opens a case and ends all their sessions.
func (s *Service) RecordTry(tx *txn.Tx, before, after auth.Failures, wrong auth.Factor) error {
	if after == before {
		return nil
	}
	if err := tx.DB.SetFailures(tx.Subject, after, tx.Now); err != nil {
		return fmt.Errorf("counting the try: %w", err)
	}
	if wrong == "" {
		return nil
	}
	isCustomer := tx.Customer.ID != ""
	reason := "unknown user name"
	if isCustomer {
		reason = "wrong " + string(wrong)
	}
	tx.Audit(database.WrongTry, reason)
	if !after.Locked() || before.Locked() {
		return nil
	}
	tx.Audit(database.Locked, reason)
	if !isCustomer {
		return nil
	}
	if err := s.Notifications.Notify(tx, notifications.Notice{Kind: message.Locked}); err != nil {
		return err
	}
	if err := fraud.OpenCase(tx, database.CaseLock, "the last try allowed was a "+reason); err != nil {
		return err
	}
	return s.EndAll(tx, "the customer was locked")
}
