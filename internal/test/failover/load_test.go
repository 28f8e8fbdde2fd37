package failover

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// startBank serves a new bank on an empty database. As it stops, it checks its ledger and its audit log.
func startBank(t *testing.T, url string, changes ...func(*config.Settings)) *banktest.Rig {
	t.Helper()
	return banktest.Start(t, append(changes, func(s *config.Settings) {
		s.Files.Database, s.OTP.PerHour = url, 1_000_000
	})...)
}

// isReady reports whether /readyz says 200.
func isReady(t *testing.T, kiosk *banktest.Kiosk) bool {
	_, err := bankclient.Call[wire.Done](t.Context(), kiosk.Client, wire.GetReady, "", struct{}{})
	return err == nil
}

// payer is a customer who pays one rupee again and again, and remembers what the bank said each time.
type payer struct {
	kiosk    *banktest.Kiosk
	customer customers.New
	// paid holds, for each transfer, whether the bank confirmed it.
	paid map[wire.TransferID]bool
	// enquired counts the transfers whose outcome took a status enquiry.
	enquired  int
	confirmed atomic.Int64
}

func newPayer(rig *banktest.Rig) *payer {
	return &payer{kiosk: rig.Kiosk(), customer: rig.Customer(), paid: map[wire.TransferID]bool{}}
}

// pay tries one whole session. Like a kiosk, it takes a refusal to mean that no money moved, and makes status
// enquiries after a lost reply.
func (p *payer) pay(t *testing.T) {
	reply, err := p.kiosk.TrySignIn(t.Context(), p.customer.Username, banktest.Password)
	if err != nil {
		return
	}
	session := p.kiosk.Resume(t, reply)
	transfer := session.NewTransfer(money.Unit)
	err = passFactors(session, transfer)
	paid := err == nil && session.Receipt != nil
	if errors.Is(err, bankclient.ErrNoReply) {
		paid = p.enquire(t, transfer.ID)
	}
	p.paid[transfer.ID] = paid
	if paid {
		p.confirmed.Add(1)
	}
	_, _ = session.Try(wire.DeleteSession, nil) // a session that is left open expires
}

func passFactors(session *banktest.Session, transfer wire.NewTransfer) error {
	for _, step := range []struct {
		route wire.Route
		body  func() any
	}{
		{wire.PostTransfer, func() any { return transfer }},
		{wire.PostOTP, func() any { return session.RightOTP() }},
		{wire.PostProof, func() any { return wire.ProofChoice{Proof: wire.ProofFace} }},
		{wire.PostChallenge, func() any { return nil }},
		{wire.PostFace, func() any { return session.Verdict(true) }},
	} {
		reply, err := session.Try(step.route, step.body())
		if err != nil {
			return err
		}
		session.Session = reply.Session
		if reply.SMS != nil {
			session.SMS = *reply.SMS
		}
	}
	return nil
}

func (p *payer) enquire(t *testing.T, id wire.TransferID) (paid bool) {
	p.enquired++
	for began := time.Now(); time.Since(began) < patience; time.Sleep(retryPause) {
		if status, err := p.kiosk.TransferStatus(t.Context(), id); err == nil {
			return status.Receipt != nil
		}
	}
	t.Errorf("no status enquiry about %s was answered", id)
	return false
}

// check compares the books with what the customer was told.
func (p *payer) check(t *testing.T, rig *banktest.Rig) {
	t.Helper()
	db := rig.DB.Read(t.Context())
	for id, told := range p.paid {
		debits, err := database.Value[int](db.Row(`SELECT COUNT(*) FROM ledger_entries WHERE posting = $1 AND amount < 0`, id))
		must(t, err)
		if told && debits != 1 || !told && debits != 0 {
			t.Errorf("transfer %s has %d debits, and the customer was told paid = %v", id, debits, told)
		}
	}
	balance, err := ledger.Balance(db, wire.AccountNumber(p.customer.Account))
	must(t, err)
	if want := banktest.Balance - money.Amount(p.confirmed.Load())*money.Unit; balance != want {
		t.Errorf("%s has %d, want %d", p.customer.Username, balance, want)
	}
}

// retryPause is how long a payer waits between sessions, and between status enquiries.
const retryPause = 20 * time.Millisecond

// load is several payers at once, each at their own kiosk.
type load struct {
	t      *testing.T
	rig    *banktest.Rig
	payers []*payer
	// stop returns once every payer knows the outcome of their last transfer.
	stop func()
}

func startLoad(t *testing.T, rig *banktest.Rig, payers int) *load {
	t.Helper()
	l := &load{t: t, rig: rig}
	for range payers {
		l.payers = append(l.payers, newPayer(rig))
	}
	var stopped atomic.Bool
	var running sync.WaitGroup
	for _, p := range l.payers {
		running.Go(func() {
			for ; !stopped.Load(); time.Sleep(retryPause) {
				p.pay(t)
			}
		})
	}
	l.stop = func() {
		stopped.Store(true)
		running.Wait()
	}
	t.Cleanup(l.stop)
	return l
}

// awaitPayments returns once each payer has been confirmed that many more payments.
func (l *load) awaitPayments(count int64) {
	l.t.Helper()
	wanted := map[*payer]int64{}
	for _, p := range l.payers {
		wanted[p] = p.confirmed.Load() + count
	}
	for p, want := range wanted {
		await(l.t, "payments by "+p.customer.Username, func() bool { return p.confirmed.Load() >= want })
	}
}

// finish stops the load, and checks every payer's books.
func (l *load) finish() {
	l.t.Helper()
	l.stop()
	var tried, confirmed, enquired int
	for _, p := range l.payers {
		p.check(l.t, l.rig)
		tried, confirmed, enquired = tried+len(p.paid), confirmed+int(p.confirmed.Load()), enquired+p.enquired
	}
	l.t.Logf("of %d transfers, %d were confirmed, and %d took a status enquiry", tried, confirmed, enquired)
}
