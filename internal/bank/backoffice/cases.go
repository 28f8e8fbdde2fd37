package backoffice

import (
	"context"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// TakeCase puts an open case in the hands of the member of staff who is acting.
func (s *Service) TakeCase(ctx context.Context, by txn.Actor, id database.CaseID) error {
	return s.onCase(ctx, by, id, func(tx *txn.Tx, c database.Case) error {
		if c.Mark != "" {
			return wire.Invalid("%s has closed that alert meanwhile", c.Staff)
		}
		tx.Audit(database.CaseTaken, fmt.Sprintf("%s alert %s", c.Kind, id))
		return tx.DB.HandleCase(id, fraud.Handling(tx, ""))
	})
}

// CloseCase marks a case as fraud or as a false alarm, along with any assessment behind it.
func (s *Service) CloseCase(ctx context.Context, by txn.Actor, id database.CaseID, mark database.Mark) error {
	return s.onCase(ctx, by, id, func(tx *txn.Tx, c database.Case) error {
		if c.Assessment != "" {
			return s.mark(tx, c.Assessment, mark)
		}
		tx.Audit(database.Marked, fmt.Sprintf("%s alert %s, as %s", c.Kind, id, mark))
		return tx.DB.HandleCase(id, fraud.Handling(tx, mark))
	})
}

// MarkAssessment marks an assessment as fraud or as a false alarm, along with any case that it opened.
func (s *Service) MarkAssessment(ctx context.Context, by txn.Actor, id wire.AssessmentID, mark database.Mark) error {
	found, err := s.DB.Read(ctx).Assessment(id)
	if err != nil {
		return err
	}
	return s.ForTarget(ctx, by, historyOf(found.Customer), func(tx *txn.Tx) error { return s.mark(tx, id, mark) })
}

// mark refuses a member of staff an assessment of a payment to their own account, which they could otherwise pass off as a false alarm.
func (s *Service) mark(tx *txn.Tx, id wire.AssessmentID, mark database.Mark) error {
	assessment, err := tx.DB.Assessment(id)
	if err != nil {
		return err
	}
	if err := tx.RefuseOwnAccount(assessment.Payee); err != nil {
		return err
	}
	if err := s.Fraud.Mark(tx, id, mark); err != nil {
		return err
	}
	if tx.Customer.IsClosed() { // the mark has rebuilt habits that closing erased
		return tx.DB.ForgetWholeProfile(tx.Customer.ID)
	}
	return nil
}

// historyOf is the target for work on a customer's cases and assessments, which outlast their closing.
func historyOf(id wire.CustomerID) txn.Target { return txn.Target{Customer: id, EvenIfClosed: true} }

// onCase runs work on a case, as read under its customer's lock. Cases about kiosks share one lock.
func (s *Service) onCase(ctx context.Context, by txn.Actor, id database.CaseID, work func(*txn.Tx, database.Case) error) error {
	found, err := s.DB.Read(ctx).Case(id)
	if err != nil {
		return err
	}
	target := historyOf(found.Customer)
	target.Other = "cases about kiosks"
	return s.ForTarget(ctx, by, target, func(tx *txn.Tx) error {
		locked, err := tx.DB.Case(id)
		if err != nil {
			return err
		}
		return work(tx, locked)
	})
}
