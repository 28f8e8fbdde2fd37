package station_test

import (
	"testing"
	"time"

	"trigate/device/modem"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/message"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
)

// startWithGateway is start for a bank that has an SMS gateway too.
func startWithGateway(t *testing.T, changes ...func(*config.Settings)) (*rig, *banktest.Services) {
	t.Helper()
	services := banktest.StartServices(t)
	return start(t, append([]func(*config.Settings){services.Use}, changes...)...), services
}

// awaitSentBy waits for an OTP to have gone by a transport. No failure may show on the way.
func (r *rig) awaitSentBy(session *station.Session, transport wire.Transport) {
	r.t.Helper()
	r.AdvanceUntil(5*time.Millisecond, "an OTP sent by "+string(transport), func() bool {
		otp := session.State().OTP
		if otp.Delivery == wire.DeliveryFailed {
			r.t.Fatalf("the customer is shown a failure of the %s", otp.Transport)
		}
		return otp.Transport == transport && otp.Delivery == wire.DeliverySent
	})
}

func TestAnOTPGoesToTheCustomersNumberAndExpiresAtTheModem(t *testing.T) {
	r := start(t)
	r.must(r.beginTransfer(r.signIn()))
	sms := r.Modem.Next("is your code")
	if life := sms.Expires.Sub(r.Clock.Now()); sms.To != string(banktest.Mobile) || life <= 0 || life > time.Minute {
		t.Errorf("it went to %s, and is worth sending for %v", sms.To, life)
	}
	if sms.Patient {
		t.Error("the customer waits as long as a notification would")
	}
}

func TestAnOTPThatTheModemCannotSendIsAuditedAndReplacedForFree(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.OTP.Resends = 0 })
	session := r.signIn()
	r.Modem.SetOutcome(modem.Failed)
	r.must(r.beginTransfer(session))
	r.awaitDelivery(session, wire.DeliveryFailed)
	if n := len(r.audited(wire.EventSMSFailed)); n != 1 {
		t.Errorf("%d failures were audited, want 1", n)
	}
	r.Modem.SetOutcome(modem.Sent)
	r.must(session.ResendOTP(t.Context()))
	r.must(session.EnterOTP(t.Context(), r.nextOTP(session)))
}

func TestAnOTPWhoseReplyWasLostIsReportedAsFailed(t *testing.T) {
	r := start(t)
	session := r.signIn()
	r.Line.Inject(wire.PostTransfer, stationtest.ReplyLost)
	r.wantError(r.beginTransfer(session), station.ErrBankUnreachable)
	r.awaitDelivery(session, wire.DeliveryFailed)
	r.must(session.ResendOTP(t.Context()))
	r.must(session.EnterOTP(t.Context(), r.nextOTP(session)))
}

func TestALostDeliveryReportIsRepeatedButTheSMSIsNot(t *testing.T) {
	r := start(t)
	session := r.signIn()
	r.Line.Inject(wire.PostDelivery, stationtest.RequestLost)
	r.must(r.beginTransfer(session))
	r.awaitDelivery(session, wire.DeliverySent) // on the modem's word alone
	r.AdvanceUntil(time.Second, "a second report", func() bool { return r.Line.Count(wire.PostDelivery) == 2 })
	if n := r.Modem.Tries(); n != 1 {
		t.Errorf("the modem was used %d times", n)
	}
}

func TestTheGatewayTakesOverFromAFailedModem(t *testing.T) {
	r, _ := startWithGateway(t)
	session := r.signIn()
	r.Modem.SetOutcome(modem.Failed)
	// The failure must be hidden at the moment when the bank knows of it and the new OTP has not been asked for.
	shown := make(chan wire.Delivery, 1)
	r.Line.Inject(wire.PostResend, func(send func() error) error {
		shown <- session.State().OTP.Delivery
		return send()
	})
	r.must(r.beginTransfer(session))
	r.awaitSentBy(session, wire.TransportGateway)
	if got := <-shown; got != wire.DeliveryPending {
		t.Errorf("between the two, the OTP showed as %s", got)
	}
}

func TestAModemThatIsNotReadyIsNotWaitedForIfThereIsAGateway(t *testing.T) {
	r, _ := startWithGateway(t)
	session := r.signIn()
	r.Modem.SetStatus(modem.Status{})
	r.must(r.beginTransfer(session))
	r.awaitSentBy(session, wire.TransportGateway)
	if n := r.Modem.Tries(); n != 0 {
		t.Errorf("the modem was used %d times", n)
	}
}

func TestTheModemTakesOverFromAFailedGateway(t *testing.T) {
	r, services := startWithGateway(t, func(s *config.Settings) { s.Notify.CodesFirst = "gateway" })
	services.SetDown(message.SMS, true)
	session := r.signIn()
	r.must(r.beginTransfer(session))
	r.awaitSentBy(session, wire.TransportModem)
	r.must(session.EnterOTP(t.Context(), r.Modem.NextOTP()))
}

func TestNotificationsGoByModemOnlyBetweenSessions(t *testing.T) {
	r := start(t)
	session := r.signIn()
	for range 3 {
		if _, err := r.SignIn(t.Context(), wire.SignIn{Username: r.username, Password: "a guess"}); err == nil {
			t.Fatal("a wrong password signed in")
		}
	}
	_, err := r.BankInfo(t.Context()) // a round trip, in which the loop would have asked
	r.must(err)
	if n := r.Line.Count(wire.PostNextNotification); n != 0 {
		t.Errorf("%d notifications were asked for during a session", n)
	}

	session.End()
	if !r.Modem.Next("was locked").Patient {
		t.Error("a notification does not get all the time that the modem may take")
	}
	r.Eventually("a delivery report", func() bool { return r.Line.Count(wire.PostNotificationDelivery) > 0 })
	if report := stationtest.Sent[wire.DeliveryReport](r.Line, wire.PostNotificationDelivery)[0]; report.Delivery != wire.DeliverySent {
		t.Errorf("the bank was told %s", report.Delivery)
	}
}
