package bank_test

import (
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/message"
	"trigate/internal/bank/simswap"
	"trigate/internal/bank/threats"
	"trigate/internal/bank/txn"
	"trigate/internal/sim/standin"
	"trigate/internal/wire"
	"trigate/models/risk"
)

var (
	bengaluru = wire.Position{Latitude: 12.9716, Longitude: 77.5946}
	mysuru    = wire.Position{Latitude: 12.2958, Longitude: 76.6394}
	delhi     = wire.Position{Latitude: 28.6139, Longitude: 77.2090}

	usualTyping = wire.Timings{187, 243, 161, 209, 331, 157, 273, 199}
	slowTyping  = wire.Timings{420, 510, 380, 460, 700, 350, 590, 430}
)

func adaptive(s *config.Settings) { s.Risk.Mode = risk.Adaptive }

// world is a bank with a mobile carrier and every channel, and a customer of its kiosk in Bengaluru.
type world struct {
	*banktest.Rig
	t        *testing.T
	services *banktest.Services
	home     *banktest.Kiosk
	username string
}

func newWorld(t *testing.T, changes ...func(*config.Settings)) world {
	t.Helper()
	t.Parallel()
	services := banktest.StartServices(t)
	rig := banktest.Start(t, append([]func(*config.Settings){services.Use, func(s *config.Settings) {
		s.Risk.SIMSwap, s.Risk.FraudDeskMail, s.OTP.ResendDelay.Duration = services.SIMSwap, "desk@example.com", 0
		s.Notifications[message.Paid] = nil
	}}, changes...)...)
	services.SetClock(rig.Clock.Now)
	w := world{rig, t, services, rig.KioskAt(fleet.Site{At: &bengaluru}), rig.Customer().Username}
	must(t, rig.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, rig.ID(w.username), w.home.Name))
	return w
}

func (w world) swapSIM() { w.services.SwapSIM(banktest.Mobile, w.Clock.Now().Add(-time.Hour)) }

func (w world) signIn(kiosk *banktest.Kiosk, typing wire.Timings) *banktest.Session {
	w.t.Helper()
	return kiosk.SignInWith(w.t, wire.SignIn{Username: w.username, Password: banktest.Password, Typing: typing})
}

// payAsUsual takes a day, and reports whether the OTP was waived.
func (w world) payAsUsual(kiosk *banktest.Kiosk) bool {
	w.t.Helper()
	w.Clock.Advance(24 * time.Hour)
	v := w.signIn(kiosk, usualTyping).Reach(wire.StepPaid, 100_00)
	return v.SMS.Text == ""
}

func (w world) wantNext(channel message.Channel, phrase string) standin.Message {
	w.t.Helper()
	for {
		if m := w.services.Next(channel); strings.Contains(m.Text, phrase) {
			return m
		}
	}
}

func lastDecision(t *testing.T, rig *banktest.Rig) database.Assessment {
	t.Helper()
	found, err := rig.Fraud.Latest(t.Context(), "", false, 1)
	must(t, err)
	return found[0]
}

func raised(findings []risk.Finding) string {
	var signals []string
	for _, f := range findings {
		if f.Status == risk.Raised {
			signals = append(signals, string(f.Signal))
		}
	}
	return strings.Join(signals, " ")
}

func (w world) wantDecision(score int, signals string) {
	w.t.Helper()
	if got := lastDecision(w.t, w.Rig); got.Score != score || raised(got.Findings) != signals {
		w.t.Fatalf("got %d: %s; want %d for %q", got.Score, got.Reason, score, signals)
	}
}

func (w world) wantStatus(signal risk.Signal, want risk.Status) {
	w.t.Helper()
	if got := lastDecision(w.t, w.Rig); (risk.Assessment{Findings: got.Findings}).Status(signal) != want {
		w.t.Fatalf("%s is not %s in %+v", signal, want, got.Findings)
	}
}

var byQuestion = wire.ProofChoice{Proof: wire.ProofQuestion}

