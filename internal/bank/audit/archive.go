package audit

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/process/newfile"
)

// MinArchiveAge is how old an entry must be to leave the database. Staff therefore always see recent acts, and so do the
// rules that count them.
const MinArchiveAge = 90 * 24 * time.Hour

// ErrNothingToArchive means that the log holds no entry from before the time.
var ErrNothingToArchive = errors.New("the audit log holds no entry from before that day")

// Archive moves the entries from before a time to a new file. It deletes none until the file is on the disk and has been
// read back, and the log and its anchor record it. It refuses a log that fails its check, which must stay as evidence.
func (s *Service) Archive(ctx context.Context, before time.Time, path string) (database.ArchiveReport, error) {
	var none database.ArchiveReport
	if latest := s.Now().Add(-MinArchiveAge); before.After(latest) {
		return none, fmt.Errorf("the last %d days stay in the log; choose %s or an earlier day", MinArchiveAge/(24*time.Hour), latest.In(s.Zone).Format(time.DateOnly))
	}
	previous, err := s.prepareToArchive(ctx)
	if err != nil {
		return none, err
	}
	last, err := s.DB.Read(ctx).LastLinkBefore(before)
	if err != nil {
		return none, fmt.Errorf("finding the last entry to archive: %w", err)
	}
	if last.Number <= previous.Last.Number {
		return none, ErrNothingToArchive
	}
	written, err := s.writeArchive(ctx, path, database.AuditSpan{After: previous.Last, Last: last})
	if err != nil {
		return none, err
	}
	next := database.Archiving{AuditSpan: written.AuditSpan, Count: previous.Count + 1, Breaks: previous.Breaks + len(written.Breaks)}
	if err := s.recordArchive(ctx, next, path); err != nil {
		return none, fmt.Errorf("%s was written, but no entry has left the database; keep the file if audit verify names it: %w", path, err)
	}
	if err := s.dropArchived(ctx, next); err != nil {
		return none, fmt.Errorf("%s is whole and must be kept, but some of its entries are still in the database; run the command again: %w", path, err)
	}
	return written, nil
}

// prepareToArchive checks the whole log, and finishes an archiving that was cut short. It returns the record of the last one.
func (s *Service) prepareToArchive(ctx context.Context) (database.Archiving, error) {
	report, err := s.Verify(ctx)
	if err != nil {
		return database.Archiving{}, err
	}
	if report.Faults != nil {
		return database.Archiving{}, fmt.Errorf("the audit log failed its check, so nothing was archived:\n%w", report.Faults)
	}
	if err := s.dropArchived(ctx, report.Archived); err != nil {
		return database.Archiving{}, fmt.Errorf("deleting the entries of the last archive: %w", err)
	}
	return report.Archived, nil
}

// writeArchive reads the copy back before giving it its name.
func (s *Service) writeArchive(ctx context.Context, path string, span database.AuditSpan) (report database.ArchiveReport, err error) {
	err = newfile.Fill(path, func(draft *os.File) error {
		compressed := gzip.NewWriter(draft)
		if err := s.DB.WriteArchive(ctx, compressed, span); err != nil {
			return err
		}
		if err := compressed.Close(); err != nil {
			return err
		}
		if report, err = s.readArchive(ctx, draft.Name(), func(database.AuditEntry) {}); err != nil {
			return err
		}
		return report.Faults
	})
	_, isFileFault := errors.AsType[*os.PathError](err)
	switch {
	case errors.Is(err, os.ErrExist):
		return report, fmt.Errorf("%s already exists and is left as it is; choose another name", path)
	case isFileFault:
		return report, fmt.Errorf("nothing was archived: %w; free some space, or choose a folder that has room and can be written", err)
	case err != nil:
		return report, fmt.Errorf("nothing was archived: %w", err)
	}
	return report, nil
}

// recordArchive writes the entry that says where the log now begins.
func (s *Service) recordArchive(ctx context.Context, next database.Archiving, path string) error {
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		last, err := tx.DB.LockArchiving()
		if err != nil {
			return err
		}
		if last.Last != next.After {
			return errors.New("another archive was made meanwhile")
		}
		subject, detail := next.AuditEntry(filepath.Base(path))
		tx.Subject = subject
		tx.Audit(database.AuditArchived, detail)
		return nil
	})
}

// dropArchived deletes an archive's entries from the database, once the anchor has passed the record of it.
func (s *Service) dropArchived(ctx context.Context, archived database.Archiving) error {
	if archived.Count == 0 {
		return nil
	}
	if err := s.advanceAnchor(ctx); err != nil {
		return err
	}
	for more := true; more; {
		err := s.RunBatch(ctx, func(db database.Tx) (err error) {
			more, err = db.DropArchived(archived)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
