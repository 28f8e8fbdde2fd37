// Package audit anchors, verifies, archives and lists the audit log. Entries are written by txn.Tx.Audit,
// and package database signs them and chains each to the one before.
package audit

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"os"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const (
	anchorEvery = time.Second
	// anchorWithin bounds one round of catching up. An anchor that is far behind keeps the ground that it gains.
	anchorWithin = 20 * time.Second
	anchorStuck  = "the audit anchor is left where it is; run trigate-bank audit verify"
)

// Service looks after the audit log.
type Service struct{ *txn.Runner }

// SigningKey derives the key that signs entries and the anchor.
func SigningKey(key secrets.Key) ed25519.PrivateKey {
	return ed25519.NewKeyFromSeed(key.Derive("audit signature", ed25519.SeedSize))
}

// Anchor returns the bank's anchor file.
func (s *Service) Anchor() Anchor {
	return NewAnchor(s.Settings.Files.AuditAnchor, s.Key)
}

// KeepAnchored moves the anchor along the log until ctx ends. It logs a lasting fault once.
func (s *Service) KeepAnchored(ctx context.Context) {
	failing := false
	for {
		err := s.advanceAnchor(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			s.Log.Error(anchorStuck, "error", err)
		}
		failing = err != nil
		pause := anchorEvery
		if failing {
			pause = 10 * anchorEvery
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
	}
}

// AnchorNow moves the anchor to the end of the log, and logs any fault.
func (s *Service) AnchorNow(ctx context.Context) {
	if err := s.advanceAnchor(ctx); err != nil {
		s.Log.Error(anchorStuck, "error", err)
	}
}

// advanceAnchor moves the anchor only along entries that continue it. It never creates
// a missing anchor, since that would vouch for a log that may have been cut.
func (s *Service) advanceAnchor(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, anchorWithin)
	defer cancel()
	more := true
	follow := func(from database.AuditLink) (to database.AuditLink, err error) {
		to, more, err = s.DB.FollowAudit(ctx, from)
		return to, err
	}
	for more {
		if err := s.Anchor().Advance(ctx, follow); err != nil {
			return err
		}
	}
	return nil
}

// RefuseLostDatabase fails if the log is empty although the anchor knows of entries.
// It keeps a bank with a past from starting afresh on an empty database.
func (s *Service) RefuseLostDatabase(ctx context.Context) error {
	anchored, _ := s.Anchor().Read(ctx) // advanceAnchor reports a fault in the file
	head, err := s.DB.Read(ctx).AuditHead()
	if err != nil || head.Number > 0 || anchored.Number == 0 {
		return err
	}
	return fmt.Errorf("the database is empty or its whole audit log was removed, as %s knows of %d entries; check files.database in the settings, "+
		"or fill it with trigate-bank restore; to start afresh, move that file aside", s.Settings.Files.AuditAnchor, anchored.Number)
}

// Verify checks the log that is in the database against the anchor. The report holds what it found; an error means that the log could not be read.
func (s *Service) Verify(ctx context.Context) (database.AuditReport, error) {
	anchored, anchorErr := s.Anchor().Read(ctx)
	report, err := s.DB.VerifyAudit(ctx, anchored)
	if anchorErr != nil {
		report.Faults = errors.Join(report.Faults, fmt.Errorf("the log's end cannot be checked: %w", anchorErr))
	}
	s.localise(report.Breaks)
	report.Archived.Entry.At = report.Archived.Entry.At.In(s.Zone)
	return report, err
}

// BeginAnchor creates an anchor in place of a lost one. The log records that for good.
func (s *Service) BeginAnchor(ctx context.Context) error {
	anchor := s.Anchor()
	if _, err := os.Lstat(anchor.Path); err == nil {
		return anchor.errExists()
	}
	err := s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		tx.Audit(database.AnchorBegun, "entries cut off before this one would not show")
		return nil
	})
	if err != nil {
		return err
	}
	head, err := s.DB.Read(ctx).AuditHead()
	if err != nil {
		return err
	}
	return anchor.Create(head)
}

// Latest lists the latest entries, newest first and in the bank's time zone. An empty customer means everyone.
func (s *Service) Latest(ctx context.Context, customer wire.CustomerID, count int) ([]database.NamedAuditEntry, error) {
	entries, err := s.DB.Read(ctx).AuditLog(database.Subject(customer), count)
	for i := range entries {
		entries[i].At = entries[i].At.In(s.Zone)
	}
	return entries, err
}
