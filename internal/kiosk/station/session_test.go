package station_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"trigate/device/modem"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
)

func TestSignInCarriesTheSatelliteFix(t *testing.T) {
	r := start(t)
	r.signIn()
	r.Modem.SetStatus(modem.Status{Ready: true, Position: modem.Position{Known: true, Latitude: 12.5, Longitude: 77.5}})
	r.signIn()
	sent := stationtest.Sent[wire.SignIn](r.Line, wire.PostSignIn)
	want := wire.Position{Latitude: 12.5, Longitude: 77.5}
	if sent[0].Position != nil || sent[1].Position == nil || *sent[1].Position != want {
		t.Errorf("the positions are %v and %v", sent[0].Position, sent[1].Position)
	}
}

func TestALostReplyIsMadeUpForByReadingTheSessionAgain(t *testing.T) {
	r := start(t)
	session := r.signIn()
	r.must(r.beginTransfer(session))
	otp := r.nextOTP(session)
	r.Line.Inject(wire.PostOTP, stationtest.ReplyLost)
	r.wantError(session.EnterOTP(t.Context(), otp), station.ErrBankUnreachable)
	r.wantStep(session, wire.StepChoose)
}

func TestAnEndedSessionHoldsNothingAndDoesNothing(t *testing.T) {
	r := start(t)
	session := r.signIn()
	payee := session.State().Payees[0].ID
	r.reachThirdFactor(session)
	session.End()
	if state := session.State(); !reflect.DeepEqual(state.Session, wire.Session{}) {
		t.Errorf("it still holds %+v", state.Session)
	}
	r.wantRefusal(session.BeginTransfer(t.Context(), payee, amount, ""), wire.NoSession)
	r.awaitNoStoredTransfer()
	r.wantRefusal(session.Refresh(t.Context()), wire.NoSession)
}

func TestKeepAliveReachesTheBankOnlyAfterAMinute(t *testing.T) {
	r := start(t)
	session, staff := r.signIn(), r.signInOperator(r.Station)
	r.Clock.Advance(59 * time.Second)
	session.KeepAlive()
	staff.KeepAlive()
	r.Restart() // which waits for the background work
	if n := r.Line.Count(wire.GetSession) + r.Line.Count(wire.GetStaffSession); n != 0 {
		t.Fatalf("%d requests within the minute", n)
	}

	session, staff = r.signIn(), r.signInOperator(r.Station)
	r.Clock.Advance(61 * time.Second)
	session.KeepAlive()
	staff.KeepAlive()
	r.Eventually("both requests", func() bool {
		return r.Line.Count(wire.GetSession) == 1 && r.Line.Count(wire.GetStaffSession) == 1
	})
}

func TestTheBanksWaitsCountDownOnTheKiosksClock(t *testing.T) {
	r := start(t)
	state := r.signIn().State()
	wait := wire.ToMillis(45 * time.Second)
	r.Clock.Advance(40 * time.Second)
	if got := state.Remaining(wait); got != 5*time.Second {
		t.Errorf("%v remains, want 5s", got)
	}
	r.Clock.Advance(time.Minute)
	if got := state.Remaining(wait); got != 0 {
		t.Errorf("%v remains, want 0", got)
	}
}

func TestASecondKioskCannotShareTheStore(t *testing.T) {
	r := start(t)
	second, err := station.Open(r.Settings, r.Options())
	if err == nil {
		r.must(second.Close())
	}
	if err == nil || !strings.Contains(err.Error(), "another kiosk is running") {
		t.Errorf("got %v", err)
	}
}
