package kiosk

import (
	"testing"
	"time"

	"trigate/internal/bank/config"
)

func TestNewCodeShowsFromTheStartAndALateReportRevivesTheField(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.OTP.ResendDelay.Duration = 15 * time.Second })
	otp := r.reachOTP()
	r.WaitFor("* New code", "You can ask for a new code in")
	r.Press(otp[:3])
	r.kiosk.Clock.Advance(46 * time.Second)
	r.bank.Clock.Advance(46 * time.Second)
	r.WaitFor("The code has expired", "Code "+otp[:3])
	r.kiosk.Modem.Report(true)
	r.WaitFor("seconds left")
	r.Press(otp[3:], enter)
	r.reachQuestion()
}
