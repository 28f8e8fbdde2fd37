package bank_test

import (
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/risk"
)

func rowsIn(t *testing.T, rig *banktest.Rig, table string) int {
	t.Helper()
	count, err := database.Value[int](rig.DB.Read(t.Context()).Row(`SELECT COUNT(*) FROM ` + table))
	must(t, err)
	return count
}

func wantRows(t *testing.T, rig *banktest.Rig, want map[string]int) {
	t.Helper()
	for table, count := range want {
		if got := rowsIn(t, rig, table); got != count {
			t.Errorf("%s has %d rows, want %d", table, got, count)
		}
	}
}

func TestRecordsAreDeletedOnlyIfTheBankHasChosenSo(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	kiosk := rig.Kiosk()
	session := kiosk.SignIn(t, rig.Customer().Username)
	cancelled := session.NewTransfer(money.Unit)
	session.Do(wire.PostTransfer, cancelled).Do(wire.DeleteTransfer, nil)
	paid := session.Reach(wire.StepOTP, money.Unit).Transfer.ID
	session.Do(wire.PostOTP, session.RightOTP()).Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace}).Do(wire.PostChallenge, nil)
	session.Do(wire.PostFace, session.Verdict(true)).Do(wire.DeleteSession, nil)
	customer, began := rig.ID("sample1"), rig.Clock.Now()
	const kept = 100 * 24 * time.Hour
	rig.Update(func(tx database.Tx) error {
		for _, id := range []wire.AssessmentID{"marked", "in an open case", "in a closed case", "in a case closed lately", "of a payee", "recent"} {
			must(t, tx.AddAssessment(database.Assessment{ID: id, At: began, Customer: customer, Action: risk.Block}))
			if strings.Contains(string(id), "case") {
				must(t, tx.OpenCase(database.Case{Customer: customer, Kind: database.CaseBlock, Assessment: id, At: began}, string(id)))
			}
		}
		later := began.Add(time.Hour).UnixMilli()
		must(t, tx.Exec(`UPDATE assessments SET at = $1 WHERE id = 'recent'`, later))
		must(t, tx.Exec(`UPDATE incidents SET mark = 'false_alarm', handled_at = at WHERE assessment = 'in a closed case'`))
		must(t, tx.Exec(`UPDATE incidents SET mark = 'fraud', handled_at = $1 WHERE assessment = 'in a case closed lately'`, later))
		must(t, tx.MarkAssessment("marked", database.Handling{Mark: database.Fraud, Handled: began}))
		must(t, tx.Exec(`UPDATE payees SET assessment = 'of a payee'`))
		return tx.Exec(`INSERT INTO transfers (id, kiosk, status, opened_at, proof) SELECT 'open in a backup', id, 'cancelled', 1, 'restored' FROM kiosks`)
	})
	all := map[string]int{"assessments": rowsIn(t, rig, "assessments"), "incidents": 3, "transfers": 3, "ledger_entries": 4}

	rig.Clock.Advance(kept + time.Minute)
	must(t, rig.PruneOld(t.Context()))
	wantRows(t, rig, all)

	rig.Settings.Retention = config.Retention{DecisionDays: 100, CaseDays: 100, CancelledTransferDays: 100}
	rig.Restart()
	banktest.Eventually(t, "three audited deletions", func() bool { return rowsIn(t, rig, `audit WHERE event = 'records_deleted'`) == 3 })
	wantRows(t, rig, map[string]int{
		"assessments": 5, "assessments WHERE id = 'in a closed case'": 0, "incidents": 2, "transfers": 2, "ledger_entries": 4,
	})
	for id, wasPaid := range map[wire.TransferID]bool{paid: true, cancelled.ID: false} {
		if status, err := kiosk.TransferStatus(t.Context(), id); err != nil || (status.Receipt != nil) != wasPaid {
			t.Errorf("paid is %v, but a status enquiry gives %+v, %v", wasPaid, status, err)
		}
	}
}

func TestLongLivedRowsArePrunedInBatches(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	rig.Kiosk()
	_, customer := rig.Faceless()
	began := rig.Clock.Now()
	const events = 2*database.PruneBatch + 1
	rig.Update(func(tx database.Tx) error {
		for key, expires := range map[database.DeviceKey]time.Time{
			{Source: "a kiosk"}: began, {Source: "an app", Name: "expired"}: began, {Source: "an app", Name: "live"}: began.Add(3 * halfAYear),
		} {
			must(t, tx.SaveDevice(customer, database.Device{DeviceKey: key, Expires: expires}))
		}
		must(t, tx.Exec(`INSERT INTO face_changes VALUES (1), (2), (3), ($1)`, began.Add(halfAYear).UnixMilli()))
		must(t, tx.SetFace(database.Face{Customer: customer, Change: 2}))
		return tx.Exec(`WITH RECURSIVE series (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < $1)
			INSERT INTO kiosk_events (kiosk, id) SELECT kiosks.id, 'event ' || n FROM series, kiosks`, events)
	})
	must(t, rig.PruneOld(t.Context()))
	wantRows(t, rig, map[string]int{"kiosk_events WHERE dated_at > 0": events})

	rig.Clock.Advance(2 * halfAYear)
	rig.Update(func(tx database.Tx) error {
		count, err := tx.Prune(database.OldEventIDs, rig.Clock.Now())
		if count != database.PruneBatch {
			t.Errorf("one transaction deleted %d rows", count)
		}
		return err
	})
	must(t, rig.PruneOld(t.Context()))
	wantRows(t, rig, map[string]int{"kiosk_events": 0, "devices": 2, "devices WHERE name = 'expired'": 0, "face_changes": 3, "face_changes WHERE number = 1": 0})
}
