package bank_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/message"
	"trigate/internal/money"
	"trigate/internal/wire"
)

const sum = 500 * money.Unit

// start gives a bank and a signed-in customer, whose user name is sample1.
func start(t *testing.T, changes ...func(*config.Settings)) (*banktest.Rig, *banktest.Session) {
	t.Helper()
	t.Parallel()
	rig := banktest.Start(t, changes...)
	return rig, rig.Kiosk().SignIn(t, rig.Customer().Username)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// problem is the refusal of a call, or the zero Problem if it passed.
func problem[Reply any](_ Reply, err error) wire.Problem {
	if refusal, ok := errors.AsType[*wire.Problem](err); ok {
		return *refusal
	} else if err != nil {
		return wire.Problem{Cause: wire.Cause(err.Error())}
	}
	return wire.Problem{}
}

func wantCause(t testing.TB, got wire.Problem, want wire.Cause) {
	t.Helper()
	if got.Cause != want || want != "" && got.Message == "" {
		t.Fatalf("got %+v, want %q with a message", got, want)
	}
}

func wantBalance(t *testing.T, rig *banktest.Rig, username string, want money.Amount) {
	t.Helper()
	if got := rig.Profile(username).Balance; got != want {
		t.Errorf("balance of %s is %d, want %d", username, got, want)
	}
}

func TestBothRoutesPay(t *testing.T) {
	rig, v := start(t)
	first := *v.Reach(wire.StepPaid, sum).Receipt
	if first.Opening != banktest.Balance || first.Amount != sum || first.Closing != banktest.Balance-sum || !first.Paid.Equal(rig.Clock.Now()) {
		t.Errorf("receipt by face: %+v", first)
	}
	if v.SMS.To != banktest.Mobile || !strings.Contains(string(v.SMS.Text), "Rs 500.00 to account ending 0700 (Sample Payee)") {
		t.Errorf("SMS to %s: %s", v.SMS.To, string(v.SMS.Text))
	}

	if v.Reach(wire.StepAnswer, 2*sum).Question != banktest.Question {
		t.Errorf("question %q", v.Question)
	}
	v.Do(wire.PostAnswer, wire.Answer{Answer: "  ＳＡＭＰＬＥ hillschool "})
	code := strings.ToLower(string(v.RightOTP().Code))
	v.Do(wire.PostOTP, wire.OTPEntry{Code: wire.Secret(" " + code[:4] + "-" + code[4:] + "\n")})
	if v.Step != wire.StepPaid || len(v.Recent) != 2 || v.Recent[0].Opening != first.Closing || v.Recent[1].ID != first.ID {
		t.Errorf("after the question: %+v", v.Session)
	}
	wantBalance(t, rig, "sample1", banktest.Balance-3*sum)
}

func TestACustomerWithNoFaceCanPay(t *testing.T) {
	rig, other := start(t)
	customer, _ := rig.Faceless()
	v := other.Kiosk.SignIn(t, customer.Username).Reach(wire.StepSecondOTP, sum)
	v.Do(wire.PostOTP, v.RightOTP())
	wantBalance(t, rig, customer.Username, banktest.Balance-sum)
}

func TestPayeeAtThisBankIsCreditedOnceApproved(t *testing.T) {
	rig, v := start(t)
	other := rig.Customer()
	v.Do(wire.PostPayee, wire.NewPayee{Name: other.Name, Account: wire.AccountNumber(other.Account)})
	if waiting, err := rig.BackOffice.WaitingPayees(t.Context(), "", 10); err != nil || len(waiting) != 1 || waiting[0].Username != "sample1" {
		t.Fatalf("waiting: %v, %v", waiting, err)
	}
	rig.ApprovePayee(v.Payees[1].ID)
	v.Payees = v.Payees[1:]
	v.Reach(wire.StepPaid, banktest.Balance)
	wantBalance(t, rig, "sample1", 0)
	wantBalance(t, rig, other.Username, 2*banktest.Balance)
}

func TestRoutesOutOfOrder(t *testing.T) {
	rig, v := start(t)
	requests := []struct {
		route wire.Route
		body  any
		at    []wire.Step
	}{
		{wire.PostOTP, wire.OTPEntry{Code: "222222"}, []wire.Step{wire.StepOTP, wire.StepSecondOTP}},
		{wire.PostResend, nil, []wire.Step{wire.StepOTP, wire.StepSecondOTP}},
		{wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace}, []wire.Step{wire.StepChoose, wire.StepFace, wire.StepAnswer, wire.StepSecondOTP}},
		{wire.PostChallenge, nil, []wire.Step{wire.StepFace}},
		{wire.PostFace, wire.FaceVerdict{Matched: true}, nil},
		{wire.PostAnswer, wire.Answer{Answer: banktest.Answer}, []wire.Step{wire.StepAnswer}},
		{wire.PostPayee, wire.NewPayee{Name: "Sample", Account: "555555"}, []wire.Step{wire.StepAccount, wire.StepPaid}},
	}
	for _, step := range []wire.Step{wire.StepAccount, wire.StepOTP, wire.StepChoose, wire.StepFace, wire.StepAnswer, wire.StepSecondOTP, wire.StepPaid} {
		before := v.Reach(step, sum).Session
		for _, r := range requests {
			if slices.Contains(r.at, step) {
				continue
			}
			if got := problem(v.Try(r.route, r.body)); got.Cause != wire.OutOfOrder {
				t.Errorf("%s at %s: %+v", r.route, step, got)
			}
		}
		if after := v.Do(wire.GetSession, nil).Session; !reflect.DeepEqual(before, after) {
			t.Errorf("refusals at %s changed the session to %+v", step, after)
		}
	}
	wantBalance(t, rig, "sample1", banktest.Balance-sum)
}

