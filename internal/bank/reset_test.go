package bank_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/bank/web/phone"
	"trigate/internal/money"
	"trigate/internal/wire"
)

func importOne(t *testing.T, rig *banktest.Rig, username string) wire.CustomerID {
	t.Helper()
	file := fmt.Sprintf("username,name,mobile,account,balance\n%s,Sample Listed,%s,555666777,%d\n", username, banktest.Mobile, banktest.Balance/money.Unit)
	must(t, rig.Customers.Import(t.Context(), "sample.csv", readCustomers(t, []byte(file)), func(customers.ImportStage, int) {}))
	return rig.ID(username)
}

// customer adds a customer with a face, whose own branch this is.
func (o office) customer() wire.CustomerID {
	id := o.ID(o.Customer().Username)
	must(o.t, o.BackOffice.TrustKiosk(o.t.Context(), txn.Actor{}, id, o.kiosk.Name))
	return id
}

func resetOf(id wire.CustomerID) wire.NewEnrolment {
	return wire.NewEnrolment{Purpose: wire.ForReset, Customer: id}
}

// handedTo takes and joins every SMS that waits for a kiosk's modem.
func handedTo(t *testing.T, kiosk *banktest.Kiosk) (all string) {
	t.Helper()
	for sms := nextNotification(t, kiosk); sms != nil; sms = nextNotification(t, kiosk) {
		all += string(sms.Text) + "\n"
	}
	return all
}

func temporaryIn(t *testing.T, text string) wire.Secret {
	t.Helper()
	found := temporaryPassword.FindStringSubmatch(text)
	if found == nil {
		t.Fatalf("no temporary password is in %q", text)
	}
	return wire.Secret(found[1])
}

// withPhone takes an enrolment past its OTP, which the gateway sends to the customer's phone.
func (w world) withPhone(e *banktest.Enrolment) *banktest.Enrolment {
	w.t.Helper()
	if e.Reach(wire.StageOTP).SMS != nil {
		w.t.Fatal("the kiosk was handed the OTP")
	}
	e.OTP = firstWord(wire.Secret(w.wantNext(message.SMS, "to confirm this number").Text))
	return e.Do(wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: e.Ref, Code: e.OTP})
}

func TestAResetAwayFromTheBranchWaitsAndCanThenBeUsedThere(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	home, far := rig.KioskAt(fleet.Site{At: &bengaluru}).ReportModem(t, wire.Working), rig.KioskAt(fleet.Site{At: &delhi})
	desk, id := rig.Console(far, wire.Operator), rig.ID(rig.Customer().Username)
	must(t, rig.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, id, home.Name))
	wantCause(t, problem(banktest.Try[wire.Record](desk, wire.PostReset, wire.CustomerRef{Customer: id})), wire.NeedsChecker)
	e := desk.Begin(resetOf(id))
	wantDoubt(t, e, "not the customer's own branch")
	if got := handedTo(t, far); got != "" || rig.Profile("sample1").TemporaryPassword != "" {
		t.Errorf("before the checker agreed, the password was stopped or the kiosk was handed %q", got)
	}
	e.Approve(rig.Console(far, wire.Supervisor))
	far.SignInWith(t, wire.SignIn{Username: "sample1", Password: temporaryIn(t, handedTo(t, far))})
}

func TestATemporaryPasswordGoesAroundTheKioskThatAskedAndIsRefusedByItsSender(t *testing.T) {
	for name, reset := range map[string]func(office, wire.CustomerID){
		"at a console": func(o office, id wire.CustomerID) { wantStage(o.t, o.desk.Begin(resetOf(id)), wire.StageDone) },
		"by command": func(o office, id wire.CustomerID) {
			must(o.t, o.BackOffice.ResetPassword(o.t.Context(), txn.Actor{}, id))
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t, func(s *config.Settings) { s.Notifications[message.PasswordReplaced] = []message.Channel{message.SMS} })
			next := o.KioskAt(fleet.Site{Branch: "Main Road"}).ReportModem(t, wire.Working)
			reset(o, o.customer())
			if got := handedTo(t, o.kiosk); got != "" {
				t.Errorf("the kiosk that asked was handed %q", got)
			}
			password := temporaryIn(t, handedTo(t, next))
			wantError(t, new(problem(next.TrySignIn(t.Context(), "sample1", password))), "cannot be used at this kiosk")
			o.kiosk.SignInWith(t, wire.SignIn{Username: "sample1", Password: password})
		})
	}
}

