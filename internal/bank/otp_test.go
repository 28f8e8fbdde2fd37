package bank_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/message"
	"trigate/internal/wire"
)

func awaitOTP(t *testing.T, v *banktest.Session, transport wire.Transport, delivery wire.Delivery, fallback bool) {
	t.Helper()
	banktest.Eventually(t, "the OTP "+string(delivery), func() bool { return v.Do(wire.GetSession, nil).OTP.Delivery == delivery })
	if v.OTP.Transport != transport || v.OTP.Fallback != fallback {
		t.Fatalf("the OTP is %+v", v.OTP)
	}
}

func reportFailedOTP(v *banktest.Session) {
	v.Do(wire.PostDelivery, wire.DeliveryReport{Message: v.OTP.Message, Delivery: wire.DeliveryFailed})
}

func TestTheGatewayStandsInForAModemAndTheKioskNeverSeesItsOTP(t *testing.T) {
	services := banktest.StartServices(t)
	rig, v := start(t, services.Use, func(s *config.Settings) { s.OTP.Resends = 0 })
	void := v.Reach(wire.StepOTP, sum).RightOTP()
	reportFailedOTP(v)
	awaitOTP(t, v, wire.TransportModem, wire.DeliveryFailed, true)

	v.SMS = wire.SMS{}
	reportFailedOTP(v.Do(wire.PostResend, nil)) // not the kiosk's to report
	awaitOTP(t, v, wire.TransportGateway, wire.DeliverySent, false)
	if v.SMS.Text != "" {
		t.Error("the kiosk was given the gateway's OTP")
	}
	wantCause(t, problem(v.Try(wire.PostResend, nil)), wire.NoMoreResends)
	wantCause(t, problem(v.Try(wire.PostOTP, void)), wire.WrongOTP)
	v.SMS.Text = wire.Secret(services.Next(message.SMS).Text)
	v.Do(wire.PostOTP, v.RightOTP())
	if strings.Contains(rig.Log()+rig.Stored(), string(v.RightOTP().Code)+" is") {
		t.Error("the message was logged or stored")
	}
}

func TestTheModemStandsInForAGatewayOnce(t *testing.T) {
	services := banktest.StartServices(t)
	_, v := start(t, services.Use, func(s *config.Settings) { s.Notify.CodesFirst = wire.TransportGateway })
	services.SetDown(message.SMS, true)
	awaitOTP(t, v.Reach(wire.StepOTP, sum), wire.TransportGateway, wire.DeliveryFailed, true)
	reportFailedOTP(v.Do(wire.PostResend, nil))
	awaitOTP(t, v, wire.TransportModem, wire.DeliveryFailed, false)

	services.SetDown(message.SMS, false)
	awaitOTP(t, v.Do(wire.PostResend, nil), wire.TransportGateway, wire.DeliverySent, true)
	if services.Unread(message.SMS) != 1 {
		t.Error("a failed OTP was sent later")
	}
}

func TestACallIsAResendWithALongerWindow(t *testing.T) {
	services := banktest.StartServices(t)
	rig, v := start(t, services.Use)
	wantCause(t, problem(v.Try(wire.PostCall, nil)), wire.OutOfOrder)
	wantCause(t, problem(v.Reach(wire.StepOTP, sum).Try(wire.PostCall, nil)), wire.ResendTooSoon)
	rig.Clock.Advance(15 * time.Second)
	awaitOTP(t, v.Do(wire.PostCall, nil), wire.TransportCall, wire.DeliverySent, false)
	_, spoken, _ := strings.Cut(services.Next(message.Voice).Text, "code is ")
	rig.Clock.Advance(119 * time.Second)
	v.Do(wire.PostOTP, wire.OTPEntry{Code: wire.Secret(strings.NewReplacer(",", "", ".", "").Replace(spoken))})
}

func TestNoCallWithoutAVoiceService(t *testing.T) {
	_, v := start(t, func(s *config.Settings) { s.OTP.ResendDelay.Duration = 0 })
	wantCause(t, problem(v.Reach(wire.StepOTP, sum).Try(wire.PostCall, nil)), wire.ProofClosed)
	if v.OTP.CanCall || v.OTP.Fallback {
		t.Errorf("the OTP is %+v", v.OTP)
	}
}

func TestAnOTPIsSixRandomDigitsAndWorksOnce(t *testing.T) {
	rig, v := start(t)
	const draws = 5
	sixDigits, seen := regexp.MustCompile(`^[0-9]{6}$`), map[wire.Secret]bool{}
	for range draws {
		rig.Restart() // so that a generator with a fixed seed repeats itself
		otp := v.Reach(wire.StepOTP, sum).RightOTP().Code
		if !sixDigits.MatchString(string(otp)) {
			t.Fatalf("the OTP is %q", string(otp))
		}
		seen[otp] = true
	}
	if len(seen) < draws-1 { // one pair can be equal by chance
		t.Errorf("%d draws gave %d different OTPs", draws, len(seen))
	}
	v.Do(wire.PostOTP, v.RightOTP())
	wantCause(t, problem(v.Try(wire.PostOTP, v.RightOTP())), wire.OutOfOrder)
}

func TestAnOTPExpiresWithinTenMinutes(t *testing.T) {
	const longestAllowed = 5 * time.Minute
	rig, v := start(t, func(s *config.Settings) {
		s.OTP.MaxDelivery.Duration = longestAllowed
		s.OTP.FirstWindow.Duration = longestAllowed
	})
	v.Reach(wire.StepOTP, sum)
	for range 10 {
		rig.Clock.Advance(time.Minute)
		v.Do(wire.GetSession, nil) // so that the session is not idle
	}
	wantCause(t, problem(v.Try(wire.PostOTP, v.RightOTP())), wire.OTPExpired)
}

func TestNoOTPIsSentByMailUnlessTheBankAllowsIt(t *testing.T) {
	for name, c := range map[string]struct{ allowed, swapped bool }{
		"by default":                   {},
		"by default, after a SIM swap": {swapped: true},
		"allowed":                      {allowed: true},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, func(s *config.Settings) {
				if c.allowed {
					s.OTP.ByMail = true
				}
			})
			if c.swapped {
				w.swapSIM()
			}
			v := w.signIn(w.home, nil).Reach(wire.StepOTP, sum)
			for range w.Settings.OTP.Resends { // each resend takes the next transport
				v.Do(wire.PostResend, nil)
			}
			w.Sessions.Wait()
			mailed := false
			for w.services.Unread(message.Mail) > 0 {
				if strings.Contains(w.services.Next(message.Mail).Text, "is your code") {
					mailed = true
				}
			}
			if mailed != c.allowed {
				t.Errorf("an OTP was mailed: %t, want %t", mailed, c.allowed)
			}
		})
	}
}
