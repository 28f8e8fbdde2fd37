package station_test

import (
	"errors"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/fleet"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/money"
	"trigate/internal/wire"
)

const amount = 100 * money.Unit

// rig is one kiosk of a real bank, and a customer who has one payee and no face.
type rig struct {
	closeReopened func() // nil until reopen
	*stationtest.Kiosk
	t        *testing.T
	bank     *banktest.Rig
	username string
	customer wire.CustomerID
}

// start runs the test in parallel. The bank asks for no head turns unless a change says so.
func start(t *testing.T, changes ...func(*config.Settings)) *rig {
	t.Helper()
	t.Parallel()
	return startAt(t, banktest.Start(t, append([]func(*config.Settings){quickRules}, changes...)...))
}

func quickRules(s *config.Settings) {
	s.Face.Moves = 0
	s.OTP.ResendDelay.Duration = 0
}

func startAt(t *testing.T, bank *banktest.Rig) *rig {
	t.Helper()
	r := &rig{t: t, bank: bank}
	customer, id := r.bank.Faceless()
	r.username, r.customer = customer.Username, id
	r.Kiosk = stationtest.Start(t, r.bank.KioskAt(fleet.Site{Branch: "Main Road"}).Files)
	return r
}

// at returns the same bank and customer, at a new kiosk of the branch.
func (r *rig) at(branch string) *rig {
	other := *r
	other.closeReopened = nil
	other.Kiosk = stationtest.Start(r.t, r.bank.KioskAt(fleet.Site{Branch: branch}).Files)
	return &other
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) wantError(err, want error) {
	r.t.Helper()
	if !errors.Is(err, want) {
		r.t.Fatalf("got %v, want %v", err, want)
	}
}

func (r *rig) wantRefusal(err error, want wire.Cause) {
	r.t.Helper()
	if wire.CauseOf(err) != want {
		r.t.Fatalf("got %v, want the refusal %s", err, want)
	}
}

func (r *rig) wantStep(session *station.Session, want wire.Step) {
	r.t.Helper()
	if got := session.State().Step; got != want {
		r.t.Fatalf("the session is at %q, want %q", got, want)
	}
}

// wantBalance asks the bank, from a kiosk of its own.
func (r *rig) wantBalance(want money.Amount) {
	r.t.Helper()
	if got := r.bank.Kiosk().SignIn(r.t, r.username).Customer.Balance; got != want {
		r.t.Fatalf("the balance is %v, want %v", got, want)
	}
}

func (r *rig) signIn() *station.Session {
	r.t.Helper()
	session, err := r.SignIn(r.t.Context(), wire.SignIn{Username: r.username, Password: banktest.Password})
	r.must(err)
	return session
}

func (r *rig) signInOperator(s *station.Station) *station.StaffSession {
	r.t.Helper()
	staff, err := s.SignInStaff(r.t.Context(), r.bank.Member(wire.Operator).SignIn(0))
	r.must(err)
	return staff
}

func (r *rig) enrolFace() {
	r.t.Helper()
	r.EnrolFace(r.bank, r.customer, stationtest.Customer)
}

func (r *rig) beginTransfer(session *station.Session) error {
	return session.BeginTransfer(r.t.Context(), session.State().Payees[0].ID, amount, "")
}

func (r *rig) awaitDelivery(session *station.Session, want wire.Delivery) {
	r.t.Helper()
	r.Eventually("an OTP that is "+string(want), func() bool {
		otp := session.State().OTP
		return otp != nil && otp.Delivery == want
	})
}

// nextOTP returns an OTP once the bank has heard that it was sent, after which the session makes no more requests.
func (r *rig) nextOTP(session *station.Session) wire.Secret {
	r.t.Helper()
	otp := r.Modem.NextOTP()
	r.awaitDelivery(session, wire.DeliverySent)
	return otp
}

// reachThirdFactor opens a transfer, and gives its first OTP.
func (r *rig) reachThirdFactor(session *station.Session) {
	r.t.Helper()
	r.must(r.beginTransfer(session))
	r.must(session.EnterOTP(r.t.Context(), r.nextOTP(session)))
}

// reachLastFactor opens a transfer, and returns the OTP that would pay it.
func (r *rig) reachLastFactor(session *station.Session) wire.Secret {
	r.t.Helper()
	r.reachThirdFactor(session)
	return r.answerQuestion(session)
}

func (r *rig) answerQuestion(session *station.Session) wire.Secret {
	r.t.Helper()
	r.must(session.ChooseProof(r.t.Context(), wire.ProofQuestion))
	r.must(session.AnswerQuestion(r.t.Context(), banktest.Answer))
	return r.nextOTP(session)
}

func (r *rig) storedTransfers() map[wire.TransferID]time.Time {
	r.t.Helper()
	transfers, err := r.Store.Transfers()
	r.must(err)
	return transfers
}

func (r *rig) awaitNoStoredTransfer() {
	r.t.Helper()
	r.Eventually("a store with no transfer", func() bool { return len(r.storedTransfers()) == 0 })
}

func (r *rig) storesFace() bool {
	r.t.Helper()
	stored, err := r.Store.Face(r.customer)
	r.must(err)
	return len(stored.Template) > 0
}

// audited syncs, and returns the events of a kind that the kiosk has given the bank.
func (r *rig) audited(kind wire.EventKind) map[wire.EventID]wire.Event {
	r.t.Helper()
	r.must(r.Sync(r.t.Context()))
	events := map[wire.EventID]wire.Event{}
	for _, batch := range stationtest.Sent[wire.Events](r.Line, wire.PostEvents) {
		for _, event := range batch.Events {
			if event.Kind == kind {
				events[event.ID] = event
			}
		}
	}
	return events
}
