// Package staff keeps the accounts of the bank's staff, and their sessions at consoles and on the dashboard.
// A member of staff signs in with a password and a TOTP from an authenticator app.
package staff

import (
	"context"
	"errors"
	"fmt"

	"github.com/pquerna/otp/totp"

	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Service keeps staff accounts and staff sessions.
type Service struct{ *txn.Runner }

// NewMember is a member of staff as typed.
type NewMember struct {
	Username, Name string
	Role           wire.Role
	Password       wire.Secret
	// Customers are the user names of the member's own customer records.
	Customers []string
}

// Authenticator is what sets up an authenticator app. The bank gives it once.
type Authenticator struct{ Link, Secret wire.Secret }

// target is whom a transaction on a member locks.
func (s *Service) target(username string) txn.Target {
	return txn.Target{Other: Subject(s.Key, username)}
}

func authenticatorPlace(username string) string { return "authenticator " + username }

func checkRole(role wire.Role) error {
	if role != wire.Operator && role != wire.Supervisor && role != wire.Analyst {
		return errors.New("a role is operator, supervisor or analyst")
	}
	return nil
}

// Add adds a member of staff.
func (s *Service) Add(ctx context.Context, in NewMember) (Authenticator, error) {
	username, usernameErr := input.Username(in.Username)
	name, nameErr := input.Line("name", in.Name, wire.MaxName)
	if err := errors.Join(usernameErr, nameErr, checkRole(in.Role)); err != nil {
		return Authenticator{}, err
	}
	member := database.Staff{Username: username, Name: name, Role: in.Role}
	app, err := s.newCredentials(ctx, &member, in.Password)
	if err != nil {
		return app, err
	}
	return app, s.ForTarget(ctx, txn.Actor{}, s.target(username), func(tx *txn.Tx) error {
		added, err := tx.DB.AddStaff(member, tx.Now)
		if err != nil {
			return fmt.Errorf("adding the member of staff: %w", err)
		}
		if !added {
			return input.UsernameTaken(username)
		}
		tx.Audit(database.StaffAdded, fmt.Sprintf("%s, as %s", username, in.Role))
		for _, customer := range in.Customers {
			if err := link(tx, username, customer); err != nil {
				return err
			}
		}
		return startAfresh(tx)
	})
}

// newCredentials fills in a member's password hash and a new TOTP secret.
func (s *Service) newCredentials(ctx context.Context, member *database.Staff, typed wire.Secret) (Authenticator, error) {
	password, err := input.NewPassword(typed, member.Username, member.Name, s.Settings.Name)
	if err != nil {
		return Authenticator{}, err
	}
	if member.Password, err = s.Hasher.Hash(ctx, password); err != nil {
		return Authenticator{}, err
	}
	key, err := totp.Generate(totp.GenerateOpts{Issuer: s.Settings.Name, AccountName: member.Username})
	if err != nil {
		return Authenticator{}, err
	}
	member.Authenticator = s.Key.Encrypt(authenticatorPlace(member.Username), []byte(key.Secret()))
	return Authenticator{Link: wire.Secret(key.URL()), Secret: wire.Secret(key.Secret())}, nil
}

// Reset gives a member a new password and authenticator, and lets them sign in again.
func (s *Service) Reset(ctx context.Context, username string, password wire.Secret) (Authenticator, error) {
	fresh, err := memberNamed(s.DB.Read(ctx), username)
	if err != nil {
		return Authenticator{}, err
	}
	app, err := s.newCredentials(ctx, &fresh, password)
	if err != nil {
		return app, err
	}
	return app, s.change(ctx, username, "has a new password and authenticator", func(tx *txn.Tx, member *database.Staff) error {
		member.Password, member.Authenticator = fresh.Password, fresh.Authenticator
		member.LastStep, member.Disabled = 0, false
		return startAfresh(tx)
	})
}

// Unlock gives a member their tries back, at every place.
func (s *Service) Unlock(ctx context.Context, username string) error {
	return s.change(ctx, username, "is unlocked", func(tx *txn.Tx, _ *database.Staff) error { return clearTries(tx) })
}

// SetRole changes what a member may do.
func (s *Service) SetRole(ctx context.Context, username string, role wire.Role) error {
	return s.change(ctx, username, "is now "+string(role), func(_ *txn.Tx, member *database.Staff) error {
		member.Role = role
		return checkRole(role)
	})
}

// Disable keeps a member out until Reset. The user name stays taken, so that the audit log stays unambiguous.
func (s *Service) Disable(ctx context.Context, username string) error {
	return s.change(ctx, username, "is disabled", func(_ *txn.Tx, member *database.Staff) error {
		member.Disabled = true
		return nil
	})
}

// change edits a member's account, and ends all their sessions. what describes the change for the audit log.
func (s *Service) change(ctx context.Context, username, what string, edit func(*txn.Tx, *database.Staff) error) error {
	return s.ForTarget(ctx, txn.Actor{}, s.target(input.Fold(username)), func(tx *txn.Tx) error {
		member, err := memberNamed(tx.DB, username)
		if err != nil {
			return err
		}
		if err := edit(tx, &member); err != nil {
			return err
		}
		if err := tx.DB.SaveStaff(member); err != nil {
			return fmt.Errorf("saving the account: %w", err)
		}
		if err := tx.DB.EndStaffSessionsOf(member.Username); err != nil {
			return fmt.Errorf("ending the member's sessions: %w", err)
		}
		tx.Audit(database.StaffChanged, member.Username+" "+what)
		return nil
	})
}

func memberNamed(db database.Tx, username string) (database.Staff, error) {
	member, err := db.Staff(input.Fold(username))
	if errors.Is(err, database.ErrNotFound) {
		return member, fmt.Errorf("no member of staff has the user name %q; see trigate-bank staff list", username)
	}
	return member, err
}

// Status is one line of the list of staff.
type Status struct {
	Username, Name string
	Role           wire.Role
	Lock           Lock
	Disabled       bool
	// Customers are the user names of the member's own customer records.
	Customers []string
}

// List lists the staff by user name.
func (s *Service) List(ctx context.Context) ([]Status, error) {
	members, err := s.DB.Read(ctx).AllStaff()
	if err != nil {
		return nil, err
	}
	list := make([]Status, len(members))
	for i, m := range members {
		list[i] = Status{Username: m.Username, Name: m.Name, Role: m.Role, Disabled: m.Disabled}
		if list[i].Lock, err = lockOf(s.DB.Read(ctx), s.target(m.Username).Other, s.Now()); err != nil {
			return nil, err
		}
		if list[i].Customers, err = s.DB.Read(ctx).OwnCustomers(m.Username); err != nil {
			return nil, err
		}
	}
	return list, nil
}
