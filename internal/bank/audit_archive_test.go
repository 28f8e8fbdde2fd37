package bank_test

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/audit"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

const halfAYear = 183 * 24 * time.Hour

// aged gives a bank in which sample1 paid once, half a year ago.
func aged(t *testing.T) (*banktest.Rig, *banktest.Kiosk, wire.TransferID) {
	t.Helper()
	rig := banktest.Start(t)
	kiosk := rig.Kiosk()
	session := kiosk.SignIn(t, rig.Customer().Username)
	transfer := session.NewTransfer(money.Unit)
	session.Do(wire.PostTransfer, transfer).Do(wire.PostOTP, session.RightOTP())
	session.Do(wire.PostProof, wire.ProofChoice{Proof: wire.ProofFace}).Do(wire.PostChallenge, nil)
	session.Do(wire.PostFace, session.Verdict(true)).Do(wire.DeleteSession, nil)
	rig.Clock.Advance(halfAYear)
	return rig, kiosk, transfer.ID
}

func addEntries(t *testing.T, rig *banktest.Rig, count int) {
	t.Helper()
	must(t, rig.Run(t.Context(), txn.Actor{}, func(tx *txn.Tx) error {
		for range count {
			tx.Audit(database.Exported, "a sample <entry> \u2028 नमूना")
		}
		return nil
	}))
}

// archive archives all that is old enough, and returns the file.
func archive(t *testing.T, rig *banktest.Rig) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "audit.gz")
	_, err := rig.Audit.Archive(t.Context(), rig.Clock.Now().Add(-audit.MinArchiveAge), path)
	must(t, err)
	return path
}

// archiveFaults checks files against the log, which must be intact.
func archiveFaults(t *testing.T, rig *banktest.Rig, paths ...string) error {
	t.Helper()
	log := verdictOf(t, rig.Bank)
	must(t, log.Faults)
	archives, err := rig.Audit.VerifyArchives(t.Context(), log, paths)
	for _, checked := range archives {
		err = errors.Join(err, checked.Faults)
	}
	return err
}

func TestArchivesKeepTheChainAndWhatTheBankReadsFromIt(t *testing.T) {
	t.Parallel()
	rig, kiosk, paid := aged(t)
	staleAnchor := contentOf(t, rig.Settings.Files.AuditAnchor)
	old := verdictOf(t, rig.Bank).Head
	addEntries(t, rig, database.PruneBatch+1)
	first := archive(t, rig)
	if log := verdictOf(t, rig.Bank); log.Archived.Last != old || log.Entries != database.PruneBatch+2 {
		t.Errorf("after the first archive, which should end at %d: %+v", old.Number, log)
	}
	rig.Clock.Advance(halfAYear)
	second := archive(t, rig)
	if log := verdictOf(t, rig.Bank); log.Archived.Count != 2 || log.Entries != 1 {
		t.Errorf("after the second archive: %+v", log)
	}
	must(t, archiveFaults(t, rig, second, first))
	must(t, archiveFaults(t, rig, second))

	customer, db := rig.ID("sample1"), rig.DB.Read(t.Context())
	signedIn, err := db.HasAuditEntry(database.Subject(customer), database.SignedIn)
	if err != nil || !signedIn {
		t.Errorf("the customer's sign-in is forgotten: %v", err)
	}
	rig.Update(func(tx database.Tx) error { return tx.Exec(`DELETE FROM devices`) }) // so that only the sign-in speaks for the kiosk
	known, err := db.KiosksKnownTo(customer)
	if err != nil || len(known) != 1 {
		t.Fatalf("the customer's kiosks are %v, %v", known, err)
	}
	signedInAt := rig.Clock.Now().Add(-2 * halfAYear)
	for since, want := range map[time.Time]bool{{}: true, signedInAt: true, signedInAt.Add(time.Second): false} {
		if got, err := db.SignedInAt(customer, known[0].ID, since); err != nil || got != want {
			t.Errorf("a sign-in with a password since %v: %v, %v", since, got, err)
		}
	}
	if status, err := kiosk.TransferStatus(t.Context(), paid); err != nil || status.Receipt == nil {
		t.Errorf("the old payment: %+v, %v", status, err)
	}
	listed, err := rig.Audit.LatestIn(t.Context(), first, customer, 100)
	if err != nil || !slices.ContainsFunc(listed, func(e database.NamedAuditEntry) bool {
		return e.Event == database.Paid && e.Username == "sample1" && e.KioskName == kiosk.Name
	}) {
		t.Errorf("the first archive lists %+v, %v", listed, err)
	}

	// An instance that was stopped all this time has its anchor at an archived entry.
	rig.Stop()
	must(t, os.WriteFile(rig.Settings.Files.AuditAnchor, []byte(staleAnchor), 0o600))
	rig.Restart()
	rig.Audit.AnchorNow(t.Context())
	if !strings.Contains(contentOf(t, rig.Settings.Files.AuditAnchor), verdictOf(t, rig.Bank).Head.Hash) {
		t.Errorf("the anchor did not catch up:\n%s", rig.Log())
	}

	rig.Clock.Advance(halfAYear)
	third := archive(t, rig)
	wantError(t, archiveFaults(t, rig, first, third), "name every later archive")
	must(t, archiveFaults(t, rig, first, second, third))
}

