package database

import (
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// Staff is a member of the bank's staff.
type Staff struct {
	Username, Name string
	Role           wire.Role
	Password       secrets.Hash
	Authenticator  secrets.Ciphertext
	// LastStep is the time step of the last TOTP that was accepted.
	LastStep int64
	Disabled bool
}

// Shown returns what a console may see of the member.
func (s Staff) Shown() wire.StaffSession {
	return wire.StaffSession{Username: s.Username, Name: s.Name, Role: s.Role}
}

const staffColumns = `username, name, role, password_hash, authenticator, last_step, disabled`

func scanStaff(row Row) (s Staff, err error) {
	err = row.Scan(&s.Username, &s.Name, &s.Role, &s.Password, &s.Authenticator, &s.LastStep, &s.Disabled)
	return s, err
}

// AddStaff stores a member of staff, and reports false if the user name is taken.
func (tx Tx) AddStaff(s Staff, now time.Time) (bool, error) {
	return tx.Changed(`INSERT INTO staff (`+staffColumns+`, added_at) VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING`,
		s.Username, s.Name, s.Role, s.Password, s.Authenticator, s.LastStep, s.Disabled, now.UnixMilli())
}

// SaveStaff stores a member's role, credentials and status.
func (tx Tx) SaveStaff(s Staff) error {
	return tx.Exec(`UPDATE staff SET role = $2, password_hash = $3, authenticator = $4, last_step = $5, disabled = $6 WHERE username = $1`,
		s.Username, s.Role, s.Password, s.Authenticator, s.LastStep, s.Disabled)
}

// Staff reads one member of staff.
func (tx Tx) Staff(username string) (Staff, error) {
	return scanStaff(tx.Row(`SELECT `+staffColumns+` FROM staff WHERE username = $1`, username))
}

// AllStaff lists the staff by user name.
func (tx Tx) AllStaff() ([]Staff, error) {
	return All(tx, scanStaff, `SELECT `+staffColumns+` FROM staff ORDER BY username`)
}

// AddStaffSession stores a staff session under the hash of its token.
func (tx Tx) AddStaffSession(token secrets.Digest, staff string, kiosk KioskID, now, expires time.Time) error {
	return tx.Exec(`INSERT INTO shifts (token_hash, staff, kiosk, started_at, expires_at) VALUES ($1, $2, $3, $4, $5)`,
		token, staff, kiosk, now.UnixMilli(), expires.UnixMilli())
}

// ExtendStaffSession sets a new expiry on a staff session that is live and began after since. It returns the member's user name.
func (tx Tx) ExtendStaffSession(token secrets.Digest, kiosk KioskID, since, now, expires time.Time) (string, error) {
	return Value[string](tx.Row(`UPDATE shifts SET expires_at = $5 WHERE token_hash = $1 AND kiosk = $2 AND started_at > $3 AND expires_at > $4
		RETURNING staff`, token, kiosk, since.UnixMilli(), now.UnixMilli(), expires.UnixMilli()))
}

// StaffInSession reads the member whose session it is, by the same rules, without extending it.
func (tx Tx) StaffInSession(token secrets.Digest, kiosk KioskID, since, now time.Time) (Staff, error) {
	return scanStaff(tx.Row(`SELECT `+staffColumns+` FROM staff JOIN shifts ON shifts.staff = username
		WHERE token_hash = $1 AND kiosk = $2 AND started_at > $3 AND expires_at > $4`, token, kiosk, since.UnixMilli(), now.UnixMilli()))
}

// EndStaffSession ends one staff session.
func (tx Tx) EndStaffSession(token secrets.Digest) error {
	return tx.Exec(`DELETE FROM shifts WHERE token_hash = $1`, token)
}

// EndStaffSessionsOf ends all of one member's sessions.
func (tx Tx) EndStaffSessionsOf(staff string) error {
	return tx.Exec(`DELETE FROM shifts WHERE staff = $1`, staff)
}
