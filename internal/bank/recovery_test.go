package bank_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// facesBranch is the branch whose kiosks hold the face of a sample customer.
var facesBranch = fleet.Site{Branch: "elsewhere"}

func beginRecovery(t *testing.T, kiosk *banktest.Kiosk, username string) wire.RecoveryOTP {
	t.Helper()
	awaited, err := bankclient.Call[wire.RecoveryOTP](t.Context(), kiosk.Client, wire.PostRecovery, "", wire.Recovery{Username: username})
	must(t, err)
	return awaited
}

func enterRecoveryOTP(t *testing.T, kiosk *banktest.Kiosk, text string) (wire.Reply, error) {
	code, _, _ := strings.Cut(text, " ")
	return bankclient.Call[wire.Reply](t.Context(), kiosk.Client, wire.PostRecoveryOTP, "", wire.RecoveryEntry{Code: wire.Secret(code)})
}

// lockedAtHome gives a bank with no gateway, and the kiosk at which sample1 has signed in and then been locked.
func lockedAtHome(t *testing.T, changes ...func(*config.Settings)) (*banktest.Rig, *banktest.Kiosk) {
	t.Helper()
	t.Parallel()
	rig := banktest.Start(t, changes...)
	home := rig.KioskAt(facesBranch)
	home.SignIn(t, rig.Customer().Username)
	lock(t, home, "sample1")
	return rig, home
}

// reachRecoveryFace passes the OTP of sample1's recovery, which the kiosk's modem sends, and draws a challenge.
func reachRecoveryFace(t *testing.T, kiosk *banktest.Kiosk) *banktest.Session {
	t.Helper()
	sms := beginRecovery(t, kiosk, "sample1").SMS
	if sms == nil {
		t.Fatal("the recovery has no OTP")
	}
	reply, err := enterRecoveryOTP(t, kiosk, string(sms.Text))
	must(t, err)
	return kiosk.Resume(t, reply).Do(wire.PostChallenge, nil)
}

func wantDecoy(t *testing.T, kiosk *banktest.Kiosk, why string) {
	t.Helper()
	if beginRecovery(t, kiosk, "sample1").SMS != nil {
		t.Errorf("an OTP was sent although %s", why)
	}
}

func TestALockedCustomerRecoversWithAnOTPAndTheFaceAndStillNeedsThePassword(t *testing.T) {
	rig, home := lockedAtHome(t)
	if got := problem(home.TrySignIn(t.Context(), "sample1", banktest.Password)); got.Cause != wire.Locked || !got.MayRecover {
		t.Fatalf("got %+v", got)
	}
	v := reachRecoveryFace(t, home)
	wantCause(t, problem(v.Try(wire.PostFace, v.Verdict(false))), wire.WrongFace)
	wantCause(t, problem(home.TrySignIn(t.Context(), "sample1", banktest.Password)), wire.Locked)
	wantCause(t, problem(v.Try(wire.GetTemplate, nil)), wire.OutOfOrder)
	wantCause(t, problem(v.Try(wire.PostProof, byQuestion)), wire.OutOfOrder)

	v.Do(wire.PostChallenge, nil).Do(wire.PostFace, v.Verdict(true))
	if v.Step != wire.StepUnlocked || v.Customer != (wire.Customer{ID: rig.ID("sample1")}) || len(v.Payees) > 0 {
		t.Fatalf("the kiosk is shown %+v", v.Session)
	}
	for route, body := range map[wire.Route]any{
		wire.GetStatement: nil, wire.PostRenewal: nil, wire.PostPassword: wire.NewPassword{Password: "a thief's own words"},
		wire.PostTransfer: orderFor("any", sum), wire.PostChallenge: nil,
	} {
		wantCause(t, problem(v.Try(route, body)), wire.OutOfOrder)
	}
	wantTexts(t, home, "was locked", "was unlocked with a code and a face check")
	wantCases(t, rig, database.CaseLock, 1)
	home.SignIn(t, "sample1").Reach(wire.StepPaid, sum)
}

func TestAKioskThatLiesAboutFacesGainsThreeGuessesByRecovery(t *testing.T) {
	rig, home := lockedAtHome(t)
	first, spare := reachRecoveryFace(t, home), reachRecoveryFace(t, home)
	unused := beginRecovery(t, home, "sample1").SMS
	first.Do(wire.PostFace, first.Verdict(true))
	wantCause(t, problem(spare.Try(wire.PostFace, spare.Verdict(true))), wire.NoSession)
	lock(t, home, "sample1")
	wantCause(t, problem(enterRecoveryOTP(t, home, string(unused.Text))), wire.Locked)
	rig.Clock.Advance(30 * 24 * time.Hour)
	wantDecoy(t, home, "the password has not been right since the last recovery")

	rig.Unlock("sample1")
	home.SignIn(t, "sample1")
	lock(t, home, "sample1")
	reachRecoveryFace(t, home)
}

