// Package enrol runs enrolments, in which an operator gives a customer their first credentials, or replaces their
// face, mobile number, secret question or password. Package enrolstate decides each step. Every other change of face is here too.
package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/api"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/session"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Service runs enrolments.
type Service struct {
	*txn.Runner
	Machine       enrolstate.Machine
	Notifications *notifications.Service
	Fraud         *fraud.Service
	Faces         *faces.Service
	Sessions      *session.Service
	Customers     *customers.Service
	Payments      *payments.Service
}

// enrolmentTx is a transaction on one enrolment. It holds the lock on the customer, or on the applicant who is not one yet.
type enrolmentTx struct {
	*txn.Tx
	enrolment database.Enrolment
}

func (t *enrolmentTx) audit(event database.Event, detail string) {
	t.Audit(event, string(t.enrolment.ID)+": "+detail)
}

// noteCustomerPresent lets the enrolment's kiosk send the customer's notifications. Call it only once the enrolment is done.
func (t *enrolmentTx) noteCustomerPresent() { t.By.SignedIn = t.By.Kiosk == t.enrolment.Kiosk }

func targetOf(e database.Enrolment) txn.Target {
	if e.Applicant != nil {
		return txn.Target{Other: database.Subject(e.Customer)}
	}
	return txn.Target{Customer: e.Customer}
}

// find reads an enrolment without a lock, to learn whom to lock.
func (s *Service) find(ctx context.Context, ref wire.EnrolmentRef) (database.Enrolment, error) {
	found, err := s.DB.Read(ctx).Enrolment(ref.Enrolment)
	return found, txn.OrRefuse(err, wire.UnknownEnrolment)
}

// findOwn is find for an enrolment of the caller's kiosk and, if a member of staff is signed in, of that member.
func (s *Service) findOwn(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef) (database.Enrolment, error) {
	found, err := s.find(ctx, ref)
	if err != nil {
		return found, err
	}
	if found.Kiosk != caller.Kiosk || caller.Staff.Username != "" && found.Staff != caller.Staff.Username {
		return database.Enrolment{}, wire.Refuse(wire.UnknownEnrolment)
	}
	return found, nil
}

// within reads an enrolment again under its lock, runs work, and replies with the enrolment as it then stands.
func (s *Service) within(ctx context.Context, by txn.Actor, found database.Enrolment, work func(*enrolmentTx) error) (shown wire.Enrolment, err error) {
	err = s.ForTarget(ctx, by, targetOf(found), func(tx *txn.Tx) error {
		locked, err := tx.DB.Enrolment(found.ID)
		if err != nil {
			return fmt.Errorf("reading the enrolment: %w", err)
		}
		if found.Applicant != nil && locked.Applicant == nil {
			return wire.Refuse(wire.Busy) // the applicant became a customer meanwhile, so this is the wrong lock
		}
		t := &enrolmentTx{tx, locked}
		if err := work(t); err != nil {
			return err
		}
		shown = s.Show(t.enrolment)
		return nil
	})
	return shown, err
}

// advance is within for work that takes an enrolment on. It first stops one that must not go on, and the work then finds it stopped.
func (s *Service) advance(ctx context.Context, by txn.Actor, found database.Enrolment, work func(*enrolmentTx) error) (wire.Enrolment, error) {
	var sim fraud.SIMSwapResult
	if found.Applicant == nil && !found.Stage.Over() {
		sim = s.Fraud.CheckSIMSwap(ctx, found.Mobile)
	}
	return s.within(ctx, by, found, func(t *enrolmentTx) error {
		if err := s.stopIfOvertaken(t, sim); err != nil {
			return err
		}
		return work(t)
	})
}

// asMaker is advance for a request from the operator who began the enrolment.
func (s *Service) asMaker(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef, work func(*enrolmentTx) error) (wire.Enrolment, error) {
	found, err := s.findOwn(ctx, caller, ref)
	if err != nil {
		return wire.Enrolment{}, err
	}
	return s.advance(ctx, ConsoleActor(caller), found, work)
}

// ConsoleActor returns the member of staff who is signed in at the caller's console.
func ConsoleActor(caller api.Caller) txn.Actor {
	return txn.Actor{Kiosk: caller.Kiosk, Staff: caller.Staff.Username, Role: caller.Staff.Role}
}

// Show returns what a console may see of an enrolment.
func (s *Service) Show(e database.Enrolment) wire.Enrolment {
	shown := wire.Enrolment{
		ID: e.ID, Purpose: e.Purpose, Stage: e.Stage, Customer: e.Summary, Staff: e.Staff, Started: e.Started.In(s.Zone),
		WithFace: e.WithFace, Doubts: e.Doubts, Why: e.Why,
		NeedsPasskey: e.Purpose.IsFirst() && !e.WithFace && !s.Settings.Question.Enabled,
	}
	if e.Stage == wire.StageConsent {
		shown.Notice, shown.Translations = e.Notice, e.Translations
	}
	if e.Purpose == wire.ForReset && e.Stage == wire.StageChecker { // a console shows its checker only the doubts
		shown.Doubts = append([]string{"it resets the password"}, e.Doubts...)
	}
	return shown
}

// Status returns one of the caller's enrolments, and changes nothing.
func (s *Service) Status(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef) (wire.Enrolment, error) {
	found, err := s.findOwn(ctx, caller, ref)
	return s.Show(found), err
}
