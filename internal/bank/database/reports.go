package database

import (
	"time"

	"trigate/internal/wire"
)

// ReportsDropped is audited when a kiosk first asks for more audit entries than it may have.
const ReportsDropped Event = "reports_dropped"

// CountReport counts an audit entry that a kiosk asks for, and returns how many there now are in the period. A period
// begins with the first such entry after the last one has ended. The kiosk's row stays locked until the commit.
func (tx Tx) CountReport(kiosk KioskID, now time.Time, period time.Duration) (int, error) {
	return Value[int](tx.Row(`UPDATE kiosks SET
		reports = CASE WHEN reports_since <= $3 THEN 1 ELSE reports + 1 END,
		reports_since = CASE WHEN reports_since <= $3 THEN $2 ELSE reports_since END
		WHERE id = $1 RETURNING reports`, kiosk, now.UnixMilli(), now.Add(-period).UnixMilli()))
}

// Presence is what the audit log holds of one customer at one kiosk.
type Presence struct {
	// Proofs counts the sessions that the customer began, and the enrolments in which they entered the OTP.
	Proofs int
	// Reports counts the kiosk's reports that name them.
	Reports int
}

// PresenceAt reads a customer's presence at a kiosk since a time. It is zero for a customer whom the bank does not know.
func (tx Tx) PresenceAt(kiosk KioskID, customer wire.CustomerID, since time.Time) (p Presence, err error) {
	err = tx.Row(`SELECT COUNT(CASE WHEN event IN ($4, $5) THEN 1 END), COUNT(CASE WHEN event LIKE $6 THEN 1 END)
		FROM audit WHERE subject = $1 AND kiosk = $2 AND at > $3`, customer, kiosk, since.UnixMilli(), SignedIn, NumberProved, Reported("%")).
		Scan(&p.Proofs, &p.Reports)
	return p, err
}

// HasEvent reports whether NoteEvent has recorded an id.
func (tx Tx) HasEvent(kiosk KioskID, id wire.EventID) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM kiosk_events WHERE kiosk = $1 AND id = $2)`, kiosk, id))
}
