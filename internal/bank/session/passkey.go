package session

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// BeginNewPasskey starts the adding of a passkey. It takes all three factors, and package handoff finishes it.
func (s *Service) BeginNewPasskey(ctx context.Context, caller api.Caller) (wire.Reply, error) {
	return s.doWithSIMCheck(ctx, caller, func(t *Tx, sim fraud.SIMSwapResult) error {
		if !s.Settings.Web.HasPasskeys() {
			return wire.Refuse(wire.ProofClosed)
		}
		if len(t.facts.Passkeys) >= wire.MaxPasskeys {
			return wire.Refuse(wire.TooManyPasskeys)
		}
		return t.beginCredentialChange(wire.PurposeNewPasskey, wire.OnEnrolment, sim)
	})
}

// RemovePasskey removes one passkey. It takes only the password, so that a customer whose phone is lost can do it.
func (s *Service) RemovePasskey(ctx context.Context, caller api.Caller, in wire.PasskeyChoice) (wire.Reply, error) {
	return s.Do(ctx, caller, func(t *Tx) error {
		if err := t.Apply(auth.ManageAccount{}); err != nil {
			return err
		}
		if in.Passkey == "" { // which would mean all of them
			return nil
		}
		if err := s.RevokePasskeys(t.Tx, in.Passkey); err != nil {
			return err
		}
		return t.reloadFacts()
	})
}

// RevokePasskeys removes one of the locked customer's passkeys, or all of them if id is empty.
// It ends their touch-free sessions, since that passkey may have begun them.
func (s *Service) RevokePasskeys(tx *txn.Tx, id wire.PasskeyID) error {
	removed, err := s.Passkeys.Remove(tx, id)
	if err != nil || !removed {
		return err
	}
	isTouchFree := func(session database.Session) bool { return session.State.Purpose == wire.PurposeTouchFree }
	return s.End(tx, "a passkey was removed", isTouchFree)
}