func TestAStolenPasswordAndASwappedSIMMoveNoMoney(t *testing.T) {
	w := newWorld(t, adaptive, func(s *config.Settings) { s.Notifications[message.Blocked] = []message.Channel{message.SMS} })
	w.payAsUsual(w.home)
	w.swapSIM()

	thief := w.signIn(w.home, nil).Reach(wire.StepChoose, 100_00)
	w.wantDecision(40, "sim_swap")
	w.wantNext(message.Mail, "SIM card")
	wantCause(t, problem(thief.Try(wire.PostProof, byQuestion)), wire.ProofClosed)
	thief.Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace}).Do(wire.PostChallenge, nil)
	wantCause(t, problem(thief.Try(wire.PostFace, thief.Verdict(false))), wire.WrongFace)

	elsewhere := w.KioskAt(fleet.Site{At: &bengaluru})
	for range 2 {
		refusal := problem(elsewhere.TrySignIn(t.Context(), w.username, banktest.Password))
		if wantCause(t, refusal, wire.Declined); strings.ContainsAny(refusal.Message, "0123456789") || strings.Contains(refusal.Message, "SIM") {
			t.Errorf("the refusal gives the rules away: %s", refusal.Message)
		}
	}
	w.wantDecision(70, "sim_swap device")
	w.wantNext(message.Push, "We stopped an attempt")
	awaitMail := map[string]string{"desk@example.com": "score 70", banktest.Email: "We stopped an attempt"}
	for len(awaitMail) > 0 {
		m := w.services.Next(message.Mail)
		if phrase, wanted := awaitMail[m.To]; !wanted || !strings.Contains(m.Text, phrase) {
			t.Fatalf("unwanted or repeated mail: %+v", m)
		}
		delete(awaitMail, m.To)
	}
	wantBalance(t, w.Rig, w.username, banktest.Balance-100_00)

	w.Clock.Advance(72 * time.Hour)
	w.signIn(w.home, nil).Reach(wire.StepChoose, 100_00).Do(wire.PostProof, byQuestion)
}

func TestTheSIMIsCheckedBeforeEveryOTP(t *testing.T) {
	w := newWorld(t)
	answering, waiting := w.signIn(w.home, nil).Reach(wire.StepAnswer, 100), w.signIn(w.home, nil).Reach(wire.StepSecondOTP, 100)
	opening := w.signIn(w.home, nil)
	w.swapSIM()
	wantCause(t, problem(answering.Try(wire.PostAnswer, wire.Answer{Answer: banktest.Answer})), wire.ProofClosed)
	wantCause(t, problem(waiting.Try(wire.PostResend, nil)), wire.ProofClosed)
	wantCause(t, problem(waiting.Try(wire.PostOTP, waiting.RightOTP())), wire.OutOfOrder)
	w.wantDecision(40, "sim_swap")
	opening.Reach(wire.StepOTP, 100)
	w.wantDecision(40, "sim_swap")
}

func TestASourceThatFailsIsUnknownAndNeverClean(t *testing.T) {
	w := newWorld(t, adaptive, func(s *config.Settings) { s.Risk.SIMSwap.Timeout.Duration = time.Second })
	w.payAsUsual(w.home)
	v := w.signIn(w.home, usualTyping)
	for _, fault := range []standin.SIMFault{standin.SIMFaultDown, standin.SIMFaultSlow} {
		w.services.SetSIMFault(fault)
		if v.Reach(wire.StepOTP, 100_00); v.Step != wire.StepOTP || len(v.Proofs) != 1 {
			t.Errorf("at %s with %v", v.Step, v.Proofs)
		}
		w.wantStatus(risk.SIMSwap, risk.Unknown)
	}

	w.services.SetSIMFault(standin.SIMFaultNone)
	w.swapSIM()
	w.signIn(w.home, nil)
	w.services.SetSIMFault(standin.SIMFaultDown)
	w.signIn(w.home, nil)
	w.wantDecision(40, "sim_swap")
}

