package kiosk

import (
	"context"
	"errors"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// presenceScreen asks for the password after the idle warning, since whoever pressed a key may be the next in the queue.
// It shows nothing of the customer.
type presenceScreen struct {
	*Kiosk
	field *widget.Field
}

// gate returns the screen that must follow the idle warning. It is nil for a recovery or a touch-free session, since
// all that those can still do takes the customer's phone or face.
func (k *Kiosk) gate() shell.Screen {
	if _, isSignIn := k.Screen().(*signInScreen); isSignIn { // a password may have been left in the form
		return k.newSignInScreen()
	}
	if k.session == nil || k.session.State().Purpose().HasNoPassword() {
		return nil
	}
	return presenceScreen{Kiosk: k, field: widget.NewSecretField("Password")}
}

func (s presenceScreen) Key(key tea.KeyMsg) {
	switch key.Type {
	case tea.KeyEsc:
		s.signOut()
	case tea.KeyEnter:
		s.submit()
	default:
		s.field.Key(key)
	}
}

func (s presenceScreen) submit() {
	password, session := wire.Secret(s.field.Value()), s.session
	s.field.Set("")
	if password == "" {
		s.Warn("Please type your password.")
		return
	}
	s.Wait("One moment", func(ctx context.Context) error { return session.CheckPresence(ctx, password) }, s.onVerdict)
}

func (s presenceScreen) onVerdict(err error) {
	problem, refused := errors.AsType[*wire.Problem](err)
	isWrong := refused && problem.Cause == wire.WrongPassword
	switch {
	case err == nil:
		s.session.ChooseLanguage(s.preferences.language)
		s.Unlock()
	case isWrong && problem.TriesLeft > 1:
		s.Warn("That password is not right. {1} tries left. Check that Caps Lock is off.", fmt.Sprint(problem.TriesLeft))
	case isWrong:
		s.showFarewell("You have been signed out", "That password is not right. 1 try is left before the account is locked.")
	case errors.Is(err, station.ErrOutcomeUnknown): // the session ended while it waited for a payment
		s.signOut()
	case !s.endIfFatal(err):
		s.warnOf(err)
	}
}

func (s presenceScreen) Page(widget.Size) widget.Page {
	why := "This screen was left for a while, so we check that it is still you."
	if s.session.State().Purpose() == wire.PurposeForcedPasswordChange {
		why = "This screen was left for a while. Type the password that we sent you once more."
	}
	page := textPage(widget.NoStep, "Type your password to carry on",
		s.Say(why), s.Say("Are you the next customer? Press Esc, or minus and then Enter."))
	page.Body = append(page.Body, s.field.In(s.Language()).View())
	page.Keys = []widget.Key{continueKey, signOutKey}
	page.Typing, page.Focus = widget.Text, s.field
	return page
}
