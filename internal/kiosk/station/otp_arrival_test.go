package station_test

import (
	"testing"
	"time"

	"trigate/internal/wire"
)

func TestTheNetworksReportRestartsTheCountdown(t *testing.T) {
	r := start(t)
	session := r.signIn()
	r.must(r.beginTransfer(session))
	otp := r.nextOTP(session)
	r.bank.Clock.Advance(50 * time.Second)
	r.Modem.Report(true)
	r.Eventually("the report", func() bool { return r.Line.Count(wire.PostDelivery) == 2 })
	r.must(session.Refresh(t.Context()))
	r.bank.Clock.Advance(30 * time.Second)
	r.must(session.EnterOTP(t.Context(), otp))
}

func TestAnOTPThatTheNetworkLostShowsAsDoubtfulAndStaysValid(t *testing.T) {
	r := start(t)
	session := r.signIn()
	r.must(r.beginTransfer(session))
	otp := r.nextOTP(session)
	r.Modem.Report(false)
	r.awaitDelivery(session, wire.DeliveryUnknown)
	r.must(session.EnterOTP(t.Context(), otp))
}
