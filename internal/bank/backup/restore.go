package backup

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"trigate/internal/bank/audit"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
)

// checkedFile is an open backup that has been read to its end, and found whole.
type checkedFile struct {
	*os.File
	key  secrets.Key
	dump database.Dump
}

func open(files config.Files, path string) (f checkedFile, err error) {
	if f.key, err = files.LoadKey(); err != nil {
		return f, err
	}
	if f.File, err = os.Open(path); err != nil {
		return f, fmt.Errorf("cannot read the backup: %w; check its name", err)
	}
	if f.dump, err = check(f.File, f.key); err != nil {
		return f, errors.Join(fmt.Errorf("cannot use %s: %w", path, err), f.Close())
	}
	return f, nil
}

// Check reads a whole backup, and touches no database.
func Check(files config.Files, path string) (database.Dump, error) {
	f, err := open(files, path)
	if err != nil {
		return database.Dump{}, err
	}
	return f.dump, f.Close()
}

// Restored describes a database that has been restored.
type Restored struct {
	// Entry is the audit entry of the restore, which says what was lost.
	Entry database.AuditEntry
	// NeedsAnchor is set if there was no audit anchor.
	NeedsAnchor bool
}

// Restore fills an empty or missing database from a backup, all or nothing.
func Restore(ctx context.Context, files config.Files, path string, now time.Time) (result Restored, err error) {
	f, err := open(files, path)
	if err != nil {
		return result, err
	}
	defer f.Close()
	restoration := database.Restoration{Dump: f.dump, At: now}
	anchor := audit.NewAnchor(files.AuditAnchor, f.key)
	anchored, err := anchor.Read(ctx)
	switch {
	case errors.Is(err, os.ErrNotExist):
		result.NeedsAnchor = true
	case err != nil:
		return result, err
	default:
		restoration.Anchored = &anchored
	}
	if restoration.From, err = decrypt(f, f.key); err != nil {
		return result, err
	}
	result.Entry, err = database.Restore(ctx, files.Database, anchor.Key, restoration)
	return result, err
}
