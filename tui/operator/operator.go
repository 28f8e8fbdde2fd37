// Package operator is the branch staff's console: enrolment, help for customers, approvals, corrections to payments and the kiosk's health.
package operator

import (
	"context"
	"time"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// The console waits longer for a key than a kiosk does, as staff look at documents. Together these are PSD2's limit
// of five minutes.
const (
	idleAfter   = 270 * time.Second
	idleWarning = 30 * time.Second
)

// Console is a tea.Model that serves one member of staff after another.
type Console struct {
	*shell.Shell
	station  *station.Station
	exit     func()
	attended bool

	staff *station.StaffSession // nil unless someone is signed in
	// checker is a supervisor who has signed in beside staff, for one maker-checker decision.
	checker *station.StaffSession
	// enrolment is the one on the screen, or the zero one.
	enrolment wire.Enrolment
	// passkey is the screen on which a customer makes a passkey, while their session lasts.
	passkey *passkeyScreen
}

// New returns a console at its first screen, where Esc calls exit.
func New(s *station.Station, exit func()) *Console {
	screen := s.Screen()
	screen.IdleAfter.Duration = idleAfter
	screen.IdleWarning.Duration = idleWarning

	c := &Console{station: s, exit: exit}
	c.Shell = shell.New(c, screen)
	widget.SetContrast(screen.HighContrast)
	c.showStart()
	return c
}

// Run shows the console in the terminal until the operator leaves or ctx ends.
func Run(ctx context.Context, s *station.Station) error {
	ctx, exit := context.WithCancel(ctx)
	defer exit()
	c := New(s, exit)
	defer c.Close()
	return shell.Run(ctx, c)
}

// Customer returns who is being enrolled, or "" if nobody is.
func (c *Console) Customer() wire.CustomerID { return c.enrolment.Customer.ID }

// Frame implements shell.App.
func (c *Console) Frame() widget.Frame {
	frame := widget.Frame{
		Brand: "Trigate operator's console",
		Steps: stepNames(c.enrolment),
		Motto: "Customers type their own secrets and codes. Never ask for one.",
	}
	if c.staff != nil {
		frame.Who = plain.Line(c.staff.Member.Name + ", " + string(c.staff.Member.Role))
	}
	return frame
}

// Attended implements shell.App.
func (c *Console) Attended() bool { return c.attended }

// Touch implements shell.App.
func (c *Console) Touch() {
	if c.staff != nil {
		c.staff.KeepAlive()
	}
}

// Close ends the staff session, if there is one.
func (c *Console) Close() {
	c.signOut()
	c.Shell.Close()
}

// Leave implements shell.App.
func (c *Console) Leave(reason shell.Reason) {
	if !c.attended && reason == shell.Interrupted {
		c.exit()
		return
	}
	c.showStart()
}

// signOut ends the staff sessions. It stops an unfinished enrolment, unless that only waits for its checker.
func (c *Console) signOut() {
	c.signOutChecker()
	c.endPasskey()
	if c.staff != nil {
		var unfinished wire.EnrolmentID
		if stage := c.enrolment.Stage; !stage.Over() && stage != wire.StageChecker {
			unfinished = c.enrolment.ID
		}
		c.staff.End(unfinished)
	}
	c.staff = nil
	c.enrolment = wire.Enrolment{}
	c.attended = false
}

func (c *Console) signOutChecker() {
	if c.checker != nil {
		c.checker.End("")
	}
	c.checker = nil
}
