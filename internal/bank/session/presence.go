package session

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/input"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// CheckPresence checks the password again, for a kiosk that was left idle. After a temporary password, it takes that one.
func (s *Service) CheckPresence(ctx context.Context, caller api.Caller, in wire.Presence) (wire.Done, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return wire.Done{}, err
	}
	password, err := input.Password(in.Password)
	if err != nil {
		return wire.Done{}, err
	}
	apply := func(tx *txn.Tx, event auth.Event) error {
		t, err := s.resume(tx, found.ID)
		if err != nil {
			return err
		}
		return t.Apply(event)
	}
	isForcedChange := found.State.Purpose == wire.PurposeForcedPasswordChange
	return wire.Done{}, s.Try(ctx, txn.Try{
		By:     txn.Actor{Kiosk: caller.Kiosk},
		Target: txn.Target{Customer: found.Customer},
		Factor: auth.Password,
		Secret: password,
		Admit: func(tx *txn.Tx, failures auth.Failures) (secrets.Hash, error) {
			if err := apply(tx, auth.OfferPresence{}); err != nil {
				return "", err
			}
			return s.passwordHash(tx, failures)
		},
		Judge: func(tx *txn.Tx, right bool) error {
			right = right || isForcedChange && s.isTemporaryPassword(tx.Customer, password)
			return apply(tx, auth.ShowPresence{Right: right})
		},
	})
}
