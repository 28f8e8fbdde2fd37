package session

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// BeginPasswordChange starts a change of password that the customer asked for. It takes all three factors.
func (s *Service) BeginPasswordChange(ctx context.Context, caller api.Caller) (wire.Reply, error) {
	return s.doWithSIMCheck(ctx, caller, func(t *Tx, sim fraud.SIMSwapResult) error {
		return t.beginCredentialChange(wire.PurposePasswordChange, wire.OnPasswordReset, sim)
	})
}

// beginCredentialChange scores the request and sends the first OTP.
func (t *Tx) beginCredentialChange(purpose wire.Purpose, occasion wire.Occasion, sim fraud.SIMSwapResult) error {
	if err := t.Apply(auth.ManageAccount{}); err != nil {
		return err
	}
	verdict, err := t.assessChange(occasion, "", sim)
	if err != nil {
		return err
	}
	return t.Apply(auth.ChangeCredential{Purpose: purpose, Requirements: verdict.Requirements()})
}

// ChoosePassword sets the new password, after the third factor. It is hashed between two transactions.
func (s *Service) ChoosePassword(ctx context.Context, caller api.Caller, in wire.NewPassword) (wire.Reply, error) {
	var customer database.Customer
	_, err := s.Do(ctx, caller, func(t *Tx) error {
		customer = t.Customer
		return t.Apply(auth.OfferPassword{})
	})
	if err != nil {
		return wire.Reply{}, err
	}
	hash, err := s.hashNewPassword(ctx, customer, in.Password)
	if err != nil {
		return wire.Reply{}, err
	}
	return s.Do(ctx, caller, func(t *Tx) error {
		if err := t.Apply(auth.SetPassword{}); err != nil {
			return err
		}
		if err := t.DB.SetPassword(customer.ID, hash); err != nil {
			return fmt.Errorf("storing the password: %w", err)
		}
		if err := s.forgetOldPassword(t.Tx, t.Session.ID); err != nil {
			return err
		}
		t.Audit(database.PasswordChosen, "after level 3")
		return s.Notifications.Notify(t.Tx, notifications.Notice{Kind: message.PasswordChosen})
	})
}

// hashNewPassword also refuses the old password, which may be stolen, and the temporary one, which came by SMS.
func (s *Service) hashNewPassword(ctx context.Context, customer database.Customer, typed wire.Secret) (secrets.Hash, error) {
	password, err := input.NewPassword(typed, append(customer.KnownDetails(), s.Settings.Name)...)
	if err != nil {
		return "", err
	}
	if s.isTemporaryPassword(customer, password) {
		return "", wire.Invalid("that is the password that we sent you; choose one of your own")
	}
	isOld, err := s.Hasher.Matches(ctx, customer.Password, password)
	if err != nil {
		return "", err
	}
	if isOld {
		return "", wire.Invalid("that is your old password; choose another")
	}
	return s.Hasher.Hash(ctx, password)
}

// ReplacePassword voids the locked customer's password, and sends them a temporary one that works once.
// why goes in the audit log.
func (s *Service) ReplacePassword(tx *txn.Tx, why string, route notifications.SecretRoute) error {
	id := auth.TemporaryPasswordID(rand.Text())
	expires := tx.Now.Add(s.Settings.Risk.TemporaryPasswordLife.Duration)
	if err := tx.DB.SetTemporaryPassword(tx.Customer.ID, id, expires); err != nil {
		return fmt.Errorf("storing the temporary password: %w", err)
	}
	if err := s.forgetOldPassword(tx, ""); err != nil {
		return err
	}
	tx.Audit(database.PasswordReplaced, why)
	if err := s.Notifications.SendTemporaryPassword(tx, id, expires, route); err != nil {
		return err
	}
	return s.Notifications.Notify(tx, notifications.Notice{Kind: message.PasswordReplaced, About: string(id)})
}

// forgetOldPassword discards what rested on it: its typing rhythm, the device tokens, and every session but one.
func (s *Service) forgetOldPassword(tx *txn.Tx, except auth.SessionID) error {
	if err := fraud.ForgetPassword(tx); err != nil {
		return err
	}
	return s.End(tx, "the password changed", func(session database.Session) bool { return session.ID != except })
}

// isTemporaryPassword compares in constant time. Like an OTP, a temporary password can be typed in any case and spacing.
func (s *Service) isTemporaryPassword(c database.Customer, typed wire.Secret) bool {
	same := slices.ContainsFunc(s.Key.Accepted(), func(key secrets.Key) bool {
		want := auth.TemporaryPassword(key, c.TemporaryPassword)
		return subtle.ConstantTimeCompare([]byte(want), []byte(plain.Compact(string(typed)))) == 1
	})
	return same && c.TemporaryPassword != ""
}

// isValidTemporaryPassword is isTemporaryPassword for one that is neither used nor expired.
func (s *Service) isValidTemporaryPassword(c database.Customer, typed wire.Secret, now time.Time) bool {
	return s.isTemporaryPassword(c, typed) && now.Before(c.TemporaryPasswordExpires)
}

// refuseAtSender refuses a temporary password at the kiosk whose modem sent it, and which could therefore read it.
func refuseAtSender(tx *txn.Tx) error {
	tx.Audit(database.SignInRefused, "the temporary password was tried at the kiosk that sent it")
	return txn.RefuseWith(wire.Invalid("that password cannot be used at this kiosk; use another kiosk of this branch, or the one at which our staff reset it"))
}
