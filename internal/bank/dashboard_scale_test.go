package bank_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/web/dashboard"
	"trigate/internal/wire"
)

// counting begins a statement that can select i, from 1 to a number.
func counting(to int) string {
	return fmt.Sprintf(`WITH RECURSIVE n (i) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT i + 1 FROM n WHERE i < %d) `, to)
}

// fill stores decisions over 89 days, a tenth of them one customer's and half of them one kiosk's.
// A third are sign-ins, and a third are transfers that a channel has reported.
// One in 20 has a signal raised, one in 50 is a location mismatch and one in 25 a block with its case.
func fill(t testing.TB, rig *banktest.Rig, decisions int) {
	customers, step := decisions/10, (89*24*time.Hour).Milliseconds()/int64(decisions)
	at := fmt.Sprintf(`%d + i * %d`, rig.Clock.Now().UnixMilli()-int64(decisions)*step, step)
	whose := fmt.Sprintf(`'c' || CASE WHEN i %% 10 = 0 THEN 1 ELSE 1 + i %% %d END`, customers)
	mark := `CASE WHEN i % 100 = 0 THEN 'fraud' WHEN i % 100 = 50 THEN 'false_alarm' ELSE '' END`
	findings := "[" + strings.Repeat(`{"signal":"device","status":"clean","reason":"the device holds the token","points":0},`, 5) + `{"signal":"habit"}]`
	const id = `'01900000-0000-7000-8000-' || (100000000000 + i)`
	db := banktest.OpenDatabase(t, rig.Settings.Files.Database)
	for _, statement := range []string{
		counting(customers) + `INSERT INTO customers (id, username, name, mobile, email, wants_calls, account, password_hash, question, answer_hash, added_at, frozen)
			SELECT 'c' || i, 'user' || i, 'Sample Customer ' || i, '+91' || (9000000000 + i), '', FALSE, 'A' || (100000 + i), '', '', '', 0, i % 100 = 0 FROM n`,
		counting(500) + `INSERT INTO kiosks (id, name, fingerprint, added_at, latitude, longitude)
			SELECT 'k' || i, 'Sample kiosk ' || i, 'k' || i, 0, 8 + i % 23, 70 + i % 19 FROM n`,
		counting(decisions) + `INSERT INTO assessments (id, at, customer, occasion, source, device, address, latitude, longitude, payee, amount, score, action,
			findings, reason, outcome, pending, raised, expected_latitude, expected_longitude, mark)
			SELECT ` + id + `, ` + at + `, ` + whose + `, CASE WHEN i % 3 = 1 THEN 'sign_in' ELSE 'transfer' END, 'k' || CASE WHEN i % 2 = 0 THEN 1 ELSE 1 + i % 500 END,
			CASE WHEN i % 3 = 2 THEN 'phone' ELSE '' END, '', 8 + i % 23, 70 + i % 19, 'P' || i % 7, CASE WHEN i % 3 = 1 THEN 0 ELSE 10000 END, i % 90,
			CASE WHEN i % 25 = 0 THEN 'block' WHEN i % 25 = 1 THEN 'step_up' ELSE 'allow' END, '` + findings + `', 'no signal was raised', 'verified', '',
			CASE WHEN i % 20 = 0 THEN 6 ELSE 0 END, CASE WHEN i % 50 = 0 THEN 13 END, CASE WHEN i % 50 = 0 THEN 77 END, ` + mark + ` FROM n`,
		counting(decisions) + `INSERT INTO incidents (id, customer, kind, about, assessment, reason, first_at, at, mark)
			SELECT 'i' || i, ` + whose + `, 'blocked', 'i' || i, ` + id + `, 'a reason', 1, ` + at + `, ` + mark + ` FROM n WHERE i % 25 = 0`,
		counting(customers/10) + `INSERT INTO payees (id, customer, name, account, other_bank, added_at, assessment) SELECT 'p' || i, 'c' || i, 'Sample Payee', 'P' || i, TRUE, 0, ` + id + ` FROM n`,
		counting(decisions/5) + `INSERT INTO threats (kind, value, edition) SELECT 'account', 'M' || (100000 + i), 'e' FROM n`,
		`INSERT INTO threat_lists VALUES ('mules', 'account', 'e', 1, 1)`,
	} {
		must(t, db.UpdateWithin(t.Context(), 10*time.Minute, func(tx database.Tx) error { return tx.Exec(statement) }))
	}
	if banktest.OnPostgres() {
		must(t, db.Read(t.Context()).Exec(`VACUUM ANALYSE assessments, incidents, customers, payees, threats`)) // as autovacuum would have
	}
	must(t, rig.Fraud.Tally(t.Context()))
}

