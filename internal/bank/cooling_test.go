package bank_test

import (
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/bank/web/phone"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/risk"
)

const coolingLimit = 5000 * money.Unit

// startCooling begins the customer's cooling period, as a new face or secret question would.
func (w world) startCooling() {
	w.t.Helper()
	must(w.t, w.ForCustomer(w.t.Context(), txn.Actor{}, w.ID(w.username), w.Fraud.StartCooling))
}

// resetPassword has the bank reset the customer's password, and returns a sign-in with the temporary one.
func (w world) resetPassword() wire.SignIn {
	w.t.Helper()
	must(w.t, w.Enrol.ResetNow(w.t.Context(), txn.Actor{}, w.ID(w.username)))
	return wire.SignIn{Username: w.username, Password: w.temporaryPassword()}
}

func TestACoolingPeriodHoldsAllTransfersUnderOneLowLimit(t *testing.T) {
	w := newWorld(t)
	w.signIn(w.home, nil).Reach(wire.StepPaid, 2*coolingLimit) // this was before, and does not count
	w.startCooling()
	v := w.signIn(w.home, nil).Reach(wire.StepPaid, coolingLimit-sum)
	w.wantDecision(20, "cooling")
	if reason := lastDecision(t, w.Rig).Reason; !strings.Contains(reason, "a cooling period") {
		t.Errorf("the reason is %q", reason)
	}
	wantOver(t, v, sum+1, wire.OverCoolingLimit, sum, "7 Mar 12:00")

	// Two transfers that each fit cannot both be paid.
	other := w.signIn(w.home, nil).Reach(wire.StepFace, sum)
	v.Reach(wire.StepPaid, sum)
	wantCause(t, problem(other.Try(wire.PostFace, other.Verdict(true))), wire.OverCoolingLimit)

	// A new period gives no fresh allowance while the earlier payments count.
	w.Clock.Advance(48 * time.Hour)
	w.startCooling()
	v = w.signIn(w.home, nil)
	wantOver(t, v, coolingLimit, wire.OverCoolingLimit, 0, "7 Mar 12:00")
	wantOver(t, v, coolingLimit+1, wire.OverCoolingLimit, 0, "9 Mar 12:00")
	w.Clock.Advance(72 * time.Hour)
	w.signIn(w.home, nil).Reach(wire.StepPaid, 2*coolingLimit)
	w.wantStatus(risk.Cooling, risk.Unknown)
}

func TestTheAdaptivePolicyWaivesNothingInACoolingPeriod(t *testing.T) {
	w := newWorld(t, adaptive, func(s *config.Settings) { s.Risk.Points.Cooling = 0 })
	for range 3 {
		w.payAsUsual(w.home)
	}
	if !w.payAsUsual(w.home) {
		t.Fatal("a habitual transfer needed its OTP")
	}
	if w.startCooling(); w.payAsUsual(w.home) {
		t.Error("the OTP was waived")
	}
}

func TestACustomerWithOnlyTheQuestionChoosesAPasswordAtTheirBranchAndThePeriodBeginsAgain(t *testing.T) {
	// With these points, the cooling period by itself is a step-up.
	w := newWorld(t, func(s *config.Settings) { s.Risk.Points.Cooling = 30 })
	faceless, id := w.Faceless()
	w.username = faceless.Username
	must(t, w.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, id, w.home.Name))
	temporary := w.resetPassword()
	w.Clock.Advance(23 * time.Hour)

	away := w.KioskAt(fleet.Site{Branch: "another", At: &bengaluru})
	wantCause(t, problem(away.TrySignIn(t.Context(), w.username, temporary.Password)), wire.StrongProofNeededHere)
	v := w.home.SignInWith(t, temporary) // the refusal did not spend it
	w.wantDecision(30, "cooling")
	if v.Customer.Balance != 0 || v.Customer.LeftToday != 0 || v.Limits != nil {
		t.Errorf("a temporary password shows %+v", v.Session)
	}
	for _, amount := range []money.Amount{1, banktest.Balance + 1} {
		wantCause(t, problem(v.Try(wire.PostTransfer, orderFor("any", amount))), wire.OutOfOrder)
	}
	v.Do(wire.PostProof, byQuestion).Do(wire.PostAnswer, wire.Answer{Answer: banktest.Answer}).Do(wire.PostOTP, v.RightOTP())
	v.Do(wire.PostPassword, wire.NewPassword{Password: "marigold monsoon bicycle"})
	wantOver(t, v, coolingLimit+1, wire.OverCoolingLimit, coolingLimit, "8 Mar 11:00")
	payByQuestion(v, coolingLimit)
}

func TestPasskeysAreReviewedAfterAChangeAndANewOneWaitsForThePeriodsEnd(t *testing.T) {
	w := newPocket(t)
	if w.signIn(w.home, nil).ReviewPasskeys {
		t.Error("a review is asked for with no change")
	}
	w.startCooling()
	w.wantNext(message.SMS, "Your passkeys still work")
	w.signIn(w.home, nil) // as at a kiosk of the first release, which shows no review
	v := w.signIn(w.home, nil)
	if !v.ReviewPasskeys || v.Do(wire.PostPasskeyReview, nil).ReviewPasskeys || w.signIn(w.home, nil).ReviewPasskeys {
		t.Error("the review was not asked for until it was done, and then no more")
	}

	w.key = w.Authenticator()
	w.scanIn(w.reachNewPasskey()).sign(phone.Order{}).wantStage(wire.PhoneDone)
	w.Clock.Advance(24 * time.Hour)
	w.startCooling()
	if !w.signIn(w.home, nil).ReviewPasskeys {
		t.Error("a second change asks for no review")
	}
	w.Clock.Advance(72*time.Hour - time.Second)
	h := w.scan(w.welcome)
	wantCause(t, h.try("answer", h.answer(w.key, phone.Order{})), wire.WrongPasskey)
	w.Clock.Advance(time.Second)
	h.sign(phone.Order{}).wantStage(wire.PhoneOrder)
}