func TestBackupsFromBeforeAndAfterAnArchiveRestore(t *testing.T) {
	t.Parallel()
	rig, _, _ := aged(t)
	backUp := func() string {
		path := filepath.Join(t.TempDir(), "backup")
		_, err := rig.Backups.Write(t.Context(), path)
		must(t, err)
		return path
	}
	before := backUp()
	file := archive(t, rig)
	for archives, backup := range []string{before, backUp()} {
		rig.Stop()
		rig.Settings.Files.Database = banktest.Source(t)
		_, err := bank.Restore(t.Context(), rig.Settings, backup, bank.Options{Now: rig.Clock.Now})
		must(t, err)
		rig.Restart()
		must(t, archiveFaults(t, rig, file))
		if log := verdictOf(t, rig.Bank); log.Archived.Count != archives {
			t.Errorf("got %+v, want %d archives", log, archives)
		}
	}

	// Archiving the entry of a restore does not hide that there was one.
	rig.Clock.Advance(halfAYear)
	must(t, archiveFaults(t, rig, file, archive(t, rig)))
	if log := verdictOf(t, rig.Bank); log.Archived.Breaks != 1 {
		t.Errorf("got %+v", log)
	}
	rig.Stop()
}

func TestArchivingIsNoWayToEraseHistory(t *testing.T) {
	t.Parallel()
	rig, _, _ := aged(t)
	tryToArchive := func(before time.Time, path string) error {
		_, err := rig.Audit.Archive(t.Context(), before, path)
		return err
	}
	longAgo, path := rig.Clock.Now().Add(-audit.MinArchiveAge), filepath.Join(t.TempDir(), "audit.gz")
	entries := verdictOf(t, rig.Bank).Entries
	wantError(t, tryToArchive(longAgo.Add(time.Millisecond), path), "the last 90 days stay")
	wantError(t, tryToArchive(longAgo.Add(-halfAYear), path), "no entry from before")
	wantError(t, tryToArchive(longAgo, rig.Settings.Files.Key), "already exists")
	wantError(t, tryToArchive(longAgo, filepath.Join(path, "missing", "audit.gz")), "nothing was archived")
	tamper(rig, `UPDATE audit SET staff = staff || 'x' WHERE number = 2`)
	wantError(t, tryToArchive(longAgo, path), "entry 2 was edited")
	tamper(rig, `UPDATE audit SET staff = '' WHERE number = 2`)
	if log := verdictOf(t, rig.Bank); log.Faults != nil || log.Entries != entries {
		t.Fatalf("a refused archive changed the log: %+v", log)
	}

	addEntries(t, rig, 2)
	tamper(rig, `CREATE TABLE unarchived AS SELECT * FROM audit`)
	archive(t, rig)
	tamper(rig, `CREATE TABLE original AS SELECT * FROM audit`)
	last := verdictOf(t, rig.Bank).Archived.Last
	next, err := database.Value[string](rig.DB.Read(t.Context()).Row(`SELECT hash FROM audit ORDER BY number LIMIT 1`))
	must(t, err)
	const record, oldest = `event = 'audit_archived'`, `number = (SELECT MIN(number) FROM audit)`
	widened := fmt.Sprintf(`UPDATE audit SET detail = replace(detail, '%d with hash "%s', '%d with hash "%s') WHERE `+record, last.Number, last.Hash, last.Number+1, next)
	for statements, want := range map[string]string{
		`DELETE FROM audit WHERE ` + record:                           fmt.Sprintf("entries 1 to %d were removed", last.Number),
		`DELETE FROM audit WHERE ` + oldest:                           fmt.Sprintf("entry %d was removed", last.Number+1),
		widened + `|DELETE FROM audit WHERE ` + oldest:                fmt.Sprintf("entries 1 to %d were removed", last.Number+1),
		`UPDATE audit SET signature = '00' WHERE ` + record:           fmt.Sprintf("entries 1 to %d were removed", last.Number),
		`INSERT INTO audit VALUES (3, 1, '', '', '', '', '', '', '')`: "entry 3 is not signed",
	} {
		tamper(rig, strings.Split(statements, "|")...)
		wantError(t, verdictOf(t, rig.Bank).Faults, want)
		tamper(rig, `DELETE FROM audit`, `INSERT INTO audit SELECT * FROM original`)
	}

	// An archiving that was cut short leaves its oldest entries, which the next one deletes.
	tamper(rig, `INSERT INTO audit SELECT * FROM unarchived WHERE number <= 3`)
	must(t, verdictOf(t, rig.Bank).Faults)
	wantError(t, tryToArchive(longAgo, path), "no entry from before")
	if log := verdictOf(t, rig.Bank); log.Faults != nil || log.Entries != 3 {
		t.Errorf("got %+v", log)
	}
}

