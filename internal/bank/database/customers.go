package database

import (
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/secrets"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Customer is an account holder. Email and Question are empty for one who has none.
type Customer struct {
	ID       wire.CustomerID
	Username string
	Name     string
	Mobile   wire.Mobile
	Email    string
	// WantsCalls is set if notifications also go by voice call.
	WantsCalls bool
	Language   wire.Language
	Account    wire.AccountNumber
	Password   secrets.Hash
	Question   string
	Answer     secrets.Hash

	// PasswordSerial goes up each time the password is changed or voided.
	PasswordSerial int
	// TemporaryPassword voids Password while it is set, even once it has been used or has expired.
	TemporaryPassword        auth.TemporaryPasswordID
	TemporaryPasswordExpires time.Time
	// TemporaryPasswordVia is the kiosk whose modem was given the temporary password, and which therefore cannot take it.
	TemporaryPasswordVia KioskID
	// MobileChanged is when the number last changed, and SwapSeen when a recent SIM swap was last found. Each is zero for never.
	MobileChanged, SwapSeen time.Time
	// Applicant is set for someone whose first enrolment is not approved. They have no account, and only their id finds them.
	Applicant bool
	// Frozen blocks every assessment, until a supervisor lifts it.
	Frozen bool
	// Closed is when the customer was closed. It is zero for one who is not.
	Closed time.Time
	// CoreBalance is the available balance that a core last gave for the account. It can be stale.
	CoreBalance money.Amount
	// FaceAllowance is what they have used of their tries at the face check.
	FaceAllowance auth.FaceAllowance
	// SlowFace gives them more time for each turn of the head.
	SlowFace bool
	// CoolingSince is when their latest cooling period began, which is when staff last replaced a factor. It is zero for never.
	CoolingSince time.Time
	// Unlocks counts the unlocks since UnlocksSince.
	Unlocks      int
	UnlocksSince time.Time
}

// Enrolled reports whether the customer has a password. An imported customer has none at first.
func (c Customer) Enrolled() bool { return c.Password != "" }

// IsClosed reports whether only the customer's history is left.
func (c Customer) IsClosed() bool { return !c.Closed.IsZero() }

// KnownDetails lists what other people may know of the customer, which a password must not be built from.
func (c Customer) KnownDetails() []string {
	return []string{c.Username, c.Name, string(c.Mobile), string(c.Account), c.Email}
}

// Summary returns enough to tell the customer from others at a console.
func (c Customer) Summary() wire.Summary {
	return wire.Summary{ID: c.ID, Username: c.Username, Name: c.Name, AccountEnding: c.Account.Ending(), MobileEnding: c.Mobile.Ending()}
}

const (
	newCustomerColumns = `id, username, name, mobile, email, wants_calls, account, password_hash, question, answer_hash`
	customerColumns    = newCustomerColumns + `, language, password_serial, replacement, replacement_expires_at, mobile_changed_at, swap_seen_at, frozen, closed_at, core_balance,
		face_tries_spent, face_tries_restored, face_closed_at, slow_face, cooling_since, unlocks, unlocks_since, replacement_via, applicant`
)

func scanCustomer(row Row) (c Customer, err error) {
	err = row.Scan(&c.ID, &c.Username, &c.Name, &c.Mobile, &c.Email, &c.WantsCalls, &c.Account, &c.Password, &c.Question, &c.Answer,
		&c.Language, &c.PasswordSerial, &c.TemporaryPassword, instant{&c.TemporaryPasswordExpires}, instant{&c.MobileChanged}, instant{&c.SwapSeen}, &c.Frozen, instant{&c.Closed}, &c.CoreBalance,
		&c.FaceAllowance.Spent, &c.FaceAllowance.Restored, instant{&c.FaceAllowance.Closed}, &c.SlowFace,
		instant{&c.CoolingSince}, &c.Unlocks, instant{&c.UnlocksSince}, &c.TemporaryPasswordVia, &c.Applicant)
	return c, err
}

// AddCustomer stores a customer, and reports false if the user name or account is taken.
func (tx Tx) AddCustomer(c Customer, now time.Time) (bool, error) {
	return tx.Changed(`INSERT INTO customers (`+newCustomerColumns+`, added_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) ON CONFLICT DO NOTHING`,
		c.ID, c.Username, c.Name, c.Mobile, c.Email, c.WantsCalls, c.Account, c.Password, c.Question, c.Answer, now.UnixMilli())
}

// CustomerNamed finds a customer by normalised user name. It does not find one who is closed, so that their name looks unknown.
func (tx Tx) CustomerNamed(username string) (Customer, error) {
	return scanCustomer(tx.Row(`SELECT `+customerColumns+` FROM customers WHERE username = $1 AND closed_at = 0`, username))
}

// AnyCustomerNamed is CustomerNamed for one who may be closed.
func (tx Tx) AnyCustomerNamed(username string) (Customer, error) {
	return scanCustomer(tx.Row(`SELECT `+customerColumns+` FROM customers WHERE username = $1`, username))
}

// Customer reads one customer.
func (tx Tx) Customer(id wire.CustomerID) (Customer, error) {
	return scanCustomer(tx.Row(`SELECT `+customerColumns+` FROM customers WHERE id = $1`, id))
}

// CustomerWithAccount finds the customer who holds an account.
func (tx Tx) CustomerWithAccount(account wire.AccountNumber) (Customer, error) {
	return scanCustomer(tx.Row(`SELECT `+customerColumns+` FROM customers WHERE account = $1`, account))
}

// SetCoreBalance stores the balance that a core has just given.
func (tx Tx) SetCoreBalance(id wire.CustomerID, balance money.Amount) error {
	return tx.Exec(`UPDATE customers SET core_balance = $2 WHERE id = $1`, id, balance)
}

// LockCustomer reads a customer, and makes every other transaction on them wait for this one. It is an update because
// SQLite has no SELECT FOR UPDATE.
func (tx Tx) LockCustomer(id wire.CustomerID) (Customer, error) {
	return scanCustomer(tx.Row(`UPDATE customers SET name = name WHERE id = $1 RETURNING `+customerColumns, id))
}

// Rehash stores the same password's hash at a new cost, unless the old one has been replaced already.
func (tx Tx) Rehash(id wire.CustomerID, old, fresh secrets.Hash) error {
	return tx.Exec(`UPDATE customers SET password_hash = $3 WHERE id = $1 AND password_hash = $2`, id, old, fresh)
}

// SetPassword stores a new password, and voids any temporary one.
func (tx Tx) SetPassword(id wire.CustomerID, password secrets.Hash) error {
	return tx.Exec(`UPDATE customers SET password_hash = $2, password_serial = password_serial + 1, replacement = '' WHERE id = $1`, id, password)
}

// SetLanguage stores the language of the customer's messages.
func (tx Tx) SetLanguage(id wire.CustomerID, language wire.Language) error {
	return tx.Exec(`UPDATE customers SET language = $2 WHERE id = $1`, id, language)
}

// SetQuestion stores a secret question and its answer.
func (tx Tx) SetQuestion(id wire.CustomerID, question string, answer secrets.Hash) error {
	return tx.Exec(`UPDATE customers SET question = $2, answer_hash = $3 WHERE id = $1`, id, question, answer)
}

// SetTemporaryPassword voids the customer's password, and stores the id of a temporary one.
func (tx Tx) SetTemporaryPassword(id wire.CustomerID, replacement auth.TemporaryPasswordID, expires time.Time) error {
	return tx.Exec(`UPDATE customers SET password_serial = password_serial + 1, replacement = $2, replacement_expires_at = $3, replacement_via = ''
		WHERE id = $1`, id, replacement, expires.UnixMilli())
}

// SetTemporaryPasswordVia stores the kiosk that cannot take the temporary password.
func (tx Tx) SetTemporaryPasswordVia(id wire.CustomerID, kiosk KioskID) error {
	return tx.Exec(`UPDATE customers SET replacement_via = $2 WHERE id = $1`, id, kiosk)
}

// SpendTemporaryPassword voids a temporary password.
func (tx Tx) SpendTemporaryPassword(id wire.CustomerID) error {
	return tx.Exec(`UPDATE customers SET replacement_expires_at = 0 WHERE id = $1`, id)
}

// SetMobile stores a changed number. A temporary password that went to the old one is void.
func (tx Tx) SetMobile(id wire.CustomerID, mobile wire.Mobile, now time.Time) error {
	return tx.Exec(`UPDATE customers SET mobile = $2, mobile_changed_at = $3, swap_seen_at = 0, replacement_expires_at = 0 WHERE id = $1`, id, mobile, now.UnixMilli())
}

// StartCooling begins a cooling period, in place of any earlier one.
func (tx Tx) StartCooling(id wire.CustomerID, now time.Time) error {
	return tx.Exec(`UPDATE customers SET cooling_since = $2 WHERE id = $1`, id, now.UnixMilli())
}

// SetUnlocks stores how many times the customer has been unlocked since a time.
func (tx Tx) SetUnlocks(id wire.CustomerID, count int, since time.Time) error {
	return tx.Exec(`UPDATE customers SET unlocks = $2, unlocks_since = $3 WHERE id = $1`, id, count, since.UnixMilli())
}

// NoteSwap records that the customer's SIM was found to be recently swapped.
func (tx Tx) NoteSwap(id wire.CustomerID, now time.Time) error {
	return tx.Exec(`UPDATE customers SET swap_seen_at = $2 WHERE id = $1`, id, now.UnixMilli())
}

// CustomerSearch is the text of a search, in the form of each column. A field is empty if the text is not valid for it.
type CustomerSearch struct {
	// Username, or any word of a name, can match in part.
	Username string
	Name     []string
	Mobile   wire.Mobile
	Account  wire.AccountNumber
}

// FindCustomers lists the customers who match a search, with exact matches first.
func (tx Tx) FindCustomers(w CustomerSearch, count int) ([]Customer, error) {
	c := conditions{}.matching(w).and(`NOT applicant`) // its first two arguments are the mobile number and the account
	return All(tx, scanCustomer, `SELECT `+customerColumns+` FROM customers `+c.clause()+`ORDER BY (username = `+placeholders(len(c.args)+1, 1)+
		` OR mobile = $1 OR account = $2) DESC, username LIMIT `+placeholders(len(c.args)+2, 1), append(c.args, w.Username, count)...)
}

// AccountTaken reports whether any customer has that number.
func (tx Tx) AccountTaken(account wire.AccountNumber) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM customers WHERE account = $1)`, account))
}

// HasCustomers reports whether the bank has any.
func (tx Tx) HasCustomers() (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM customers)`))
}

// NewestAccount returns the account of the customer who was added last, or ErrNotFound.
func (tx Tx) NewestAccount() (wire.AccountNumber, error) {
	return Value[wire.AccountNumber](tx.Row(`SELECT account FROM customers WHERE NOT applicant ORDER BY added_at DESC LIMIT 1`))
}

// CountLedgerAccounts counts the accounts in the embedded ledger.
func (tx Tx) CountLedgerAccounts() (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM ledger_accounts`))
}

// LedgerCustomers lists the customers who have an account in the embedded ledger, in the order of their accounts, from just after one.
func (tx Tx) LedgerCustomers(after wire.AccountNumber, count int) ([]Customer, error) {
	return All(tx, scanCustomer, `SELECT `+customerColumns+` FROM customers JOIN ledger_accounts ON number = account
		WHERE account > $1 ORDER BY account LIMIT $2`, after, count)
}
