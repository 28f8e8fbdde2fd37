// Package backoffice is what staff do to customers, payees, payments and cases. Each action exists once, and the console,
// the dashboard and the command line all call it. They check the caller's role, and pass who is acting as a txn.Actor.
//
// Two kinds of action live with their data, and take an Actor in the same way:
// fleet.Service.RevokeKiosk, and the edits of threat lists in package fraud.
package backoffice

import (
	"context"
	"fmt"
	"unicode/utf8"

	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/session"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const (
	minSearch  = 2
	maxMatches = 8
)

// Service carries out staff actions. Those on a customer fail with database.ErrNotFound if there is none.
type Service struct {
	*txn.Runner
	Fraud     *fraud.Service
	Payments  *payments.Service
	Sessions  *session.Service
	Customers *customers.Service
	Enrol     *enrol.Service
}

// Search finds customers by part of a name or user name, or by a whole mobile or account number,
// and payments by their reference or their payee's account. It audits what it found.
func (s *Service) Search(ctx context.Context, by txn.Actor, typed string) (wire.Found, error) {
	found := wire.Found{Customers: []wire.Summary{}}
	text, err := readSearch(typed)
	if err != nil {
		return found, err
	}
	matches, err := s.DB.Browse(ctx).FindCustomers(s.customerSearch(text), maxMatches+1)
	if err != nil {
		return found, err
	}
	found.More = len(matches) > maxMatches
	var usernames []string
	for _, c := range matches[:min(len(matches), maxMatches)] {
		found.Customers = append(found.Customers, c.Summary())
		usernames = append(usernames, c.Username)
	}
	detail := fmt.Sprintf("found %q", usernames)
	if filter := PaymentSearch(text); filter.Text != "" {
		if found.Payments, _, err = s.ListPayments(ctx, filter, database.Cursor{}, maxPayments); err != nil {
			return found, err
		}
	}
	if len(found.Payments) > 0 {
		detail += ", and " + describePayments(found.Payments)
	}
	return found, s.audit(ctx, by, database.Searched, detail)
}

func readSearch(typed string) (string, error) {
	text, err := input.Line("search", typed, wire.MaxUsername)
	if err == nil && utf8.RuneCountInString(text) < minSearch {
		return "", wire.Invalid("the search is too short; type at least %d characters", minSearch)
	}
	return text, err
}

// AuditView records that staff looked at a customer. The entry is not filed under the customer, whose own events it would crowd out.
func (s *Service) AuditView(ctx context.Context, by txn.Actor, username string) error {
	return s.audit(ctx, by, database.RecordViewed, username)
}

// AuditExport records that staff downloaded a list.
func (s *Service) AuditExport(ctx context.Context, by txn.Actor, what string) error {
	return s.audit(ctx, by, database.Exported, what)
}

func (s *Service) audit(ctx context.Context, by txn.Actor, event database.Event, detail string) error {
	return s.Run(ctx, by, func(tx *txn.Tx) error {
		tx.Audit(event, detail)
		return nil
	})
}

// Freeze blocks everything that the customer tries, and ends their sessions and enrolments. At a console it opens a case.
func (s *Service) Freeze(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		if err := tx.DB.SetFrozen(id, true); err != nil {
			return fmt.Errorf("freezing the customer: %w", err)
		}
		if err := tx.DB.ForgetClearances(tx.Customer.Account); err != nil {
			return fmt.Errorf("voiding the approvals of an earlier freeze: %w", err)
		}
		tx.Audit(database.Frozen, "by staff")
		if tx.By.Kiosk != "" { // no console can lift it, and no analyst knows of it
			if err := fraud.OpenCase(tx, database.CaseLock, "frozen at a console by "+tx.By.Staff); err != nil {
				return err
			}
		}
		if err := s.Enrol.StopForFreeze(tx); err != nil {
			return err
		}
		return s.Sessions.EndAll(tx, "the customer was frozen")
	})
}

// Unfreeze lifts a freeze.
func (s *Service) Unfreeze(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		tx.Audit(database.Unfrozen, "by staff")
		return tx.DB.SetFrozen(id, false)
	})
}

// ResetPassword sends a temporary password in place of a forgotten one, with no checker. It is for the command line:
// a console's reset is an enrolment. The risk engine can refuse.
func (s *Service) ResetPassword(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.Enrol.ResetNow(ctx, by, id)
}

// EraseFace erases a customer's face at the bank, and at each kiosk when it next syncs.
func (s *Service) EraseFace(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForCustomer(ctx, by, id, s.Enrol.EraseFace)
}

// RemovePasskeys removes all of a customer's passkeys.
func (s *Service) RemovePasskeys(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error { return s.Sessions.RevokePasskeys(tx, "") })
}

// TrustKiosk counts a kiosk as one at which the customer enrolled.
func (s *Service) TrustKiosk(ctx context.Context, by txn.Actor, id wire.CustomerID, kioskName string) error {
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		kiosk, err := txn.KioskNamed(tx.DB, kioskName)
		if err != nil {
			return err
		}
		return s.Fraud.TrustKiosk(tx, kiosk, "by staff")
	})
}

// RevokeDevices is fraud.RevokeDevices as a staff action.
func (s *Service) RevokeDevices(ctx context.Context, by txn.Actor, id wire.CustomerID, name string) (count int, err error) {
	err = s.ForCustomer(ctx, by, id, func(tx *txn.Tx) (err error) {
		count, err = fraud.RevokeDevices(tx, input.Tidy(name))
		return err
	})
	return count, err
}
