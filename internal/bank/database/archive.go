package database

import (
	"database/sql"
	"errors"
	"fmt"
	"time"
)

// Archiving moves the start of the audit log to a file. The log then records, in an entry that is signed and chained
// like any other, at which link it now begins. Only the newest such entry counts, and it is always still in the log.

// AuditArchived is the event of that entry.
const AuditArchived Event = "audit_archived"

const (
	// archiveSubject is the subject of those entries, by which the newest is found at once.
	archiveSubject Subject = "audit archive"
	// archiveDetail is stored and signed. The file's name, and any reason, follow it.
	archiveDetail = "archive %d, from after entry %d with hash %q to entry %d with hash %q; restores and new anchors in all archives: %d;"
)

// everAudited is SQL for the subject, event and kiosk of the entries in the log, and of those that were archived about a
// customer. A rule that looks back further than audit.MinArchiveAge must read this or archived_events, and not only the log.
const everAudited = `(SELECT subject, event, kiosk FROM audit UNION ALL SELECT subject, event, kiosk FROM archived_events) ever`

// AuditSpan is the entries that follow one link, up to and including another.
type AuditSpan struct{ After, Last AuditLink }

// String names the span's entries.
func (s AuditSpan) String() string {
	return fmt.Sprintf("entries %d to %d", s.After.Number+1, s.Last.Number)
}

// Archiving is the log's record of its newest archive. It is zero if there is none.
type Archiving struct {
	// AuditSpan is what that archive holds. The log goes on from its last link.
	AuditSpan
	// Count is how many archives have been made, and Breaks how many restores and new anchors they hold.
	Count, Breaks int
	// Entry is the audit entry that says all this. It is set only on reading.
	Entry AuditEntry
}

// AuditEntry returns the subject and detail of the entry that records the archive.
func (a Archiving) AuditEntry(file string) (Subject, string) {
	detail := fmt.Sprintf(archiveDetail, a.Count, a.After.Number, a.After.Hash, a.Last.Number, a.Last.Hash, a.Breaks)
	return archiveSubject, fmt.Sprintf("%s written to %q", detail, file)
}

// LastArchiving reads the record of the newest archive. One that the bank did not write is ignored, so that the entries
// which it would excuse are reported as removed.
func (tx Tx) LastArchiving() (Archiving, error) {
	e, err := scanSigned(tx.Row(selectSigned+`WHERE subject = $1 AND event = $2 ORDER BY number DESC LIMIT 1`, archiveSubject, AuditArchived))
	if errors.Is(err, ErrNotFound) {
		return Archiving{}, nil
	}
	if err != nil {
		return Archiving{}, err
	}
	a, parsed := parseArchiving(e.AuditEntry)
	previous, err := tx.linkUpTo(e.Number - 1)
	if err != nil {
		return Archiving{}, err
	}
	if previous.Number <= a.Last.Number {
		previous = a.Last
	}
	if !parsed || e.hashAfter(previous) != e.hash || !tx.db.signed(e) {
		return Archiving{}, nil
	}
	return a, nil
}

func parseArchiving(e AuditEntry) (a Archiving, parsed bool) {
	a.Entry = e
	_, err := fmt.Sscanf(e.Detail, archiveDetail, &a.Count, &a.After.Number, &a.After.Hash, &a.Last.Number, &a.Last.Hash, &a.Breaks)
	return a, err == nil
}

// LockArchiving is LastArchiving for the transaction that records the next archive.
func (tx Tx) LockArchiving() (Archiving, error) {
	if err := tx.Lock(string(archiveSubject)); err != nil {
		return Archiving{}, err
	}
	return tx.LastArchiving()
}

// LastLinkBefore returns the link before the first entry that was made at or after a time. With no such entry, it is the log's last.
func (tx Tx) LastLinkBefore(at time.Time) (AuditLink, error) {
	first, err := Value[int64](tx.Row(`SELECT number FROM audit WHERE at >= $1 ORDER BY number LIMIT 1`, at.UnixMilli()))
	if errors.Is(err, ErrNotFound) {
		return tx.AuditHead()
	}
	if err != nil {
		return AuditLink{}, err
	}
	return tx.linkUpTo(first - 1)
}

// HasAuditLink reports whether the log holds an entry with that number and hash.
func (tx Tx) HasAuditLink(link AuditLink) (bool, error) {
	found, err := tx.linkUpTo(link.Number)
	return found == link, err
}

// DropArchived deletes a batch of the entries that an archive holds, and reports whether there may be more. It takes the
// newest first, so that any which are left still form a chain.
func (tx Tx) DropArchived(a Archiving) (more bool, err error) {
	first, err := Value[sql.Null[int64]](tx.Row(`SELECT MIN(number) FROM
		(SELECT number FROM audit WHERE number > $1 AND number <= $2 ORDER BY number DESC LIMIT $3) batch`, a.After.Number, a.Last.Number, PruneBatch))
	if err != nil || !first.Valid {
		return false, err
	}
	err = tx.Exec(`INSERT INTO archived_events (subject, event, kiosk, password_at)
		SELECT subject, event, kiosk, MAX(CASE WHEN event = $3 AND detail LIKE $4 THEN at ELSE 0 END) FROM audit
		WHERE number >= $1 AND number <= $2 AND EXISTS (SELECT 1 FROM customers WHERE customers.id = subject) GROUP BY subject, event, kiosk
		ON CONFLICT (subject, event, kiosk) DO UPDATE SET password_at = excluded.password_at WHERE excluded.password_at > archived_events.password_at`,
		first.V, a.Last.Number, SignedIn, PasswordSessionLabel+"%")
	if err != nil {
		return false, err
	}
	return tx.Changed(`DELETE FROM audit WHERE number >= $1 AND number <= $2`, first.V, a.Last.Number)
}
