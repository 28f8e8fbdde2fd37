package txn

import (
	"fmt"

	"trigate/internal/wire"
)

// These refusals have the cause wire.BadRequest, because every released console shows its message, and a kiosk
// drops a face that is refused with it. Any other cause would hold up the kiosk's outbox.

// admitStaff refuses a member of staff the lock on their own customer record, or on a closed one.
// Every transaction on a customer passes through it, so no staff action needs a check of its own.
func (tx *Tx) admitStaff(target Target) error {
	if tx.By.Staff == "" || tx.Customer.ID == "" {
		return nil
	}
	if tx.Customer.IsClosed() && !target.EvenIfClosed {
		return wire.Invalid("that customer is closed; only trigate-bank customer reopen undoes that")
	}
	return tx.RefuseOwnAccount(tx.Customer.Account)
}

// RefuseOwnAccount fails if the account is that of the member of staff who is acting.
// Call it for an action on one customer that benefits another account, such as approving a payee.
func (tx *Tx) RefuseOwnAccount(account wire.AccountNumber) error {
	if tx.By.Staff == "" || account == "" {
		return nil
	}
	isOwn, err := tx.DB.IsOwnAccount(tx.By.Staff, account)
	if err != nil {
		return fmt.Errorf("reading the member's own accounts: %w", err)
	}
	if isOwn {
		return wire.Invalid("that concerns your own account, so nothing was changed; ask a colleague")
	}
	return nil
}