func TestAFeedOfSwapsCountsWhileItIsFresh(t *testing.T) {
	w := newWorld(t, func(s *config.Settings) { s.Risk.SIMSwap = simswap.Defaults() })
	feed := func(ages ...time.Duration) {
		var swaps []simswap.Swap
		for _, age := range ages {
			swaps = append(swaps, simswap.Swap{Mobile: banktest.Mobile, At: w.Clock.Now().Add(-age)})
		}
		_, err := w.Fraud.ImportSwaps(t.Context(), swaps)
		must(t, err)
	}
	for _, c := range []struct {
		change func()
		want   risk.Status
	}{
		{func() {}, risk.Unused},
		{func() { feed(73 * time.Hour) }, risk.Clean},
		{func() { w.Clock.Advance(27 * time.Hour) }, risk.Unknown},
		{func() { feed(71*time.Hour, 200*time.Hour) }, risk.Raised},
		{func() { feed(200 * time.Hour) }, risk.Raised},
		{func() { w.Clock.Advance(time.Hour) }, risk.Clean},
	} {
		c.change()
		w.signIn(w.home, nil)
		w.wantStatus(risk.SIMSwap, c.want)
	}
}

func TestOTPsGoByMailAloneAfterASwapIfTheBankAllowsIt(t *testing.T) {
	w := newWorld(t, func(s *config.Settings) { s.OTP.ByMail = true })
	w.swapSIM()
	v := w.signIn(w.home, nil).Reach(wire.StepOTP, 100)
	if v.SMS.Text != "" || v.OTP.CanCall {
		t.Fatalf("the phone is still used: %+v", v.OTP)
	}
	v.SMS.Text = wire.Secret(w.wantNext(message.Mail, "is your code").Text)
	v.Do(wire.PostOTP, v.RightOTP())
}

func TestTheStrictPolicyNeverWaivesAnOTP(t *testing.T) {
	w := newWorld(t)
	for range 3 {
		if w.payAsUsual(w.home) {
			t.Fatal("waived")
		}
	}
}

func TestARegularNeedsNoOTPUntilSomethingChanges(t *testing.T) {
	w := newWorld(t, adaptive)
	wantWaived := func(why string, kiosk *banktest.Kiosk, want ...bool) {
		t.Helper()
		for i := range want {
			if got := w.payAsUsual(kiosk); got != want[i] {
				t.Fatalf("%s, transfer %d: waived is %v; %s", why, i+1, got, lastDecision(t, w.Rig).Reason)
			}
		}
	}
	wantWaived("where they enrolled", w.home, false, true, true)
	wantWaived("at another kiosk", w.KioskAt(fleet.Site{At: &mysuru}), false, true)
	wantWaived("back home", w.home, false, true)
	_, err := w.BackOffice.RevokeDevices(t.Context(), txn.Actor{}, w.ID(w.username), w.home.Name)
	must(t, err)
	wantWaived("revoked", w.home, false, true)
	w.Clock.Advance(88 * 24 * time.Hour)
	wantWaived("expired", w.home, false, true)

	for why, change := range map[string]func(*wire.NewTransfer){
		"no token":    func(n *wire.NewTransfer) { n.DeviceToken = "" },
		"another's":   func(n *wire.NewTransfer) { n.DeviceToken = "0" + n.DeviceToken[1:] + "0" },
		"a large sum": func(n *wire.NewTransfer) { n.Amount = 9000_00 },
	} {
		v := w.signIn(w.home, usualTyping)
		transfer := v.NewTransfer(100_00)
		if change(&transfer); v.Do(wire.PostTransfer, transfer).Step != wire.StepOTP {
			t.Errorf("%s: at %s", why, v.Step)
		}
	}

	v := w.signIn(w.home, usualTyping).Reach(wire.StepOTP, 100_00)
	if !v.OTPWaived || v.Do(wire.PostProof, byQuestion).Step != wire.StepOTP || v.SMS.Text == "" {
		t.Errorf("the question's route did not bring the OTP back: at %s", v.Step)
	}
}

