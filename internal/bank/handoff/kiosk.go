package handoff

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/handoff/handoffstate"
	"trigate/internal/bank/input"
	"trigate/internal/bank/session"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

func (s *Service) newHandoff(id wire.HandoffID, kiosk database.KioskID, now time.Time) database.Handoff {
	return database.Handoff{State: handoffstate.Offer(now), ID: id, Kiosk: kiosk, Holder: s.qrHash(s.qrSecret(id))}
}

// link returns the text of a QR code. Capitals make the code smaller, but Android finds no browser for a scheme in capitals.
func link(origin string, secret wire.Secret) wire.Secret {
	scheme, host, _ := strings.Cut(origin, "://")
	return wire.Secret(scheme+"://"+strings.ToUpper(host)+"/K/") + secret
}

// showToKiosk returns what the kiosk needs of a hand-off at its present stage.
func (s *Service) showToKiosk(h database.Handoff) wire.Handoff {
	shown := wire.Handoff{ID: h.ID, Stage: h.Stage}
	switch h.Stage {
	case wire.PhoneOffered:
		shown.Link = link(s.PagesURL(), s.qrSecret(h.ID))
	case wire.PhoneNumber:
		shown.Number = h.Number
	case wire.PhoneSigned:
		shown.Customer = h.Customer
	default:
	}
	return shown
}

// OfferTouchFree returns the hand-off for a kiosk's welcome screen, which asks every second. It writes only to make a new QR code.
func (s *Service) OfferTouchFree(ctx context.Context, caller api.Caller) (wire.Handoff, error) {
	if !s.Settings.Web.HasPasskeys() {
		return wire.Handoff{}, wire.Refuse(wire.ProofClosed)
	}
	now := s.Now()
	h, err := s.DB.Read(ctx).TouchFreeAt(caller.Kiosk, now)
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return wire.Handoff{}, err
	}
	if err == nil && !h.Stale(now) {
		return s.showToKiosk(h), nil
	}
	h = s.newHandoff(wire.HandoffID(rand.Text()), caller.Kiosk, now)
	h.TouchFree = true
	return s.showToKiosk(h), s.DB.Update(ctx, func(db database.Tx) error { return db.SaveHandoff(h) })
}

// StopTouchFree voids the kiosk's QR codes, and stops the phones that have scanned them.
func (s *Service) StopTouchFree(ctx context.Context, caller api.Caller) (wire.Done, error) {
	return wire.Done{}, s.DB.Update(ctx, func(db database.Tx) error { return db.StopTouchFree(caller.Kiosk, "") })
}

// BeginTouchFree opens the transfer that a phone has signed. Whether or not the bank accepts it, the signature is spent.
func (s *Service) BeginTouchFree(ctx context.Context, caller api.Caller, in wire.TouchFree) (reply wire.Reply, err error) {
	if err := input.CheckID("a transfer's", in.Transfer); err != nil {
		return reply, err
	}
	if err := input.CheckPosition(in.Position); err != nil {
		return reply, err
	}
	found, err := s.DB.Read(ctx).Handoff(in.Handoff)
	if err != nil {
		return reply, txn.OrRefuse(err, wire.OutOfOrder)
	}
	if found.Kiosk != caller.Kiosk || found.Stage != wire.PhoneSigned {
		return reply, wire.Refuse(wire.OutOfOrder)
	}
	customer, err := s.FindCustomer(ctx, found.Customer)
	if err != nil {
		return reply, err
	}
	sim := s.Fraud.CheckSIMSwap(ctx, customer.Mobile)
	balance := s.Sessions.Accounts.Read(ctx, customer.Account)
	err = s.within(ctx, found, found.Customer, func(t *handoffTx) (err error) {
		reply, err = s.openSigned(t, caller, in, sim, balance)
		if refusal := txn.RefusalOf(err); refusal != nil {
			if err := t.apply(handoffstate.Stop{Why: refusal.Message}); err != nil {
				return err
			}
		}
		return err
	})
	return reply, err
}

