package database

import (
	"time"

	"trigate/internal/wire"
)

// CountOTP notes that an OTP was issued, for the hourly cap.
func (tx Tx) CountOTP(message wire.MessageID, customer wire.CustomerID, now time.Time) error {
	return tx.Exec(`INSERT INTO codes_sent (message, customer, sent_at) VALUES ($1, $2, $3)`, message, customer, now.UnixMilli())
}

// UncountOTP undoes CountOTP.
func (tx Tx) UncountOTP(message wire.MessageID) error {
	return tx.Exec(`DELETE FROM codes_sent WHERE message = $1`, message)
}

// OTPsSince counts the OTPs that a customer has been issued since a time.
func (tx Tx) OTPsSince(customer wire.CustomerID, since time.Time) (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM codes_sent WHERE customer = $1 AND sent_at > $2`, customer, since.UnixMilli()))
}

// ForgetOTPsOf resets a customer's count of OTPs.
func (tx Tx) ForgetOTPsOf(customer wire.CustomerID) error {
	return tx.Exec(`DELETE FROM codes_sent WHERE customer = $1`, customer)
}
