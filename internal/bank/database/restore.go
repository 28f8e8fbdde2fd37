package database

import (
	"context"
	"crypto/ed25519"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"
)

// Restoration is a dump, and what the audit log is to say of restoring it.
type Restoration struct {
	// Dump is what CheckDump found in From.
	Dump Dump
	From io.Reader
	At   time.Time
	// Anchored is the last audit entry known to have been made. It is nil if that is not known.
	Anchored *AuditLink
}

// notRestored lists the tables whose rows may all have been used or ended since the dump. A restore leaves them empty.
var notRestored = []string{"visits", "shifts", "reservations", "recovery_codes", "instances"}

// afterRestore voids whatever else may have been used or ended since the dump. Like the
// audit entry, it runs before any migration, so it must suit every schema from 4 on.
var afterRestore = []string{
	`UPDATE transfers SET status = 'cancelled', proof = '` + cancelledByRestore + `' WHERE status = 'open'`,
	// The core may have answered since, and the customer may have been told. Only staff can find that out.
	`UPDATE transfers SET status = 'under_enquiry' WHERE status = 'pending'`,
	`UPDATE customers SET replacement_expires_at = 0 WHERE replacement_expires_at <> 0`,
	`UPDATE kiosks SET invitation_expires_at = 0`,
}

// Restore fills an empty database, or a missing SQLite file, in one transaction.
// It returns the audit entry that says what was lost. Open then migrates it.
func Restore(ctx context.Context, source string, auditKey ed25519.PrivateKey, r Restoration) (entry AuditEntry, err error) {
	if !IsURL(source) {
		if err := makeIfMissing(source); err != nil {
			return entry, err
		}
	}
	db, err := connect(source, auditKey)
	if err != nil {
		return entry, err
	}
	entry, err = db.restore(ctx, r)
	if err != nil {
		err = fmt.Errorf("cannot restore into the database %s: %w", db.engine, err)
	}
	return entry, errors.Join(err, db.Close())
}

func (db *DB) restore(ctx context.Context, r Restoration) (entry AuditEntry, err error) {
	if err := db.Read(ctx).refuseRecords(); err != nil {
		return entry, err
	}
	if err := db.migrate(ctx, r.Dump.Schema); err != nil {
		return entry, err
	}
	err = db.transact(ctx, copyDeadline, sql.TxOptions{Isolation: sql.LevelReadCommitted}, func(tx Tx) error {
		if err := tx.load(r); err != nil {
			return err
		}
		for _, statement := range afterRestore {
			if err := tx.Exec(statement); err != nil {
				return err
			}
		}
		entry, err = tx.auditRestore(r)
		return err
	})
	return entry, err
}

// refuseRecords fails if the database holds any record. It ignores the constants, which merely opening a database stores.
func (tx Tx) refuseRecords() error {
	names, err := tx.tableNames()
	if err != nil {
		return err
	}
	for _, name := range names {
		filled, err := Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM ` + quoted(name) + `)`))
		if err != nil {
			return err
		}
		if filled && name != "constants" {
			return errors.New("it is not empty, and is left as it is; move it aside, or name a new one in files.database")
		}
	}
	return nil
}

func (tx Tx) load(r Restoration) error {
	// Whatever else would fill the database writes an audit entry, and so waits.
	if err := tx.Lock(auditLock); err != nil {
		return err
	}
	if err := tx.refuseRecords(); err != nil {
		return err
	}
	schema, err := tx.schemaVersion()
	if err != nil {
		return err
	}
	if schema != r.Dump.Schema {
		return errors.New("its tables are newer than the backup; use a new database that no other command has opened")
	}
	if err := tx.Exec(`DELETE FROM constants`); err != nil {
		return err
	}
	_, err = readDump(r.From, func(t table, rows [][]any) error {
		if slices.Contains(notRestored, t.Name) {
			return nil
		}
		return InsertAll(tx, `INSERT INTO `+quoted(t.Name)+` (`+quoted(t.Columns...)+`)`, ``, rows, func(row []any) []any { return row })
	})
	return err
}

// auditRestore adds the restore's audit entry. It skips the numbers of the entries that were lost, so that the anchor need not move back.
func (tx Tx) auditRestore(r Restoration) (AuditEntry, error) {
	kept, err := tx.AuditHead()
	if err != nil {
		return AuditEntry{}, err
	}
	loss, last := "with no anchor to say which later entries were lost", kept.Number
	if r.Anchored != nil {
		loss, last = "and the anchor knew of no later entry", max(last, r.Anchored.Number)
	}
	if last > kept.Number {
		loss = "so " + span(kept.Number+1, last) + " lost"
	}
	entry := AuditEntry{At: r.At, Event: Restored, Detail: fmt.Sprintf("from a backup of %s, %s", r.Dump.Taken.In(r.At.Location()).Format(time.RFC3339), loss)}
	return entry, tx.chain([]AuditEntry{entry}, last)
}
