package banktest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/staff"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// StaffPassword is the password of every sample member of staff.
const StaffPassword wire.Secret = "kettle moon river" //nolint:gosec // a sample

// Member is a sample member of staff, with their authenticator app.
type Member struct {
	Username string
	rig      *Rig
	secret   wire.Secret
}

// Member adds a member of staff. User names count up from staff1.
func (r *Rig) Member(role wire.Role) Member {
	r.t.Helper()
	username := fmt.Sprint("staff", r.staffCount.Add(1))
	app, err := r.Staff.Add(r.t.Context(), staff.NewMember{Username: username, Name: "Sample Staff", Role: role, Password: StaffPassword})
	r.must(err)
	return Member{username, r, app.Secret}
}

// SignIn returns a valid sign-in from a phone whose clock is that far ahead of the bank's.
func (m Member) SignIn(ahead time.Duration) wire.StaffSignIn {
	code, err := totp.GenerateCode(string(m.secret), m.rig.Clock.Now().Add(ahead))
	m.rig.must(err)
	return wire.StaffSignIn{Username: m.Username, Password: StaffPassword, Code: wire.Secret(code)}
}

// Console is a member of staff who is signed in at a kiosk.
type Console struct {
	wire.StaffSession
	Kiosk *Kiosk
	t     testing.TB
}

// Console adds a member of staff, and signs them in.
func (r *Rig) Console(kiosk *Kiosk, role wire.Role) Console {
	r.t.Helper()
	return r.ConsoleOf(kiosk, r.Member(role))
}

// ConsoleOf signs a member of staff in.
func (r *Rig) ConsoleOf(kiosk *Kiosk, member Member) Console {
	r.t.Helper()
	desk := Console{Kiosk: kiosk, t: r.t}
	desk.StaffSession = Must[wire.StaffSession](desk, wire.PostStaffSession, member.SignIn(0))
	return desk
}

// Try sends a request from the console.
func Try[Reply, Body any](d Console, route wire.Route, body Body) (Reply, error) {
	return bankclient.Call[Reply](d.t.Context(), d.Kiosk.Client, route, d.Token, body)
}

// Must sends a request that must succeed.
func Must[Reply, Body any](d Console, route wire.Route, body Body) Reply {
	d.t.Helper()
	reply, err := Try[Reply](d, route, body)
	if err != nil {
		d.t.Fatalf("%s: %v", route, err)
	}
	return reply
}

// Applicant returns a request to enrol a new sample customer. Each n makes a different one.
func Applicant(n int) wire.NewEnrolment {
	return wire.NewEnrolment{Purpose: wire.ForNew, Username: fmt.Sprint("applicant", n), Name: fmt.Sprint("Sample Applicant ", n),
		Mobile: string(Mobile), Account: fmt.Sprint(300400000 + n), Deposit: Balance}
}

// Enrolment is an enrolment as of the last reply to Do.
type Enrolment struct {
	wire.Enrolment
	Ref wire.EnrolmentRef
	// OTP is the last that the bank issued for the modem.
	OTP     wire.Secret
	console Console
}

// Begin starts an enrolment.
func (d Console) Begin(in wire.NewEnrolment) *Enrolment {
	d.t.Helper()
	in.ID = wire.NewEnrolmentID()
	return (&Enrolment{console: d, Ref: wire.EnrolmentRef{Enrolment: in.ID}}).Do(wire.PostEnrolment, in)
}

// Do sends a request that must succeed.
func (e *Enrolment) Do(route wire.Route, body any) *Enrolment {
	e.console.t.Helper()
	if e.Enrolment = Must[wire.Enrolment](e.console, route, body); e.SMS != nil {
		code, _, _ := strings.Cut(string(e.SMS.Text), " ")
		e.OTP = wire.Secret(code)
	}
	return e
}

// Secrets returns the secrets that every sample customer has.
func (e *Enrolment) Secrets() wire.Secrets {
	return wire.Secrets{EnrolmentRef: e.Ref, Password: Password, Question: Question, Answer: Answer}
}

// Reach sends the consent, the OTP and the secrets as they are asked for, up to a stage.
func (e *Enrolment) Reach(stage wire.Stage) *Enrolment {
	e.console.t.Helper()
	for e.Stage != stage {
		switch e.Stage {
		case wire.StageConsent:
			e.Do(wire.PostConsent, wire.Consent{EnrolmentRef: e.Ref, WithFace: true})
		case wire.StageOTP:
			if e.OTP == "" { // it went by the gateway, and the next goes by the modem
				e.Do(wire.PostEnrolmentResend, e.Ref)
			}
			e.Do(wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: e.OTP})
		case wire.StageSecrets:
			e.Do(wire.PostSecrets, e.Secrets())
		default:
			e.console.t.Fatalf("the enrolment is at %s, not %s: %s%q", e.Stage, stage, e.Why, e.Doubts)
		}
	}
	return e
}

// Give takes the enrolment to its face, and uploads a template. The bank interprets none, so any text will do.
func (e *Enrolment) Give(template string) *Enrolment {
	e.console.t.Helper()
	return e.Reach(wire.StageFace).Do(wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: e.Ref, Template: wire.Biometric(template)})
}

// Approve has a supervisor agree.
func (e *Enrolment) Approve(second Console) *Enrolment {
	e.console.t.Helper()
	e.Enrolment = Must[wire.Enrolment](second, wire.PostReview, wire.Review{EnrolmentRef: e.Ref, Approve: true})
	return e
}

// ApproveWaiting has a supervisor agree to every enrolment that waits, and returns how many there were.
// It also puts each cooling period in the past, so that the customers are as of long standing.
func (r *Rig) ApproveWaiting() int {
	r.t.Helper()
	ctx := r.t.Context()
	waiting, err := r.DB.Read(ctx).EnrolmentsAt(wire.StageChecker, r.Clock.Now().Add(time.Second))
	r.must(err)
	for _, e := range waiting {
		checker := api.Caller{Kiosk: e.Kiosk}
		checker.Staff.Username, checker.Staff.Role = "sample checker", wire.Supervisor
		_, err := r.Enrol.Review(ctx, checker, wire.Review{EnrolmentRef: wire.EnrolmentRef{Enrolment: e.ID}, Approve: true})
		r.must(err)
		r.Update(func(db database.Tx) error { return db.StartCooling(e.Customer, time.UnixMilli(0)) })
	}
	return len(waiting)
}
