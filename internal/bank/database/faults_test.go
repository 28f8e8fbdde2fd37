package database_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

func store(t *testing.T, db *database.DB, name, value string) error {
	return db.Update(t.Context(), func(tx database.Tx) error {
		_, err := tx.Constant(name, value)
		tx.Audit(database.AuditEntry{Detail: name})
		return err
	})
}

func wantStored(t *testing.T, db *database.DB, want int) {
	t.Helper()
	var constants, entries int
	must(t, db.Read(t.Context()).Row(`SELECT (SELECT COUNT(*) FROM constants), (SELECT COUNT(*) FROM audit)`).Scan(&constants, &entries))
	if constants != want || entries != want {
		t.Errorf("got %d constants and %d audit entries, want %d", constants, entries, want)
	}
}

func needPostgres(t *testing.T) {
	if !banktest.OnPostgres() {
		t.Skip("needs " + banktest.PostgresVariable)
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	db := banktest.Database(t)
	must(t, store(t, db, "before", ""))
	fill, free := `PRAGMA max_page_count = 1`, `PRAGMA max_page_count = 1000000`
	if banktest.OnPostgres() { // the server is shared, so a trigger raises its error for it
		fill, free = `CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
			CREATE TRIGGER fill BEFORE INSERT ON audit EXECUTE FUNCTION fill()`, `DROP TRIGGER fill ON audit`
	}
	must(t, db.Read(t.Context()).Exec(fill))
	large := strings.Repeat("x", 1<<20)
	if err := store(t, db, "during", large); !errors.Is(err, database.ErrFull) {
		t.Errorf("got %v", err)
	}
	wantStored(t, db, 1)
	must(t, db.Read(t.Context()).Exec(free))
	must(t, store(t, db, "after", large))
	wantStored(t, db, 2)
}

func TestALockedDatabaseIsBusy(t *testing.T) {
	t.Parallel()
	source := banktest.Source(t)
	holder, db := banktest.OpenDatabase(t, source), banktest.OpenDatabase(t, source)
	must(t, holder.UpdateWithin(t.Context(), time.Minute, func(tx database.Tx) error {
		must(t, tx.Lock("a name"))
		err := db.UpdateWithin(t.Context(), 200*time.Millisecond, func(tx database.Tx) error { return tx.Lock("a name") })
		if !errors.Is(err, database.ErrBusy) {
			t.Errorf("got %v", err)
		}
		_, err = db.Read(t.Context()).HasConstant("a name")
		return err
	}))
	must(t, store(t, db, "after", ""))
}

func TestADamagedFileIsLeftAsItIs(t *testing.T) {
	path := banktest.File(t)
	must(t, banktest.OpenDatabase(t, path).Close())
	good, err := os.ReadFile(path)
	must(t, err)
	for name, content := range map[string]string{
		"not a database": strings.Repeat("text\n", 1000),
		"cut short":      string(good[:len(good)/2]),
		"overwritten":    string(good[:4096]) + strings.Repeat("\xff", len(good)-4096),
	} {
		must(t, os.WriteFile(path, []byte(content), 0o600))
		_, err := database.Open(t.Context(), path, nil)
		if after, _ := os.ReadFile(path); !errors.Is(err, database.ErrDamaged) || string(after) != content {
			t.Errorf("%s: %v, or the file changed", name, err)
		}
	}

	must(t, errors.Join(os.Truncate(path, 0), os.WriteFile(path+"-wal", []byte("commits"), 0o600)))
	_, err = database.Open(t.Context(), path, nil)
	if log, _ := os.ReadFile(path + "-wal"); err == nil || string(log) != "commits" {
		t.Errorf("a log without its database: %v, %q", err, log)
	}
}

func TestNoErrorHoldsThePassword(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	go func() { // hangs up on everyone
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			conn.Close()
		}
	}()
	host := listener.Addr().String()
	cases := map[string]string{
		"postgres://u:sesame@" + host + "/bank":               "cannot be reached",
		"postgres://u@" + host + "/bank?password=sesame":      "cannot be reached",
		"postgres://u:sesame@" + host + "/bank?sslmode=wrong": "is not a URL",
		"postgres://u:open@sesame@" + host + "/bank":          "is not a URL",
		"postgres://u:1/sesame@" + host + "/bank":             "is not a URL",
		"postgres://u:%sesame@" + host + "/bank":              "is not a URL",
		"postgre://u:sesame@" + host + "/bank":                "is not a URL",
		"user=u password=sesame":                              "is not a URL",
	}
	if banktest.OnPostgres() {
		server, err := url.Parse(banktest.Source(t))
		must(t, err)
		server.Path = "/missing"
		cases[server.String()] = "no such database"
		server.User = url.UserPassword(server.User.Username(), "sesame")
		cases[server.String()] = "refused the user or password"
	}
	for source, want := range cases {
		_, err := database.Open(t.Context(), source, nil)
		if text := fmt.Sprint(err); !strings.Contains(text, want) || strings.Contains(text, "sesame") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestInstancesCanStartTogether(t *testing.T) {
	source := banktest.Source(t)
	var starts sync.WaitGroup
	var firsts [6]string
	for i := range firsts {
		starts.Go(func() {
			db, err := database.Open(t.Context(), source, nil)
			if err == nil {
				err = errors.Join(db.Update(t.Context(), func(tx database.Tx) (err error) {
					firsts[i], err = tx.Constant("first", fmt.Sprint(i))
					return err
				}), db.Close())
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	starts.Wait()
	if got := strings.Join(firsts[:], ""); got != strings.Repeat(firsts[0], len(firsts)) {
		t.Errorf("they disagree on a constant: %s", got)
	}
}

func TestOnlyTidyRunsAgainAfterADeadlock(t *testing.T) {
	needPostgres(t)
	db := banktest.Database(t)
	deadlock := func(run func(context.Context, func(database.Tx) error) error) error {
		var holding, done sync.WaitGroup
		var errs [2]error
		holding.Add(2)
		for i := range errs {
			held := sync.OnceFunc(holding.Done)
			done.Go(func() {
				errs[i] = run(t.Context(), func(tx database.Tx) error {
					err := tx.Lock(fmt.Sprint(i))
					held()
					holding.Wait()
					return errors.Join(err, tx.Lock(fmt.Sprint(1-i)))
				})
			})
		}
		done.Wait()
		return errors.Join(errs[:]...)
	}
	if err := deadlock(db.Update); !errors.Is(err, database.ErrBusy) {
		t.Errorf("got %v", err)
	}
	must(t, deadlock(db.UpdateRetryingDeadlocks))
}

func TestBothDatabasesRefuseTheSameText(t *testing.T) {
	db := banktest.Database(t)
	for _, text := range []string{"a\x00b", "\xff"} {
		if _, err := db.Read(t.Context()).CustomerNamed(text); !errors.Is(err, database.ErrNotFound) {
			t.Errorf("looking for %q: %v", text, err)
		}
		if store(t, db, "name", text) == nil {
			t.Errorf("stored %q", text)
		}
	}
	wantStored(t, db, 0)
}
