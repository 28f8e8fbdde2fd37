package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/audit"
	"trigate/internal/bank/database"
)

type auditArchiveCommand struct {
	BankFlag
	Before string `required:"" placeholder:"DAY" help:"Archive the entries from before this day, which must be at least 90 days ago."`
	File   string `arg:"" help:"The file to make. It must not exist."`
}

func (auditArchiveCommand) Help() string {
	return "The bank goes on serving. The file becomes the only copy of those entries apart from older backups, and is not encrypted. " +
		"The log records the archive, and audit verify always says so.\n\nExample: trigate-bank audit archive --before 2026-01-01 audit-2025.gz"
}

func (c auditArchiveCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		before, err := time.ParseInLocation(time.DateOnly, c.Before, b.Zone)
		if err != nil {
			return fmt.Errorf("--before %q is not a day; write a date such as 2026-01-01", c.Before)
		}
		archive, err := b.Audit.Archive(ctx, before, c.File)
		if errors.Is(err, audit.ErrNothingToArchive) {
			return done(nil, "The audit log holds no entry from before "+c.Before+", so no file was made.")
		}
		return done(err, fmt.Sprintf("Moved %s to %s. Copy it to a safe place, as later backups will not hold them.", archive.AuditSpan, c.File))
	})
}

// printArchives says what has been archived and which of it was checked, and returns the faults of the files.
func printArchives(out io.Writer, archives []audit.CheckedArchive, last database.Archiving) error {
	if last.Count > 0 {
		fmt.Fprintf(out, "Entries up to %d have been archived, last on %s. Archives: %d. Restores and new anchors in them: %d.\n",
			last.Last.Number, last.Entry.At.Format(time.DateTime), last.Count, last.Breaks)
	}
	var faults []error
	unchecked := last.Last.Number
	for _, archive := range archives {
		if archive.Faults != nil {
			faults = append(faults, fmt.Errorf("the archive %s failed its check:\n%w", archive.Path, archive.Faults))
			continue
		}
		unchecked = min(unchecked, archive.After.Number)
		fmt.Fprintf(out, "%s is intact, and holds %s.\n", archive.Path, archive.AuditSpan)
		printBreaks(out, archive.Breaks)
	}
	if unchecked > 0 && len(faults) == 0 {
		fmt.Fprintf(out, "Entries up to %d were not checked. To check them, name their archives.\n", unchecked)
	}
	return errors.Join(faults...)
}
