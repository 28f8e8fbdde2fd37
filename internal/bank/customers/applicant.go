package customers

import (
	"context"
	"fmt"

	"trigate/internal/bank/customerfile"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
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

// ReadApplicant validates the details of a request to enrol a new customer, apart from the deposit, and gives the customer a new id.
func (s *Service) ReadApplicant(ctx context.Context, in wire.NewEnrolment) (database.Customer, wire.DetailFaults, error) {
	c, faults := readCommonDetails(New{Username: in.Username, Name: in.Name, Mobile: in.Mobile, Account: in.Account, Email: in.Email}, s.Settings.PhoneRegion)
	c.ID = database.NewID[wire.CustomerID]()
	if faults[customerfile.Username] == nil {
		faults[customerfile.Username] = CheckUsernameFree(s.DB.Read(ctx), c.Username)
		if err := faults[customerfile.Username]; err != nil && wire.CauseOf(err) == "" {
			return c, wire.DetailFaults{}, err
		}
	}
	if faults[customerfile.Account] == nil {
		faults[customerfile.Account] = checkAccountFree(s.DB.Read(ctx), c.Account)
		if err := faults[customerfile.Account]; err != nil && wire.CauseOf(err) == "" {
			return c, wire.DetailFaults{}, err
		}
	}
	text := func(column customerfile.Column) string {
		if faults[column] == nil {
			return ""
		}
		return faults[column].Error()
	}
	return c, wire.DetailFaults{
		Name: text(customerfile.Name), Username: text(customerfile.Username), Mobile: text(customerfile.Mobile),
		Account: text(customerfile.Account), Email: text(customerfile.Email),
	}, nil
}
