package kiosk

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const farewellTime = 15 * time.Second

// showGoodbye ends a session that needs no explaining. It goes straight to the welcome screen, which thanks the
// customer in their own language until the next one presses a key.
func (k *Kiosk) showGoodbye() {
	if k.session.OwesOutcome() {
		k.showFarewell("You have been signed out")
		return
	}
	const goodbye = "You have been signed out. Thank you."
	shown, speakGoodbye := k.Say(goodbye), k.Parting(goodbye)
	k.showWelcome()
	speakGoodbye()
	k.TellFor(farewellTime, func() string {
		if k.Aloud() {
			return k.Say(goodbye)
		}
		return shown
	})
}

// farewellScreen says why a customer session ended. It holds nothing of the customer, and takes the welcome
// screen's keys, since the next key may be the next customer's.
type farewellScreen struct {
	*Kiosk
	title      string
	paragraphs []string
	// inherited is the language that the last customer chose.
	inherited wire.Language
}

// showFarewell ends the session and says why. If a transfer's outcome is unknown, it says that in place of the title
// and the paragraphs, which may claim otherwise. It leaves out noMoneyMoved if an earlier payment is being checked,
// or if the bank is not showing the account, so that one might be.
func (k *Kiosk) showFarewell(title string, paragraphs ...string) {
	switch {
	case k.session != nil && k.session.OwesOutcome():
		title = "You have been signed out"
		paragraphs = []string{"Your last transfer is still being confirmed. Please do not send it again: its outcome will follow by SMS."}
	case k.session == nil, k.isRecovering(), k.session.State().Purpose().ChangesCredential(), len(k.session.State().BeingChecked) > 0:
		paragraphs = slices.DeleteFunc(paragraphs, func(paragraph string) bool { return paragraph == noMoneyMoved })
	}
	k.endSession()
	k.Show(&farewellScreen{Kiosk: k, title: title, paragraphs: paragraphs, inherited: k.preferences.language})
	k.After(k.readingTime(farewellTime), k.showWelcome)
}

// readingTime returns how long to show a screen that clears itself. A customer who listens gets twice as long.
func (k *Kiosk) readingTime(usual time.Duration) time.Duration {
	if k.Speaking() {
		return 2 * usual
	}
	return usual
}

func (s *farewellScreen) Key(key tea.KeyMsg) {
	chosen, wasSpeaking := s.preferences.language, s.Speaking()
	s.showWelcome()
	if chosen != s.inherited {
		s.chooseLanguage(chosen)
	}
	if wasSpeaking && key.Type == tea.KeyEnter { // whoever pressed it may have done so by ear
		s.Speak(true)
	}
	s.Screen().Key(key)
}

func (s *farewellScreen) Page(widget.Size) widget.Page {
	var paragraphs []string
	for _, paragraph := range s.paragraphs {
		paragraphs = append(paragraphs, s.Say(paragraph))
	}
	page := textPage(widget.NoStep, s.title, append(paragraphs, s.helpLine())...)
	page.Body = append(page.Body, widget.Muted.Render(s.Say("Press Enter to start")))
	page.Keys = []widget.Key{startKey}
	return page
}
