package backoffice

import (
	"context"
	"fmt"
	"strings"

	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Edit is a change to a customer's details, as someone typed it. A field that is nil stays as it is.
// It has no mobile number, because a new one must be proved by an OTP and approved by a checker, at a console.
type Edit struct {
	Username, Name *string
	// Email is empty to remove the address.
	Email      *string
	WantsCalls *bool
	Language   *wire.Language
}

// EditCustomer changes a customer's details, and returns the names of those that differ from before.
// The customer is told of any change but the language's, at the addresses that they had until now.
func (s *Service) EditCustomer(ctx context.Context, by txn.Actor, id wire.CustomerID, edit Edit) (changed []string, err error) {
	err = s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		old := tx.Customer
		edited, err := edit.applyTo(old)
		if err != nil {
			return err
		}
		if changed = differences(old, edited); len(changed) == 0 {
			return nil
		}
		if edited.Username != old.Username {
			if err := s.changeUsername(tx, edited.Username); err != nil {
				return err
			}
		}
		if edited.Email != old.Email {
			if err := s.changeEmail(tx); err != nil {
				return err
			}
		}
		if edited.Username != old.Username || edited.Name != old.Name || edited.WantsCalls != old.WantsCalls {
			if err := s.Sessions.Notifications.Notify(tx, notifications.Notice{Kind: message.DetailsChanged}); err != nil {
				return err
			}
		}
		if err := tx.DB.SetDetails(edited); err != nil {
			return fmt.Errorf("storing the details: %w", err)
		}
		// Nothing can be erased from the audit log, so it gets no name or address. Its other entries need the old user name.
		detail := strings.Join(changed, ", ")
		if edited.Username != old.Username {
			detail += fmt.Sprintf("; %q is now %q", old.Username, edited.Username)
		}
		tx.Audit(database.CustomerEdited, detail)
		return nil
	})
	return changed, err
}

// applyTo validates the edit, and returns the customer as it would leave them.
func (e Edit) applyTo(c database.Customer) (_ database.Customer, err error) {
	if e.Username != nil {
		if c.Username, err = input.Username(*e.Username); err != nil {
			return c, err
		}
	}
	if e.Name != nil {
		if c.Name, err = input.Line("name", *e.Name, wire.MaxName); err != nil {
			return c, err
		}
	}
	if e.Email != nil {
		if c.Email, err = input.Email(*e.Email); err != nil {
			return c, err
		}
	}
	if e.WantsCalls != nil {
		c.WantsCalls = *e.WantsCalls
	}
	if e.Language != nil {
		c.Language = *e.Language
	}
	return c, input.CheckLanguage(c.Language)
}

func differences(old, edited database.Customer) (changed []string) {
	for _, detail := range []struct {
		name    string
		differs bool
	}{
		{"user name", edited.Username != old.Username},
		{"name", edited.Name != old.Name},
		{"mail address", edited.Email != old.Email},
		{"calls", edited.WantsCalls != old.WantsCalls},
		{"language", edited.Language != old.Language},
	} {
		if detail.differs {
			changed = append(changed, detail.name)
		}
	}
	return changed
}

// changeUsername does all that a new user name needs but storing it. The wrong tries are kept by the customer's id, so they stay.
func (s *Service) changeUsername(tx *txn.Tx, username string) error {
	if err := customers.CheckUsernameFree(tx.DB, username); err != nil {
		return err
	}
	return s.Sessions.EndAll(tx, "the user name changed")
}

// changeEmail does all that a new mail address needs but storing it. Mail can carry OTPs, temporary
// passwords and warnings, so the address counts as a factor: the old one is told, and a cooling period begins.
func (s *Service) changeEmail(tx *txn.Tx) error {
	notice := notifications.Notice{Kind: message.EmailChanged, Also: []message.Channel{message.Mail}}
	if err := s.Sessions.Notifications.Notify(tx, notice); err != nil {
		return err
	}
	if err := tx.DB.SpendTemporaryPassword(tx.Customer.ID); err != nil {
		return fmt.Errorf("voiding the temporary password: %w", err)
	}
	if err := s.Fraud.StartCooling(tx); err != nil {
		return err
	}
	return s.Sessions.EndAll(tx, "the mail address changed")
}
