package failover

import (
	"errors"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// timeToPay returns how long it takes until a customer has made a whole new payment.
func timeToPay(t *testing.T, p *payer) time.Duration {
	t.Helper()
	before := p.confirmed.Load()
	return await(t, "a payment", func() bool {
		p.pay(t)
		return p.confirmed.Load() > before
	}).Round(time.Millisecond)
}

func TestAFailoverUnderLoadLosesNoConfirmedPayment(t *testing.T) {
	t.Parallel()
	first := startPrimary(t)
	second := first.startStandby()
	rig := startBank(t, bankURL(first.address(), second.address()))
	probe := newPayer(rig)
	load := startLoad(t, rig, 8)
	load.awaitPayments(3)

	first.kill()
	if isReady(t, probe.kiosk) {
		t.Error("the bank is ready with only a standby")
	}
	if _, err := probe.kiosk.TrySignIn(t.Context(), probe.customer.Username, banktest.Password); wire.CauseOf(err) != wire.Busy {
		t.Errorf("a sign-in with only a standby: %v", err)
	}
	second.promote()
	t.Logf("a new session had paid %v after the promotion", timeToPay(t, probe))
	load.awaitPayments(2)
	load.finish()

	// The old primary returns as a standby, and is still first in the URL.
	first.follow(second)
	rig.Restart()
	if !isReady(t, probe.kiosk) {
		t.Error("the bank is not ready with a standby first in its URL")
	}
	probe.pay(t)
	if probe.confirmed.Load() != 2 {
		t.Error("the first payment with a standby first in the URL failed")
	}
	probe.check(t, rig)
}

// A machine that loses power closes no connection, and refuses none.
func TestAPrimaryThatFallsSilentIsLeft(t *testing.T) {
	t.Parallel()
	first := startPrimary(t)
	second := first.startStandby()
	network := startRelay(t, first.address())
	rig := startBank(t, bankURL(network.address(), second.address()))
	probe := newPayer(rig)
	load := startLoad(t, rig, 4)
	load.awaitPayments(1)

	network.fallSilent()
	second.promote()
	t.Logf("a new session had paid %v after the promotion", timeToPay(t, probe))
	load.awaitPayments(1)
	load.finish()
	probe.check(t, rig)
}

func TestAPaymentWhoseCommitIsNotAnsweredIsNeverCalledUnpaid(t *testing.T) {
	t.Parallel()
	primary := startPrimary(t)
	network := startRelay(t, primary.address())
	rig := startBank(t, bankURL(network.address()))
	p := newPayer(rig)

	network.losing.Store(true)
	p.pay(t)
	if p.enquired != 1 || p.confirmed.Load() != 1 || !strings.Contains(rig.Log(), database.ErrUnconfirmed.Error()) {
		t.Errorf("%d status enquiries confirmed %d payments:\n%s", p.enquired, p.confirmed.Load(), rig.Log())
	}
	p.check(t, rig)
}

func TestNothingIsConfirmedWithoutTheSynchronousStandby(t *testing.T) {
	t.Parallel()
	primary := startPrimary(t)
	pooler := startPooler(t, primary)
	direct, pooled := banktest.OpenDatabase(t, bankURL(primary.address())), banktest.OpenDatabase(t, bankURL(pooler.address()))
	must(t, direct.Ping(t.Context()))
	primary.set("synchronous_standby_names", "absent")
	primary.sql(`CHECKPOINT`) // the checkpointer is what tells the sessions to wait

	signal := func(function string) func() {
		return func() { primary.sql(`SELECT ` + function + `(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'`) }
	}
	for _, c := range []struct {
		name    string
		db      *database.DB
		endWait func()
	}{
		{"a cancelled wait", direct, signal("pg_cancel_backend")},
		{"a cancelled wait behind the pooler", pooled, signal("pg_cancel_backend")},
		{"an ended session", direct, signal("pg_terminate_backend")},
		{"a crash behind the pooler", pooled, primary.kill},
	} {
		committed := make(chan error, 1)
		go func() {
			committed <- c.db.Update(t.Context(), func(tx database.Tx) error {
				_, err := tx.Constant(c.name, "")
				return err
			})
		}()
		await(t, "a commit that waits", func() bool {
			return primary.sql(`SELECT COUNT(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'`) == "1"
		})
		c.endWait()
		if err := <-committed; !errors.Is(err, database.ErrUnconfirmed) || errors.Is(err, database.ErrBusy) {
			t.Errorf("after %s: %v", c.name, err)
		}
	}
}
