package auth

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/money"
	"trigate/internal/wire"
)

func newMachine(t *testing.T) Machine {
	t.Helper()
	key, err := secrets.ParseKey(secrets.NewKeyFile())
	if err != nil {
		t.Fatal(err)
	}
	return Machine{Key: key, Random: rand.NewChaCha8([32]byte{}), Rules: Rules{
		FirstWindow: 45 * time.Second, SecondWindow: time.Minute, MaxDelivery: time.Minute, Resends: 1, OTPsPerHour: 20,
		Transports: []wire.Transport{wire.TransportModem, wire.TransportGateway}, Calls: true, CallWindow: 50 * time.Second,
		TransferLimit: 1000, DailyLimit: 2000, QuestionRoute: true, QuestionLimit: 500, Moves: 2, Currency: money.INR,
	}}
}

func newFacts() Facts {
	return Facts{Now: time.Unix(1e9, 0), Session: "session", Face: 1, FaceTriesLeft: 5, HasPasskey: true, HasQuestion: true, Balance: 5000,
		Payees: []wire.Payee{{ID: "approved", Approved: true}, {ID: "other", Approved: true}, {ID: "waiting"}}}
}

func apply(t *testing.T, m Machine, s State, f Facts, e Event) Outcome {
	t.Helper()
	out, err := m.Apply(s, f, e)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func cause(out Outcome) wire.Cause {
	if out.Refusal == nil {
		return ""
	}
	return out.Refusal.Cause
}

func TestAnOTPIsBoundToWhatItApproves(t *testing.T) {
	m := newMachine(t)
	opened := apply(t, m, SignedIn(), newFacts(), Open{ID: "T", Payee: "approved", Amount: 100})
	for name, change := range map[string]func(*State, *Facts){
		"nothing":  func(*State, *Facts) {},
		"session":  func(_ *State, f *Facts) { f.Session = "another" },
		"transfer": func(s *State, _ *Facts) { s.Transfer.ID = "U" },
		"payee":    func(s *State, _ *Facts) { s.Transfer.Payee.ID = "other" },
		"amount":   func(s *State, _ *Facts) { s.Transfer.Amount++ },
	} {
		state, facts, want := opened.State, newFacts(), wire.WrongOTP
		if change(&state, &facts); name == "nothing" {
			want = ""
		}
		if got := cause(apply(t, m, state, facts, EnterOTP{Code: opened.Issued})); got != want {
			t.Errorf("changing %s gives %q, want %q", name, got, want)
		}
	}
}

func TestAnOTPCannotBeForgedWithoutTheBanksKey(t *testing.T) {
	bank, forger := newMachine(t), newMachine(t)
	forged := apply(t, forger, SignedIn(), newFacts(), Open{ID: "T", Payee: "approved", Amount: 100})
	if got := cause(apply(t, bank, forged.State, newFacts(), EnterOTP{Code: forged.Issued})); got != wire.WrongOTP {
		t.Errorf("an OTP that was stored under another key gives %q", got)
	}
}

func TestTheWindowOpensAtTheFirstReportUpToACap(t *testing.T) {
	m := newMachine(t)
	for reported, expires := range map[time.Duration]time.Duration{0: 45, 30: 75, 60: 105, 90: 105} {
		facts := newFacts()
		began := facts.Now
		out := apply(t, m, SignedIn(), facts, Open{ID: "T", Payee: "approved", Amount: 100})
		state := out.State
		for _, at := range []time.Duration{reported, reported + 10} {
			facts.Now = began.Add(at * time.Second)
			state = apply(t, m, state, facts, ModemDelivery{Message: state.OTP.Message, Delivery: wire.DeliverySent}).State
		}
		for early, want := range map[time.Duration]wire.Cause{time.Millisecond: "", 0: wire.OTPExpired} {
			facts.Now = began.Add(expires*time.Second - early)
			if got := cause(apply(t, m, state, facts, EnterOTP{Code: out.Issued})); got != want {
				t.Errorf("reported at %d s, entered %v before %d s: %q", reported, early, expires, got)
			}
		}
	}
}

func TestTheLastProofChecksTheTransferAgain(t *testing.T) {
	for want, change := range map[wire.Cause]func(*Machine, *Facts){
		wire.LowBalance:        func(_ *Machine, f *Facts) { f.Balance = 99 },
		wire.OverLimit:         func(m *Machine, _ *Facts) { m.Rules.TransferLimit = 99 },
		wire.OverQuestionLimit: func(_ *Machine, f *Facts) { f.Debits = []Debit{{At: f.Now, Amount: 401, ByQuestion: true}} },
		wire.PayeeWaiting:      func(_ *Machine, f *Facts) { f.Payees[0].Approved = false },
		wire.ProofClosed:       func(m *Machine, _ *Facts) { m.Rules.QuestionRoute = false },
		wire.Locked:            func(_ *Machine, f *Facts) { f.Failures.Password = Tries },
	} {
		m, facts := newMachine(t), newFacts()
		out := apply(t, m, SignedIn(), facts, Open{ID: "T", Payee: "approved", Amount: 100})
		for _, event := range []Event{EnterOTP{Code: out.Issued}, Choose{Proof: wire.ProofQuestion}, GiveAnswer{Right: true}} {
			out = apply(t, m, out.State, facts, event)
		}
		if len(out.Issued) != 8 || strings.ContainsAny(string(out.Issued), "0O1IL") {
			t.Errorf("second OTP %q", string(out.Issued))
		}
		change(&m, &facts)
		if out = apply(t, m, out.State, facts, EnterOTP{Code: out.Issued}); cause(out) != want || out.PayBy != "" || out.Cancelled != "T" {
			t.Errorf("want %s and a cancelled transfer, got %+v", want, out)
		}
	}
}

func TestCounts(t *testing.T) {
	for _, c := range []struct {
		before Failures
		factor Factor
		right  bool
		after  Failures
		want   string
	}{
		{Failures{}, Password, false, Failures{Password: 1}, "wrong_password 2"},
		{Failures{Password: 2, Face: 2}, Password, true, Failures{Face: 2}, ""},
		{Failures{Face: 2, Answer: 1}, Answer, false, Failures{Face: 2, Answer: 2}, "wrong_answer 1"},
		{Failures{Face: 2}, Face, false, Failures{Face: 3}, "locked 0"},
		{Failures{Face: 3}, Face, true, Failures{Face: 3}, "locked 0"},
		{Failures{SecondOTP: 2}, FirstOTP, false, Failures{FirstOTP: 1, SecondOTP: 2}, "locked 0"},
		{Failures{FirstOTP: 1, SecondOTP: 1}, FirstOTP, true, Failures{SecondOTP: 1}, ""},
		{Failures{FirstOTP: 1, SecondOTP: 1}, SecondOTP, true, Failures{}, ""},
	} {
		after, refusal := c.before.After(c.factor, c.right)
		got := ""
		if refusal != nil {
			got = fmt.Sprint(refusal.Cause, " ", refusal.TriesLeft)
		}
		if after != c.after || got != c.want {
			t.Errorf("%+v: got %+v, %q", c, after, got)
		}
	}
}
