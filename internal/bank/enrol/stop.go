package enrol

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"trigate/internal/bank/api"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Stop gives up one of the caller's enrolments.
func (s *Service) Stop(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef) (wire.Enrolment, error) {
	return s.asMaker(ctx, caller, ref, func(t *enrolmentTx) error {
		return s.apply(t, enrolstate.GiveUp{})
	})
}

const (
	whyFrozen   = "the customer is frozen"
	whyDisabled = "the member of staff who began it has been disabled"
)

// stopIfOvertaken stops an enrolment that something has overtaken since it began.
func (s *Service) stopIfOvertaken(t *enrolmentTx, sim fraud.SIMSwapResult) error {
	if t.enrolment.Stage.Over() {
		return nil
	}
	why, err := s.overtakenBy(t, sim)
	if err != nil || why == "" {
		return err
	}
	return s.apply(t, enrolstate.Stop{Why: why})
}

// overtakenBy returns the reason why an enrolment must not go on, or "" if it may.
func (s *Service) overtakenBy(t *enrolmentTx, sim fraud.SIMSwapResult) (string, error) {
	e := t.enrolment
	maker, err := t.DB.Staff(e.Staff)
	if err != nil {
		return "", fmt.Errorf("reading the maker: %w", err)
	}
	switch {
	case maker.Disabled:
		return whyDisabled, nil
	case t.Customer.Frozen:
		return whyFrozen, nil
	}
	if e.Applicant != nil || e.Unopened != nil {
		err := customers.CheckFree(t.DB, t.customerOrApplicant())
		if taken, ok := errors.AsType[*wire.Problem](err); ok {
			return taken.Message, nil
		}
		if err != nil || e.Applicant != nil {
			return "", err
		}
	}
	verdict, err := s.Fraud.Score(t.Tx, fraud.Request{Occasion: wire.OnEnrolment, SIMSwap: sim})
	if err != nil {
		return "", err
	}
	if riskOf(verdict).SIMSwapped && !e.SIMSwapped {
		return "the SIM has been swapped since it began", nil
	}
	return "", nil
}

// StopForFreeze stops the locked customer's enrolments, so that lifting the freeze revives none.
func (s *Service) StopForFreeze(tx *txn.Tx) error { return s.stopOthers(tx, "", whyFrozen) }

// StopBegunBy stops the enrolments of a member of staff who has been disabled.
func (s *Service) StopBegunBy(ctx context.Context, staff string) error {
	unfinished, err := s.DB.Read(ctx).UnfinishedEnrolmentsBy(staff)
	if err != nil {
		return err
	}
	return s.applyToEach(ctx, unfinished, enrolstate.Stop{Why: whyDisabled})
}

// stopOthers stops all but one of the locked customer's enrolments, so that none can undo what has just changed.
func (s *Service) stopOthers(tx *txn.Tx, except wire.EnrolmentID, why string) error {
	all, err := tx.DB.Enrolments(tx.Customer.ID)
	if err != nil {
		return fmt.Errorf("listing the customer's enrolments: %w", err)
	}
	for _, e := range all {
		if e.ID == except || e.Stage.Over() {
			continue
		}
		if err := s.apply(&enrolmentTx{tx, e}, enrolstate.Stop{Why: why}); err != nil {
			return err
		}
	}
	return nil
}

// StopAtRevokedKiosk stops the enrolments that a revoked kiosk began, since a thief may have had a hand in them.
func (s *Service) StopAtRevokedKiosk(ctx context.Context, kiosk database.KioskID) error {
	unfinished, err := s.DB.Read(ctx).UnfinishedEnrolments(kiosk)
	if err != nil {
		return err
	}
	return s.applyToEach(ctx, unfinished, enrolstate.Stop{Why: enrolstate.KioskRevoked})
}

// Prune stops the enrolments that have timed out, which deletes what they held.
func (s *Service) Prune(ctx context.Context) error {
	var timedOut []database.Enrolment
	for _, stage := range []wire.Stage{wire.StageConsent, wire.StageOTP, wire.StageSecrets, wire.StageChecker} {
		found, err := s.DB.Read(ctx).EnrolmentsAt(stage, s.Now().Add(-enrolstate.AttendedLife))
		if err != nil {
			return err
		}
		timedOut = append(timedOut, slices.DeleteFunc(found, func(e database.Enrolment) bool { return !e.TimedOut(s.Now()) })...)
	}
	return s.applyToEach(ctx, timedOut, enrolstate.Look{})
}

// applyToEach gives each enrolment a transaction of its own, so that a fault with one does not hold up the others.
func (s *Service) applyToEach(ctx context.Context, enrolments []database.Enrolment, event enrolstate.Event) error {
	var faults []error
	for _, found := range enrolments {
		_, err := s.within(ctx, txn.Actor{}, found, func(t *enrolmentTx) error { return s.apply(t, event) })
		faults = append(faults, err)
	}
	return errors.Join(faults...)
}
