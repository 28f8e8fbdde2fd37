package bank_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// office is a branch with one kiosk, an operator and a supervisor.
type office struct {
	*banktest.Rig
	t            *testing.T
	kiosk        *banktest.Kiosk
	desk, second banktest.Console
}

func newOffice(t *testing.T, changes ...func(*config.Settings)) office {
	t.Helper()
	t.Parallel()
	return officeAt(t, banktest.Start(t, changes...), "Main Road")
}

func officeAt(t *testing.T, rig *banktest.Rig, branch string) office {
	kiosk := rig.KioskAt(fleet.Site{Branch: branch})
	return office{rig, t, kiosk, rig.Console(kiosk, wire.Operator), rig.Console(kiosk, wire.Supervisor)}
}

func (o office) refusal(route wire.Route, body any) wire.Problem {
	return problem(banktest.Try[wire.Enrolment](o.desk, route, body))
}

// replace gives a customer another face, as far as the checker.
func (o office) replace(customer wire.CustomerID, template string) *banktest.Enrolment {
	o.t.Helper()
	return o.desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: customer}).Give(template)
}

// wantFace fetches the template as a kiosk would, or finds that there is none.
func (o office) wantFace(username, want string) {
	o.t.Helper()
	v := o.kiosk.SignIn(o.t, username).Do(wire.PostRenewal, nil)
	var face wire.Face
	if v.Do(wire.PostOTP, v.RightOTP()); slices.Contains(v.Proofs, wire.ProofFace) {
		v.Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace})
		var err error
		face, err = bankclient.Call[wire.Face](o.t.Context(), o.kiosk.Client, wire.GetTemplate, v.Token, bankclient.None{})
		must(o.t, err)
	}
	if string(face.Template) != want {
		o.t.Fatalf("the face of %s is %q, want %q", username, string(face.Template), want)
	}
}

func wantStage(t *testing.T, e *banktest.Enrolment, want wire.Stage) {
	t.Helper()
	if e.Stage != want {
		t.Fatalf("at %s, want %s: %s%q", e.Stage, want, e.Why, e.Doubts)
	}
}

func wantDoubt(t *testing.T, e *banktest.Enrolment, phrase string) {
	t.Helper()
	if wantStage(t, e, wire.StageChecker); !strings.Contains(strings.Join(e.Doubts, "; "), phrase) {
		t.Fatalf("no %q in %q", phrase, e.Doubts)
	}
}

func TestANewCustomerIsEnrolledStageByStage(t *testing.T) {
	o := newOffice(t)
	e := o.desk.Begin(banktest.Applicant(1))
	face := wire.EnrolledFace{EnrolmentRef: e.Ref, Template: wire.Biometric("first face")}
	for _, stage := range []wire.Stage{wire.StageConsent, wire.StageOTP} {
		wantCause(t, o.refusal(wire.PostSecrets, e.Reach(stage).Secrets()), wire.OutOfOrder)
		wantStage(t, e.Do(wire.PostEnrolledFace, face), stage)
	}
	wantCause(t, problem(banktest.Try[wire.Enrolment](o.second, wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: e.OTP})), wire.UnknownEnrolment)
	e.Reach(wire.StageSecrets)
	for phrase, change := range map[string]func(*wire.Secrets){
		"too short":       func(s *wire.Secrets) { s.Password = "x7kq2" },
		"many people use": func(s *wire.Secrets) { s.Password = "iloveyou" },
		"others know":     func(s *wire.Secrets) { s.Password = "applicant1990" },
		"gives away":      func(s *wire.Secrets) { s.Question = "Is it Sample Hill School?" },
		"own name":        func(s *wire.Secrets) { s.Answer = "sample applicant 1" },
		"question":        func(s *wire.Secrets) { s.Question = "" },
	} {
		secrets := e.Secrets()
		change(&secrets)
		wantError(t, new(o.refusal(wire.PostSecrets, secrets)), phrase)
	}
	wantError(t, func() error { _, err := o.CustomerNamed(t.Context(), "applicant1"); return err }(), "no customer")

	e.Reach(wire.StageFace)
	wantCounts(t, together(4, func(int) wire.Problem { return o.refusal(wire.PostEnrolledFace, face) }), map[wire.Cause]int{"": 4})
	face.Template = wire.Biometric("a later face")
	wantStage(t, e.Do(wire.PostEnrolledFace, face), wire.StageDone)
	o.wantFace("applicant1", "first face")
	wantBalance(t, o.Rig, "applicant1", banktest.Balance)
	profile, err := o.Customers.Profile(t.Context(), o.ID("applicant1"))
	if must(t, err); len(profile.Enrolments) != 1 || profile.Enrolments[0].Notice != o.Settings.Enrolment.Notice || profile.Enrolments[0].Consented.IsZero() {
		t.Errorf("the consent on record is %+v", profile.Enrolments)
	}
	if notification := nextNotification(t, o.kiosk); notification == nil || !strings.Contains(string(notification.Text), "A face was enrolled") {
		t.Errorf("the customer was told %v", notification)
	}
	for _, secret := range []string{"first face", "Zmlyc3QgZmFjZQ", string(banktest.Password), string(e.OTP) + " is"} {
		if strings.Contains(o.Stored()+o.Log(), secret) {
			t.Errorf("%q is stored or logged", secret)
		}
	}
}

