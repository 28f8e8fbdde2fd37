package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/fraud"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// finishReset sends the temporary password of a console's reset. The kiosk that asked may send it only if a checker has seen the customer.
func (s *Service) finishReset(t *enrolmentTx) error {
	e := t.enrolment
	if e.Checker != "" {
		if err := s.replacePassword(t.Tx, notifications.SecretRoute{DoubtPhone: e.DoubtPhone, Kiosk: e.Kiosk}); err != nil {
			return err
		}
		return fraud.ExpectAt(t.Tx, e.Kiosk, t.Now.Add(s.Settings.Risk.TemporaryPasswordLife.Duration))
	}
	via, hasRoute, err := s.Notifications.RouteAround(t.Tx, e.Kiosk)
	if err != nil {
		return err
	}
	if !hasRoute { // the other kiosk has been revoked since doubtReset looked
		return wire.Refuse(wire.Busy)
	}
	return s.replacePasswordVia(t.Tx, notifications.SecretRoute{DoubtPhone: e.DoubtPhone, Kiosk: via})
}

// replacePasswordVia is replacePassword through a kiosk where the customer is not. That kiosk can read the password, and so cannot take it.
func (s *Service) replacePasswordVia(tx *txn.Tx, route notifications.SecretRoute) error {
	if err := s.replacePassword(tx, route); err != nil {
		return err
	}
	if err := tx.DB.SetTemporaryPasswordVia(tx.Customer.ID, route.Kiosk); err != nil {
		return fmt.Errorf("noting which kiosk sends the temporary password: %w", err)
	}
	return nil
}

// ResetNow resets a password with no enrolment and no checker. The risk engine can refuse.
func (s *Service) ResetNow(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	customer, err := s.DB.Read(ctx).Customer(id)
	if err != nil {
		return err
	}
	sim := s.Fraud.CheckSIMSwap(ctx, customer.Mobile)
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		if !tx.Customer.Enrolled() {
			return wire.Invalid("the customer has no password yet; enrol them at a console")
		}
		verdict, err := s.Fraud.Assess(tx, fraud.Request{Occasion: wire.OnPasswordReset, SIMSwap: sim})
		if err != nil {
			return err
		}
		if verdict.Blocks() {
			return verdict.RefuseStaff()
		}
		via, err := s.Notifications.SpareKiosk(tx)
		if err != nil {
			return err
		}
		if err := s.replacePasswordVia(tx, notifications.SecretRoute{DoubtPhone: !verdict.SMSTrusted(), Kiosk: via}); err != nil {
			return err
		}
		if err := s.Fraud.StartCooling(tx); err != nil {
			return err
		}
		if err := s.stopOthers(tx, "", "the password was reset meanwhile"); err != nil {
			return err
		}
		return fraud.Close(tx, verdict.ID, wire.OutcomePassed)
	})
}

// replacePassword sends the locked customer a temporary password, and gives back their tries at it.
func (s *Service) replacePassword(tx *txn.Tx, route notifications.SecretRoute) error {
	failures, err := tx.DB.Failures(tx.Subject)
	if err != nil {
		return fmt.Errorf("reading the wrong tries: %w", err)
	}
	failures.Password = 0
	if err := tx.DB.SetFailures(tx.Subject, failures, tx.Now); err != nil {
		return fmt.Errorf("clearing the wrong passwords: %w", err)
	}
	return s.Sessions.ReplacePassword(tx, "by staff", route)
}
