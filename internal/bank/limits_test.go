package bank_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// wantOver checks that a transfer is refused with that cause and that much allowed. until is in the bank's zone, and empty for never.
func wantOver(t *testing.T, v *banktest.Session, amount money.Amount, cause wire.Cause, allowed money.Amount, until string) {
	t.Helper()
	got, gotUntil := problem(v.Try(wire.PostTransfer, v.NewTransfer(amount))), ""
	if !got.Until.IsZero() {
		gotUntil = got.Until.Format("2 Jan 15:04")
	}
	if got.Cause != cause || got.Allowed != allowed || gotUntil != until || !strings.Contains(got.Message, until) {
		t.Errorf("sending %s: got %+v, want %s with %s allowed until %q", amount.Decimal(), got, cause, allowed.Decimal(), until)
	}
}

func payByQuestion(v *banktest.Session, amount money.Amount) {
	v.Reach(wire.StepSecondOTP, amount).Do(wire.PostOTP, v.RightOTP())
}

func TestANewBanksDailyLimitRollsAcrossMidnight(t *testing.T) {
	rig, v := start(t, func(s *config.Settings) { s.Limits.Daily.Amount = 3 * sum })
	v.Reach(wire.StepPaid, sum)
	rig.Clock.Advance(12*time.Hour - 90*time.Second)
	v.Kiosk.SignIn(t, "sample1").Reach(wire.StepPaid, 2*sum)
	rig.Clock.Advance(2 * time.Minute)
	v = v.Kiosk.SignIn(t, "sample1")
	wantOver(t, v, sum, wire.OverDailyLimit, 0, "5 Mar 12:00")
	wantOver(t, v, sum+1, wire.OverDailyLimit, 0, "5 Mar 23:59")
	wantOver(t, v, 3*sum+1, wire.OverDailyLimit, 0, "")

	rig.Clock.Advance(12*time.Hour - 30*time.Second - time.Millisecond)
	v = v.Kiosk.SignIn(t, "sample1")
	wantOver(t, v, sum, wire.OverDailyLimit, 0, "5 Mar 12:00")
	rig.Clock.Advance(time.Millisecond)
	v.Reach(wire.StepPaid, sum)
}

func TestTheQuestionsLimitRollsAndIsRefusedBeforeAnyOTP(t *testing.T) {
	rig, v := start(t, func(s *config.Settings) { s.Question.DailyLimit.Amount, s.OTP.PerHour = 2*sum, 2 })
	faceless, _ := rig.Faceless()
	payByQuestion(v.Kiosk.SignIn(t, faceless.Username), sum)
	rig.Clock.Advance(13 * time.Hour)
	v = v.Kiosk.SignIn(t, faceless.Username)
	wantOver(t, v, sum+1, wire.OverQuestionLimit, sum, "5 Mar 12:00")
	wantOver(t, v, 2*sum+1, wire.OverQuestionLimit, sum, "")
	payByQuestion(v, sum) // this takes both of the hour's OTPs
}

func TestNoOTPIsSentWhenNoThirdFactorIsLeft(t *testing.T) {
	w := newWorld(t)
	faceless, id := w.Faceless()
	w.username = faceless.Username
	must(t, w.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, id, w.home.Name))
	wantRefused := func(kiosk *banktest.Kiosk, want wire.Cause) {
		t.Helper()
		v := w.signIn(kiosk, nil)
		wantCause(t, problem(v.Try(wire.PostTransfer, v.NewTransfer(sum))), want)
		wantCause(t, problem(v.Try(wire.PostRenewal, nil)), want)
		if v.Do(wire.GetSession, nil).Step != wire.StepAccount {
			t.Errorf("the session is at %s", v.Step)
		}
	}
	wantRefused(w.KioskAt(fleet.Site{Branch: "another", At: &bengaluru}), wire.StrongProofNeededHere)

	underWay := w.signIn(w.home, nil).Reach(wire.StepOTP, sum)
	w.swapSIM()
	wantCause(t, problem(underWay.Try(wire.PostResend, nil)), wire.StrongProofNeeded)
	wantRefused(w.home, wire.StrongProofNeeded)

	facts, err := w.DB.Read(t.Context()).Facts(id, database.FactsQuery{})
	if must(t, err); facts.OTPs != 1 {
		t.Errorf("%d OTPs were sent, want only the one from before the swap", facts.OTPs)
	}
}

func TestAPasskeySignInRevealsNeitherTheBalanceNorTheLimits(t *testing.T) {
	w := newPocket(t)
	w.startCooling()
	w.signIn(w.home, nil).Reach(wire.StepPaid, 4000_00)
	// seen is all that the phone and the kiosk are told of an order before the face has matched.
	seen := func(amount string) (*banktest.Session, string) {
		h, order := w.ordering()
		order.Amount = amount
		h.sign(order)
		reply, err := w.tryBegin(w.home, w.welcome().ID)
		must(t, err)
		v := w.home.Resume(t, reply)
		reply.Session.Transfer.ID = ""
		shown, err := json.Marshal([]any{h.do("look", wire.Done{}).View, reply.Session})
		must(t, err)
		return v, string(shown)
	}
	v, payable := seen("1000")
	v.Do(wire.DeleteSession, nil)
	for _, amount := range []string{"1001", "46001"} {
		v, got := seen(amount)
		if got != payable {
			t.Errorf("for %s: %s\nfor an amount that can be paid: %s", amount, got, payable)
		}
		wantCause(t, problem(v.Do(wire.PostChallenge, nil).Try(wire.PostFace, v.Verdict(true))), wire.OverCoolingLimit)
	}
	wantBalance(t, w.Rig, w.username, banktest.Balance-4000_00)
}
