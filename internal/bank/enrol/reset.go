package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/fraud"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// finishReset sends the temporary password of a console's reset. The kiosk that asked sends it only if there is no other way,
// and a checker has seen the customer. If another kiosk sends it, that kiosk can read it, and so cannot take it.
func (s *Service) finishReset(t *enrolmentTx) error {
	e := t.enrolment
	via, hasRoute, err := s.Notifications.RouteAround(t.Tx, e.Kiosk)
	if err != nil {
		return err
	}
	route := notifications.SecretRoute{DoubtPhone: e.DoubtPhone, Kiosk: via}
	if !hasRoute {
		if e.Checker == "" { // the other kiosk has been revoked since doubtReset looked
			return wire.Refuse(wire.Busy)
		}
		route.Kiosk = e.Kiosk
	}
	if err := s.replacePassword(t.Tx, route); err != nil {
		return err
	}
	if err := t.DB.SetTemporaryPasswordVia(t.Customer.ID, via); err != nil {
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
		if err := s.replacePassword(tx, notifications.SecretRoute{DoubtPhone: !verdict.SMSTrusted()}); err != nil {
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