func TestAChangedArchiveFailsItsCheck(t *testing.T) {
	t.Parallel()
	rig, _, _ := aged(t)
	path := archive(t, rig)
	whole := contentOf(t, path)
	unpacked, err := gzip.NewReader(strings.NewReader(whole))
	must(t, err)
	content, err := io.ReadAll(unpacked)
	must(t, err)
	lines := slices.Collect(strings.Lines(string(content)))
	packed := func(text string) string {
		var file strings.Builder
		compressed := gzip.NewWriter(&file)
		_, err := io.WriteString(compressed, text)
		must(t, err)
		must(t, compressed.Close())
		return file.String()
	}
	for _, c := range []struct{ file, want string }{
		{packed(strings.Replace(string(content), `"event":"paid"`, `"event":"cancelled"`, 1)), "was edited"},
		{packed(lines[0] + strings.Join(lines[2:], "")), "entry 1 was removed"},
		{packed(strings.Join(lines[:len(lines)-1], "")), "it should end at entry"},
		{packed(strings.Replace(string(content), `"format":1`, `"format":2`, 1)), "upgrade Trigate"},
		{whole[:len(whole)-4], "cut short"},
		{packed("{}"), "not an audit archive"},
		{"text", "not an audit archive"},
		{"", "not an audit archive"},
	} {
		must(t, os.WriteFile(path, []byte(c.file), 0o600))
		wantError(t, archiveFaults(t, rig, path), c.want)
		_, err := rig.Audit.LatestIn(t.Context(), path, "", 1)
		wantError(t, err, c.want)
	}
}