func TestTheConsentNoticeWarnsThatSMSCanBeRead(t *testing.T) {
	notice := newOffice(t).desk.Begin(banktest.Applicant(1)).Notice
	if !strings.Contains(notice, "SMS, which someone who takes over my number can read") {
		t.Errorf("the notice is %q", notice)
	}
}

func TestACustomerWhoDeclinesTheFaceHasNoneTaken(t *testing.T) {
	o := newOffice(t)
	e := o.desk.Begin(banktest.Applicant(1))
	e.Do(wire.PostConsent, wire.Consent{EnrolmentRef: e.Ref}).Reach(wire.StageDone).Do(wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: e.Ref, Template: wire.Biometric("unwanted")})
	o.wantFace("applicant1", "")
}

func TestTheNumbersOTPAllowsThreeGuessesInAll(t *testing.T) {
	o := newOffice(t)
	e := o.desk.Begin(banktest.Applicant(1)).Reach(wire.StageOTP)
	o.Clock.Advance(5 * time.Minute)
	wantCause(t, o.refusal(wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: e.OTP}), wire.OTPExpired)
	wrong := func() wire.EnrolmentOTP {
		return wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: map[bool]wire.Secret{true: "111111", false: "000000"}[e.OTP == "000000"]}
	}
	for left := 2; left > 0; left-- {
		if e.Do(wire.PostEnrolmentResend, e.Ref); o.refusal(wire.PostEnrolmentOTP, wrong()).TriesLeft != left {
			t.Fatal("a new OTP bought a guess")
		}
	}
	e.Do(wire.PostEnrolmentResend, e.Ref)
	wantCause(t, o.refusal(wire.PostEnrolmentResend, e.Ref), wire.NoMoreResends)
	wantStage(t, e.Do(wire.PostEnrolmentOTP, wrong()), wire.StageStopped)
	wantStage(t, e.Do(wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: e.OTP}), wire.StageStopped)
}

func TestEnrolmentsAreRefusedCappedAndRepeatable(t *testing.T) {
	o := newOffice(t)
	first, rival := o.desk.Begin(banktest.Applicant(1)), o.desk.Begin(banktest.Applicant(1))
	first.Give("a face")
	wantStage(t, rival.Do(wire.PostConsent, wire.Consent{EnrolmentRef: rival.Ref}), wire.StageStopped)
	for phrase, change := range map[string]func(*wire.NewEnrolment){
		"is taken":           func(in *wire.NewEnrolment) { in.Username = "Applicant1" },
		"another customer":   func(in *wire.NewEnrolment) { in.Account = "300 400 001" },
		"deposit":            func(in *wire.NewEnrolment) { in.Deposit++ },
		"a password already": func(in *wire.NewEnrolment) { in.Purpose, in.Customer = wire.ForImported, first.Customer.ID },
		"number already":     func(in *wire.NewEnrolment) { in.Purpose, in.Customer = wire.ForNumber, first.Customer.ID },
	} {
		in := banktest.Applicant(2)
		in.ID = wire.NewEnrolmentID()
		change(&in)
		wantError(t, new(o.refusal(wire.PostEnrolment, in)), phrase)
	}
	for range 4 {
		again := wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForFace, Customer: first.Customer.ID}
		wantCause(t, o.refusal(wire.PostEnrolment, again), "")
		wantCause(t, o.refusal(wire.PostEnrolment, again), "")
	}
	wantCause(t, o.refusal(wire.PostEnrolment, wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForFace, Customer: first.Customer.ID}), wire.TooManyEnrolments)
}

func TestAnImportedCustomerHasNoPasswordUntilEnrolled(t *testing.T) {
	w := newWorld(t)
	must(t, w.Customers.Import(t.Context(), "sample.csv", readCustomers(t, []byte("username,name,mobile,account,balance,email\nlisted,Sample Listed,"+string(banktest.Mobile)+",555666777,10,\n")), func(customers.ImportStage, int) {}))
	o := officeAt(t, w.Rig, "Main Road")
	id := banktest.Must[wire.Found](o.desk, wire.PostSearch, wire.Search{Text: "listed"}).Customers[0].ID
	wantCause(t, problem(banktest.Try[wire.Record](o.desk, wire.PostReset, wire.CustomerRef{Customer: id})), wire.BadRequest)

	// With the phone in doubt, the password is held back too.
	w.swapSIM()
	e := o.desk.Begin(wire.NewEnrolment{Purpose: wire.ForImported, Customer: id}).Give("a face")
	wantDoubt(t, e, "SIM swap")
	lock(t, o.kiosk, "listed")
	wantCause(t, problem(o.kiosk.TrySignIn(t.Context(), "listed", banktest.Password)), wire.Locked)
	e.Approve(o.second)
	o.wantFace("listed", "a face")
}

