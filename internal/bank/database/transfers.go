package database

import (
	"fmt"
	"time"

	"trigate/internal/wire"
)

// A transfer is open from when a kiosk asks for it. It is then cancelled, or it passes its factors and becomes a Payment.

// TransferUsed reports whether an id has been opened, or barred by a status enquiry. The answer holds until the transaction ends.
func (tx Tx) TransferUsed(id wire.TransferID) (bool, error) {
	if err := tx.lockTransfer(id); err != nil {
		return false, err
	}
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM transfers WHERE id = $1)`, id))
}

func (tx Tx) lockTransfer(id wire.TransferID) error { return tx.Lock("transfer " + string(id)) }

// OpenTransfer stores a session's new transfer.
func (tx Tx) OpenTransfer(v Session, now time.Time) error {
	t := v.State.Transfer
	return tx.Exec(`INSERT INTO transfers (id, kiosk, status, opened_at, customer, payee, amount, remark) VALUES ($1, $2, 'open', $3, $4, $5, $6, $7)`,
		t.ID, v.Kiosk, now.UnixMilli(), v.Customer, t.Payee.ID, t.Amount, t.Remark)
}

// BarTransfer makes sure that an id not yet opened never will be.
func (tx Tx) BarTransfer(id wire.TransferID, kiosk KioskID, now time.Time) error {
	if err := tx.lockTransfer(id); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO transfers (id, kiosk, status, opened_at) VALUES ($1, $2, 'cancelled', $3) ON CONFLICT DO NOTHING`,
		id, kiosk, now.UnixMilli())
}

// CancelTransfer cancels an open transfer.
func (tx Tx) CancelTransfer(id wire.TransferID) error {
	return tx.closeTransfer(id, `status = 'cancelled'`)
}

func (tx Tx) closeTransfer(id wire.TransferID, set string, args ...any) error {
	closed, err := tx.Changed(`UPDATE transfers SET `+set+` WHERE id = $1 AND status = 'open'`, append([]any{id}, args...)...)
	if err == nil && !closed {
		return fmt.Errorf("transfer %s is not open", id)
	}
	return err
}

// cancelledByRestore stands in the proof of a transfer that was open in a restored backup.
const cancelledByRestore = "restored"

// LostInRestore reports whether a transfer was open in a backup that has been restored. It may have been paid since the backup.
func (tx Tx) LostInRestore(id wire.TransferID) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM transfers WHERE id = $1 AND proof = $2)`, id, cancelledByRestore))
}

// PayerOf returns the customer whose transfer it is, if this kiosk opened it.
func (tx Tx) PayerOf(id wire.TransferID, kiosk KioskID) (wire.CustomerID, error) {
	return Value[wire.CustomerID](tx.Row(`SELECT customer FROM transfers WHERE id = $1 AND kiosk = $2 AND customer IS NOT NULL`, id, kiosk))
}

// Transfer reads what a transfer that was once opened asked for.
func (tx Tx) Transfer(id wire.TransferID, now time.Time) (t wire.Transfer, err error) {
	row := tx.Row(`SELECT `+payeeColumns+`, t.id, t.amount`+fromPayments+`WHERE t.id = $1`, id)
	payee, err := scanPayee(withColumns{row, []any{&t.ID, &t.Amount}})
	t.Payee = payee.Shown(now)
	return t, err
}