func TestAResetThatOnlyItsOwnKioskCouldSendWaitsForHalfAnHour(t *testing.T) {
	o := newOffice(t)
	id := o.customer()
	o.KioskAt(fleet.Site{Branch: "Main Road"}).ReportModem(t, wire.Absent)
	stale := o.desk.Begin(resetOf(id))
	wantDoubt(t, stale, "this kiosk's own modem")
	if got := handedTo(t, o.kiosk); got != "" {
		t.Errorf("before the checker agreed, the kiosk was handed %q", got)
	}
	o.Clock.Advance(31 * time.Minute)
	o.desk, o.second = o.Console(o.kiosk, wire.Operator), o.Console(o.kiosk, wire.Supervisor)
	wantStage(t, stale.Approve(o.second), wire.StageStopped)

	o.desk.Begin(resetOf(id)).Approve(o.second)
	o.kiosk.SignInWith(t, wire.SignIn{Username: "sample1", Password: temporaryIn(t, handedTo(t, o.kiosk))})
}

func TestAWarningGoesAroundTheKioskThatCausedIt(t *testing.T) {
	home := newOffice(t)
	id := home.customer()
	away, next := officeAt(t, home.Rig, "Far Road"), home.KioskAt(fleet.Site{Branch: "Main Road"}).ReportModem(t, wire.Working)
	lock(t, home.kiosk, "sample1")
	banktest.Must[wire.Record](home.desk, wire.PostUnlock, wire.CustomerRef{Customer: id})
	if got := handedTo(t, next); !strings.Contains(got, "was locked") || !strings.Contains(got, "unlocked") || handedTo(t, home.kiosk) != "" {
		t.Errorf("the branch's other kiosk was handed %q", got)
	}
	// An OTP that a kiosk has read from its own modem does not make it one of the customer's.
	away.desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id}).Reach(wire.StageFace)
	banktest.Must[wire.Record](away.desk, wire.PostErasure, wire.CustomerRef{Customer: id})
	if got := handedTo(t, away.kiosk); got != "" || !strings.Contains(handedTo(t, home.kiosk)+handedTo(t, next), "was erased") {
		t.Errorf("the strange kiosk was handed %q", got)
	}
}

func TestNoOnePersonReplacesTwoFactors(t *testing.T) {
	w := newWorld(t)
	_, id := w.Faceless()
	must(t, w.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, id, w.home.Name))
	operator := w.Member(wire.Operator)
	face := w.withPhone(w.ConsoleOf(w.home, operator).Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id}))
	wantStage(t, face.Give("the operator's face"), wire.StageDone)
	colleague := w.Console(w.home, wire.Operator)
	if until := banktest.Must[wire.Record](colleague, wire.PostRecord, wire.CustomerRef{Customer: id}).CoolingUntil; !until.Equal(w.Clock.Now().Add(72 * time.Hour)) {
		t.Errorf("the cooling period ends at %v", until)
	}
	wantDoubt(t, colleague.Begin(resetOf(id)), "staff last changed")

	w.Clock.Advance(365 * 24 * time.Hour)
	wantDoubt(t, w.ConsoleOf(w.home, operator).Begin(resetOf(id)), "the same operator")
	colleague = w.Console(w.home, wire.Operator)
	pending := w.withPhone(colleague.Begin(wire.NewEnrolment{Purpose: wire.ForQuestion, Customer: id}))
	if !banktest.Must[wire.Record](colleague, wire.PostReset, wire.CustomerRef{Customer: id}).PasswordReplaced {
		t.Error("another operator cannot reset the password at the customer's own branch")
	}
	wantStage(t, pending.Do(wire.PostSecrets, pending.Secrets()), wire.StageStopped)
}

func TestAnImportedCustomerTakesACheckerUnlessTheBankChoosesOtherwise(t *testing.T) {
	w := newWorld(t)
	imported := wire.NewEnrolment{Purpose: wire.ForImported, Customer: importOne(t, w.Rig, "listed")}
	wantDoubt(t, w.withPhone(w.Console(w.home, wire.Operator).Begin(imported)).Give("a face"), "exists already")

	w.Settings.Enrolment.ImportedAlone = true
	w.Restart()
	desk := w.Console(w.home, wire.Operator)
	wantStage(t, w.withPhone(desk.Begin(imported)).Give("a face"), wire.StageDone)
	if w.Profile("listed").CoolingSince.IsZero() {
		t.Error("no cooling period began")
	}
}

