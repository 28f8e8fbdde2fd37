package database

import (
	"time"

	"trigate/internal/wire"
)

// CoolingEnds returns when the customer's latest cooling period of that length ends. It is zero if they have had none.
func (c Customer) CoolingEnds(length time.Duration) time.Time {
	if c.CoolingSince.IsZero() {
		return time.Time{}
	}
	return c.CoolingSince.Add(length)
}

// MarkCooling records that a payment was made in a cooling period.
func (tx Tx) MarkCooling(id wire.TransferID) error {
	return tx.Exec(`UPDATE transfers SET cooling = TRUE WHERE id = $1`, id)
}

// DelayWaitingPasskeys keeps the customer's passkeys that do not work yet from working before a time.
func (tx Tx) DelayWaitingPasskeys(customer wire.CustomerID, now, until time.Time) error {
	return tx.Exec(`UPDATE passkeys SET ready_at = $3 WHERE customer = $1 AND ready_at > $2 AND ready_at < $3`, customer, now.UnixMilli(), until.UnixMilli())
}

// NotePasskeysReviewed records that the customer has reviewed their passkeys since their latest cooling period began.
func (tx Tx) NotePasskeysReviewed(customer wire.CustomerID) error {
	return tx.Exec(`UPDATE customers SET passkeys_reviewed_for = cooling_since WHERE id = $1`, customer)
}
