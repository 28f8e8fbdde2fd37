package station_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"trigate/device/modem"
	"trigate/internal/bank/banktest"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
	"trigate/models/face"
)

// reachConsent begins the enrolment of a new customer.
func (r *rig) reachConsent(staff *station.StaffSession) wire.Consent {
	r.t.Helper()
	applicant := banktest.Applicant(1)
	applicant.ID = wire.NewEnrolmentID()
	_, err := staff.Enrol(r.t.Context(), applicant)
	r.must(err)
	return wire.Consent{EnrolmentRef: wire.EnrolmentRef{Enrolment: applicant.ID}, WithFace: true}
}

func TestAConsoleSendsOTPsThroughTheKiosksModemAndNeverShowsThem(t *testing.T) {
	r := start(t)
	console := r.OpenConsole()
	staff := r.signInOperator(console)
	consent := r.reachConsent(staff)
	enrolment, err := staff.Consent(t.Context(), consent)
	r.must(err)
	if enrolment.SMS != nil || enrolment.Delivery != wire.DeliverySent || staff.Member.Token != "" {
		t.Fatalf("the console has %+v and %+v", enrolment, staff.Member)
	}
	_, err = staff.ProveNumber(t.Context(), wire.EnrolmentOTP{EnrolmentRef: consent.EnrolmentRef, Code: r.Modem.NextOTP()})
	r.must(err)
}

func TestAnEnrolmentsOTPFallsBackToTheGateway(t *testing.T) {
	r, _ := startWithGateway(t)
	r.Modem.SetStatus(modem.Status{})
	staff := r.signInOperator(r.Station)
	enrolment, err := staff.Consent(t.Context(), r.reachConsent(staff))
	r.must(err)
	if enrolment.Delivery != wire.DeliverySent || r.Modem.Tries() != 0 {
		t.Errorf("the OTP is %s, after %d tries of the modem", enrolment.Delivery, r.Modem.Tries())
	}
}

func TestAnEnrolmentGoesOnAfterALostReplyButNotALostRequest(t *testing.T) {
	r := start(t)
	staff := r.signInOperator(r.Station)
	consent := r.reachConsent(staff)
	r.Line.Inject(wire.PostConsent, stationtest.RequestLost)
	_, err := staff.Consent(t.Context(), consent)
	r.wantError(err, station.ErrBankUnreachable)

	r.Line.Inject(wire.PostConsent, stationtest.ReplyLost)
	enrolment, err := staff.Consent(t.Context(), consent)
	r.must(err)
	if enrolment.Stage != wire.StageOTP || enrolment.Delivery != wire.DeliveryFailed {
		t.Errorf("it is at %s, with an OTP that is %s", enrolment.Stage, enrolment.Delivery)
	}
}

func TestAFaceSavedOfflineReachesTheBankAfterARestart(t *testing.T) {
	r := start(t)
	poses := r.TakePoses(r.signInOperator(r.Station), r.customer, stationtest.Customer)
	r.Line.SetDown(true)
	enrolment, err := poses.Save(t.Context())
	r.must(err)
	if enrolment.Stage != wire.StageFace || r.storesFace() {
		t.Fatalf("it is at %s, or the kiosk trusts a face that the bank has not taken", enrolment.Stage)
	}
	r.Stop()
	r.Line.SetDown(false)
	r.Restart()
	r.Eventually("the face reach the bank", func() bool { return r.bank.ApproveWaiting() == 1 })
	if r.must(r.Sync(t.Context())); !r.storesFace() {
		t.Error("the face did not come back from the bank")
	}
}

func TestALookalikeIsNamedToTheBank(t *testing.T) {
	r := start(t)
	r.enrolFace()
	_, double := r.bank.Faceless()
	poses := r.TakePoses(r.signInOperator(r.Station), double, stationtest.Customer)
	enrolment, err := poses.Save(t.Context())
	r.must(err)
	if !strings.Contains(strings.Join(enrolment.Doubts, "; "), "matches the face of sample1") {
		t.Errorf("the doubts are %q", enrolment.Doubts)
	}
}

func TestATrialMatchStallsOnAPoorPictureButNotOnASlowKiosk(t *testing.T) {
	r := start(t)
	poses := r.TakePoses(r.signInOperator(r.Station), r.customer, stationtest.Customer)
	trial := func(scene stationtest.Scene) (face.Verdict, error) {
		r.Camera.Show(scene)
		r.Clock.Advance(time.Millisecond)
		poses.Capture()
		for range 20 {
			seen, err := poses.Next(t.Context())
			if err != nil || seen.Decided() {
				return seen.Verdict, err
			}
			r.Clock.Advance(13 * time.Second)
		}
		return face.Undecided, errors.New("the trial does not end")
	}
	_, err := trial(tooDark)
	r.wantStall(err, face.HintTooDark)
	if verdict, err := trial(customerFacing); verdict != face.Accepted {
		t.Errorf("got %v, %v", verdict, err)
	}
}
