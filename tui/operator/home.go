package operator

import (
	"context"
	"fmt"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// showStart signs out, and shows the screen that needs no staff session.
func (c *Console) showStart() {
	c.signOut()
	signIn := func() {
		c.showSignIn(heading{title: "Staff sign-in"}, c.showStart, func(staff *station.StaffSession) {
			c.staff = staff
			c.showHome()
		})
	}
	c.Show(&shell.Menu{
		Above: heading{title: "Staff only"}.page,
		Choices: []widget.Choice{
			{Label: "Sign in", Pick: signIn},
			{Label: "This kiosk's health", Note: "works without the bank", Pick: func() { c.showHealth(c.showStart) }},
			{Label: "Close the console", Pick: c.exit},
		},
		Back:    c.exit,
		BackKey: widget.Key{Name: "Esc", Does: "Close the console"},
	})
}

// showSignIn asks for a user name, a password and a TOTP, and passes the new staff session to then.
func (c *Console) showSignIn(h heading, back func(), then func(*station.StaffSession)) {
	c.attended = true
	username := widget.NewField("User name")
	password := widget.NewSecretField("Password")
	totp := widget.NewField("Code from app")
	form := widget.NewForm(username, password, totp)
	submit := func() {
		if form.FocusEmpty() {
			c.Warn("Please fill in all three.")
			return
		}
		in := wire.StaffSignIn{Username: username.Value(), Password: wire.Secret(password.Value()), Code: wire.Secret(totp.Value())}
		password.Set("")
		totp.Set("")
		form.Focus(password)
		callWith(c, askingTheBank, c.station.SignInStaff, in, then)
	}
	h.text = append(h.text, "Use your own password, and the six digits that your authenticator app shows.")
	c.Show(&formScreen{heading: h, form: form, back: back, submit: submit})
}

// showHome shows the menu of jobs at once, and adds the counts of what waits when the bank has given them.
func (c *Console) showHome() {
	c.signOutChecker()
	c.enrolment = wire.Enrolment{}
	menu := &shell.Menu{
		Above:   heading{title: "What would you like to do?"}.page,
		Choices: c.homeChoices(wire.Waiting{}),
		Back:    func() { c.confirm(heading{title: "Sign out?"}, c.showHome, "Yes, sign out", c.showStart) },
		BackKey: widget.Key{Name: "Esc", Does: "Sign out"},
	}
	c.Show(menu)
	staff := c.staff
	var waiting wire.Waiting
	c.Background(func(ctx context.Context) (err error) {
		waiting, err = staff.Waiting(ctx)
		return err
	}, func(err error) {
		if err == nil { // otherwise the job that is picked reports the fault
			menu.Choices = c.homeChoices(waiting)
		}
	})
}

func (c *Console) homeChoices(waiting wire.Waiting) []widget.Choice {
	return []widget.Choice{
		{Label: "Enrol a new customer", Pick: c.showNewCustomer},
		{Label: "Find a customer or a payment", Note: "unlock, reset, enrol, reverse", Pick: c.showSearch},
		{Label: "Approve payees", Note: waitingNote(len(waiting.Payees), ""), Pick: func() { c.showPayees("") }},
		{Label: "Be the second person", Note: waitingNote(len(waiting.Enrolments), "for supervisors"), Pick: c.showReviews},
		{Label: "Payments that wait", Note: waitingNote(len(waiting.Payments), "unsettled, or to be confirmed"), Pick: c.showWaitingPayments},
		{Label: "This kiosk's health", Pick: func() { c.showHealth(c.showHome) }},
		{Label: "Sign out", Pick: c.showStart},
	}
}

func waitingNote(count int, ifNone string) string {
	switch {
	case count == 0:
		return ifNone
	case count >= wire.MaxWaiting:
		return fmt.Sprint(count, " or more waiting")
	}
	return fmt.Sprint(count, " waiting")
}
