package kiosk

import (
	"cmp"
	"context"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/language"
	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// signInScreen takes the first factor.
type signInScreen struct {
	*Kiosk
	form *widget.SignInForm
}

func (k *Kiosk) newSignInScreen() *signInScreen {
	english := language.Catalogue{} // withForm translates the labels
	return &signInScreen{Kiosk: k, form: widget.NewSignInForm(english)}
}

func (k *Kiosk) showSignIn() {
	k.attended = true
	k.Show(k.newSignInScreen())
	if k.bank.Passkeys {
		// If this fails, the QR code expires in a minute or so.
		k.Background(k.station.StopTouchFree, func(error) {})
	}
}

func (s *signInScreen) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyEsc {
		s.showWelcome()
		return
	}
	s.form.Submit(key, s.KeyTime(), s.signIn, s.Warn)
}

func (s *signInScreen) signIn(in wire.SignIn) {
	in.Language = s.preferences.language
	var session *station.Session
	s.Wait("Signing in", func(ctx context.Context) (err error) {
		session, err = s.station.SignIn(ctx, in)
		return err
	}, func(err error) {
		if problem, refused := errors.AsType[*wire.Problem](err); refused && problem.MayRecover {
			s.showRecoveryOffer(in.Username)
			return
		}
		if err != nil {
			if !s.endIfFatal(err) {
				s.warnOf(err)
			}
			return
		}
		s.session = session
		s.useLanguage(cmp.Or(in.Language, session.State().Customer.Language))
		s.afterPasskeyReview(s.showStep)
	})
}

func (s *signInScreen) Page(widget.Size) widget.Page {
	page := textPage(stepSignIn, "Sign in", s.Say("Make sure that nobody can see you type."))
	return s.withForm(page, s.form.Form, widget.Text, backKey)
}
