package database

import (
	"strings"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/holder"
	"trigate/internal/wire"
)

// Payee is one entry in a customer's list.
type Payee struct {
	auth.Candidate
	// Assessment is empty for a payee whom staff added.
	Assessment wire.AssessmentID
	// FirstVisit is set if approval is followed by the first-day limit, in place of the cooling period.
	FirstVisit bool
	Approval

	// The rest is set only on reading. Customer and Username say whose payee it is.
	Customer wire.CustomerID
	Username string
	// Frozen says that a frozen customer has that account number. It holds for a payee at another bank too, whose
	// IFSC may really be this bank's. ThreatLists names the lists that hold the number.
	Frozen      bool
	ThreatLists string
}

// Approval is the bank's leave to pay a payee.
type Approval struct {
	Approved bool
	// Payable is when the cooling period ends, and FirstDayUntil when the first-day limit does.
	Payable, FirstDayUntil time.Time
	// Cleared is the payee's Warning, as it stood when a supervisor approved them.
	Cleared string
}

const frozenWarning = "the account is frozen"

// Warning says why only a supervisor can approve the payee. It is empty if there is no reason.
func (p Payee) Warning() string {
	var reasons []string
	if p.Frozen {
		reasons = append(reasons, frozenWarning)
	}
	if p.ThreatLists != "" {
		reasons = append(reasons, "the account is on the threat list "+p.ThreatLists)
	}
	return strings.Join(reasons, ", and ")
}

// NeedsSupervisor reports whether the payee has a Warning that no supervisor has overruled.
func (p Payee) NeedsSupervisor() bool { return p.Warning() != "" && p.Warning() != p.Cleared }

// Shown returns what a kiosk may see of the payee.
func (p Payee) Shown(now time.Time) wire.Payee {
	return wire.Payee{
		ID: p.ID, Name: p.Name, AccountEnding: string(p.Account[max(0, len(p.Account)-p.Ending):]),
		Destination: p.Destination, Holder: holder.Mask(p.Holder),
		Approved:  p.Approved && !p.NeedsSupervisor(),
		PayableIn: wire.ToMillis(p.Payable.Sub(now)),
		FirstDay:  now.Before(p.FirstDayUntil),
	}
}

// Record returns what staff may see of the payee.
func (p Payee) Record() wire.PayeeRecord {
	return wire.PayeeRecord{
		ID: p.ID, Username: p.Username, Name: p.Name, Account: p.Account, Destination: p.Destination, Holder: p.Holder,
		Approved: p.Approved && !p.NeedsSupervisor(), Warning: p.Warning(),
	}
}

const (
	payeeColumns = `p.id, p.name, p.account, p.other_bank, p.ifsc, p.holder, p.ending, p.assessment, p.first_visit,
		p.approved_at IS NOT NULL, p.payable_at, p.first_day_until, p.cleared, c.id, c.username,
		EXISTS (SELECT 1 FROM customers held WHERE held.frozen AND ltrim(held.account, '0') = ltrim(p.account, '0')),
		COALESCE((SELECT string_agg(l.name, ', ' ORDER BY l.name)` + fromListings + `), '')`
	// fromListings finds the threat lists that hold the account of the payee p.
	fromListings = ` FROM threats listed CROSS JOIN threat_lists l
		WHERE listed.kind = 'account' AND ltrim(listed.value, '0') = ltrim(p.account, '0') AND l.edition = listed.edition`
	fromPayees   = ` FROM payees p JOIN customers c ON c.id = p.customer `
	selectPayees = `SELECT ` + payeeColumns + fromPayees
)

func scanPayee(row Row) (p Payee, err error) {
	err = row.Scan(&p.ID, &p.Name, &p.Account, &p.OtherBank, &p.IFSC, &p.Holder, &p.Ending, &p.Assessment, &p.FirstVisit,
		&p.Approved, instant{&p.Payable}, instant{&p.FirstDayUntil}, &p.Cleared, &p.Customer, &p.Username, &p.Frozen, &p.ThreatLists)
	return p, err
}

