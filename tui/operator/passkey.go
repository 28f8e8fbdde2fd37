package operator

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

// showPasskeyPassword begins a passkey for a customer who has just enrolled. It takes their password, so that staff cannot make one behind their back.
func (c *Console) showPasskeyPassword() {
	password := widget.NewSecretField("Password")
	enrolment, staff := c.enrolment, c.staff
	submit := func() {
		typed := wire.Secret(password.Value())
		password.Set("")
		begin := func(ctx context.Context) (*station.Session, error) {
			return staff.BeginFirstPasskey(ctx, enrolment, typed)
		}
		call(c, askingTheBank, begin, c.showPasskey)
	}
	const advice = "The customer types the password that they have just chosen. They need their phone, with its screen lock set."
	c.Show(&formScreen{
		heading: heading{title: "Make a passkey", step: stepDone, text: []string{advice}},
		form:    widget.NewForm(password),
		back:    c.showDone,
		submit:  submit,
	})
}

// passkeyScreen waits, in the customer's own session, for their phone to make a passkey.
type passkeyScreen struct {
	*Console
	session *station.Session
	handoff wire.Handoff
	qr      widget.QR
	number  *widget.Field
}

func (c *Console) showPasskey(session *station.Session) {
	c.passkey = &passkeyScreen{Console: c, session: session, number: widget.NewField("Number")}
	c.Show(c.passkey)
	c.passkey.poll()
}

// Link returns where the QR code on the screen leads, or "" if none is shown.
func (c *Console) Link() wire.Secret {
	if c.passkey == nil {
		return ""
	}
	return c.passkey.handoff.Link
}

// endPasskey signs the customer out, if they are making a passkey.
func (c *Console) endPasskey() {
	if c.passkey != nil {
		c.passkey.session.End()
	}
	c.passkey = nil
}

func (s *passkeyScreen) poll() {
	s.Background(s.session.PollPhone, func(err error) {
		state := s.session.State()
		switch {
		case len(state.Passkeys) > 0:
			s.leave(successTitle("The passkey is made"), nameOf(s.enrolment.Customer)+" can now approve transfers with their phone.")
			return
		case wire.CauseOf(err) == wire.NoSession || err == nil && state.Step != wire.StepNewPasskey:
			s.leave("No passkey was made", "The customer is still enrolled.")
			return
		case err != nil:
			s.Warn(explain(err))
		case state.Phone != nil:
			s.setHandoff(*state.Phone)
		}
		s.After(phonePollInterval, s.poll)
	})
}

func (s *passkeyScreen) setHandoff(handoff wire.Handoff) {
	if handoff.Link != s.handoff.Link {
		s.qr = widget.NewQR(string(handoff.Link))
	}
	s.handoff = handoff
}

func (s *passkeyScreen) leave(title, text string) {
	s.endPasskey()
	s.showEnd(title, text)
}

func (s *passkeyScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc:
		s.endPasskey()
		s.showDone()
	case s.handoff.Stage != wire.PhoneConfirm: // there is nothing to type
	case key.Type == tea.KeyEnter:
		number := wire.Secret(s.number.Value())
		s.number.Set("")
		callThen(s.Console, s.session.ConfirmPhone, number, func() {})
	default:
		s.number.Key(key)
	}
}

func (s *passkeyScreen) Page(room widget.Size) widget.Page {
	page := widget.Page{Step: int(stepDone), Title: "Make a passkey", Keys: []widget.Key{backKey}}
	switch {
	case s.handoff.Stage == "":
		page.Body = []string{s.Spinner(askingTheBank)}
	case s.handoff.Stage == wire.PhoneConfirm:
		page.Body = []string{"The customer types the number that their phone shows. If it shows none, someone else has scanned the code, so go back.", "", s.number.View()}
	case s.handoff.Stage != wire.PhoneOffered:
		page.Body = []string{"The customer makes the passkey on their phone."}
	case s.qr.Fits(room) && s.Characters() != kioskfile.ASCII:
		page.Body = []string{"The customer points their phone's camera at the code, and opens the link."}
		page.Picture = s.qr.Picture
	default:
		page.Body = []string{"This screen cannot show the QR code. Make the window larger, or use another console."}
	}
	return page
}
