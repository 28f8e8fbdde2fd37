package database

import (
	"time"

	"github.com/google/uuid"
)

// AuditEntry is one line of the audit log. It never holds a secret.
type AuditEntry struct {
	// Number is the entry's place in the log, and is set only on reading.
	Number  int64
	At      time.Time
	Event   Event
	Subject Subject
	Kiosk   KioskID // empty for what was not done at one
	Staff   string  // the user name of the member of staff who acted, if one signed in
	Detail  string
}

const entryColumns = `number, at, event, subject, kiosk, staff, detail`

func (e *AuditEntry) fields() []any {
	return []any{&e.Number, instant{&e.At}, &e.Event, &e.Subject, &e.Kiosk, &e.Staff, &e.Detail}
}

func scanEntry(row Row) (e AuditEntry, err error) {
	err = row.Scan(e.fields()...)
	return e, err
}

// NewID makes a record's id. Ids sort in the order in which a process made them.
func NewID[ID ~string]() ID { return ID(uuid.Must(uuid.NewV7()).String()) }

// Audit queues an entry, which is appended to the log as the transaction commits.
// It panics on a Tx from Read or Browse, which has no commit.
func (tx Tx) Audit(e AuditEntry) {
	e.Detail = storable(e.Detail)
	*tx.audited = append(*tx.audited, e)
}

// HasAuditEntry reports whether an event has ever been audited for a subject. Archived entries count only for a customer.
func (tx Tx) HasAuditEntry(subject Subject, event Event) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM `+everAudited+` WHERE subject = $1 AND event = $2)`, subject, event))
}

// LastAuditEntries lists a subject's audit entries, newest first.
func (tx Tx) LastAuditEntries(subject Subject, count int) ([]AuditEntry, error) {
	return All(tx, scanEntry, `SELECT `+entryColumns+` FROM audit WHERE subject = $1 ORDER BY number DESC LIMIT $2`, subject, count)
}

// NamedAuditEntry is an entry with the names of its customer and kiosk, where it has them.
type NamedAuditEntry struct {
	AuditEntry
	Username, KioskName string
}

// NameAuditEntry looks up the names of an entry that is not in the database.
func (tx Tx) NameAuditEntry(e AuditEntry) (NamedAuditEntry, error) {
	named := NamedAuditEntry{AuditEntry: e}
	err := tx.Row(`SELECT COALESCE((SELECT username FROM customers WHERE id = $1), ''), COALESCE((SELECT name FROM kiosks WHERE id = $2), '')`,
		e.Subject, e.Kiosk).Scan(&named.Username, &named.KioskName)
	return named, err
}

// AuditLog lists entries, newest first. An empty subject means everyone.
func (tx Tx) AuditLog(subject Subject, count int) ([]NamedAuditEntry, error) {
	where, args := ``, []any{count}
	if subject != "" {
		where, args = `WHERE subject = $2`, append(args, subject)
	}
	return All(tx, func(row Row) (e NamedAuditEntry, err error) {
		err = row.Scan(append(e.fields(), &e.Username, &e.KioskName)...)
		return e, err
	}, `SELECT `+entryColumns+`, COALESCE((SELECT username FROM customers WHERE id = subject), ''),
		COALESCE((SELECT name FROM kiosks WHERE id = kiosk), '') FROM audit `+where+` ORDER BY number DESC LIMIT $1`, args...)
}