func TestASecretQuestionIsChangedAtAConsole(t *testing.T) {
	w := newWorld(t)
	earlier := w.signIn(w.home, nil)
	e := w.withPhone(w.Console(w.home, wire.Operator).Begin(wire.NewEnrolment{Purpose: wire.ForQuestion, Customer: w.ID(w.username)}))
	wantStage(t, e.Do(wire.PostSecrets, wire.Secrets{EnrolmentRef: e.Ref, Password: "is not taken", Question: "My first bicycle?", Answer: "Sample Red"}), wire.StageChecker)
	e.Approve(w.Console(w.home, wire.Supervisor))
	w.wantNext(message.SMS, "secret question was changed")
	wantCause(t, problem(earlier.Try(wire.GetSession, nil)), wire.NoSession)
	v := w.signIn(w.home, nil).Reach(wire.StepAnswer, 100_00)
	wantCause(t, problem(v.Try(wire.PostAnswer, wire.Answer{Answer: banktest.Answer})), wire.WrongAnswer)
	v.Do(wire.PostAnswer, wire.Answer{Answer: "sample red"})
}

func TestGatewayOnlyHandsNoOTPToAKiosk(t *testing.T) {
	w := newWorld(t, func(s *config.Settings) { s.OTP.GatewayOnly = true })
	e := w.Console(w.home, wire.Operator).Begin(banktest.Applicant(1)).Reach(wire.StageOTP)
	v := w.signIn(w.home, nil).Reach(wire.StepOTP, 100_00)
	if e.Do(wire.PostEnrolmentResend, e.Ref).OTP != "" || v.Do(wire.PostResend, nil).SMS.Text != "" {
		t.Error("the kiosk was handed an OTP")
	}
}

func TestUnlocksAreCappedAndTheCustomerIsTold(t *testing.T) {
	o := newOffice(t)
	whom := wire.CustomerRef{Customer: o.customer()}
	guessAndUnlock := func() wire.Problem {
		wantCause(t, problem(o.kiosk.TrySignIn(t.Context(), "sample1", "a wrong guess")), wire.WrongPassword)
		return problem(banktest.Try[wire.Record](o.desk, wire.PostUnlock, whom))
	}
	for range 3 {
		banktest.Must[wire.Record](o.desk, wire.PostUnlock, whom) // with nothing to give back, it does not count
		wantCause(t, guessAndUnlock(), "")
	}
	wantCause(t, guessAndUnlock(), wire.TooManyUnlocks)
	wantCases(t, o.Rig, database.CaseLock, 1)
	if got := handedTo(t, o.kiosk); strings.Count(got, "unlocked your") != 3 || o.Profile("sample1").Failures.Password != 1 {
		t.Errorf("the customer was told %q", got)
	}
	o.Clock.Advance(7 * 24 * time.Hour)
	o.desk = o.Console(o.kiosk, wire.Operator)
	wantCause(t, guessAndUnlock(), "")
}

func TestWhatStopsAnEnrolmentUnderWay(t *testing.T) {
	for why, overtake := range map[string]func(world, banktest.Console){
		"frozen": func(w world, desk banktest.Console) {
			banktest.Must[wire.Record](desk, wire.PostFreeze, wire.CustomerRef{Customer: w.ID(w.username)})
			wantCases(w.t, w.Rig, database.CaseLock, 1)
			must(w.t, w.BackOffice.Unfreeze(w.t.Context(), txn.Actor{}, w.ID(w.username)))
		},
		"disabled": func(w world, desk banktest.Console) { must(w.t, w.Staff.Disable(w.t.Context(), desk.Username)) },
		"swapped":  func(w world, _ banktest.Console) { w.swapSIM() },
	} {
		t.Run(why, func(t *testing.T) {
			w := newWorld(t)
			desk, id := w.Console(w.home, wire.Operator), w.ID(w.username)
			inOutbox := w.withPhone(desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id}))
			waiting := w.withPhone(desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id})).Give("a face")
			overtake(w, desk)
			desk.Token = "" // an outbox has no staff session
			uploaded := banktest.Must[wire.Enrolment](desk, wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: inOutbox.Ref, Template: wire.Biometric("a face")})
			for _, e := range []wire.Enrolment{uploaded, waiting.Approve(w.Console(w.home, wire.Supervisor)).Enrolment} {
				if e.Stage != wire.StageStopped || !strings.Contains(e.Why, why) {
					t.Errorf("the enrolment is at %s: %s", e.Stage, e.Why)
				}
			}
		})
	}
}

