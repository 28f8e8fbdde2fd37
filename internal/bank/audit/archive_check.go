package audit

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// readArchive checks a file's entries against each other, and passes each to visit.
func (s *Service) readArchive(ctx context.Context, path string, visit func(database.AuditEntry)) (database.ArchiveReport, error) {
	file, err := os.Open(path)
	if err != nil {
		return database.ArchiveReport{}, fmt.Errorf("cannot read the archive: %w; check its name", err)
	}
	defer file.Close()
	content, err := gzip.NewReader(file)
	if err != nil {
		return database.ArchiveReport{}, fmt.Errorf("cannot use %s: %w", path, database.ErrNotArchive)
	}
	report, err := s.DB.ReadArchive(ctx, content, visit)
	if err != nil {
		return report, fmt.Errorf("cannot use %s: %w", path, err)
	}
	return report, nil
}

// CheckedArchive is what the check of one file found.
type CheckedArchive struct {
	Path string
	database.ArchiveReport
}

// VerifyArchives checks files, and that each leads into the log, by itself or through the others. It returns them oldest
// first. log is what Verify found. The reports hold the faults; an error means that something could not be read.
func (s *Service) VerifyArchives(ctx context.Context, log database.AuditReport, paths []string) ([]CheckedArchive, error) {
	archives := make([]CheckedArchive, len(paths))
	for i, path := range paths {
		report, err := s.readArchive(ctx, path, func(database.AuditEntry) {})
		if err != nil {
			return nil, err
		}
		s.localise(report.Breaks)
		archives[i] = CheckedArchive{path, report}
	}
	slices.SortFunc(archives, func(a, b CheckedArchive) int { return cmp.Compare(a.Last.Number, b.Last.Number) })

	// known holds the links from which the chain is known to lead into the log.
	known := map[database.AuditLink]bool{log.Archived.Last: true, log.Archived.After: true}
	for i, archive := range slices.Backward(archives) {
		// After a restore from an older backup, an archive's entries are in the log again.
		inLog, err := s.DB.Read(ctx).HasAuditLink(archive.Last)
		if err != nil {
			return nil, err
		}
		if !inLog && !known[archive.Last] {
			archives[i].Faults = errors.Join(archive.Faults, errors.New("it does not lead into this log; name every later archive too"))
		} else if archive.Faults == nil {
			known[archive.After] = true
		}
	}
	return archives, nil
}

// LatestIn is Latest for the entries of an archive. It fails if the archive is not whole.
func (s *Service) LatestIn(ctx context.Context, path string, customer wire.CustomerID, count int) ([]database.NamedAuditEntry, error) {
	var latest []database.AuditEntry
	report, err := s.readArchive(ctx, path, func(e database.AuditEntry) {
		if customer == "" || e.Subject == database.Subject(customer) {
			latest = append(latest, e)
			latest = latest[max(0, len(latest)-count):]
		}
	})
	if err != nil {
		return nil, err
	}
	if report.Faults != nil {
		return nil, fmt.Errorf("%s failed its check; use another copy:\n%w", path, report.Faults)
	}
	s.localise(latest)
	named := make([]database.NamedAuditEntry, len(latest))
	for i, e := range latest {
		if named[i], err = s.DB.Read(ctx).NameAuditEntry(e); err != nil {
			return nil, err
		}
	}
	slices.Reverse(named)
	return named, nil
}

// localise puts entries' times in the bank's zone.
func (s *Service) localise(entries []database.AuditEntry) {
	for i := range entries {
		entries[i].At = entries[i].At.In(s.Zone)
	}
}
