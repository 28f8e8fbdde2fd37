package auth

import (
	"bytes"

	"trigate/internal/bank/otp"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// temporaryPasswordLength is enough for 59 random bits.
const temporaryPasswordLength = 12

// afterLastWrongOTP replaces the password in place of locking the customer, if the transfer was unfamiliar. The lock
// stands if the phone is in doubt, since a thief might then get the temporary password.
func (t *transition) afterLastWrongOTP(d Requirements) {
	if d.Unfamiliar && !d.DoubtPhone {
		t.Failures.FirstOTP, t.ReplacePassword, t.Refusal = 0, true, wire.Refuse(wire.PasswordReplaced)
	}
}

// TemporaryPasswordID names one temporary password, and is no secret without the bank's key.
type TemporaryPasswordID string

// TemporaryPassword derives a temporary password from its id, so that the password can
// wait in the queue of notifications without ever being stored.
func TemporaryPassword(key secrets.Key, id TemporaryPasswordID) wire.Secret {
	// Drawing skips 1 byte in 32, so running out of these is less likely than guessing the key.
	const plenty = 8 * temporaryPasswordLength
	random := bytes.NewReader(key.Derive("replacement password "+string(id), plenty))
	password, err := secrets.RandomText(random, otp.Unambiguous, temporaryPasswordLength)
	if err != nil {
		panic(err)
	}
	return password
}

// ForcedPasswordChange returns the state that a temporary password leads to.
// It refuses if no third factor could serve, so that the password is not spent in vain.
func (r Rules) ForcedPasswordChange(d Requirements, f Facts) (State, *wire.Problem) {
	state := State{Step: wire.StepChoose, Purpose: wire.PurposeForcedPasswordChange, Requirements: d, ResendsLeft: r.Resends}
	return state, r.stranded(state, f)
}

// ChangeCredential starts a change of password or a new passkey, which take all three factors as a transfer does.
type ChangeCredential struct {
	Requirements Requirements
	// Purpose is wire.PurposePasswordChange or wire.PurposeNewPasskey.
	Purpose wire.Purpose
}

func (e ChangeCredential) allowed(s State) bool {
	return ManageAccount{}.allowed(s) && (e.Purpose == wire.PurposePasswordChange || e.Purpose == wire.PurposeNewPasskey)
}

func (e ChangeCredential) apply(t *transition) error {
	if !t.mayIssue() || t.declined(e.Requirements) {
		return nil
	}
	begun := State{Step: wire.StepOTP, Purpose: e.Purpose, Requirements: e.Requirements, ResendsLeft: t.Rules.Resends}
	if t.isStranded(begun) {
		return nil
	}
	t.State = begun
	return t.askForFirstOTP()
}

// OfferPassword asks whether a new password would be taken, before the work of hashing it.
type OfferPassword struct{}

func (OfferPassword) allowed(s State) bool    { return s.Step == wire.StepNewPassword }
func (OfferPassword) apply(*transition) error { return nil }

// SetPassword says that the caller stores a new password along with this outcome.
type SetPassword struct{}

func (SetPassword) allowed(s State) bool { return s.Step == wire.StepNewPassword }
func (SetPassword) apply(t *transition) error {
	t.State = SignedIn()
	return nil
}