func TestReplacingAFaceNeedsAnotherSupervisorOfTheBranch(t *testing.T) {
	o := newOffice(t)
	id := o.desk.Begin(banktest.Applicant(1)).Give("old face").Customer.ID
	e := o.second.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id}).Give("new face")
	wantDoubt(t, e, "an earlier face")
	for cause, reviewer := range map[wire.Cause]banktest.Console{
		wire.SamePerson: o.second, wire.WrongRole: o.desk, wire.UnknownEnrolment: officeAt(t, o.Rig, "Hill Road").second,
	} {
		wantCause(t, problem(banktest.Try[wire.Enrolment](reviewer, wire.PostReview, wire.Review{EnrolmentRef: e.Ref, Approve: true})), cause)
	}
	refused, overtaken := o.replace(id, "refused face"), o.replace(id, "overtaken face")
	banktest.Must[wire.Enrolment](o.second, wire.PostReview, wire.Review{EnrolmentRef: refused.Ref})
	wantStage(t, refused.Approve(o.second), wire.StageStopped)
	if waiting := banktest.Must[wire.Waiting](o.desk, wire.GetWaiting, bankclient.None{}); len(waiting.Enrolments) != 2 {
		t.Errorf("waiting: %+v", waiting)
	}
	o.wantFace("applicant1", "old face")

	v := o.kiosk.SignIn(t, "applicant1")
	wantStage(t, e.Approve(officeAt(t, o.Rig, "Main Road").second), wire.StageDone)
	wantCause(t, problem(v.Try(wire.GetSession, nil)), wire.NoSession)
	wantStage(t, overtaken.Approve(o.second), wire.StageStopped)
	o.wantFace("applicant1", "new face")

	banktest.Must[wire.Record](o.desk, wire.PostErasure, wire.CustomerRef{Customer: id})
	late := o.replace(id, "a face after the erasure")
	wantDoubt(t, late, "an earlier face")
	o.Clock.Advance(31 * 24 * time.Hour)
	wantStage(t, late.Approve(o.Console(o.kiosk, wire.Supervisor)), wire.StageStopped)
}

func TestALookalikeAtAnyBranchOpensACaseAndWaits(t *testing.T) {
	w := newWorld(t)
	enrol := func(o office, n int, position float32, lookalike wire.CustomerID) *banktest.Enrolment {
		vector, err := binary.Append(nil, binary.LittleEndian, []float32{position, 1})
		must(t, err)
		e := o.desk.Begin(banktest.Applicant(n)).Reach(wire.StageFace)
		return e.Do(wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: e.Ref, Template: fmt.Append(nil, "face ", n), Lookalike: lookalike,
			Embedding: wire.Embedding{Model: "sample", Vector: vector, Within: 0.4}})
	}
	here, there := officeAt(t, w.Rig, "Main Road"), officeAt(t, w.Rig, "Hill Road")
	first := enrol(here, 1, 0, "")
	wantStage(t, enrol(there, 2, 0.41, ""), wire.StageDone)
	wantDoubt(t, enrol(here, 3, 9, first.Customer.ID), "matches the face of applicant1")
	twin := enrol(there, 4, -0.39, "")
	wantDoubt(t, twin, "matches the face of applicant1")
	if mail := w.wantNext(message.Mail, "applicant4"); mail.To != "desk@example.com" {
		t.Errorf("the notification went to %s", mail.To)
	}
	wantCause(t, problem(there.kiosk.TrySignIn(t.Context(), "applicant4", banktest.Password)), wire.WrongPassword)
	twin.Approve(there.second)
	there.wantFace("applicant4", "face 4")
}

func TestAFaceThatComesLateWaitsAndOneOvertakenByAnErasureIsDropped(t *testing.T) {
	o := newOffice(t)
	customer, id := o.Faceless()
	late := o.desk.Begin(banktest.Applicant(1)).Reach(wire.StageFace)
	erased := o.desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id}).Reach(wire.StageFace)
	must(t, o.BackOffice.EraseFace(t.Context(), txn.Actor{}, id))
	o.Clock.Advance(25 * time.Hour)
	wantDoubt(t, late.Give("late face"), "over a day")
	wantStage(t, erased.Give("erased face"), wire.StageStopped)
	o.wantFace(customer.Username, "")
}
