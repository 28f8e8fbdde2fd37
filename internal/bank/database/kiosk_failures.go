package database

import "time"

// LockKioskFailures returns when all of a kiosk's failed sign-ins will have been forgiven, and
// makes its other sign-ins wait for this transaction. Take it after the lock on the customer.
func (tx Tx) LockKioskFailures(kiosk KioskID) (forgiven time.Time, err error) {
	err = tx.Row(`INSERT INTO kiosk_failures (kiosk, forgiven_at) VALUES ($1, 0)
		ON CONFLICT (kiosk) DO UPDATE SET forgiven_at = kiosk_failures.forgiven_at RETURNING forgiven_at`, kiosk).Scan(instant{&forgiven})
	return forgiven, err
}

// SetKioskFailures stores that time, after LockKioskFailures.
func (tx Tx) SetKioskFailures(kiosk KioskID, forgiven time.Time) error {
	return tx.Exec(`UPDATE kiosk_failures SET forgiven_at = $2 WHERE kiosk = $1`, kiosk, forgiven.UnixMilli())
}
