package customers

import (
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
)

// AddApplicant stores someone who has applied at a console, and makes them the transaction's customer.
// They can then be scored, and have a face and a case. They have no account until Admit.
func AddApplicant(tx *txn.Tx, applicant database.Customer) (err error) {
	if err := tx.DB.AddApplicant(applicant, tx.Now); err != nil {
		return fmt.Errorf("storing the applicant: %w", err)
	}
	if tx.Customer, err = tx.DB.LockCustomer(applicant.ID); err != nil {
		return fmt.Errorf("reading the applicant: %w", err)
	}
	tx.Audit(database.ApplicantAdded, "as "+applicant.Username)
	return nil
}

// Admit makes the locked applicant a customer, and opens their account.
// If the user name or account has been taken meanwhile, it returns a *wire.Problem.
func (s *Service) Admit(tx *txn.Tx, customer database.Customer, opening money.Amount) error {
	admitted, err := tx.DB.AdmitApplicant(customer, tx.Now)
	if err != nil {
		return fmt.Errorf("admitting the applicant: %w", err)
	}
	if !admitted {
		return refuseTaken(tx.DB, customer)
	}
	tx.Customer.Username, tx.Customer.Account, tx.Customer.Applicant = customer.Username, customer.Account, false
	return s.openAccount(tx, opening)
}
