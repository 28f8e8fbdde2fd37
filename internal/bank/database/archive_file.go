package database

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
)

// An audit archive is lines of JSON: a heading, and then each entry with its hash and signature.

const (
	archiveKind   = "trigate audit archive"
	archiveFormat = 1
	// maxArchiveLine is far above the longest entry.
	maxArchiveLine = 4 << 20
)

type archiveHeading struct {
	Kind      string `json:"kind"`
	Format    int    `json:"format"`
	After     int64  `json:"after"`
	AfterHash string `json:"after_hash"`
	Last      int64  `json:"last"`
	LastHash  string `json:"last_hash"`
}

type archivedEntry struct {
	Number    int64     `json:"number"`
	At        time.Time `json:"at"`
	Event     Event     `json:"event"`
	Subject   Subject   `json:"subject"`
	Kiosk     KioskID   `json:"kiosk"`
	Staff     string    `json:"staff"`
	Detail    string    `json:"detail"`
	Hash      string    `json:"hash"`
	Signature string    `json:"signature"`
}

// WriteArchive copies a span of the audit log. It checks nothing, so read the copy back with ReadArchive.
func (db *DB) WriteArchive(ctx context.Context, to io.Writer, s AuditSpan) error {
	out := json.NewEncoder(to)
	if err := out.Encode(archiveHeading{archiveKind, archiveFormat, s.After.Number, s.After.Hash, s.Last.Number, s.Last.Hash}); err != nil {
		return err
	}
	for from := s.After.Number + 1; ; {
		entries, err := db.Read(ctx).signedEntries(from, s.Last.Number)
		if err != nil || len(entries) == 0 {
			return err
		}
		for _, e := range entries {
			if err := out.Encode(archivedEntry{e.Number, e.At.UTC(), e.Event, e.Subject, e.Kiosk, e.Staff, e.Detail, e.hash, e.signature}); err != nil {
				return err
			}
		}
		from = entries[len(entries)-1].Number + 1
	}
}

// ArchiveReport is what a walk along an archive found. Without faults, the archive holds exactly its span.
type ArchiveReport struct {
	AuditSpan
	AuditReport
}

// ReadArchive checks an archive's entries, and passes each to visit. An error means that it could not be read.
func (db *DB) ReadArchive(ctx context.Context, from io.Reader, visit func(AuditEntry)) (ArchiveReport, error) {
	lines := bufio.NewScanner(from)
	lines.Buffer(nil, maxArchiveLine)
	lines.Scan() // if there is no line, there is no heading
	s, err := parseHeading(lines.Bytes())
	if err != nil {
		return ArchiveReport{}, err
	}
	w := db.walkFrom(s.After, s.After)
	for lines.Scan() && ctx.Err() == nil {
		var e archivedEntry
		if err := json.Unmarshal(lines.Bytes(), &e); err != nil {
			return ArchiveReport{}, fmt.Errorf("it is damaged or cut short after entry %d; use another copy", w.Head.Number)
		}
		entry := AuditEntry{Number: e.Number, At: e.At, Event: e.Event, Subject: e.Subject, Kiosk: e.Kiosk, Staff: e.Staff, Detail: e.Detail}
		w.step(signedEntry{entry, e.Hash, e.Signature})
		visit(entry)
	}
	if err := ctx.Err(); err != nil {
		return ArchiveReport{}, err
	}
	if err := lines.Err(); err != nil {
		return ArchiveReport{}, fmt.Errorf("it is damaged or cut short after entry %d; use another copy (%w)", w.Head.Number, err)
	}
	if w.Head != s.Last || w.Entries == 0 {
		w.fault("it should end at entry %d, but does not", s.Last.Number)
	}
	return ArchiveReport{s, w.finish()}, nil
}

// ErrNotArchive is the fault of a file that does not begin as an audit archive does.
var ErrNotArchive = errors.New("it is not an audit archive; name a file that trigate-bank audit archive made")

func parseHeading(line []byte) (AuditSpan, error) {
	var h archiveHeading
	err := json.Unmarshal(line, &h)
	if h.Kind == archiveKind && h.Format > archiveFormat {
		return AuditSpan{}, fmt.Errorf("it is in archive format %d, but this program reads up to %d; %w", h.Format, archiveFormat, ErrNewer)
	}
	if err != nil || h.Kind != archiveKind || h.Format != archiveFormat {
		return AuditSpan{}, ErrNotArchive
	}
	return AuditSpan{After: AuditLink{h.After, h.AfterHash}, Last: AuditLink{h.Last, h.LastHash}}, nil
}
