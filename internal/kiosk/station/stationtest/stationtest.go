// Package stationtest runs a station for tests, with a test double for each of its dependencies.
//
// The store is real, and so is the bank, which the test starts: [Line] stands between them and can lose messages.
// The doubles need no models, no serial port and no waiting, so a whole transfer takes a fraction of a second.
package stationtest

import (
	"log/slog"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/models/face"
	"trigate/store"
)

// patience is long because only a failing test waits it out.
const patience = time.Minute

// Kiosk is a station and its doubles. Its methods fail the test that started it.
type Kiosk struct {
	*station.Station
	Settings kioskfile.Settings
	Line     *Line
	Modem    *Modem
	Camera   *Camera
	Faces    *Faces
	Clock    *Clock
	// Store is the station's own store, as a second process would see it.
	Store *store.Store

	t    testing.TB
	stop func()
}

// Start opens a kiosk of the bank, and closes it when the test ends.
func Start(t testing.TB, bank kioskfile.Bank) *Kiosk {
	t.Helper()
	settings := kioskfile.Default(filepath.Join(t.TempDir(), "kiosk.toml"))
	settings.Bank = bank
	settings.Modem.Port = filepath.Join(t.TempDir(), "no-modem") // a console that opens it finds nothing
	settings.Speech.Mode = kioskfile.SpeechOff
	settings.Screen.Characters = kioskfile.Unicode

	k := &Kiosk{Settings: settings, Modem: newModem(t), Camera: &Camera{}, Clock: &Clock{now: time.Now()}, t: t}
	client, err := bankclient.New(bank)
	k.must(err)
	k.Line = newLine(client)
	k.Store, err = store.Open(settings.Store.File, settings.Store.Key)
	k.must(err)
	k.Faces = &Faces{store: k.Store}
	k.Restart()
	t.Cleanup(k.Stop)
	return k
}

// Options returns the options that give a station this kiosk's doubles.
func (k *Kiosk) Options() station.Options {
	return station.Options{
		Log:    slog.New(slog.DiscardHandler),
		Bank:   k.Line,
		Modem:  k.Modem,
		Camera: k.Camera.open,
		Faces:  k.Faces,
		Clock:  k.Clock,
	}
}

// Stop closes the station, without ending its sessions.
func (k *Kiosk) Stop() {
	k.t.Helper()
	if k.stop != nil {
		k.stop()
	}
}

// Restart closes the station, and opens another on the same store.
func (k *Kiosk) Restart() {
	k.t.Helper()
	k.Stop()
	opened, err := station.Open(k.Settings, k.Options())
	k.must(err)
	k.Station = opened
	k.stop = sync.OnceFunc(func() { k.must(opened.Close()) })
}

// OpenConsole opens a second station on the same store, as the operator's console does. It has no modem of its own.
func (k *Kiosk) OpenConsole() *station.Station {
	k.t.Helper()
	options := k.Options()
	options.Console = true
	options.Modem = nil
	console, err := station.Open(k.Settings, options)
	k.must(err)
	k.t.Cleanup(func() { k.must(console.Close()) })
	return console
}

// EnrolFace gives a customer who has no face that of the person, by way of a staff session and every stage.
func (k *Kiosk) EnrolFace(bank *banktest.Rig, customer wire.CustomerID, person Person) {
	k.t.Helper()
	staff, err := k.SignInStaff(k.t.Context(), bank.Member(wire.Operator).SignIn(0))
	k.must(err)
	defer staff.End("")
	k.SaveApproved(bank, k.TakePoses(staff, customer, person))
}

// SaveApproved saves a face, has a checker agree to it, and syncs.
func (k *Kiosk) SaveApproved(bank *banktest.Rig, poses *station.Poses) {
	k.t.Helper()
	enrolment, err := poses.Save(k.t.Context())
	k.must(err)
	if bank.ApproveWaiting() != 1 {
		k.t.Fatalf("the enrolment is at %s: %q", enrolment.Stage, enrolment.Doubts)
	}
	k.must(k.Sync(k.t.Context()))
}

// TakePoses is ReachPoses, followed by the person's five poses.
func (k *Kiosk) TakePoses(staff *station.StaffSession, customer wire.CustomerID, person Person) *station.Poses {
	k.t.Helper()
	poses := k.ReachPoses(staff, customer)
	for _, pose := range face.Poses() {
		k.must(poses.Add(Scene{Person: person, Pose: pose}.frame()))
	}
	return poses
}

// ReachPoses begins an enrolment of a customer's face, and gives its consent and OTP.
func (k *Kiosk) ReachPoses(staff *station.StaffSession, customer wire.CustomerID) *station.Poses {
	k.t.Helper()
	ctx, ref := k.t.Context(), wire.EnrolmentRef{Enrolment: wire.NewEnrolmentID()}
	_, err := staff.Enrol(ctx, wire.NewEnrolment{ID: ref.Enrolment, Purpose: wire.ForFace, Customer: customer})
	k.must(err)
	_, err = staff.Consent(ctx, wire.Consent{EnrolmentRef: ref, WithFace: true})
	k.must(err)
	enrolment, err := staff.ProveNumber(ctx, wire.EnrolmentOTP{EnrolmentRef: ref, Code: k.Modem.NextOTP()})
	k.must(err)
	return staff.Poses(enrolment)
}

// Eventually waits for a condition that the station's background work brings about.
func (k *Kiosk) Eventually(what string, met func() bool) {
	k.t.Helper()
	eventually(k.t, what, met)
}

// AdvanceUntil moves the clock on, a step at a time, until a condition is met. It is for work that waits on the clock.
func (k *Kiosk) AdvanceUntil(step time.Duration, what string, met func() bool) {
	k.t.Helper()
	eventually(k.t, what, func() bool {
		if met() {
			return true
		}
		k.Clock.Advance(step)
		return false
	})
}

func eventually(t testing.TB, what string, met func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !met(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never saw " + what)
		}
	}
}

func (k *Kiosk) must(err error) {
	k.t.Helper()
	if err != nil {
		k.t.Fatal(err)
	}
}
