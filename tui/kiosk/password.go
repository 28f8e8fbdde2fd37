package kiosk

import (
	"context"
	"fmt"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// newPasswordScreen is the last step of a change of password.
type newPasswordScreen struct {
	*Kiosk
	form            *widget.Form
	password, again *widget.Field
}

func (k *Kiosk) showNewPassword() {
	password := widget.NewSecretField("New password")
	again := widget.NewSecretField("Type it again")
	k.Show(&newPasswordScreen{Kiosk: k, form: widget.NewForm(password, again), password: password, again: again})
}

func (s *newPasswordScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc && isOptionalChange(s.session.State()):
		s.giveUpChange()
	case s.form.Key(key):
		s.submit()
	}
}

func (s *newPasswordScreen) submit() {
	password, again := s.password.Value(), s.again.Value()
	s.password.Set("")
	s.again.Set("")
	s.form.Focus(s.password)
	switch length := utf8.RuneCountInString(password); {
	case length < wire.MinPassword || length > wire.MaxPassword:
		s.Warn("A password has {1} to {2} characters.", fmt.Sprint(wire.MinPassword), fmt.Sprint(wire.MaxPassword))
	case password != again:
		s.Warn("The two differ. Please type them again.")
	default:
		s.save(wire.Secret(password))
	}
}

func (s *newPasswordScreen) save(password wire.Secret) {
	set := func(session *station.Session, ctx context.Context) error { return session.SetPassword(ctx, password) }
	s.call("Saving your password", set, func(err error) {
		switch {
		case wire.CauseOf(err) == wire.BadRequest:
			s.WarnWith(func() string {
				return s.inEnglishOr(err.Error(), "That password is too easy to guess, or was used before. Please choose another.")
			})
		case s.session.State().Purpose().ChangesCredential():
			s.warnOf(err)
		default: // it was saved, even if the reply was lost
			s.afterPasskeyReview(s.showAccount)
			s.Tell("Your new password is saved. Use it from now on.")
		}
	})
}

func (s *newPasswordScreen) Page(widget.Size) widget.Page {
	page := textPage(stepDone, "Choose a new password",
		s.Say("Use at least {1} characters. A few words make a good one.", fmt.Sprint(wire.MinPassword)))
	if isOptionalChange(s.session.State()) {
		return s.withForm(page, s.form, widget.Text, giveUpKey)
	}
	return s.withForm(page, s.form, widget.Text)
}
