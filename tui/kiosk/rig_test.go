package kiosk

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/fleet"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
	"trigate/tui/internal/screentest"
)

const (
	enter      = screentest.Enter
	esc        = screentest.Esc
	clearField = screentest.ClearField

	password = string(banktest.Password)
	answer   = string(banktest.Answer)
	opening  = "Rs 50,000.00"
)

// rig is the screens of one kiosk of a real bank, and a customer who has one payee and no face.
type rig struct {
	*screentest.Terminal
	t        *testing.T
	bank     *banktest.Rig
	kiosk    *stationtest.Kiosk
	desk     *banktest.Kiosk // the same kiosk, for calls with no screen
	screens  *Kiosk
	username string
	customer wire.CustomerID
}

// start shows the welcome screen. The bank asks for no head turns unless a change says so.
func start(t *testing.T, changes ...func(*config.Settings)) *rig {
	t.Helper()
	return startAt(t, banktest.Start(t, append([]func(*config.Settings){quickRules}, changes...)...))
}

// startOnCore is start for a bank whose accounts are at a simulated core.
func startOnCore(t *testing.T, scenario core.Scenario, changes ...func(*config.Settings)) *rig {
	t.Helper()
	return startAt(t, banktest.StartWithCore(t, scenario, append([]func(*config.Settings){quickRules}, changes...)...))
}

func quickRules(s *config.Settings) {
	s.Face.Moves = 0
	s.OTP.ResendDelay.Duration = 0
}

func startAt(t *testing.T, bank *banktest.Rig) *rig {
	t.Helper()
	r := &rig{t: t, bank: bank}
	customer, id := r.bank.Faceless()
	r.username, r.customer = customer.Username, id
	site := fleet.Site{Branch: "Main Road", At: &wire.Position{Latitude: 12.97, Longitude: 77.59}}
	r.desk = r.bank.KioskAt(site)
	r.kiosk = stationtest.Start(t, r.desk.Files)
	r.screens = New(r.kiosk.Station)
	r.Terminal = screentest.Start(t, r.screens)
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) enrolFace() {
	r.t.Helper()
	r.kiosk.EnrolFace(r.bank, r.customer, stationtest.Customer)
}

// asStaff has an operator at this kiosk act on the customer.
func (r *rig) asStaff(action func(*station.StaffSession, context.Context, wire.CustomerID) (wire.Record, error)) {
	r.t.Helper()
	staff, err := r.kiosk.SignInStaff(r.t.Context(), r.bank.Member(wire.Operator).SignIn(0))
	if err != nil {
		r.t.Fatal(err)
	}
	if _, err := action(staff, r.t.Context(), r.customer); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) reachPassword() {
	r.t.Helper()
	r.WaitFor("Press Enter to start")
	r.Press(enter, r.username, enter)
}

func (r *rig) signIn() {
	r.t.Helper()
	r.reachPassword()
	r.Press(password, enter)
}

func (r *rig) reachAmount() {
	r.t.Helper()
	r.signIn()
	r.Choose("Send money")
	r.Choose(banktest.PayeeName)
}

func (r *rig) confirmAmount(amount string) {
	r.t.Helper()
	r.WaitFor("How much")
	r.Press(clearField, amount, enter)
	r.WaitFor("Check the transfer")
	r.Press(enter)
}

// nextOTP also waits for the countdown, after which the line to the bank is quiet.
func (r *rig) nextOTP() string {
	r.t.Helper()
	otp := r.kiosk.Modem.NextOTP()
	r.WaitFor("seconds left")
	return string(otp)
}

// reachOTP goes from the welcome screen to the first OTP of a transfer of Rs 100, which it returns.
func (r *rig) reachOTP() string {
	r.t.Helper()
	r.reachAmount()
	r.confirmAmount("100")
	return r.nextOTP()
}

// reachProof goes to a third factor's screen, which matches the pattern, from the choice or from the way that the kiosk expected.
func (r *rig) reachProof(label, pattern string) {
	r.t.Helper()
	isThere := regexp.MustCompile(pattern).MatchString
	r.WaitUntil("the third factor", func() bool {
		text := r.Text()
		return isThere(text) || strings.Contains(text, "check that it is you") || strings.Contains(text, "Another way")
	})
	if isThere(r.Text()) {
		return
	}
	if strings.Contains(r.Text(), "Another way") {
		r.Press(esc)
	}
	r.Choose(label)
}

func (r *rig) reachQuestion() {
	r.t.Helper()
	r.reachProof("Answer your secret question", "Your answer")
}

// reachSecondOTP goes from the choice of third factor to the second OTP, which it returns.
func (r *rig) reachSecondOTP() string {
	r.t.Helper()
	r.reachQuestion()
	r.Press(answer, enter)
	return r.nextOTP()
}

// reachLastFactor goes from the welcome screen to the OTP that would pay Rs 100, which it returns.
func (r *rig) reachLastFactor() string {
	r.t.Helper()
	r.Press(r.reachOTP(), enter)
	return r.reachSecondOTP()
}

func (r *rig) reachCamera() {
	r.t.Helper()
	r.Press(r.reachOTP(), enter)
	r.reachProof("Look at the camera", "Press Enter to check|The camera is not working")
}

func (r *rig) startFaceCheck() {
	r.t.Helper()
	r.WaitFor("Your face is in view", "Press Enter to check")
	r.Press(enter)
}

func (r *rig) payByQuestion(newBalance string) {
	r.t.Helper()
	r.Press(r.reachSecondOTP(), enter)
	r.wantPaid(newBalance)
}

func (r *rig) wantPaid(newBalance string) {
	r.t.Helper()
	r.WaitFor("Your payment has been accepted", "may not have arrived yet")
	r.Press("/")
	r.WaitFor("New balance " + newBalance)
}

// wantBalance asks for the balance at the account screen, and returns there.
func (r *rig) wantBalance(balance string) {
	r.t.Helper()
	r.Choose("Show the balance")
	r.WaitFor("Balance " + balance)
	r.Press(enter)
}

func (r *rig) leave() {
	r.t.Helper()
	r.Press(screentest.CtrlC)
	r.WaitFor("You have been signed out")
}

// anotherOTP is as well formed as otp, and wrong.
func anotherOTP(otp string) string {
	if otp[0] == '2' {
		return "3" + otp[1:]
	}
	return "2" + otp[1:]
}
