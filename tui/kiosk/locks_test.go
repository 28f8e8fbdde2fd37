package kiosk

import (
	"testing"

	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
)

// wantThirdTryLocks also checks that the right password is no help until staff unlock, and that no money has moved.
func (r *rig) wantThirdTryLocks(refusal string, tryWrong func()) {
	r.t.Helper()
	for _, left := range []string{"2 tries left", "1 try left"} {
		tryWrong()
		r.WaitFor(refusal, left)
	}
	tryWrong()
	r.WaitFor("This account is locked", "see our staff")
	r.WantNo("Sample Customer")
	r.Press(esc)
	r.signIn()
	r.WaitFor("This account is locked")
	r.Press(esc)

	r.asStaff((*station.StaffSession).Unlock)
	r.Press(r.reachLastFactor(), enter)
	r.wantPaid("Rs 49,900.00")
}

func TestThirdWrongPasswordLocks(t *testing.T) {
	r := start(t)
	r.reachPassword()
	r.wantThirdTryLocks("password is not right", func() { r.Press("not the password", enter) })
}

func TestThirdWrongOTPLocks(t *testing.T) {
	r := start(t)
	wrong := anotherOTP(r.reachOTP())
	r.wantThirdTryLocks("code is not right", func() { r.Press(wrong, enter) })
}

func TestThirdWrongFaceLocks(t *testing.T) {
	r := start(t)
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Stranger})
	r.reachCamera()
	r.wantThirdTryLocks("face check did not pass", r.startFaceCheck)
}

func TestThirdWrongAnswerLocks(t *testing.T) {
	r := start(t)
	r.Press(r.reachOTP(), enter)
	r.reachQuestion()
	r.wantThirdTryLocks("answer is not right", func() { r.Press("Jasmine Road", enter) })
}

func TestThirdWrongSecondOTPLocks(t *testing.T) {
	r := start(t)
	wrong := anotherOTP(r.reachLastFactor())
	r.wantThirdTryLocks("code is not right", func() { r.Press(wrong, enter) })
}

func TestARefusalThatEndsTheSessionSaysWhyAndHidesTheCustomer(t *testing.T) {
	r := start(t)
	for cause, text := range map[wire.Cause]string{
		wire.Declined:         "Please see our staff",
		wire.PasswordReplaced: "We have stopped your password",
		wire.NoSession:        "This visit has ended",
		wire.UnknownKiosk:     "out of service",
	} {
		r.signIn()
		r.kiosk.Line.Inject(wire.GetSession, stationtest.Refused(cause))
		r.Choose("Send money")
		r.WaitFor(text)
		r.WantNo("Sample Customer")
	}
}
