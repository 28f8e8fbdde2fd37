// Package kiosk is the customer's screens, from the welcome to the receipt.
//
// The bank names each step of a customer session, and showStep picks the screen for it. Texts are written in English
// and translated through the catalogues of package language, so changing one means changing the catalogues too.
package kiosk

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/language"
	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// Kiosk is a tea.Model that serves one customer after another.
type Kiosk struct {
	*shell.Shell
	station *station.Station
	bank    wire.Bank

	// attended is false on the screens that hold nothing of a customer.
	attended    bool
	session     *station.Session // nil unless a customer is signed in
	preferences preferences
	// language is the one in use, even if it can only be spoken.
	language language.Catalogue
	drawable map[wire.Language]bool
	// otpWaived outlasts its transfer, for the step indicator above the receipt.
	otpWaived bool
	// chosenProof is the third factor that the customer picked for the present transfer or change, if any.
	chosenProof wire.Proof

	// handoff is the one that the screen follows, and qr is its link as a QR code.
	handoff wire.Handoff
	qr      widget.QR
	// lastBegun is the last signed handoff for which a session was asked. It must not be tried again once the
	// customer has been told that the transfer was not made.
	lastBegun wire.HandoffID
}

// New returns a kiosk at its welcome screen.
func New(s *station.Station) *Kiosk {
	k := &Kiosk{station: s, bank: wire.Bank{Name: "Trigate"}}
	k.Shell = shell.New(k, s.Screen())
	k.drawable = k.drawableLanguages()
	k.UseKeypad()
	k.Bind(tea.KeyF9, k.toggleHelp)
	k.Bind(tea.KeyF12, func() { k.chooseLanguage(k.nextLanguage().Code) })
	k.LockWhenIdle(k.gate)
	k.SetSpeaker(s.Speaker())
	k.showWelcome()
	return k
}

// Run serves customers in the terminal until ctx ends. No key ends it.
func Run(ctx context.Context, s *station.Station) error {
	k := New(s)
	defer k.Close()
	return shell.Run(ctx, k)
}

// Show replaces the screen, and drops the last screen's QR code.
func (k *Kiosk) Show(screen shell.Screen) {
	k.setHandoff(wire.Handoff{})
	k.Shell.Show(screen)
}

// Close ends the customer session, if there is one.
func (k *Kiosk) Close() {
	k.endSession()
	k.Shell.Close()
}

// Customer returns who is signed in, or "" if nobody is.
func (k *Kiosk) Customer() wire.CustomerID {
	if k.session == nil {
		return ""
	}
	return k.session.State().Customer.ID
}

// Frame implements shell.App.
func (k *Kiosk) Frame() widget.Frame {
	frame := widget.Frame{
		Brand:  plain.Line(k.bank.Name),
		Corner: k.everywhereKeys(),
		Steps:  transferSteps,
		Motto:  "Never share a code or password, not even with bank staff.",
	}
	if k.session != nil {
		state := k.session.State()
		frame.Who = plain.Line(state.Customer.Name)
		frame.Steps = k.stepNames(state)
	}
	return frame
}

// Attended implements shell.App.
func (k *Kiosk) Attended() bool { return k.attended }

// Touch implements shell.App.
func (k *Kiosk) Touch() {
	if k.session != nil {
		k.session.KeepAlive()
	}
}

// Leave implements shell.App.
func (k *Kiosk) Leave(reason shell.Reason) {
	switch {
	case k.session == nil:
		k.showWelcome()
	case reason == shell.Idle:
		k.showFarewell("You have been signed out", "No key was pressed for a while, so the visit ended to protect your account.")
	default:
		k.showGoodbye()
	}
}

func (k *Kiosk) signOut() { k.Leave(shell.Interrupted) }

// endSession drops the customer session. What a screen holds of the customer goes when the screen is replaced.
func (k *Kiosk) endSession() {
	if k.session != nil {
		k.session.End()
	}
	k.session = nil
	k.attended = false
}

// isTouchFree reports whether a touch-free session is under way.
func (k *Kiosk) isTouchFree() bool {
	return k.session != nil && k.session.State().Purpose() == wire.PurposeTouchFree
}
