package kiosk

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const phonePollInterval = time.Second

// Link returns where the QR code on the screen leads, or "" if none is shown.
func (k *Kiosk) Link() wire.Secret { return k.handoff.Link }

func (k *Kiosk) setHandoff(handoff wire.Handoff) {
	if handoff.Link != k.handoff.Link {
		k.qr = widget.NewQR(string(handoff.Link))
	}
	k.handoff = handoff
}

// canShowQR reports whether the QR code fits, and can be drawn. ASCII has no half blocks.
func (k *Kiosk) canShowQR(room widget.Size) bool {
	return k.qr.Fits(room) && k.Characters() != kioskfile.ASCII
}

// isScanned reports whether a phone has opened the handoff's link.
func isScanned(handoff wire.Handoff) bool {
	return handoff.Stage != "" && handoff.Stage != wire.PhoneOffered
}

// usePhonePage is the page for the stages at which the phone has the customer's attention.
func (k *Kiosk) usePhonePage() widget.Page {
	text := "Check what it shows, and approve that with your passkey."
	switch k.handoff.Stage {
	case wire.PhoneNumber:
		number := widget.Spaced(k.handoff.Number)
		page := textPage(widget.NoStep, "Type this number on your phone",
			widget.Prompt(number), k.Say("It shows that your phone is at this kiosk. Never read it out to anyone."))
		page.Spoken = []string{k.personal(number)}
		return page
	case wire.PhoneSignIn:
		text = "Sign in there with your passkey."
	case wire.PhoneOrder, wire.PhoneSigned:
		text = "You are signed in. Choose the payee and amount there, and approve them. Then look at this screen again."
	case wire.PhoneCreate:
		text = "Make your passkey there."
	default:
	}
	return textPage(widget.NoStep, "Go on with your phone", k.Say(text))
}

// phoneScreen waits, within a customer session, for the phone to approve with a passkey or to make one.
type phoneScreen struct {
	*Kiosk
	step   wire.Step // wire.StepPasskey or wire.StepNewPasskey
	number *widget.Field
}

func (k *Kiosk) showPhone() {
	screen := phoneScreen{Kiosk: k, step: k.session.State().Step, number: widget.NewField("Code")}
	k.Show(screen)
	screen.poll()
}

func (s phoneScreen) poll() {
	s.Background(s.session.PollPhone, func(err error) {
		if s.showIfOutcomeUnknown(err) || s.endIfFatal(err) {
			return
		}
		state := s.session.State()
		switch {
		case s.Waiting(): // the request that is under way will move the screen on
		case state.Step != s.step:
			s.moveOn(state, err)
			return
		case err != nil:
			s.warnOf(err)
		case state.Phone != nil:
			if isScanned(*state.Phone) && state.Phone.Stage != s.handoff.Stage {
				s.Stir()
			}
			s.setHandoff(*state.Phone)
		}
		s.After(phonePollInterval, s.poll)
	})
}

// moveOn shows the step to which the phone has taken the session. err is the poll's result.
func (s phoneScreen) moveOn(state station.State, err error) {
	s.Stir()
	switch {
	case state.Step != wire.StepAccount:
		s.showStep()
	case s.step == wire.StepNewPasskey:
		s.showPasskeys()
		s.Tell("Your passkey is added.")
	case wire.CauseOf(err) != "":
		s.showRefusedTransfer(s.session.LastTransfer(), err)
	default:
		s.showStep()
		s.Warn("The transfer was not made. Your phone says why.")
	}
}

func (s phoneScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc && s.step == wire.StepNewPasskey:
		s.cancelChange(s.showPasskeys) // the list shows whether the phone was quicker
	case key.Type == tea.KeyEsc:
		s.advance("One moment", (*station.Session).LeavePhone)
	case s.handoff.Stage != wire.PhoneConfirm: // there is nothing to type
	case key.Type == tea.KeyEnter:
		s.confirmNumber()
	default:
		s.number.Key(key)
	}
}

func (s phoneScreen) confirmNumber() {
	number := wire.Secret(s.number.Value())
	s.number.Set("")
	confirm := func(session *station.Session, ctx context.Context) error { return session.ConfirmPhone(ctx, number) }
	s.call("Checking the code", confirm, func(err error) {
		if err != nil {
			s.warnOf(err)
			return
		}
		if phone := s.session.State().Phone; phone != nil {
			s.setHandoff(*phone)
		}
	})
}

func (s phoneScreen) Page(room widget.Size) widget.Page {
	page := textPage(stepThirdFactor, "Scan this with your phone",
		s.purposeLine(s.session.State()), s.Say("Point its camera at the code, and open the link."))
	switch {
	case s.handoff.Stage == wire.PhoneConfirm:
		page = textPage(stepDone, "Type the number that your phone shows",
			s.Say("If it shows none, someone else has scanned the code. Please cancel."))
		page.Body = append(page.Body, s.number.In(s.Language()).View())
		page.Typing = s.number.Digits()
	case isScanned(s.handoff):
		page = s.usePhonePage()
	case s.canShowQR(room):
		page.Picture = s.qr.Picture
	case s.handoff.Stage == "":
		page.Body = []string{s.Spinner("One moment")}
	default:
		page = textPage(stepThirdFactor, "This screen cannot show the code", s.Say("Please choose another way, or tell our staff."))
	}
	if s.step == wire.StepNewPasskey {
		page.Step, page.Keys = stepDone, []widget.Key{giveUpKey}
	} else {
		page.Step, page.Keys = stepThirdFactor, []widget.Key{anotherWayKey}
	}
	return page
}
