package backoffice

import (
	"context"
	"errors"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// CloseCustomer ends a customer's sessions and enrolments, erases their credentials, face, passkeys and devices, and
// takes their account off everyone's payees. It keeps their details, payments and audit entries, and so their user
// name and account number stay taken. It changes nothing while the embedded ledger holds their money or a payment is open.
func (s *Service) CloseCustomer(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		if tx.Customer.IsClosed() {
			return nil
		}
		if err := s.closeAccount(tx); err != nil {
			return err
		}
		if err := s.eraseFactors(tx); err != nil {
			return err
		}
		if err := s.Payments.RemoveAsPayee(tx); err != nil {
			return err
		}
		if err := tx.DB.CloseCustomer(id, tx.Now); err != nil {
			return fmt.Errorf("closing the customer: %w", err)
		}
		tx.Audit(database.CustomerClosed, "by staff")
		return s.Sessions.Notifications.Notify(tx, notifications.Notice{Kind: message.AccountClosed})
	})
}

// closeAccount refuses an account that is not settled, and stops postings to one in the embedded ledger.
func (s *Service) closeAccount(tx *txn.Tx) error {
	open, err := tx.DB.OpenPaymentOf(tx.Customer)
	if err == nil {
		return wire.Invalid("payment %s is unsettled or has a correction waiting, so nothing was changed; settle it first", open)
	}
	if !errors.Is(err, database.ErrNotFound) {
		return fmt.Errorf("looking for open payments: %w", err)
	}
	if s.Settings.HasCore() {
		return nil
	}
	wasEmpty, err := tx.DB.CloseLedgerAccount(tx.Customer.Account)
	if err != nil {
		return fmt.Errorf("closing the account: %w", err)
	}
	if wasEmpty {
		return nil
	}
	balance, err := ledger.Balance(tx.DB, tx.Customer.Account)
	if err != nil {
		return fmt.Errorf("reading the balance: %w", err)
	}
	return wire.Invalid("the account still holds %s, so nothing was changed; have the customer send it to another account first", s.Settings.Currency.Format(balance))
}

// eraseFactors leaves the locked customer nothing to sign in with, and no session or enrolment under way.
func (s *Service) eraseFactors(tx *txn.Tx) error {
	if err := s.Sessions.EndAll(tx, "the customer was closed"); err != nil {
		return err
	}
	if err := s.Enrol.EraseFace(tx); err != nil { // which stops the enrolments too
		return err
	}
	if err := s.Sessions.RevokePasskeys(tx, ""); err != nil {
		return err
	}
	if err := tx.DB.SetPassword(tx.Customer.ID, ""); err != nil {
		return fmt.Errorf("erasing the password: %w", err)
	}
	if err := tx.DB.SetQuestion(tx.Customer.ID, "", ""); err != nil {
		return fmt.Errorf("erasing the secret question: %w", err)
	}
	return nil
}

// ReopenCustomer lets a closed customer be enrolled and paid again. It brings back nothing that closing erased, and lifts no freeze.
func (s *Service) ReopenCustomer(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForTarget(ctx, by, txn.Target{Customer: id, EvenIfClosed: true}, func(tx *txn.Tx) error {
		if !tx.Customer.IsClosed() {
			return wire.Invalid("that customer is not closed")
		}
		if err := tx.DB.ReopenCustomer(tx.Customer); err != nil {
			return fmt.Errorf("reopening the customer: %w", err)
		}
		tx.Audit(database.CustomerReopened, "by staff")
		return s.Sessions.Notifications.Notify(tx, notifications.Notice{Kind: message.AccountReopened})
	})
}
