package staff

import (
	"context"
	"errors"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
)

// Link records that a customer record is a member's own. From the member's next request on, package txn refuses
// them every action on it.
func (s *Service) Link(ctx context.Context, username, customerName string) error {
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		member, err := memberNamed(tx.DB, username)
		if err != nil {
			return err
		}
		return link(tx, member.Username, customerName)
	})
}

func link(tx *txn.Tx, username, customerName string) error {
	customer, err := customerNamed(tx.DB, customerName)
	if err != nil {
		return err
	}
	if err := tx.DB.LinkStaff(username, customer.ID); err != nil {
		return fmt.Errorf("linking the customer record: %w", err)
	}
	tx.Audit(database.StaffChanged, username+" is the customer "+customer.Username)
	return nil
}

// Unlink undoes Link.
func (s *Service) Unlink(ctx context.Context, username, customerName string) error {
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		member, err := memberNamed(tx.DB, username)
		if err != nil {
			return err
		}
		customer, err := customerNamed(tx.DB, customerName)
		if err != nil {
			return err
		}
		wasLinked, err := tx.DB.UnlinkStaff(member.Username, customer.ID)
		if err != nil {
			return fmt.Errorf("unlinking the customer record: %w", err)
		}
		if !wasLinked {
			return fmt.Errorf("%q is not linked to the customer %q; see trigate-bank staff list", username, customerName)
		}
		tx.Audit(database.StaffChanged, member.Username+" is no longer the customer "+customer.Username)
		return nil
	})
}

func customerNamed(db database.Tx, username string) (database.Customer, error) {
	customer, err := db.AnyCustomerNamed(input.Fold(username))
	if errors.Is(err, database.ErrNotFound) {
		return customer, fmt.Errorf("no customer has the user name %q; see trigate-bank customer list", username)
	}
	return customer, err
}
