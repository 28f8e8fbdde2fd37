package database_test

import (
	"maps"
	"slices"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

func TestAnUpgradeLinksEachOldDecisionToItsOwnPayment(t *testing.T) {
	source := banktest.Source(t)
	old, err := database.OpenAtSchema(t.Context(), source, 7)
	if err != nil {
		t.Fatal(err)
	}
	assessment := `INSERT INTO assessments (id, at, customer, occasion, source, device, address, payee, amount, score, action, findings, reason, pending)
		VALUES ($1, $2, 'payer', 'transfer', $3, '', '', '100000002', 5, 0, 'allow', '[]', '', '')`
	for _, statement := range [][]any{
		{`INSERT INTO kiosks (id, name, fingerprint, added_at) VALUES ('k', '', '', 0)`},
		{`INSERT INTO customers (id, username, name, mobile, email, wants_calls, account, password_hash, question, answer_hash, added_at)
			VALUES ('payer', 'payer', '', '', '', FALSE, '100000001', '', '', '', 0)`},
		{`INSERT INTO payees (id, customer, name, account, added_at, approved_at) VALUES ('p', 'payer', 'Sample Grocer', '100000002', 0, 0)`},
		{`INSERT INTO transfers VALUES ('T', 'k', 'paid', 20, 'payer', 'p', 5, 'face', 100, 30, 1)`},
		{assessment, "given up", 10, "k"}, {assessment, "opened", 20, "k"}, {assessment, "scored again", 25, "k"},
		{assessment, "elsewhere", 25, "another"}, {assessment, "later", 40, "k"},
	} {
		if err := old.Read(t.Context()).Exec(statement[0].(string), statement[1:]...); err != nil {
			t.Fatal(err)
		}
	}
	if err := old.Close(); err != nil {
		t.Fatal(err)
	}

	want := map[wire.AssessmentID]wire.PaymentStatus{"given up": "", "opened": wire.PaymentPosted, "scored again": wire.PaymentPosted, "elsewhere": "", "later": ""}
	got, err := banktest.OpenDatabase(t, source).Read(t.Context()).DecisionsWithIDs(slices.Collect(maps.Keys(want))...)
	if err != nil {
		t.Fatal(err)
	}
	for id, status := range want {
		if d := got[id]; d.Payment != status || d.PayeeName != "Sample Grocer" {
			t.Errorf("%s has the payment %q, to %q", id, d.Payment, d.PayeeName)
		}
	}
}
