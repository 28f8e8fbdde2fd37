package database_test

import (
	"crypto/rand"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

func TestTransactionsAreDurableAndCutSessionsAreReplaced(t *testing.T) {
	needPostgres(t)
	source, name := banktest.Source(t), rand.Text()
	db := banktest.OpenDatabase(t, source+"&synchronous_commit=off&jit=on&application_name="+name)
	must(t, store(t, db, "before", ""))
	cut, err := database.All(banktest.OpenDatabase(t, source).Read(t.Context()), database.Value[bool],
		`SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE application_name = $1`, name)
	if err != nil || len(cut) == 0 {
		t.Fatalf("cut %v, %v", cut, err)
	}
	must(t, store(t, db, "after", ""))
	wantStored(t, db, 2)
	must(t, db.Update(t.Context(), func(tx database.Tx) error {
		wantSettings(t, tx, map[string]string{"synchronous_commit": "on", "idle_in_transaction_session_timeout": "10s", "lock_timeout": "14s"})
		return nil
	}))
	wantSettings(t, db.Browse(t.Context()), map[string]string{"transaction_read_only": "on", "jit": "off"})
	wantSettings(t, db.Read(t.Context()), map[string]string{"synchronous_commit": "off", "lock_timeout": "0"})
}

func wantSettings(t *testing.T, tx database.Tx, settings map[string]string) {
	t.Helper()
	for setting, want := range settings {
		if got, err := database.Value[string](tx.Row(`SHOW ` + setting)); err != nil || got != want {
			t.Errorf("%s is %q (%v), want %q", setting, got, err, want)
		}
	}
}

func TestADirectConnectionKeepsItsPreparedStatements(t *testing.T) {
	needPostgres(t)
	must(t, banktest.Database(t).Update(t.Context(), func(tx database.Tx) error {
		prepared, err := database.Value[int](tx.Row(`SELECT COUNT(*) FROM pg_prepared_statements`))
		if prepared == 0 {
			t.Error("every query is planned afresh")
		}
		return err
	}))
}
