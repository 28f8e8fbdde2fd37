package database

import (
	"time"

	"trigate/internal/wire"
)

// CloseCustomer marks a customer as closed, and deletes their devices, their payees and what the risk engine has learned of them.
func (tx Tx) CloseCustomer(id wire.CustomerID, now time.Time) error {
	if err := tx.Exec(`UPDATE customers SET closed_at = $2 WHERE id = $1`, id, now.UnixMilli()); err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE payees SET removed_at = $2 WHERE customer = $1 AND removed_at = 0`, id, now.UnixMilli()); err != nil {
		return err
	}
	if err := tx.Exec(`DELETE FROM devices WHERE customer = $1`, id); err != nil {
		return err
	}
	return tx.ForgetWholeProfile(id)
}

// ForgetWholeProfile deletes all that the risk engine has learned of a customer.
func (tx Tx) ForgetWholeProfile(id wire.CustomerID) error {
	return tx.Exec(`DELETE FROM profiles WHERE customer = $1`, id)
}

// CloseLedgerAccount stops all postings to an account of the embedded ledger. It reports false if the account holds money.
func (tx Tx) CloseLedgerAccount(account wire.AccountNumber) (bool, error) {
	return tx.Changed(`UPDATE ledger_accounts SET closed = TRUE WHERE number = $1 AND balance = 0`, account)
}

// ReopenCustomer takes the mark of closing off a customer, and off their account in the embedded ledger if they have one.
func (tx Tx) ReopenCustomer(c Customer) error {
	if err := tx.Exec(`UPDATE customers SET closed_at = 0 WHERE id = $1`, c.ID); err != nil {
		return err
	}
	return tx.Exec(`UPDATE ledger_accounts SET closed = FALSE WHERE number = $1`, c.Account)
}

// paysAccount is true of a payee p who may stand for the account $1 at this bank. One with no IFSC is not known to be elsewhere.
const paysAccount = `p.account = $1 AND p.ifsc = ''`

// IsClosedAccount reports whether a payee with that account and bank would stand for a closed customer.
func (tx Tx) IsClosedAccount(account wire.AccountNumber, at wire.Destination) (bool, error) {
	if at.IFSC != "" {
		return false, nil
	}
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM customers WHERE account = $1 AND closed_at <> 0)`, account))
}

// PayeesWithAccount lists every customer's payees who stand for an account at this bank.
func (tx Tx) PayeesWithAccount(account wire.AccountNumber) ([]Payee, error) {
	return All(tx, scanPayee, selectPayees+`WHERE `+paysAccount+` AND p.removed_at = 0 ORDER BY p.id`, account)
}

// OpenPaymentOf returns a payment from or to a customer that is unsettled, or has a correction that waits. If there is none, it returns ErrNotFound.
func (tx Tx) OpenPaymentOf(c Customer) (wire.TransferID, error) {
	return Value[wire.TransferID](tx.Row(`SELECT t.id`+fromPayments+`WHERE (`+isUnsettled+` OR t.proposal <> '')
		AND (t.customer = $2 OR `+paysAccount+`) LIMIT 1`, c.Account, c.ID))
}
