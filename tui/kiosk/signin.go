package kiosk

import (
	"cmp"
	"context"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const ifForgotten = "Forgotten your password? Show our staff proof of identity, and they will send you one that works once."

// signInScreen takes the first factor.
type signInScreen struct {
	*Kiosk
	form *widget.SignInForm
	// refused is set once a password has been wrong.
	refused bool
}

func (k *Kiosk) newSignInScreen() *signInScreen {
	return &signInScreen{Kiosk: k, form: widget.NewCustomerSignInForm()}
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
		if wire.CauseOf(err) == wire.WrongPassword {
			s.refused = true
			s.WarnWith(func() string { return s.explain(err) + " " + s.Say("Check that Caps Lock is off.") })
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
	advice := s.Say("Type your user name, mobile number or account number.") + " " + s.Say("Make sure that nobody can see you type.")
	if s.refused {
		// The bank does not say whether a number is shared, or how many tries the customer's other names have used.
		advice = s.Say("A mobile number that two customers share will not work here. Wrong tries add up, whichever name or number you use.")
	}
	page := s.withForm(textPage(stepSignIn, "Sign in", advice), s.form.Form, widget.Text, backKey)
	page.Body = append(page.Body, "", widget.Muted.Render(s.Say(ifForgotten)))
	page.Spoken = append(page.Spoken, s.Say(ifForgotten))
	return page
}
