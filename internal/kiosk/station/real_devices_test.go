package station_test

import (
	"context"
	"math"
	"sync"
	"testing"

	"trigate/camera"
	"trigate/firmware-sim/head"
	sim "trigate/firmware-sim/modem"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
)

// These tests give the station the dependencies that it opens from its settings, in place of the doubles.

// reopen replaces the rig's station with one whose options are changed.
func (r *rig) reopen(change func(*station.Options)) {
	r.t.Helper()
	r.Stop()
	if r.closeReopened != nil {
		r.closeReopened()
	}
	options := r.Options()
	change(&options)
	opened, err := station.Open(r.Settings, options)
	r.must(err)
	r.Station = opened
	r.closeReopened = sync.OnceFunc(func() { r.must(opened.Close()) })
	r.t.Cleanup(r.closeReopened)
}

func TestTheModemInTheSettingsGivesItsSatelliteFix(t *testing.T) {
	r := start(t)
	device, err := sim.Start(sim.Config{Link: r.Settings.Modem.Port})
	r.must(err)
	t.Cleanup(func() { r.must(device.Close()) })
	device.SetPosition(&sim.Position{Latitude: 12.5, Longitude: 77.5})
	r.Settings.Modem.GNSS = true
	r.reopen(func(options *station.Options) { options.Modem = nil })
	// Only a sign-in shows the fix. The line is cut, so that none of these begins a session.
	r.Line.SetDown(true)
	var position *wire.Position
	r.Eventually("a sign-in with a fix", func() bool {
		_, err := r.SignIn(t.Context(), wire.SignIn{})
		r.wantError(err, station.ErrBankUnreachable)
		sent := stationtest.Sent[wire.SignIn](r.Line, wire.PostSignIn)
		position = sent[len(sent)-1].Position
		return position != nil
	})
	if math.Hypot(position.Latitude-12.5, position.Longitude-77.5) > 1e-6 {
		t.Errorf("the fix is %+v", *position)
	}
}

func TestTheRealModelsMatchAFaceThatIsFetchedFromAnotherBranch(t *testing.T) {
	home := start(t)
	customer := head.New(4)
	realModels := func(options *station.Options) {
		options.Faces = nil
		options.Camera = func(context.Context) (camera.Source, error) { return head.NewCamera(customer), nil }
	}
	home.reopen(realModels)
	poses := home.ReachPoses(home.signInOperator(home.Station), home.customer)
	for _, pose := range []head.Pose{{}, {Yaw: 15}, {Yaw: -15}, {Pitch: 15}, {Pitch: -15}} {
		home.must(poses.Add(customer.Render(pose)))
	}
	home.SaveApproved(home.bank, poses)
	embedding := stationtest.Sent[wire.EnrolledFace](home.Line, wire.PostEnrolledFace)[0].Embedding
	if len(embedding.Vector) != 128*4 || embedding.Within <= 0 {
		t.Errorf("the embedding has %d bytes, within %v", len(embedding.Vector), embedding.Within)
	}

	away := home.at("Hill Road")
	away.reopen(realModels)
	session, check := away.reachFace()
	away.payByFace(session, check, 0)
}
