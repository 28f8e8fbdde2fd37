package handoff

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/handoff/handoffstate"
	"trigate/internal/bank/otp"
	"trigate/internal/bank/passkey"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/bank/web/phone"
	"trigate/internal/wire"
)

// numberFormat is that of the number which is shown on one screen and typed on the other.
var numberFormat = otp.Format{Alphabet: otp.Digits, Length: 3}

// Phone answers the phone's page. It is a phone.Service.
type Phone struct {
	*Service
	Party passkey.RelyingParty
}

func (p Phone) find(ctx context.Context, holder secrets.Digest) (database.Handoff, error) {
	found, err := p.DB.Read(ctx).HandoffHeldBy(holder)
	return found, txn.OrRefuse(err, wire.LinkSpent)
}

// do runs work in the hand-off that a phone's token holds, and replies with the hand-off as it then stands.
func (p Phone) do(ctx context.Context, token wire.Secret, work func(*handoffTx) error) (phone.View, error) {
	found, err := p.find(ctx, p.phoneTokenHash(token))
	if err != nil {
		return phone.View{}, err
	}
	return p.doIn(ctx, found, found.Customer, work)
}

func (p Phone) doIn(ctx context.Context, found database.Handoff, customer wire.CustomerID, work func(*handoffTx) error) (view phone.View, err error) {
	err = p.within(ctx, found, customer, func(t *handoffTx) (err error) {
		if err := work(t); err != nil {
			return err
		}
		view, err = p.show(t)
		return err
	})
	return view, err
}

// Claim spends a QR code, and gives the phone a token in its place.
func (p Phone) Claim(ctx context.Context, qrSecret wire.Secret) (phone.View, error) {
	found, err := p.find(ctx, p.qrHash(qrSecret))
	if err != nil {
		return phone.View{}, err
	}
	number, err := numberFormat.Generate(rand.Reader)
	if err != nil {
		return phone.View{}, err
	}
	token := wire.Secret(rand.Text())
	view, err := p.doIn(ctx, found, found.Customer, func(t *handoffTx) error { return p.claim(t, token, string(number)) })
	if err != nil {
		return phone.View{}, err
	}
	view.Token = token
	return view, nil
}

func (p Phone) claim(t *handoffTx, token wire.Secret, number string) error {
	if t.handoff.Over() {
		return txn.Refuse(wire.LinkSpent)
	}
	event := handoffstate.Claim{Number: number}
	if t.handoff.TouchFree {
		if err := t.DB.StopTouchFree(t.handoff.Kiosk, t.handoff.ID); err != nil {
			return fmt.Errorf("voiding the kiosk's other QR codes: %w", err)
		}
	} else {
		current, err := t.DB.Session(t.handoff.Session)
		if err != nil {
			return fmt.Errorf("reading the session: %w", err)
		}
		event.ForNewPasskey = current.State.Step == wire.StepNewPasskey
	}
	t.handoff.Holder = p.phoneTokenHash(token)
	return t.apply(event)
}

// Look returns the hand-off as it stands.
func (p Phone) Look(ctx context.Context, token wire.Secret) (phone.View, error) {
	return p.do(ctx, token, func(*handoffTx) error { return nil })
}

// Match takes the number on the kiosk's screen, as typed on the phone.
func (p Phone) Match(ctx context.Context, token wire.Secret, number string) (phone.View, error) {
	return p.do(ctx, token, func(t *handoffTx) error { return t.apply(handoffstate.NumberAtPhone{Typed: number}) })
}

// Leave gives up the hand-off. After a touch-free transfer, it clears the receipt from the kiosk.
func (p Phone) Leave(ctx context.Context, token wire.Secret) (phone.View, error) {
	return p.do(ctx, token, func(t *handoffTx) error {
		if err := t.apply(handoffstate.Stop{Why: "you cancelled"}); err != nil {
			return err
		}
		if !t.handoff.TouchFree || t.handoff.Session == "" {
			return nil
		}
		return p.Sessions.End(t.Tx, "left at the phone", func(s database.Session) bool { return s.ID == t.handoff.Session })
	})
}

// show returns what the phone may see. That is nothing of the customer until a passkey has signed in, and never the balance.
func (p Phone) show(t *handoffTx) (phone.View, error) {
	h := t.handoff
	kiosk, err := t.DB.Kiosk(h.Kiosk)
	if err != nil {
		return phone.View{}, fmt.Errorf("reading the kiosk: %w", err)
	}
	view := phone.View{Stage: h.Stage, Bank: p.Settings.Name, Branch: kiosk.Branch, Kiosk: kiosk.Name, TouchFree: h.TouchFree, Ending: h.Ending}
	// Until the hand-off has a customer, t.Customer may be only who a bad signature claimed to be.
	if h.Customer != "" && !h.Over() {
		view.Language = cmp.Or(t.sessionLanguage, t.Customer.Language)
	}
	if h.Stage == wire.PhoneConfirm {
		view.Number = h.Number
	}
	if h.Stage != wire.PhoneOrder {
		return view, nil
	}
	facts, err := p.Sessions.Facts(t.Tx)
	if err != nil {
		return phone.View{}, err
	}
	view.Name, view.Currency = t.Customer.Name, string(p.Settings.Currency)
	for _, payee := range facts.Payees {
		if payee.Approved && payee.PayableIn == 0 {
			view.Payees = append(view.Payees, payee)
		}
	}
	return view, nil
}
