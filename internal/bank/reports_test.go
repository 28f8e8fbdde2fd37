package bank_test

import (
	"slices"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// report sends events about a customer, or about nobody. The bank must take them, or the kiosk's outbox would jam.
func report(t *testing.T, kiosk *banktest.Kiosk, customer wire.CustomerID, count int) {
	t.Helper()
	events := make([]wire.Event, count)
	for i := range events {
		events[i] = wire.Event{ID: wire.NewEventID(), Kind: wire.EventFaceRefused, Customer: customer}
	}
	for batch := range slices.Chunk(events, wire.MaxEvents) {
		_, err := bankclient.Call[wire.Done](t.Context(), kiosk.Client, wire.PostEvents, "", wire.Events{Events: batch})
		must(t, err)
	}
}

func wantAuditCount(t *testing.T, rig *banktest.Rig, subject wire.CustomerID, event database.Event, want int) {
	t.Helper()
	got, err := database.Value[int](rig.DB.Read(t.Context()).Row(`SELECT COUNT(*) FROM audit WHERE subject = $1 AND event = $2`, subject, event))
	if must(t, err); got != want {
		t.Errorf("%d entries of %s are about %q, want %d", got, event, subject, want)
	}
}

func TestAKioskCanReportOnlyOnItsOwnCustomers(t *testing.T) {
	rig, v := start(t)
	refused, came := database.Reported(wire.EventFaceRefused), v.Customer.ID
	elsewhere, absent := rig.Kiosk(), rig.Customer()
	never := rig.ID(absent.Username)

	// Neither a wrong password nor an enrolment that staff merely begin shows that the customer is there.
	wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), absent.Username, "a guess")), wire.WrongPassword)
	rig.Console(v.Kiosk, wire.Operator).Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: never})
	report(t, v.Kiosk, never, 1)
	report(t, elsewhere, came, 1)
	report(t, elsewhere, "no\x00body", 1)
	wantAuditCount(t, rig, never, refused, 0)
	wantAuditCount(t, rig, came, refused, 0)
	wantAuditCount(t, rig, "", refused, 3)

	report(t, v.Kiosk, came, 8)
	report(t, v.Kiosk, came, 8)
	wantAuditCount(t, rig, came, refused, 10)

	v.Kiosk.SignIn(t, "sample1")
	rig.Clock.Advance(7*24*time.Hour - time.Second)
	report(t, v.Kiosk, came, 1)
	rig.Clock.Advance(time.Second)
	report(t, v.Kiosk, came, 1)
	wantAuditCount(t, rig, came, refused, 11)
}

func TestAKiosksReportsAreBoundedEachDay(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	noisy, quiet, refused := rig.Kiosk(), rig.Kiosk(), database.Reported(wire.EventFaceRefused)
	report(t, noisy, "", 1)
	rig.Update(func(tx database.Tx) error { return tx.Exec(`UPDATE kiosks SET reports = 998 WHERE reports = 1`) })
	report(t, noisy, "", 40)
	wantAuditCount(t, rig, "", refused, 3)
	wantAuditCount(t, rig, "", database.ReportsDropped, 1)
	remembered, err := database.Value[int](rig.DB.Read(t.Context()).Row(`SELECT COUNT(*) FROM kiosk_events`))
	if must(t, err); remembered != 3 {
		t.Errorf("the ids of %d events are kept", remembered)
	}
	wantCause(t, problem(bankclient.Call[wire.Membership](t.Context(), noisy.Client, wire.PostCertificate, "", bankclient.None{})), wire.TooManyRequests)
	report(t, quiet, "", 1)
	wantAuditCount(t, rig, "", refused, 4)
	rig.Clock.Advance(24 * time.Hour)
	report(t, noisy, "", 2)
	wantAuditCount(t, rig, "", refused, 6)
}
