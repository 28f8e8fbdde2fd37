package database_test

import (
	"bytes"
	"errors"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

func TestARestoreBringsBackNoRecoveryOTP(t *testing.T) {
	db := banktest.Database(t)
	must(t, db.Update(t.Context(), func(tx database.Tx) error {
		_, err := tx.AddKiosk("k", "", "", time.Now())
		must(t, err)
		return tx.SaveRecoveryOTP(database.RecoveryOTP{Kiosk: "k", Expires: time.Now().Add(time.Hour), TriesLeft: 3})
	}))
	var copied bytes.Buffer
	must(t, db.WriteDump(t.Context(), &copied, time.Now()))
	dump, err := database.CheckDump(bytes.NewReader(copied.Bytes()))
	must(t, err)

	source := banktest.Source(t)
	_, err = database.Restore(t.Context(), source, nil, database.Restoration{Dump: dump, From: &copied})
	must(t, err)
	restored := banktest.OpenDatabase(t, source).Read(t.Context())
	_, err = restored.Kiosk("k")
	must(t, err)
	if otp, err := restored.LockRecoveryOTP("k"); !errors.Is(err, database.ErrNotFound) {
		t.Errorf("got %+v, %v", otp, err)
	}
}