func TestNothingOpensBeforeTheCheckerAgrees(t *testing.T) {
	o := newOffice(t)
	twin := o.desk.Begin(banktest.Applicant(1)).Give("a face").Customer.ID
	apply := func() *banktest.Enrolment {
		e := o.desk.Begin(banktest.Applicant(2)).Reach(wire.StageFace)
		return e.Do(wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: e.Ref, Template: wire.Biometric("the same face"), Lookalike: twin})
	}
	wantAccounts := func(want int) {
		t.Helper()
		got, err := o.DB.Read(t.Context()).LedgerCustomers("", 10)
		if must(t, err); len(got) != want {
			t.Fatalf("%d accounts are open, want %d", len(got), want)
		}
	}
	refused := apply()
	wantDoubt(t, refused, "matches the face")
	wantAccounts(1)
	wantCause(t, problem(banktest.Try[wire.Record](o.desk, wire.PostRecord, wire.CustomerRef{Customer: refused.Customer.ID})), wire.UnknownCustomer)
	banktest.Must[wire.Enrolment](o.second, wire.PostReview, wire.Review{EnrolmentRef: refused.Ref})
	wantAccounts(1)

	agreed, overtaken := apply(), apply()
	wantStage(t, agreed.Approve(o.second), wire.StageDone)
	wantStage(t, overtaken.Approve(o.second), wire.StageStopped)
	wantAccounts(2)
	wantBalance(t, o.Rig, "applicant2", banktest.Balance)

	faceless := o.desk.Begin(banktest.Applicant(3)).Reach(wire.StageFace)
	wantStage(t, faceless.Do(wire.PostEnrolmentStop, faceless.Ref), wire.StageDone)
	o.wantFace("applicant3", "")
}

func TestACustomerWithNoFaceMakesAPasskeyAtEnrolment(t *testing.T) {
	w := pocket{world: newWorld(t, banktest.WithPages, func(s *config.Settings) { s.Question.Enabled = false })}
	w.key = w.Authenticator()
	next := w.KioskAt(fleet.Site{At: &bengaluru, Branch: w.home.Name})
	enrol := func(n int) *banktest.Enrolment {
		e := w.Console(w.home, wire.Operator).Begin(banktest.Applicant(n))
		return e.Do(wire.PostConsent, wire.Consent{EnrolmentRef: e.Ref}).Reach(wire.StageDone)
	}
	e, late := enrol(1), enrol(2)
	if !e.NeedsPasskey {
		t.Error("the console is not told that the customer has no third factor")
	}
	wantCause(t, problem(next.SignIn(t, "applicant1").Try(wire.PostFirstPasskey, e.Ref)), wire.UnknownEnrolment)
	wantCause(t, problem(w.signIn(w.home, nil).Try(wire.PostFirstPasskey, e.Ref)), wire.UnknownEnrolment)
	withFace := w.Console(w.home, wire.Operator).Begin(banktest.Applicant(3)).Give("a face")
	wantCause(t, problem(w.home.SignIn(t, "applicant3").Try(wire.PostFirstPasskey, withFace.Ref)), wire.BadRequest)
	v := w.home.SignIn(t, "applicant1").Do(wire.PostFirstPasskey, e.Ref)
	w.scanIn(v).sign(phone.Order{}).wantStage(wire.PhoneDone)
	wantCause(t, problem(v.Try(wire.PostFirstPasskey, e.Ref)), wire.BadRequest)

	w.GivePayee(e.Customer.ID, banktest.PayeeName, banktest.PayeeAccount, wire.Destination{OtherBank: true, IFSC: banktest.PayeeIFSC})
	v = next.SignIn(t, "applicant1").Reach(wire.StepChoose, 100_00).Do(wire.PostProof, byPasskey)
	w.scanIn(v).sign(phone.Order{})
	wantBalance(t, w.Rig, "applicant1", banktest.Balance-100_00)

	w.Clock.Advance(61 * time.Minute)
	wantCause(t, problem(w.home.SignIn(t, "applicant2").Try(wire.PostFirstPasskey, late.Ref)), wire.BadRequest)
}
