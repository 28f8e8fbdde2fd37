package accounts

import (
	"context"
	"errors"

	"trigate/internal/bank/corebank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/wire"
)

// ErrNoSuchAccount means that an account certainly does not exist.
var ErrNoSuchAccount = errors.New("there is no such account")

// Holder returns the name in which an account is held, or an empty name if that cannot be looked up. An account at
// this bank is known to exist unless there is an error. That is ErrNoSuchAccount, or a *wire.Problem if the core did not say.
// A closed customer's account does not exist.
func (s *Service) Holder(ctx context.Context, account wire.AccountNumber, at wire.Destination) (string, error) {
	isClosed, err := s.DB.Read(ctx).IsClosedAccount(account, at)
	switch {
	case err != nil:
		return "", err
	case isClosed:
		return "", ErrNoSuchAccount
	case s.HasCore():
		return s.holderAtCore(ctx, account, at)
	case at.OtherBank:
		return "", nil
	}
	customer, err := s.DB.Read(ctx).CustomerWithAccount(account)
	if errors.Is(err, database.ErrNotFound) {
		return "", ErrNoSuchAccount
	}
	return customer.Name, err
}

func (s *Service) holderAtCore(ctx context.Context, account wire.AccountNumber, at wire.Destination) (string, error) {
	name, err := enquire(ctx, s, (*corebank.Client).Name, corebank.Payee{Account: corebank.Account(account), IFSC: corebank.IFSC(at.IFSC)})
	switch {
	case err == nil:
		return input.Tidy(name), nil
	case errors.Is(err, corebank.ErrNoSuchAccount), errors.Is(err, corebank.ErrInvalid):
		return "", ErrNoSuchAccount
	case errors.Is(err, corebank.ErrDown):
		return "", s.refusal("name", err)
	case at.OtherBank:
		return "", nil
	}
	// The core has no name enquiry, but a balance shows that the account exists.
	if err := s.CheckExists(ctx, account); err != nil {
		return "", err
	}
	customer, err := s.DB.Read(ctx).CustomerWithAccount(account)
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return "", err
	}
	if !customer.Enrolled() { // until then, the name may be only one operator's word
		return "", nil
	}
	return customer.Name, nil
}

// CheckExists returns nil if the core has an account, ErrNoSuchAccount if it has not, and a *wire.Problem if it did not say.
func (s *Service) CheckExists(ctx context.Context, account wire.AccountNumber) error {
	_, err := enquire(ctx, s, (*corebank.Client).Balance, corebank.Account(account))
	switch {
	case err == nil:
		return nil
	case errors.Is(err, corebank.ErrNoSuchAccount), errors.Is(err, corebank.ErrInvalid):
		return ErrNoSuchAccount
	}
	return s.refusal("balance", err)
}