func TestChangingTheAmountDropsEveryProof(t *testing.T) {
	rig, v := start(t)
	old := *v.Reach(wire.StepFace, sum)
	sameID := wire.NewTransfer{ID: v.Transfer.ID, Payee: v.Payees[0].ID, Amount: 9 * sum}
	wantCause(t, problem(v.Try(wire.PostTransfer, sameID)), wire.TransferUsed)

	for v.Reach(wire.StepOTP, 9*sum).RightOTP() == old.RightOTP() { // one time in a million
		continue
	}
	wantCause(t, problem(v.Try(wire.PostFace, old.Verdict(true))), wire.OutOfOrder)
	wantCause(t, problem(v.Try(wire.PostOTP, old.RightOTP())), wire.WrongOTP)
	v.Do(wire.PostOTP, v.RightOTP()).Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace})
	wantCause(t, problem(v.Try(wire.PostFace, old.Verdict(true))), wire.OutOfOrder)
	wantBalance(t, rig, "sample1", banktest.Balance)
}

func TestDailyLimitsStartAgainAtLocalMidnight(t *testing.T) {
	rig, v := start(t, func(s *config.Settings) {
		s.Limits.Rolling, s.Limits.Daily.Amount, s.Question.DailyLimit.Amount = false, 3*sum, sum
	})
	v.Reach(wire.StepSecondOTP, sum).Do(wire.PostOTP, v.RightOTP())
	if v.Reach(wire.StepChoose, 1); !slices.Equal(v.Proofs, []wire.Proof{wire.ProofFace}) {
		t.Errorf("proofs past the question's limit: %v", v.Proofs)
	}
	rig.Clock.Advance(12*time.Hour - time.Second)
	v = v.Kiosk.SignIn(t, "sample1")
	if got := problem(v.Try(wire.PostTransfer, v.NewTransfer(2*sum+1))); got.Cause != wire.OverDailyLimit || got.Allowed != 2*sum ||
		got.Until.Format(time.RFC3339) != "2030-03-05T00:00:00+05:30" {
		t.Errorf("before midnight: %+v", got)
	}
	rig.Clock.Advance(time.Second)
	v.Reach(wire.StepAnswer, sum).Reach(wire.StepPaid, 3*sum)
}

func TestAStatusEnquiryIsFinal(t *testing.T) {
	rig, v := start(t)
	settle := func(kiosk *banktest.Kiosk, id wire.TransferID) wire.TransferStatus {
		result, err := kiosk.TransferStatus(t.Context(), id)
		must(t, err)
		return result
	}
	late := v.NewTransfer(sum)
	if got := settle(v.Kiosk, late.ID); got != (wire.TransferStatus{}) {
		t.Errorf("an unknown transfer: %+v", got)
	}
	wantCause(t, problem(v.Try(wire.PostTransfer, late)), wire.TransferUsed)

	if got := settle(v.Kiosk, v.Reach(wire.StepFace, sum).Transfer.ID); got.Receipt != nil {
		t.Errorf("an open transfer: %+v", got)
	}
	wantCause(t, problem(v.Try(wire.PostFace, v.Verdict(true))), wire.OutOfOrder)

	other, id := rig.Kiosk(), v.Reach(wire.StepFace, sum).Transfer.ID
	settle(other, id) // must not cancel it
	v.Do(wire.PostFace, v.Verdict(true))
	if got := settle(other, id); got != (wire.TransferStatus{}) {
		t.Errorf("another kiosk learned %+v", got)
	}
	rig.Clock.Advance(48 * time.Hour)
	rig.Restart()
	if got := settle(v.Kiosk, id); !reflect.DeepEqual(got.Receipt, v.Receipt) {
		t.Errorf("a paid transfer: %+v", got)
	}
	wantBalance(t, rig, "sample1", banktest.Balance-sum)
}

func TestACustomerSessionEndsAfterFiveIdleMinutes(t *testing.T) {
	rig, used := start(t)
	unused := used.Kiosk.SignIn(t, "sample1")
	rig.Clock.Advance(5*time.Minute - time.Second)
	used.Do(wire.GetSession, nil)
	rig.Clock.Advance(time.Second)
	wantCause(t, problem(unused.Try(wire.GetSession, nil)), wire.NoSession)
	used.Do(wire.GetSession, nil)
	rig.Clock.Advance(5 * time.Minute)
	wantCause(t, problem(used.Try(wire.GetSession, nil)), wire.NoSession)
}

func TestACustomerSessionEndsHoweverBusyItIs(t *testing.T) {
	rig, v := start(t)
	for range 7 {
		rig.Clock.Advance(4 * time.Minute)
		v.Do(wire.GetSession, nil)
	}
	rig.Clock.Advance(2 * time.Minute)
	wantCause(t, problem(v.Try(wire.GetSession, nil)), wire.NoSession)
}

func TestALanguageHoldsForNotificationsOnlyAfterAPaidTransfer(t *testing.T) {
	w := newWorld(t)
	inHindi := wire.SignIn{Username: w.username, Password: banktest.Password, Language: "hi"}
	v := w.home.SignInWith(t, inHindi).Do(wire.PostPayee, wire.NewPayee{Name: "Sample One", Account: "111222333"})
	w.wantNext(message.SMS, "was added to your payees")
	if v.Reach(wire.StepPaid, 100); !strings.Contains(string(v.SMS.Text), "कोड से") {
		t.Errorf("the OTP came as %s", string(v.SMS.Text))
	}
	w.signIn(w.home, nil).Do(wire.PostPayee, wire.NewPayee{Name: "Sample Two", Account: "444555666"})
	w.wantNext(message.SMS, "लाभार्थियों में जोड़ा गया")
}
