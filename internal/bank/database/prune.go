package database

import (
	"fmt"
	"time"
)

// Expiry is one way in which the rows of a table grow old. docs/reference/retention.md states each table's retention.
type Expiry struct {
	// Name says what the rows are, for logs and audit entries.
	Name string

	table string
	// key lists the columns that pick out a row.
	key string
	// due is the condition for an old row. $1 is the time that divides old from new.
	due string
	// change, if it is set, is assigned to old rows, which then stay. It must make due false.
	change string
}

// These rows can no longer affect a decision.
var (
	OldUnknownNames = Expiry{Name: "tries at unknown names", table: "failures", key: "subject",
		due: `changed_at < $1 AND NOT EXISTS (SELECT 1 FROM customers WHERE customers.id = failures.subject)`}
	OldOTPs          = Expiry{Name: "counts of OTPs", table: "codes_sent", key: "message", due: `sent_at < $1`}
	OldPayeeRequests = Expiry{Name: "counts of payee look-ups", table: "payee_requests", key: "customer, at", due: `at < $1`}
	OldStaffSessions = Expiry{Name: "staff sessions", table: "shifts", key: "token_hash", due: `expires_at <= $1`}
	OldHandoffs      = Expiry{Name: "hand-offs", table: "handoffs", key: "id", due: `expires_at < $1`}
	OldNotifications = Expiry{Name: "notifications", table: "alerts", key: "id", due: `raised_at < $1`}
	// OldReservations are those that a crashed bank left behind.
	OldReservations = Expiry{Name: "reserved tries", table: "reservations", key: "id", due: `expires_at <= $1`}
	// OldEvidence is that of assessments whose outcome never came.
	OldEvidence = Expiry{Name: "channels' evidence", table: "assessments", key: "id", due: `pending <> '' AND at < $1`, change: `pending = ''`}
	// LateNotifications are too old to send, and are given up.
	LateNotifications = Expiry{Name: "unsent notifications", table: "alerts", key: "id", due: `state = 'waiting' AND expires_at <= $1`,
		change: `state = 'failed', reason = 'given up: ' || CASE reason WHEN '' THEN 'nothing took it' ELSE reason END`}
	// UndatedEventIDs are given the time, from which OldEventIDs counts.
	UndatedEventIDs = Expiry{Name: "new ids of kiosks' events", table: "kiosk_events", key: "kiosk, id", due: `dated_at = 0`, change: `dated_at = $1`}
	OldEventIDs     = Expiry{Name: "ids of kiosks' events", table: "kiosk_events", key: "kiosk, id", due: `dated_at > 0 AND dated_at < $1`}
	// OldDevices are phones and browsers whose token has expired or was revoked, which count as new without their row too.
	// A kiosk's row stays, as it shows that the customer has had one.
	OldDevices = Expiry{Name: "devices", table: "devices", key: "customer, source, name", due: `name <> '' AND NOT trusted AND expires_at < $1`}
	// OldFaceChanges are those at which no kiosk can be, unless it has not synced since that time. Their numbers follow the clock.
	OldFaceChanges = Expiry{Name: "changes of face", table: "face_changes", key: "number",
		due: `number < (SELECT MAX(earlier.number) FROM face_changes earlier WHERE earlier.number < $1)
			AND NOT EXISTS (SELECT 1 FROM faces WHERE faces.change = face_changes.number)`}
)

// These rows are records, which are deleted only if the bank has chosen so.
var (
	OldCases = Expiry{Name: "closed cases", table: "incidents", key: "id", due: `mark IN ('fraud', 'false_alarm') AND at < $1 AND handled_at < $1`}
	// OldAssessments leaves those that a case or a payee shows, and the marked ones, from which habits are rebuilt.
	OldAssessments = Expiry{Name: "risk decisions", table: "assessments", key: "id", due: `at < $1 AND mark = ''
		AND NOT EXISTS (SELECT 1 FROM incidents WHERE incidents.assessment = assessments.id)
		AND NOT EXISTS (SELECT 1 FROM payees WHERE payees.assessment = assessments.id)`}
	// OldCancelledTransfers get the same answer to a status enquiry without their row. That is not so of one which a restore
	// cancelled, nor of any payment, so those stay.
	OldCancelledTransfers = Expiry{Name: "cancelled transfers", table: "transfers", key: "id",
		due: `status = 'cancelled' AND opened_at < $1 AND COALESCE(proof, '') <> '` + cancelledByRestore + `'`}
)

// RecordsDeleted is audited for each batch of records whose retention has ended.
const RecordsDeleted Event = "records_deleted"

// PruneBatch is about how many rows one transaction prunes, so that no kiosk waits long for it.
const PruneBatch = 1000

// Prune deletes or changes one batch of the rows that are old at a time, and returns how many.
// There may be more if that is PruneBatch or above.
func (tx Tx) Prune(e Expiry, before time.Time) (int64, error) {
	if err := tx.Lock("prune"); err != nil {
		return 0, err
	}
	action := `DELETE FROM ` + e.table
	if e.change != "" {
		action = `UPDATE ` + e.table + ` SET ` + e.change
	}
	// The condition comes twice, because PostgreSQL checks only the outer one again for a row that changes meanwhile.
	statement := fmt.Sprintf(`%s WHERE (%s) IN (SELECT %[2]s FROM %s WHERE %s LIMIT $2) AND %[4]s`, action, e.key, e.table, e.due)
	return tx.affected(statement, before.UnixMilli(), PruneBatch)
}
