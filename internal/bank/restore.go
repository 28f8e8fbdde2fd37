package bank

import (
	"context"
	"errors"
	"fmt"
	"time"

	"trigate/internal/bank/backup"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
)

// Restore fills an empty or missing database from a backup, migrates it and checks the ledger.
// It returns the audit entry of the restore, which says what was lost.
func Restore(ctx context.Context, s config.Settings, path string, o Options) (database.AuditEntry, error) {
	zone, err := time.LoadLocation(s.TimeZone)
	if err != nil {
		return database.AuditEntry{}, err
	}
	restored, err := backup.Restore(ctx, s.Files, path, o.withDefaults().Now().In(zone))
	if err != nil {
		return restored.Entry, err
	}
	if err := checkRestored(ctx, s, o, restored.NeedsAnchor); err != nil {
		return restored.Entry, fmt.Errorf("the database is restored, but is not ready to serve: %w", err)
	}
	return restored.Entry, nil
}

func checkRestored(ctx context.Context, s config.Settings, o Options, needsAnchor bool) (err error) {
	b, err := Open(ctx, s, o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	if err := b.DB.Update(ctx, database.Tx.ForgetInstances); err != nil {
		return err
	}
	if needsAnchor {
		if err := b.Audit.BeginAnchor(ctx); err != nil {
			return err
		}
	}
	if b.Accounts.HasCore() {
		if err := b.Payments.SkipTraces(ctx); err != nil {
			return err
		}
	}
	return b.Payments.CheckLedger(ctx)
}
