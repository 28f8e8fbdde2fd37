package kiosk

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// A touch-free transfer needs no key, so each of its screens moves on by itself.

const scanAgain = "To try again, scan the next code or use the keys."

// pollOffer keeps asking the bank what has become of the welcome screen's QR code, and passes each answer to then.
// While the bank cannot be reached the handoff is the zero one, so no QR code is shown.
func (k *Kiosk) pollOffer(then func(wire.Handoff)) {
	var handoff wire.Handoff
	lastBegun := k.lastBegun
	k.Background(func(ctx context.Context) error {
		offered, err := k.station.OfferTouchFree(ctx)
		if err != nil {
			return err
		}
		if offered.ID == lastBegun {
			return k.station.StopTouchFree(ctx)
		}
		handoff = offered
		return nil
	}, func(error) {
		k.After(phonePollInterval, func() { k.pollOffer(then) })
		k.setHandoff(handoff)
		then(handoff)
	})
}

// scannedScreen follows a phone that has scanned the welcome screen's QR code. It shows nothing of the customer, who
// may not be the person standing here.
type scannedScreen struct{ *Kiosk }

func (k *Kiosk) showScanned(handoff wire.Handoff) {
	k.Show(scannedScreen{k})
	k.setHandoff(handoff)
	k.pollOffer(func(handoff wire.Handoff) {
		switch {
		case k.Waiting(): // it is being cancelled
		case handoff.Stage == wire.PhoneSigned:
			k.beginTouchFree(handoff)
		case !isScanned(handoff):
			k.showWelcome()
		}
	})
}

func (s scannedScreen) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyEsc {
		s.Wait("Cancelling", s.station.StopTouchFree, func(error) { s.showWelcome() })
	}
}

func (s scannedScreen) Page(widget.Size) widget.Page {
	page := s.usePhonePage()
	page.Keys = []widget.Key{{Name: "Esc", Does: "That is not my phone"}}
	return page
}

// beginTouchFree begins the session for a transfer that the phone has signed, and goes on to the face check.
func (k *Kiosk) beginTouchFree(signed wire.Handoff) {
	k.Show(scannedScreen{k}) // showing it afresh stops the polling
	k.setHandoff(signed)
	k.lastBegun = signed.ID
	var session *station.Session
	k.Wait("Opening your transfer", func(ctx context.Context) (err error) {
		session, err = k.station.BeginTouchFree(ctx, signed)
		return err
	}, func(err error) {
		if err != nil {
			if !k.endIfFatal(err) {
				k.showTouchFreeRefusal(err)
			}
			return
		}
		k.session = session
		k.attended = true
		k.showFace()
	})
}

func (k *Kiosk) showNotSent() { k.showFarewell("The transfer was not made", noMoneyMoved, scanAgain) }

// showTouchFreeRefusal ends a touch-free transfer. It gives no figure that would tell a bystander about the account.
// The bank refuses an amount only after the face has matched.
func (k *Kiosk) showTouchFreeRefusal(err error) {
	switch cause := wire.CauseOf(err); {
	case isOverAmount(err):
		k.showFarewell("The transfer was not made", noMoneyMoved, "That amount cannot be sent just now. Sign in with your password to see how much can.")
	case cause == wire.PaymentRepeated:
		k.showFarewell("Please wait for our SMS", doNotRepeat)
	case cause == wire.CoreAway:
		k.showFarewell("The transfer was not made", refusals[wire.CoreAway])
	default:
		k.showNotSent()
	}
}

// onSessionEnd polls a touch-free session, and calls ended once the phone or the bank has ended it.
func (k *Kiosk) onSessionEnd(ended func()) {
	session := k.session
	k.After(phonePollInterval, func() {
		k.Background(session.Refresh, func(err error) {
			if wire.CauseOf(err) == wire.NoSession && !k.Waiting() {
				ended()
				return
			}
			k.onSessionEnd(ended)
		})
	})
}