// AddPayee stores a payee who waits for approval.
func (tx Tx) AddPayee(customer wire.CustomerID, p Payee, now time.Time) error {
	return tx.Exec(`INSERT INTO payees (id, customer, name, account, other_bank, ifsc, holder, ending, added_at, assessment, first_visit)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
		p.ID, customer, p.Name, p.Account, p.OtherBank, p.IFSC, p.Holder, p.Ending, now.UnixMilli(), p.Assessment, p.FirstVisit)
}

// SetPayeeEnding stores how many characters of a payee's account are shown.
func (tx Tx) SetPayeeEnding(id wire.PayeeID, ending int) error {
	return tx.Exec(`UPDATE payees SET ending = $2 WHERE id = $1`, id, ending)
}

// ApprovePayee stores a payee's approval.
func (tx Tx) ApprovePayee(id wire.PayeeID, a Approval, now time.Time) error {
	return tx.Exec(`UPDATE payees SET approved_at = $2, payable_at = $3, first_day_until = $4, cleared = $5 WHERE id = $1`,
		id, now.UnixMilli(), millis(a.Payable), millis(a.FirstDayUntil), a.Cleared)
}

// SuspendPayee makes an approved payee wait for approval again, and then for the cooling period.
func (tx Tx) SuspendPayee(id wire.PayeeID) error {
	return tx.Exec(`UPDATE payees SET approved_at = NULL, first_visit = FALSE WHERE id = $1`, id)
}

// ForgetClearances voids what supervisors have overruled about an account.
func (tx Tx) ForgetClearances(account wire.AccountNumber) error {
	return tx.Exec(`UPDATE payees SET cleared = '' WHERE cleared <> '' AND ltrim(account, '0') = ltrim($1, '0')`, account)
}

// ForgetEndedListings voids the clearances of accounts that are no longer on any list, so that none covers a later listing.
func (tx Tx) ForgetEndedListings() error {
	return tx.Exec(`UPDATE payees AS p SET cleared = '' WHERE cleared <> '' AND cleared <> $1 AND NOT EXISTS (SELECT 1`+fromListings+`)`, frozenWarning)
}

// RemovePayee takes a payee off their customer's list.
func (tx Tx) RemovePayee(id wire.PayeeID, now time.Time) error {
	return tx.Exec(`UPDATE payees SET removed_at = $2 WHERE id = $1`, id, now.UnixMilli())
}

// Payee reads one payee who has not been removed.
func (tx Tx) Payee(id wire.PayeeID) (Payee, error) {
	return scanPayee(tx.Row(selectPayees+`WHERE p.id = $1 AND p.removed_at = 0`, id))
}

// AnyPayee is Payee for one who may have been removed.
func (tx Tx) AnyPayee(id wire.PayeeID) (Payee, error) {
	return scanPayee(tx.Row(selectPayees+`WHERE p.id = $1`, id))
}

// PayeeAccounts lists the accounts of all the payees that a customer has, or has removed.
func (tx Tx) PayeeAccounts(customer wire.CustomerID) ([]wire.AccountNumber, error) {
	return All(tx, Value[wire.AccountNumber], `SELECT account FROM payees WHERE customer = $1`, customer)
}

// Payees lists a customer's payees, oldest first.
func (tx Tx) Payees(customer wire.CustomerID) ([]Payee, error) {
	return All(tx, scanPayee, selectPayees+`WHERE p.customer = $1 AND p.removed_at = 0 ORDER BY p.id`, customer)
}

// WaitingPayees lists every customer's unapproved payees, oldest first, from just after one of them. An empty id starts at the oldest.
func (tx Tx) WaitingPayees(after wire.PayeeID, count int) ([]Payee, error) {
	return All(tx, scanPayee, selectPayees+`WHERE p.approved_at IS NULL AND p.removed_at = 0 AND p.id > $1 ORDER BY p.id LIMIT $2`, after, count)
}

// CountPayeeRequest notes that an account was looked up for a customer.
func (tx Tx) CountPayeeRequest(customer wire.CustomerID, now time.Time) error {
	return tx.Exec(`INSERT INTO payee_requests (customer, at) VALUES ($1, $2)`, customer, now.UnixMilli())
}

// PayeeRequests counts the accounts that were looked up for a customer after a time.
func (tx Tx) PayeeRequests(customer wire.CustomerID, since time.Time) (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM payee_requests WHERE customer = $1 AND at > $2`, customer, since.UnixMilli()))
}