func TestARecoverysOTPsAreCappedAndEachHasThreeTries(t *testing.T) {
	rig, home := lockedAtHome(t)
	guessed := &banktest.Session{SMS: *beginRecovery(t, home, "sample1").SMS}
	guess := func(int) wire.Problem { return problem(enterRecoveryOTP(t, home, string(guessed.WrongOTP().Code))) }
	wantCounts(t, together(8, guess), map[wire.Cause]int{wire.WrongOTP: 2, wire.Locked: 1, wire.OTPExpired: 5})
	wantCause(t, problem(enterRecoveryOTP(t, home, string(guessed.SMS.Text))), wire.OTPExpired)

	once := string(beginRecovery(t, home, "sample1").SMS.Text)
	wantCause(t, problem(enterRecoveryOTP(t, rig.KioskAt(facesBranch), once)), wire.OTPExpired)
	wantCause(t, problem(enterRecoveryOTP(t, home, once)), "")
	wantCause(t, problem(enterRecoveryOTP(t, home, once)), wire.OTPExpired)

	late := beginRecovery(t, home, "sample1")
	rig.Clock.Advance(late.ExpiresIn.Duration())
	wantCause(t, problem(enterRecoveryOTP(t, home, string(late.SMS.Text))), wire.OTPExpired)
	wantDecoy(t, home, "three have gone this week")
	rig.Clock.Advance(7 * 24 * time.Hour)
	reachRecoveryFace(t, home)
}

func TestRecoveryIsOnlyForAKioskThatHoldsAllThatItNeeds(t *testing.T) {
	rig, home := lockedAtHome(t)
	wantDecoy(t, rig.KioskAt(facesBranch), "the kiosk never had the number")
	rig.Unlock("sample1")
	wantDecoy(t, home, "the customer is not locked")
	visited := rig.KioskAt(fleet.Site{Branch: "another"})
	visited.SignIn(t, "sample1")
	lock(t, home, "sample1")
	wantDecoy(t, visited, "the kiosk does not hold the face")
	rig.Clock.Advance(time.Minute)
	rig.Update(func(tx database.Tx) error { return tx.SetMobile(rig.ID("sample1"), "+918123456780", rig.Clock.Now()) })
	wantDecoy(t, home, "the number has changed since the kiosk had it")
}

func TestRecoveryLiftsNoFreezeAndReopensNoFaceRoute(t *testing.T) {
	rig, home := lockedAtHome(t)
	id := rig.ID("sample1")
	v := reachRecoveryFace(t, home)
	must(t, rig.BackOffice.Freeze(t.Context(), txn.Actor{}, id))
	if _, err := v.Try(wire.PostFace, v.Verdict(true)); err == nil {
		t.Error("a frozen customer recovered")
	}
	wantDecoy(t, home, "the customer is frozen")
	must(t, rig.BackOffice.Unfreeze(t.Context(), txn.Actor{}, id))

	// Wrong faces end the recovery before they could lock the face.
	v = reachRecoveryFace(t, home)
	wantCause(t, problem(v.Try(wire.PostFace, v.Verdict(false))), wire.WrongFace)
	wantCause(t, problem(v.Do(wire.PostChallenge, nil).Try(wire.PostFace, v.Verdict(false))), wire.Locked)
	wantDecoy(t, home, "only one wrong face is left")

	rig.Unlock("sample1")
	abandonFaceTries(t, home, 5)
	lock(t, home, "sample1")
	wantDecoy(t, home, "the face route is closed")
}

func TestARecoveryShowsTheKioskNothingOfAUserNameAndKeepsItsOTPFromTheModem(t *testing.T) {
	w := newWorld(t)
	kiosk := w.KioskAt(facesBranch)
	faceless, _ := w.Faceless()
	// transcript is all that the kiosk sees of one name, without the customer's phone.
	transcript := func(username string) string {
		lock(t, kiosk, username)
		seen := fmt.Sprintf("%+v %+v", problem(kiosk.TrySignIn(t.Context(), username, banktest.Password)), beginRecovery(t, kiosk, username))
		wrong := "000000"
		if username == w.username && strings.HasPrefix(w.wantNext(message.SMS, "code to unlock").Text, wrong) {
			wrong = "111111"
		}
		for _, code := range []string{"12", wrong, wrong, wrong, wrong} {
			seen += fmt.Sprintf("\n%+v", problem(enterRecoveryOTP(t, kiosk, code)))
		}
		return seen
	}
	unknown := transcript("nobody")
	for _, username := range []string{w.username, faceless.Username} {
		if known := transcript(username); known != unknown {
			t.Errorf("for %s:\n%s\nfor an unknown name:\n%s", username, known, unknown)
		}
	}

	beginRecovery(t, kiosk, w.username)
	reply, err := enterRecoveryOTP(t, kiosk, w.wantNext(message.SMS, "code to unlock").Text)
	must(t, err)
	v := kiosk.Resume(t, reply)
	v.Do(wire.PostChallenge, nil).Do(wire.PostFace, v.Verdict(true))
	w.wantNext(message.SMS, "was unlocked")
}

func TestABankCanTurnRecoveryOff(t *testing.T) {
	_, home := lockedAtHome(t, func(s *config.Settings) { s.Limits.RecoveryOTPsPerWeek = 0 })
	if problem(home.TrySignIn(t.Context(), "sample1", banktest.Password)).MayRecover {
		t.Error("recovery is offered")
	}
	wantCause(t, problem(bankclient.Call[wire.RecoveryOTP](t.Context(), home.Client, wire.PostRecovery, "", wire.Recovery{Username: "sample1"})), wire.Locked)
}
