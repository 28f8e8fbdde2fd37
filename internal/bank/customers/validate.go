package customers

import (
	"context"
	"errors"
	"fmt"

	"trigate/internal/bank/customerfile"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Read validates everything but the password and the answer, and returns the customer with a new id. It reports every fault at once.
func (s *Service) Read(in New) (database.Customer, error) {
	customer, faults := readCommonDetails(in, s.Settings.PhoneRegion)
	customer.ID = database.NewID[wire.CustomerID]()
	customer.WantsCalls = in.WantsCalls
	var questionErr error
	if in.Question != "" || in.Answer != "" {
		customer.Question, questionErr = input.Line("question", in.Question, wire.MaxQuestion)
	}
	return customer, errors.Join(append(faults[:], questionErr)...)
}

// readCommonDetails validates the details that every customer has, however they are added.
func readCommonDetails(in New, region string) (c database.Customer, faults customerfile.Faults) {
	c.Username, faults[customerfile.Username] = input.Username(in.Username)
	c.Name, faults[customerfile.Name] = input.Line("name", in.Name, wire.MaxName)
	c.Mobile, faults[customerfile.Mobile] = input.Mobile(in.Mobile, region)
	c.Account, faults[customerfile.Account] = input.Account(in.Account)
	c.Email, faults[customerfile.Email] = input.Email(in.Email)
	if in.Balance < 0 || in.Balance > money.Max {
		faults[customerfile.Balance] = errors.New("the opening balance is negative or too large")
	}
	return c, faults
}

// Check finds the faults that Add would, apart from those in the secrets. Call it before asking the customer to type those.
func (s *Service) Check(ctx context.Context, in New) error {
	customer, err := s.Read(in)
	if err != nil {
		return err
	}
	if err := CheckFree(s.DB.Read(ctx), customer); err != nil {
		return err
	}
	if _, err := s.CheckLink(ctx, customer.Account, in.Balance); err != nil {
		return err
	}
	if in.Kiosk != "" {
		_, err = txn.KioskNamed(s.DB.Read(ctx), in.Kiosk)
	}
	return err
}

// CheckFree returns a *wire.Problem if another customer has the user name or the account.
func CheckFree(db database.Tx, c database.Customer) error {
	if err := CheckUsernameFree(db, c.Username); err != nil {
		return err
	}
	return checkAccountFree(db, c.Account)
}

// CheckUsernameFree returns a *wire.Problem if any customer has the user name, even a closed one.
func CheckUsernameFree(db database.Tx, username string) error {
	_, err := db.AnyCustomerNamed(username)
	if err == nil {
		return input.UsernameTaken(username)
	}
	if !errors.Is(err, database.ErrNotFound) {
		return fmt.Errorf("looking for the user name: %w", err)
	}
	return nil
}

func checkAccountFree(db database.Tx, account wire.AccountNumber) error {
	taken, err := db.AccountTaken(account)
	if taken {
		return wire.Invalid("account %s belongs to another customer; check the number", account)
	}
	return err
}

// HashCredentials applies the password policy and hashes a customer's secrets. The answer
// is ignored unless the customer has a question. Call it outside any transaction.
func (s *Service) HashCredentials(ctx context.Context, c database.Customer, password, answer wire.Secret) (hashed enrolstate.Credentials, err error) {
	if password, err = input.NewPassword(password, append(c.KnownDetails(), s.Settings.Name)...); err != nil {
		return hashed, err
	}
	if c.Question != "" {
		if hashed, err = s.hashQuestion(ctx, c, password, answer); err != nil {
			return hashed, err
		}
	}
	hashed.Password, err = s.Hasher.Hash(ctx, password)
	return hashed, err
}

// HashQuestion is HashCredentials for a new secret question alone.
func (s *Service) HashQuestion(ctx context.Context, c database.Customer, answer wire.Secret) (enrolstate.Credentials, error) {
	return s.hashQuestion(ctx, c, "", answer)
}

// hashQuestion also refuses a question or an answer that gives the password away, unless that is empty.
func (s *Service) hashQuestion(ctx context.Context, c database.Customer, password, answer wire.Secret) (hashed enrolstate.Credentials, err error) {
	if answer, err = input.NewAnswer(answer, password, c.Question, c.Username, c.Name); err != nil {
		return hashed, err
	}
	hashed.Question = c.Question
	hashed.Answer, err = s.Hasher.Hash(ctx, answer)
	return hashed, err
}
