package database

import "trigate/internal/wire"

// LinkStaff records that a customer record is a member's own. Doing so again changes nothing.
func (tx Tx) LinkStaff(staff string, customer wire.CustomerID) error {
	return tx.Exec(`INSERT INTO staff_customers (staff, customer) VALUES ($1, $2) ON CONFLICT DO NOTHING`, staff, customer)
}

// UnlinkStaff undoes LinkStaff, and reports whether there was a link.
func (tx Tx) UnlinkStaff(staff string, customer wire.CustomerID) (bool, error) {
	return tx.Changed(`DELETE FROM staff_customers WHERE staff = $1 AND customer = $2`, staff, customer)
}

const fromOwnCustomers = ` FROM staff_customers own JOIN customers c ON c.id = own.customer WHERE own.staff = $1`

// OwnCustomers lists the user names of a member's own customer records.
func (tx Tx) OwnCustomers(staff string) ([]string, error) {
	return All(tx, Value[string], `SELECT c.username`+fromOwnCustomers+` ORDER BY c.username`, staff)
}

// IsOwnAccount reports whether an account is that of one of a member's own customer records. It ignores leading zeros, as a core may.
func (tx Tx) IsOwnAccount(staff string, account wire.AccountNumber) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1`+fromOwnCustomers+` AND ltrim(c.account, '0') = ltrim($2, '0'))`, staff, account))
}

// ListsOwnAccount reports whether a threat list holds the account of one of a member's own customer records.
func (tx Tx) ListsOwnAccount(staff string, list Edition) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1`+fromOwnCustomers+` AND EXISTS (SELECT 1 FROM threats listed
		WHERE listed.edition = $2 AND listed.kind = 'account' AND ltrim(listed.value, '0') = ltrim(c.account, '0')))`, staff, list))
}
