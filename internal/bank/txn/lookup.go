package txn

import (
	"context"
	"errors"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/wire"
)

// These look-ups take no lock. They tell a caller whom to lock.

// FindCustomer reads a customer by id, or refuses with wire.UnknownCustomer.
func (r *Runner) FindCustomer(ctx context.Context, id wire.CustomerID) (database.Customer, error) {
	customer, err := r.DB.Read(ctx).Customer(id)
	return customer, OrRefuse(err, wire.UnknownCustomer)
}

// CustomerNamed reads a customer by the user name that was typed on the command line. It refuses one who is closed.
func (r *Runner) CustomerNamed(ctx context.Context, username string) (database.Customer, error) {
	customer, err := r.AnyCustomerNamed(ctx, username)
	if err == nil && customer.IsClosed() {
		return database.Customer{}, fmt.Errorf("the customer %q is closed; see trigate-bank customer reopen", username)
	}
	return customer, err
}

// AnyCustomerNamed is CustomerNamed for one who may be closed.
func (r *Runner) AnyCustomerNamed(ctx context.Context, username string) (database.Customer, error) {
	customer, err := r.DB.Read(ctx).AnyCustomerNamed(input.Fold(username))
	if errors.Is(err, database.ErrNotFound) {
		return customer, fmt.Errorf("no customer has the user name %q; check its spelling", username)
	}
	return customer, err
}

// KioskNamed reads a kiosk by the name that was typed on the command line.
func KioskNamed(db database.Tx, name string) (database.Kiosk, error) {
	kiosk, err := db.KioskNamed(input.Tidy(name))
	if errors.Is(err, database.ErrNotFound) {
		return kiosk, fmt.Errorf("no kiosk is named %q; see trigate-bank kiosk list", name)
	}
	return kiosk, err
}

// OrRefuse turns database.ErrNotFound into the problem with that cause, and returns any other error as it is.
func OrRefuse(err error, cause wire.Cause) error {
	if errors.Is(err, database.ErrNotFound) {
		return wire.Refuse(cause)
	}
	return err
}