func TestPlaces(t *testing.T) {
	w := newWorld(t)
	near, far, van := w.KioskAt(fleet.Site{At: &mysuru}), w.KioskAt(fleet.Site{At: &delhi}), w.KioskAt(fleet.Site{Moves: true})
	at := func(kiosk *banktest.Kiosk, position *wire.Position) {
		kiosk.SignInWith(t, wire.SignIn{Username: w.username, Password: banktest.Password, Position: position})
	}
	at(w.home, &delhi) // a fixed kiosk's word is not taken
	w.wantDecision(0, "")
	w.signIn(near, nil)
	w.wantDecision(50, "device place") // 128 km in no time
	w.Clock.Advance(3 * time.Hour)
	w.signIn(near, nil)
	w.wantDecision(30, "device")
	for range 2 { // signing in does not make a place usual
		w.signIn(far, nil)
		w.wantDecision(50, "device place")
	}
	at(van, &delhi)
	w.wantDecision(50, "device place")
	at(van, nil)
	w.wantStatus(risk.Place, risk.Unknown)

	w.payAsUsual(far)
	w.signIn(far, nil)
	w.wantDecision(0, "")
}

func TestTypingIsLearnedOnlyFromVerifiedSessionsAndStoredEncrypted(t *testing.T) {
	w := newWorld(t)
	w.signIn(w.home, slowTyping).Reach(wire.StepFace, 100)
	w.signIn(w.home, usualTyping)
	w.wantStatus(risk.Behaviour, risk.Unknown)
	w.payAsUsual(w.home)
	w.signIn(w.home, slowTyping)
	w.wantDecision(20, "behaviour")
	w.signIn(w.home, usualTyping)
	w.wantStatus(risk.Behaviour, risk.Clean)
	w.signIn(w.home, nil)
	w.wantStatus(risk.Behaviour, risk.Unknown)
	if all := w.Stored() + w.Log(); strings.Contains(all, "187,243") || strings.Contains(all, "187 243") {
		t.Error("timings are stored or logged in the clear")
	}
}

func TestRegistrationsAreScored(t *testing.T) {
	w := newWorld(t)
	list(t, w.Rig, threats.Account, "666000666")
	other := w.KioskAt(fleet.Site{At: &bengaluru})
	w.signIn(other, nil).Do(wire.PostPayee, wire.NewPayee{Name: "Sample Mule", Account: "666000666"})
	waiting, err := w.BackOffice.WaitingPayees(t.Context(), "", 1)
	if must(t, err); waiting[0].Risk.Score != 40 {
		t.Errorf("got %+v", waiting[0].Risk)
	}

	c, id := w.Faceless()
	w.username = c.Username
	must(t, w.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, w.ID(c.Username), w.home.Name))
	face := wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForFace, Customer: id}
	w.swapSIM()
	wantCause(t, problem(banktest.Try[wire.Enrolment](w.Console(other, wire.Operator), wire.PostEnrolment, face)), wire.Declined)
	w.Clock.Advance(72 * time.Hour)
	second := w.Console(other, wire.Supervisor)
	desk := w.Console(other, wire.Operator)
	enrolment := desk.Begin(face).Give("a face")
	wantDoubt(t, enrolment, "the risk score is 30")
	enrolment.Approve(second)
	w.signIn(other, nil)
	w.wantDecision(20, "cooling")
	w.Clock.Advance(72 * time.Hour)
	second, desk = w.Console(other, wire.Supervisor), w.Console(other, wire.Operator)
	v := w.signIn(other, nil)
	w.wantDecision(0, "")

	w.services.SwapSIM("+918123456780", w.Clock.Now())
	change := wire.NewEnrolment{Purpose: wire.ForNumber, Customer: id, Mobile: "81234 56780"}
	wantDoubt(t, desk.Begin(change).Reach(wire.StageChecker), "the risk score is 40")
	change.Mobile = "81234 56781"
	desk.Begin(change).Reach(wire.StageChecker).Approve(second)
	if told := w.wantNext(message.SMS, "mobile number was changed"); told.To != string(banktest.Mobile) {
		t.Errorf("told %s", told.To)
	}
	wantCause(t, problem(v.Try(wire.GetSession, nil)), wire.NoSession)
	w.signIn(w.home, nil)
	w.wantDecision(60, "sim_swap cooling")
}
