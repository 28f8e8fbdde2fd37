package database_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestOpenRefusesAMissingFileAndANewerSchema(t *testing.T) {
	path := filepath.Join(t.TempDir(), "odd ?#% name.db")
	if _, err := database.Open(t.Context(), path, nil); err == nil {
		t.Fatal("made a database that did not exist")
	}
	must(t, os.WriteFile(path, nil, 0o600))
	db, err := database.Open(t.Context(), path, nil)
	must(t, err)
	must(t, db.Update(t.Context(), func(tx database.Tx) error {
		return tx.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)`)
	}))
	must(t, db.Close())
	if _, err := database.Open(t.Context(), path, nil); err == nil || !strings.Contains(err.Error(), "upgrade Trigate") {
		t.Errorf("a newer schema: %v", err)
	}
}

func TestASessionInANewerFormatIsRefused(t *testing.T) {
	err := banktest.Database(t).Update(t.Context(), func(tx database.Tx) error {
		_, kioskErr := tx.AddKiosk("k", "", "", time.Now())
		_, customerErr := tx.AddCustomer(database.Customer{ID: "c"}, time.Now())
		must(t, errors.Join(kioskErr, customerErr, tx.AddSession(database.Session{ID: "v", Kiosk: "k", Customer: "c"}, "")))
		must(t, tx.Exec(`UPDATE visits SET state = '{"version":2,"step":"choose"}'`))
		_, err := tx.Session("v")
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "upgrade Trigate") {
		t.Errorf("got %v", err)
	}
}

func TestAnErrorRollsBackButHangingUpDoesNot(t *testing.T) {
	db, failed := banktest.Database(t), errors.New("failed")
	ctx, hangUp := context.WithCancel(t.Context())
	must(t, db.Update(ctx, func(tx database.Tx) error {
		hangUp()
		return tx.SetFailures("s", auth.Failures{Password: 1}, time.Now())
	}))
	err := db.Update(t.Context(), func(tx database.Tx) error {
		must(t, tx.SetFailures("s", auth.Failures{}, time.Now()))
		return failed
	})
	if got, readErr := db.Read(t.Context()).Failures("s"); !errors.Is(err, failed) || readErr != nil || got.Password != 1 {
		t.Errorf("got %+v, %v, %v", got, err, readErr)
	}
}

func TestReservationsAreCappedAndLapse(t *testing.T) {
	must(t, banktest.Database(t).Update(t.Context(), func(tx database.Tx) error {
		reserve := func(id database.ReservationID, factor auth.Factor, second int64) bool {
			taken, err := tx.ReserveTry(id, "s", factor, 2, time.Unix(second, 0), time.Unix(second+40, 0))
			must(t, err)
			return taken
		}
		if !reserve("a", auth.Password, 0) || !reserve("b", auth.Password, 1) || reserve("c", auth.Password, 39) {
			t.Error("want exactly two tries at the password")
		}
		if !reserve("d", auth.Answer, 39) || !reserve("e", auth.Password, 40) {
			t.Error("another factor's try, or a lapsed one, was counted")
		}
		held, err := tx.ReleaseTry("a")
		if held {
			t.Error("a lapsed try could still be judged")
		}
		return err
	}))
}

func TestOnlyStrangersAreForgotten(t *testing.T) {
	must(t, banktest.Database(t).Update(t.Context(), func(tx database.Tx) error {
		long, locked := time.Unix(0, 0), auth.Failures{Password: auth.Tries}
		_, err := tx.AddCustomer(database.Customer{ID: "customer"}, long)
		must(t, errors.Join(err, tx.SetFailures("customer", locked, long), tx.SetFailures("stranger", locked, long)))
		_, err = tx.Prune(database.OldUnknownNames, time.Now())
		must(t, err)
		customer, customerErr := tx.Failures("customer")
		stranger, strangerErr := tx.Failures("stranger")
		if !customer.Locked() || stranger.Locked() {
			t.Errorf("customer %+v, stranger %+v", customer, stranger)
		}
		return errors.Join(customerErr, strangerErr)
	}))
}