func (s *Service) openSigned(t *handoffTx, caller api.Caller, in wire.TouchFree, sim fraud.SIMSwapResult, balance accounts.Reading) (wire.Reply, error) {
	used, err := t.DB.TransferUsed(in.Transfer)
	if err != nil {
		return wire.Reply{}, fmt.Errorf("checking the transfer's id: %w", err)
	}
	if used || t.handoff.Stage != wire.PhoneSigned {
		return wire.Reply{}, wire.Refuse(wire.OutOfOrder)
	}
	passkeys, err := t.DB.Passkeys(t.Customer.ID)
	if err != nil {
		return wire.Reply{}, fmt.Errorf("reading the passkeys: %w", err)
	}
	if !slices.ContainsFunc(passkeys, func(p database.Passkey) bool { return p.ID == t.handoff.Passkey }) {
		return wire.Reply{}, txn.Refuse(wire.WrongPasskey) // it was removed after it signed
	}
	if t.Customer.Frozen {
		return wire.Reply{}, txn.Refuse(wire.Declined)
	}
	if err := balance.Store(t.Tx); err != nil {
		return wire.Reply{}, err
	}
	order := wire.NewTransfer{ID: in.Transfer, Payee: t.handoff.Payee, Amount: t.handoff.Amount, DeviceToken: in.DeviceToken}
	begun, reply, err := s.Sessions.BeginTouchFree(t.Tx, caller, order, in.Position, sim)
	if err != nil {
		return wire.Reply{}, err
	}
	return reply, t.apply(handoffstate.OpenSession{Session: begun.ID, Transfer: in.Transfer, Expires: begun.Expires})
}

// Follow returns a session with its hand-off. A kiosk asks every second while the session waits for a phone.
func (s *Service) Follow(ctx context.Context, caller api.Caller) (wire.Reply, error) {
	var shown *wire.Handoff
	reply, err := s.Sessions.Do(ctx, caller, func(t *session.Tx) error {
		if err := t.Apply(auth.Look{}); err != nil {
			return err
		}
		if !t.Session.State.AwaitsPhone() {
			return t.ReplyWithDeviceToken()
		}
		h, err := s.currentHandoff(t)
		shown = new(s.showToKiosk(h))
		return err
	})
	reply.Session.Phone = shown
	return reply, err
}

// currentHandoff returns a session's hand-off. It makes a new one if there is none, or the last has stopped or expired.
func (s *Service) currentHandoff(t *session.Tx) (database.Handoff, error) {
	h, err := t.DB.Handoff(t.Session.State.Handoff)
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return h, fmt.Errorf("reading the hand-off: %w", err)
	}
	if err == nil && h.Stage != wire.PhoneStopped && t.Now.Before(h.Expires) {
		return h, nil
	}
	if err := t.Apply(auth.OfferPhone{}); err != nil {
		return h, err
	}
	h = s.newHandoff(t.Session.State.Handoff, t.Session.Kiosk, t.Now)
	h.Customer, h.Session, h.Transfer = t.Customer.ID, t.Session.ID, t.Session.State.Transfer.ID
	return h, t.DB.SaveHandoff(h)
}

// ConfirmNumber takes the number that the phone shows, as typed at the kiosk. Only then may that phone make a passkey.
func (s *Service) ConfirmNumber(ctx context.Context, caller api.Caller, in wire.OTPEntry) (wire.Reply, error) {
	current, err := s.Sessions.Find(ctx, caller)
	if err != nil {
		return wire.Reply{}, err
	}
	found, err := s.DB.Read(ctx).Handoff(current.State.Handoff)
	if err != nil {
		return wire.Reply{}, txn.OrRefuse(err, wire.OutOfOrder)
	}
	err = s.within(ctx, found, current.Customer, func(t *handoffTx) error {
		return t.apply(handoffstate.NumberAtKiosk{Typed: string(in.Code)})
	})
	if err != nil {
		return wire.Reply{}, err
	}
	return s.Follow(ctx, caller)
}
