package database

import (
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// RecoveryOTP is what the bank keeps of the recovery that a kiosk began last.
type RecoveryOTP struct {
	Kiosk KioskID
	// Customer is empty for a decoy, whose OTP was never sent.
	Customer  wire.CustomerID
	Digest    secrets.Digest
	Expires   time.Time
	TriesLeft int
	// Earlier holds the same customer's OTPs that this one replaced.
	Earlier []secrets.Digest
}

// SaveRecoveryOTP stores a kiosk's recovery, in place of any earlier one.
func (tx Tx) SaveRecoveryOTP(r RecoveryOTP) error {
	return tx.Exec(`INSERT INTO recovery_codes (kiosk, customer, digest, expires_at, tries_left, earlier) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (kiosk) DO UPDATE SET customer = $2, digest = $3, expires_at = $4, tries_left = $5, earlier = $6`,
		r.Kiosk, r.Customer, r.Digest, millis(r.Expires), r.TriesLeft, joinWords(r.Earlier))
}

// LockRecoveryOTP reads a kiosk's recovery, and makes other tries at it wait for this transaction.
func (tx Tx) LockRecoveryOTP(kiosk KioskID) (RecoveryOTP, error) {
	r := RecoveryOTP{Kiosk: kiosk}
	var earlier string
	err := tx.Row(`UPDATE recovery_codes SET tries_left = tries_left WHERE kiosk = $1 RETURNING customer, digest, expires_at, tries_left, earlier`, kiosk).
		Scan(&r.Customer, &r.Digest, instant{&r.Expires}, &r.TriesLeft, &earlier)
	r.Earlier = splitWords[secrets.Digest](earlier)
	return r, err
}

// Recoveries is how much use a customer has made of recovery.
type Recoveries struct {
	// OTPs counts those sent since Since.
	OTPs  int
	Since time.Time
	// Recovered is set from a recovery until the next right password.
	Recovered bool
}

// Recoveries reads a customer's counts.
func (tx Tx) Recoveries(customer wire.CustomerID) (r Recoveries, err error) {
	err = tx.Row(`SELECT recovery_otps, recovery_otps_since, recovered FROM customers WHERE id = $1`, customer).Scan(&r.OTPs, instant{&r.Since}, &r.Recovered)
	return r, err
}

// SetRecoveryOTPs stores how many OTPs a customer has been sent for recoveries since a time.
func (tx Tx) SetRecoveryOTPs(customer wire.CustomerID, count int, since time.Time) error {
	return tx.Exec(`UPDATE customers SET recovery_otps = $2, recovery_otps_since = $3 WHERE id = $1`, customer, count, since.UnixMilli())
}

// SetRecovered stores Recoveries.Recovered.
func (tx Tx) SetRecovered(customer wire.CustomerID, recovered bool) error {
	return tx.Exec(`UPDATE customers SET recovered = $2 WHERE id = $1 AND recovered <> $2`, customer, recovered)
}

// PasswordSessionLabel begins the audit detail of a sign-in with a password.
const PasswordSessionLabel = "visit "

// SignedInAt reports whether a customer has signed in with a password at a kiosk, at or after a time.
func (tx Tx) SignedInAt(customer wire.CustomerID, kiosk KioskID, since time.Time) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM audit WHERE subject = $1 AND kiosk = $2 AND event = $3 AND at >= $4 AND detail LIKE $5)
		OR EXISTS (SELECT 1 FROM archived_events WHERE subject = $1 AND kiosk = $2 AND password_at > 0 AND password_at >= $4)`,
		customer, kiosk, SignedIn, millis(since), PasswordSessionLabel+"%"))
}
