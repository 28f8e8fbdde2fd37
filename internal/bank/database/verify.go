package database

import (
	"context"
	"crypto/ed25519"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
)

const (
	verifiedAtOnce = 1000
	faultsNamed    = 20
)

// AuditReport is what a walk along the audit log found.
type AuditReport struct {
	Entries int64
	Head    AuditLink
	// Breaks are the restores and new anchors, at which the bank itself says that entries may be missing.
	Breaks []AuditEntry
	// Archived says which entries have left the log, and so were not checked.
	Archived Archiving
	// Faults is nil if the log is intact. It names the first few.
	Faults error
}

// VerifyAudit checks every entry in the database, and that the log leads from its last archive through the anchor.
// The anchor must be read first, since the log may grow meanwhile.
func (db *DB) VerifyAudit(ctx context.Context, anchor AuditLink) (AuditReport, error) {
	read := db.Read(ctx)
	archived, err := read.LastArchiving()
	if err != nil {
		return AuditReport{}, err
	}
	w := db.walkFrom(archived.After, anchor)
	w.Archived = archived
	// Some of the last archive's entries are still here while it is being made, or if that was cut short.
	if err := w.walk(read, math.MinInt64, archived.Last.Number); err != nil {
		return AuditReport{}, err
	}
	if w.Head != archived.Last {
		w.Head = archived.Last
		w.meetAnchor()
	}
	if err := w.walk(read, archived.Last.Number+1, math.MaxInt64); err != nil {
		return AuditReport{}, err
	}
	latest, err := read.LastArchiving()
	if err == nil && latest.Last != archived.Last {
		err = errors.New("the audit log was archived during the check; run it again")
	}
	return w.finish(), err
}

// FollowAudit returns a later link, if the entries up to it continue the anchor, and reports whether there may be more.
// The anchor of an instance that was long stopped may be at an archived entry. It then goes on from the archive's end.
func (db *DB) FollowAudit(ctx context.Context, anchor AuditLink) (later AuditLink, more bool, err error) {
	read := db.Read(ctx)
	start, err := read.linkUpTo(anchor.Number)
	if err != nil {
		return later, false, err
	}
	archived, err := read.LastArchiving()
	if err != nil {
		return later, false, err
	}
	if start.Number < archived.Last.Number {
		start = archived.Last
	}
	w := db.walkFrom(start, anchor)
	if more, err = w.stride(read, start.Number+1, math.MaxInt64); err != nil {
		return later, false, err
	}
	return w.Head, more, w.finish().Faults
}

func (db *DB) walkFrom(start, anchor AuditLink) *walker {
	w := &walker{AuditReport: AuditReport{Head: start}, db: db, anchor: anchor}
	w.meetAnchor()
	return w
}

type walker struct {
	AuditReport
	db     *DB
	anchor AuditLink
	faults int
}

// walk checks the entries whose numbers are from first to last.
func (w *walker) walk(read Tx, first, last int64) error {
	for from := first; ; from = w.Head.Number + 1 {
		if more, err := w.stride(read, from, last); err != nil || !more {
			return err
		}
	}
}

// stride checks the next few entries.
func (w *walker) stride(read Tx, first, last int64) (more bool, err error) {
	entries, err := read.signedEntries(first, last)
	if err != nil {
		return false, fmt.Errorf("cannot read the audit log beyond entry %d: %w", w.Head.Number, err)
	}
	for _, e := range entries {
		w.step(e)
	}
	return len(entries) == verifiedAtOnce && w.Head.Number < last, nil
}

const selectSigned = `SELECT ` + entryColumns + `, hash, signature FROM audit `

func scanSigned(row Row) (e signedEntry, err error) {
	err = row.Scan(append(e.fields(), &e.hash, &e.signature)...)
	return e, err
}

// signedEntries reads the first few of the entries whose numbers are from first to last.
func (tx Tx) signedEntries(first, last int64) ([]signedEntry, error) {
	return All(tx, scanSigned, selectSigned+`WHERE number >= $1 AND number <= $2 ORDER BY number LIMIT $3`, first, last, verifiedAtOnce)
}

// signed reports whether the bank signed an entry's hash.
func (db *DB) signed(e signedEntry) bool {
	signature, err := hex.DecodeString(e.signature)
	if err != nil {
		return false
	}
	return ed25519.Verify(db.auditKey.Public().(ed25519.PublicKey), []byte(e.hash), signature) || db.otherSigners.Signed(e.Number, []byte(e.hash), signature)
}

func (w *walker) step(e signedEntry) {
	// Only a restore skips numbers, and its entry follows from the last that it kept.
	follows := e.hashAfter(w.Head) == e.hash
	switch {
	case !w.db.signed(e):
		w.fault("entry %d is not signed by the bank: it was forged or edited", e.Number)
	case !follows && e.Number > w.Head.Number+1:
		w.fault("%s removed", span(w.Head.Number+1, e.Number-1))
	case !follows:
		w.fault("entry %d was edited or moved, or the one before it was replaced", e.Number)
	case e.Event == Restored || e.Event == AnchorBegun:
		w.Breaks = append(w.Breaks, e.AuditEntry)
	}
	w.Entries, w.Head = w.Entries+1, e.link()
	w.meetAnchor()
}

func (w *walker) meetAnchor() {
	if w.Head.Number == w.anchor.Number && w.Head != w.anchor {
		w.fault("entry %d is not the one in the anchor: the log was cut or put back, and has grown since", w.anchor.Number)
	}
}

func (w *walker) finish() AuditReport {
	if w.Head.Number < w.anchor.Number {
		w.fault("%s cut off the end", span(w.Head.Number+1, w.anchor.Number))
	}
	if w.faults > faultsNamed {
		w.Faults = errors.Join(w.Faults, fmt.Errorf("and %d more faults", w.faults-faultsNamed))
	}
	return w.AuditReport
}

func (w *walker) fault(format string, args ...any) {
	if w.faults++; w.faults <= faultsNamed {
		w.Faults = errors.Join(w.Faults, fmt.Errorf(format, args...))
	}
}

func span(first, last int64) string {
	if first == last {
		return fmt.Sprintf("entry %d was", first)
	}
	return fmt.Sprintf("entries %d to %d were", first, last)
}
