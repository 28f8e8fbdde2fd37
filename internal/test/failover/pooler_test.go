package failover

import (
	"errors"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

func TestTheBankWorksThroughPgBouncerAndLeavesNothingInItsSessions(t *testing.T) {
	t.Parallel()
	primary := startPrimary(t)
	pooler := startPooler(t, primary)
	rig := startBank(t, bankURL(pooler.address()), banktest.WithPages) // which migrates
	analyst := rig.Dashboard(wire.Analyst)
	load := startLoad(t, rig, 2*poolSize)
	load.awaitPayments(1)
	for _, page := range []string{"", "decisions", "payments", "customers?q=sample"} {
		analyst.Read(page)
	}
	if err := rig.DB.Browse(t.Context()).Row(`DELETE FROM tallies RETURNING 1`).Scan(new(int)); err == nil || errors.Is(err, database.ErrNotFound) {
		t.Errorf("the dashboard's pool can write: %v", err)
	}
	wipeAFace(t, rig, primary)
	load.awaitPayments(1)
	load.finish()

	file := filepath.Join(t.TempDir(), "backup")
	_, err := rig.Backups.Write(t.Context(), file)
	must(t, err)
	rig.Stop()
	wantCleanSessions(t, bankURL(pooler.address()))

	primary.createDatabase("restored")
	rig.Settings.Files.Database = urlOf(bankUser, "restored", pooler.address())
	_, err = bank.Restore(t.Context(), rig.Settings, file, bank.Options{})
	must(t, err)
	rig.Restart()
	load.finish()
	wantCleanSessions(t, rig.Settings.Files.Database)

	for _, setting := range []string{"&options=-csearch_path%3Dother", "&search_path=other"} {
		if _, err := database.Open(t.Context(), bankURL(pooler.address())+setting, nil); err == nil || !strings.Contains(err.Error(), "pooler") {
			t.Errorf("with %s: %v", setting, err)
		}
	}
}

// wipeAFace stores a face and deletes it, and then looks for it in the server's files.
func wipeAFace(t *testing.T, rig *banktest.Rig, primary server) {
	t.Helper()
	const template = "a sample template"
	customer := rig.ID("sample1")
	isStored := func() bool {
		return strings.Contains(banktest.Stored(t, urlOf(superuser, "bank", primary.address())), template)
	}
	must(t, rig.DB.Update(t.Context(), func(tx database.Tx) error {
		return tx.SaveFaceData(database.FaceData{ID: "wiped", Customer: customer, Template: template})
	}))
	if !isStored() {
		t.Fatal("the face cannot be found before it is wiped")
	}
	must(t, rig.DB.Update(t.Context(), func(tx database.Tx) error { return tx.DeleteFaceData("wiped") }))
	must(t, rig.DB.ScrubIfDue(t.Context()))
	if isStored() {
		t.Error("the face is still in the server's files")
	}
}

// wantCleanSessions holds every one of the pooler's server sessions at once, and looks for state in each.
func wantCleanSessions(t *testing.T, url string) {
	t.Helper()
	for range poolSize {
		conn, err := pgx.Connect(t.Context(), url)
		must(t, err)
		defer conn.Close(t.Context())
		results, err := conn.PgConn().Exec(t.Context(), `BEGIN;
			SELECT 'the setting ' || name FROM pg_settings WHERE source = 'session' AND setting <> reset_val
			UNION ALL SELECT 'the statement ' || statement FROM pg_prepared_statements
			UNION ALL SELECT 'an advisory lock' FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()
			UNION ALL SELECT 'the cursor ' || name FROM pg_cursors
			UNION ALL SELECT 'the channel ' || pg_listening_channels()`).ReadAll()
		must(t, err)
		for _, row := range results[1].Rows {
			t.Errorf("a session is left with %s", row[0])
		}
	}
}

// Behind a pooler, a connection that is open can come to lead to a standby.
func TestConnectionsThatComeToLeadToAStandbyAreDropped(t *testing.T) {
	t.Parallel()
	primary := startPrimary(t)
	standby := primary.startStandby()
	pooler := startPooler(t, primary)
	only := banktest.OpenDatabase(t, bankURL(pooler.address()))
	either := banktest.OpenDatabase(t, bankURL(pooler.address(), primary.address()))
	must(t, only.Ping(t.Context()))
	must(t, either.Ping(t.Context()))

	pooler.configure(standby)
	must(t, pooler.process.Process.Signal(syscall.SIGHUP))
	await(t, "the pooler to move", func() bool {
		inRecovery, _ := database.Value[bool](only.Read(t.Context()).Row(`SELECT pg_is_in_recovery()`))
		return inRecovery
	})
	if err := only.Ping(t.Context()); !errors.Is(err, database.ErrBusy) || !strings.Contains(err.Error(), "is a standby") {
		t.Errorf("with only a standby: %v", err)
	}
	if err := either.Ping(t.Context()); err != nil {
		t.Errorf("with the primary second in the URL: %v", err)
	}
}
