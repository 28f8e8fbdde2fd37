package session

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// ChooseLanguage changes the language of the session's OTPs. Like a choice at sign-in, it is kept once a transfer is paid.
func (s *Service) ChooseLanguage(ctx context.Context, caller api.Caller, in wire.LanguageChoice) (wire.Done, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return wire.Done{}, err
	}
	if err := input.CheckLanguage(in.Language); err != nil {
		return wire.Done{}, err
	}
	if found.State.Purpose.HasNoPassword() {
		return wire.Done{}, wire.Refuse(wire.OutOfOrder)
	}
	return wire.Done{}, s.ForCustomer(ctx, txn.Actor{Kiosk: found.Kiosk, SignedIn: true}, found.Customer, func(tx *txn.Tx) error {
		t, err := s.resume(tx, found.ID)
		if err != nil {
			return err
		}
		t.Session.Language = in.Language
		return t.DB.SaveSession(t.Session)
	})
}
