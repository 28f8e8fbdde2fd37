package kiosk

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const bankPollInterval = 3 * time.Second

// welcomeScreen shows between customers. It polls the bank, so that it can warn of an outage before anyone types.
type welcomeScreen struct {
	*Kiosk
	offline       bool
	cannotSendOTP bool
	pollingOffer  bool
}

func (k *Kiosk) showWelcome() {
	k.resetPreferences()
	k.endSession()
	screen := &welcomeScreen{Kiosk: k}
	k.Show(screen)
	screen.poll()
}

func (s *welcomeScreen) poll() {
	var bank wire.Bank
	s.Background(s.fetchBank(&bank), func(err error) {
		s.onBankInfo(bank, err)
		s.After(bankPollInterval, s.pollAgain)
	})
}

// pollAgain begins each round after the first. The first does not judge the modem, which takes a moment to start.
func (s *welcomeScreen) pollAgain() {
	// One person's language, contrast or speech must not greet the next.
	if s.IdleFor() > s.station.Screen().IdleAfter.Duration && s.preferencesChanged() {
		s.resetPreferences()
	}
	s.cannotSendOTP = !s.bank.Gateway && !s.station.ModemReady()
	s.poll()
}

// fetchBank returns background work that reads the bank's description into bank.
func (s *welcomeScreen) fetchBank(bank *wire.Bank) func(context.Context) error {
	return func(ctx context.Context) (err error) {
		*bank, err = s.station.BankInfo(ctx)
		return err
	}
}

func (s *welcomeScreen) onBankInfo(bank wire.Bank, err error) {
	s.offline = err != nil
	if err == nil {
		s.bank = bank
	}
	if s.bank.Passkeys && !s.pollingOffer {
		s.pollingOffer = true
		s.pollOffer(func(handoff wire.Handoff) {
			if isScanned(handoff) {
				s.showScanned(handoff)
			}
		})
	}
}

func (s *welcomeScreen) Key(key tea.KeyMsg) {
	if key.Type != tea.KeyEnter {
		s.choosePreference(key.String())
		return
	}
	heardFromBank := s.bank.Currency != ""
	if heardFromBank && !s.offline && !s.bank.CoreAway {
		s.showSignIn()
		return
	}
	var bank wire.Bank
	s.Wait("Calling the bank", s.fetchBank(&bank), func(err error) {
		s.onBankInfo(bank, err)
		if err == nil && !bank.CoreAway {
			s.showSignIn()
		}
	})
}

func (s *welcomeScreen) Page(room widget.Size) widget.Page {
	page := s.greeting(room)
	page.Keys = append(page.Keys, contrastKey)
	if s.CanSpeak() && !s.Speaking() {
		page.Keys = append(page.Keys, speakKey)
	}
	page.Body = append(page.Body, s.languageLine(), widget.Muted.Render(s.helpLine()))
	page.Spoken = append(page.Spoken, s.languageLine(), s.Say("For help on any screen, press the point."))
	return page
}

func (s *welcomeScreen) greeting(room widget.Size) widget.Page {
	switch {
	case s.offline:
		return s.outagePage("This kiosk is offline",
			"We cannot reach the bank just now, so no money can be sent from here.",
			"Please go to the counter, or try again in a few minutes.")
	case s.bank.CoreAway:
		return s.outagePage("Please come back in a few minutes",
			"The bank cannot reach its accounts just now, so nobody can sign in or send money.",
			"This screen will change as soon as it can.")
	}
	text := s.Say("Send money with no card. You need your password, your mobile phone, and your face or secret answer.")
	if s.cannotSendOTP {
		text = s.Say("This kiosk cannot send codes just now. You can see your account here; to send money, please go to the counter.")
		text = widget.Caution.Render("! " + text)
	}
	page := textPage(widget.NoStep, "Welcome", text)
	page.Body = append(page.Body, widget.Button(s.Say("Press Enter to start")), "")
	page.Keys = []widget.Key{startKey}
	if s.canShowQR(room) {
		page.Picture = s.qr.Picture
		page.Body = append(page.Body, s.Say("Have a passkey? Scan the code, and touch no key."), "")
	}
	return page
}

func (s *welcomeScreen) outagePage(title, cause, advice string) widget.Page {
	page := textPage(widget.NoStep, title, s.Say(cause), s.Say(advice))
	page.Keys = []widget.Key{{Name: "Enter", Does: "Try again"}}
	return page
}