// fillPayments stores payments over 89 days, by the customers that fill added. A tenth are one customer's, to one payee,
// and a third are to other banks. One in 1,000 is reversed, and one in 5,000 is unsettled.
func fillPayments(t testing.TB, rig *banktest.Rig, payments, customers int) {
	step := (89 * 24 * time.Hour).Milliseconds() / int64(payments)
	at := fmt.Sprintf(`%d + i * %d`, rig.Clock.Now().UnixMilli()-int64(payments)*step, step)
	whose := fmt.Sprintf(`CASE WHEN i %% 10 = 0 THEN 1 ELSE 1 + i %% %d END`, customers)
	db := banktest.OpenDatabase(t, rig.Settings.Files.Database)
	for _, statement := range []string{
		counting(customers) + `INSERT INTO payees (id, customer, name, account, other_bank, added_at, approved_at)
			SELECT 'q' || i, 'c' || i, 'Sample Payee', 'Q' || (100000 + i), i % 3 = 0, 0, 0 FROM n`,
		// The ids are scattered, as real ones are.
		counting(payments) + `INSERT INTO transfers (id, kiosk, status, opened_at, customer, payee, amount, proof, opening, paid_at, since, rrn)
			SELECT 'T' || (100000000000000 + i * 7919 % 1000003), 'k1', CASE WHEN i % 5000 = 0 THEN 'under_enquiry' WHEN i % 1000 = 1 THEN 'reversed' ELSE 'paid' END,
			0, 'c' || ` + whose + `, 'q' || ` + whose + `, 10000, 'face', 0, ` + at + `, ` + at + `, '' || (600000000000 + i) FROM n`,
	} {
		must(t, db.UpdateWithin(t.Context(), 10*time.Minute, func(tx database.Tx) error { return tx.Exec(statement) }))
	}
	if banktest.OnPostgres() {
		must(t, db.Read(t.Context()).Exec(`VACUUM ANALYSE transfers, payees`))
	}
}

// BenchmarkDashboard times whole pages over HTTP. The filters that nothing meets are the worst.
func BenchmarkDashboard(b *testing.B) {
	rig := banktest.Start(b, banktest.WithPages)
	fill(b, rig, 1_000_000)
	fillPayments(b, rig, 300_000, 100_000)
	tab := rig.Dashboard(wire.Supervisor)
	longAgo := fmt.Sprint("after=", rig.Clock.Now().AddDate(0, 0, -80).UnixMilli(), ".z")
	for _, path := range []string{
		"?days=1", "?days=30", "?days=90", "live/latest", "alerts", "alerts?kind=locked", "alerts?mark=fraud&" + longAgo, "alerts/i100", "map?days=90",
		"decisions", "decisions?" + longAgo, "decisions?to=2030-01-01", "decisions?signal=habit", "decisions?event=enrolment&" + longAgo,
		"decisions?decision=allow&signal=threat", "decisions?event=sign_in&decision=allow&quiet=hide",
		"decisions?source=k1&decision=allow&event=transfer&signal=habit", "decisions?source=k2&decision=block",
		"decisions?customer=user1&source=k2", "decisions?customer=user1&event=transfer&decision=allow",
		"decisions?mark=fraud&customer=user2&decision=allow", "decisions/01900000-0000-7000-8000-100000000100",
		"customers?search=nobody+at+all", "customers?search=sample", "customers/c1", "customers/c1?" + longAgo, "payees", "threats", "threats/list?name=mules&after=M2", "kiosks",
		"payments", "payments?from=", "payments?from=&" + longAgo, "payments?status=declined", "payments?status=paid&only=other_banks", "payments?only=waiting",
		"payments?customer=user1", "payments?customer=user2", "payments?search=600000000500", "payments?search=Q100001", "payments/T100000000007919",
	} {
		b.Run(strings.ReplaceAll(path, "/", "_"), func(b *testing.B) {
			var slowest time.Duration
			for b.Loop() {
				began := time.Now()
				tab.Read(path)
				slowest = max(slowest, time.Since(began))
			}
			b.ReportMetric(slowest.Seconds()*1000, "slowest-ms")
		})
	}
	b.Run("export", func(b *testing.B) {
		for b.Loop() {
			page := tab.Post("decisions/export", "reason", banktest.Reason)
			if page.Status != http.StatusOK || strings.Count(page.Body, "\n") != dashboard.MaxExportRows+2 || !strings.Contains(page.Body, "Cut short") {
				b.Fatalf("the export gave %d, with %d lines", page.Status, strings.Count(page.Body, "\n"))
			}
		}
	})
	mobile, e := rig.Channel("mobile"), paying("user2", usualPhone, 500_00)
	b.Run("assessment", func(b *testing.B) {
		var took []time.Duration
		for b.Loop() {
			for range 200 {
				began := time.Now()
				assess(b, mobile, e)
				took = append(took, time.Since(began))
			}
		}
		slices.Sort(took)
		b.ReportMetric(took[len(took)/2].Seconds()*1000, "median-ms")
		b.ReportMetric(took[len(took)*99/100].Seconds()*1000, "p99-ms")
	})
}

func TestASearchThatMeetsItsReachCarriesOn(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t, banktest.WithPages)
	_, id := rig.Faceless()
	rig.Clock.Advance(time.Hour)
	rig.Update(func(tx database.Tx) error {
		return tx.Exec(counting(25)+`INSERT INTO assessments (id, at, customer, occasion, source, device, address, payee, amount, score, action, findings, reason, pending)
			SELECT 'a' || i, $1 - i / 2, $2, CASE WHEN i % 6 = 0 THEN 'sign_in' ELSE 'transfer' END, '', '', '', '', 0, 0, 'allow', '[]', '', '' FROM n`, rig.Clock.Now().UnixMilli(), id)
	})
	var found []wire.AssessmentID
	pages := 0
	for after := (database.Cursor{}); pages == 0 || !after.At.IsZero(); pages++ {
		rig.Update(func(tx database.Tx) (err error) {
			var page []database.Assessment
			page, after, err = tx.Decisions(database.DecisionFilter{Occasion: wire.OnSignIn, Reach: 5}, after, 50)
			for _, a := range page {
				found = append(found, a.ID)
			}
			return err
		})
	}
	if !slices.Equal(found, []wire.AssessmentID{"a6", "a12", "a18", "a24"}) || pages < 4 {
		t.Errorf("%d pages had %q", pages, found)
	}
}
