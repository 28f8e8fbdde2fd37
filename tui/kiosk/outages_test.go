package kiosk

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"trigate/device/modem"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/message"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
)

func TestBankAway(t *testing.T) {
	r := start(t)
	r.WaitFor("Sample Bank")
	r.reachPassword()
	r.kiosk.Line.SetDown(true)
	r.Press(esc)
	r.WaitFor("This kiosk is offline", "go to the counter")
	r.kiosk.Line.SetDown(false)
	r.Press(enter, r.username, enter)

	typeWhileAway := func(secret string) {
		t.Helper()
		r.kiosk.Line.SetDown(true)
		r.Press(secret, enter)
		r.WaitFor("We cannot reach the bank", "try again")
		r.kiosk.Line.SetDown(false)
		r.Press(secret, enter)
	}
	typeWhileAway(password)
	r.Choose("Send money")
	r.Choose(banktest.PayeeName)
	r.confirmAmount("100")
	typeWhileAway(r.nextOTP())
	typeWhileAway(r.reachSecondOTP())
	r.wantPaid("Rs 49,900.00")
}

func TestModemAway(t *testing.T) {
	r := start(t)
	r.kiosk.Modem.SetStatus(modem.Status{})
	r.kiosk.Modem.SetOutcome(modem.Failed)
	r.WaitFor("cannot send codes just now")
	r.reachAmount()
	r.confirmAmount("100")
	r.WaitFor("We could not send the code", "No try was used", "Press Enter for a new code")

	r.kiosk.Modem.SetOutcome(modem.Sent)
	r.Press(enter)
	r.Press(r.nextOTP(), enter)
	r.WaitFor("Your secret question")
}

func TestAnOTPThatMayNotHaveGoneStillWorks(t *testing.T) {
	r := start(t)
	r.kiosk.Modem.SetOutcome(modem.Unknown)
	otp := r.reachOTP()
	r.WaitFor("The SMS may not have gone")
	r.Press(otp, enter)
	r.WaitFor("Your secret question")
}

func TestAnOTPByCallWhenNoSMSCanGo(t *testing.T) {
	services := banktest.StartServices(t)
	services.SetDown(message.SMS, true)
	r := start(t, services.Use)
	r.kiosk.Modem.SetOutcome(modem.Failed)
	waitWhilePolling := func(phrase string) {
		t.Helper()
		r.WaitUntil(phrase, func() bool {
			r.kiosk.Clock.Advance(10 * time.Millisecond)
			return strings.Contains(r.Text(), phrase)
		})
	}
	r.reachAmount()
	r.confirmAmount("100")
	waitWhilePolling("press / to hear one")
	r.Press("#")
	_, spoken, _ := strings.Cut(services.Next(message.Voice).Text, "code is ")
	waitWhilePolling("seconds left")
	r.WaitFor("Enter the code from our call")
	if !regexp.MustCompile(`\d{3} seconds left █`).MatchString(r.View()) {
		t.Errorf("a long countdown runs into its meter:\n%s", r.View())
	}
	r.Press(strings.NewReplacer(",", "", ".", "").Replace(spoken), enter)
	r.WaitFor("Your secret question")
}

func (r *rig) payWithUnknownOutcome(otp string, fault stationtest.Fault) {
	r.t.Helper()
	r.kiosk.Line.CutDuring(wire.PostOTP, fault)
	r.Press(otp, enter)
	r.WaitFor("We are confirming your transfer", "do not send the money again")
}

func TestCustomerWaitsForTheOutcome(t *testing.T) {
	r := start(t)
	r.payWithUnknownOutcome(r.reachLastFactor(), stationtest.RequestLost)
	r.kiosk.Line.SetDown(false)
	r.WaitFor("The transfer was not made")
	r.Press("*", "/")
	r.WaitFor("Your balance " + opening)

	r.confirmAmount("100")
	r.Press(r.nextOTP(), enter)
	r.payWithUnknownOutcome(r.reachSecondOTP(), stationtest.ReplyLost)
	r.kiosk.Line.SetDown(false)
	r.wantPaid("Rs 49,900.00")
	r.Press(esc)
	r.WaitFor("You have been signed out. Thank you.")
}

func TestACustomerWhoLeavesAnUnknownOutcomeIsPromisedAnSMS(t *testing.T) {
	r := start(t)
	r.payWithUnknownOutcome(r.reachLastFactor(), stationtest.ReplyLost)
	r.Press(esc)
	r.WaitFor("its outcome will follow by SMS")
}
