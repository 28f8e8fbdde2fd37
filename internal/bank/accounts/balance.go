package accounts

import (
	"context"
	"fmt"

	"trigate/internal/bank/corebank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Reading is a core's answer about a balance, on its way into a transaction. The zero Reading is that of a bank with no core.
type Reading struct {
	balance *money.Amount
	refusal *wire.Problem
}

// Read asks the core for an account's available balance. It does nothing if there is no core.
func (s *Service) Read(ctx context.Context, account wire.AccountNumber) Reading {
	if !s.HasCore() {
		return Reading{}
	}
	balance, err := enquire(ctx, s, (*corebank.Client).Balance, corebank.Account(account))
	if err != nil {
		return Reading{refusal: s.refusal("balance", err)}
	}
	return Reading{balance: &balance.Available}
}

// Store makes the reading the locked customer's balance. If the core gave none, it returns a txn.Refusal.
func (r Reading) Store(tx *txn.Tx) error {
	if r.balance == nil {
		return txn.RefuseWith(r.refusal)
	}
	return StoreBalance(tx, *r.balance)
}

// StoreBalance keeps what the core says that the locked customer has, so that a session need not ask on every request.
func StoreBalance(tx *txn.Tx, balance money.Amount) error {
	if balance == tx.Customer.CoreBalance {
		return nil
	}
	if err := tx.DB.SetCoreBalance(tx.Customer.ID, balance); err != nil {
		return fmt.Errorf("storing the core's balance: %w", err)
	}
	tx.Customer.CoreBalance = balance
	return nil
}

// LastBalance returns a customer's balance without asking a core. With a core, it is the one that their last session saw.
func (s *Service) LastBalance(db database.Tx, customer database.Customer) (money.Amount, error) {
	if s.HasCore() || customer.Applicant {
		return customer.CoreBalance, nil
	}
	return ledger.Balance(db, customer.Account)
}
