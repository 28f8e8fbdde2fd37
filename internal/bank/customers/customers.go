// Package customers creates customers, one at a time or from a file, and opens their accounts.
// With a core it links accounts that exist there, and creates no money.
package customers

import (
	"context"
	"fmt"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/ledger"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Service creates and describes customers.
type Service struct {
	*txn.Runner
	Accounts *accounts.Service
	Fraud    *fraud.Service
}

// New is a customer as staff typed them. Email may be empty, and so may both Question and Answer.
type New struct {
	Username, Name, Mobile, Account string
	Email                           string
	WantsCalls                      bool
	Balance                         money.Amount
	Password                        wire.Secret
	Question                        string
	Answer                          wire.Secret
	// Kiosk names the one at the customer's own branch, and may be empty.
	Kiosk string
}

// Add adds a customer and opens their account. The customer is scored for staff to see, but the
// score refuses no one here: a recent SIM swap counts again at each sign-in.
func (s *Service) Add(ctx context.Context, in New) (wire.CustomerID, error) {
	customer, err := s.Read(in)
	if err != nil {
		return "", err
	}
	if _, err := s.CheckLink(ctx, customer.Account, in.Balance); err != nil {
		return "", err
	}
	credentials, err := s.HashCredentials(ctx, customer, in.Password, in.Answer)
	if err != nil {
		return "", err
	}
	customer.Password, customer.Answer = credentials.Password, credentials.Answer
	sim := s.Fraud.CheckSIMSwap(ctx, customer.Mobile)
	err = s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		if err := s.Create(tx, customer, in.Balance); err != nil {
			return err
		}
		if _, err := s.Fraud.Assess(tx, fraud.Request{Occasion: wire.OnEnrolment, SIMSwap: sim}); err != nil {
			return err
		}
		return s.SetHomeKiosk(tx, in.Kiosk)
	})
	if err != nil {
		return "", err
	}
	return customer.ID, nil
}

// Create stores a customer, opens their account, and makes them the transaction's customer.
// If the user name or account is taken, it returns a *wire.Problem and changes nothing.
func (s *Service) Create(tx *txn.Tx, customer database.Customer, opening money.Amount) error {
	added, err := tx.DB.AddCustomer(customer, tx.Now)
	if err != nil {
		return fmt.Errorf("storing the customer: %w", err)
	}
	if !added {
		return refuseTaken(tx.DB, customer)
	}
	tx.Customer, tx.Subject = customer, database.Subject(customer.ID)
	return s.openAccount(tx, opening)
}

// refuseTaken says which of a customer's user name and account could not be stored.
func refuseTaken(db database.Tx, customer database.Customer) error {
	if err := CheckFree(db, customer); err != nil {
		return err
	}
	return wire.Refuse(wire.Busy)
}

func (s *Service) openAccount(tx *txn.Tx, opening money.Amount) error {
	if err := s.FixCurrency(tx.DB); err != nil {
		return err
	}
	if err := s.Accounts.Open(tx.DB, []ledger.Opening{{Account: tx.Customer.Account, Balance: opening}}, tx.Now); err != nil {
		return fmt.Errorf("opening the account: %w", err)
	}
	tx.Audit(database.CustomerAdded, s.describeOpening("opening balance ", opening))
	return nil
}

// SetHomeKiosk trusts the kiosk at a new customer's own branch. An empty name is ignored.
func (s *Service) SetHomeKiosk(tx *txn.Tx, name string) error {
	if name == "" {
		return nil
	}
	kiosk, err := txn.KioskNamed(tx.DB, name)
	if err != nil {
		return err
	}
	return s.Fraud.TrustKiosk(tx, kiosk, "as the customer's own branch")
}

// FixCurrency ties the books to the currency in the settings, and fails if they are already tied to another.
func (s *Service) FixCurrency(db database.Tx) error {
	stored, err := db.Constant("currency", string(s.Settings.Currency))
	if err != nil {
		return err
	}
	if stored != string(s.Settings.Currency) {
		return fmt.Errorf("the accounts are in %s, but the settings say %s; change the currency back", stored, s.Settings.Currency)
	}
	return nil
}
