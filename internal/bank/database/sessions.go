package database

import (
	"encoding/json"
	"fmt"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// Session is a customer session: one sign-in at one kiosk.
type Session struct {
	ID               auth.SessionID
	Kiosk            KioskID
	Customer         wire.CustomerID
	State            auth.State
	Started, Expires time.Time
	// Evidence is what the sign-in gave the risk engine, encrypted.
	Evidence secrets.Ciphertext
	// Language is empty unless the customer chose one in this session.
	Language wire.Language
}

type storedState struct {
	Version int `json:"version"`
	auth.State
	wire.PurposeFlags
}

func encodeState(state auth.State) ([]byte, error) {
	return json.Marshal(storedState{auth.StateVersion, state, state.Purpose.Flags()})
}

const sessionColumns = `id, kiosk, customer, state, started_at, expires_at, evidence, language`

func scanSession(row Row) (v Session, err error) {
	var text string
	var started, expires int64
	if err := row.Scan(&v.ID, &v.Kiosk, &v.Customer, &text, &started, &expires, &v.Evidence, &v.Language); err != nil {
		return Session{}, err
	}
	var stored storedState
	err = json.Unmarshal([]byte(text), &stored)
	if stored.Version > auth.StateVersion {
		err = fmt.Errorf("session %s is in format %d, but this program reads up to %d; upgrade Trigate", v.ID, stored.Version, auth.StateVersion)
	}
	v.State, v.Started, v.Expires = stored.State, time.UnixMilli(started), time.UnixMilli(expires)
	v.State.Purpose = stored.PurposeFlags.Purpose()
	return v, err
}

// AddSession stores a new session under the hash of its token.
func (tx Tx) AddSession(v Session, token secrets.Digest) error {
	state, err := encodeState(v.State)
	if err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO visits (`+sessionColumns+`, token_hash) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		v.ID, v.Kiosk, v.Customer, string(state), v.Started.UnixMilli(), v.Expires.UnixMilli(), v.Evidence, v.Language, token)
}

// SaveSession stores a session's state, expiry, evidence and language.
func (tx Tx) SaveSession(v Session) error {
	state, err := encodeState(v.State)
	if err != nil {
		return err
	}
	return tx.Exec(`UPDATE visits SET state = $2, expires_at = $3, evidence = $4, language = $5 WHERE id = $1`,
		v.ID, string(state), v.Expires.UnixMilli(), v.Evidence, v.Language)
}

// ForgetSessions deletes a customer's expired sessions.
func (tx Tx) ForgetSessions(customer wire.CustomerID, now time.Time) error {
	return tx.Exec(`DELETE FROM visits WHERE customer = $1 AND expires_at <= $2`, customer, now.UnixMilli())
}

// FoundSession is what a request needs to know of its session before it locks the customer.
type FoundSession struct {
	Session
	Mobile  wire.Mobile
	Account wire.AccountNumber
}

// SessionWithToken finds a kiosk's session by the hash of its token.
func (tx Tx) SessionWithToken(kiosk KioskID, token secrets.Digest) (found FoundSession, err error) {
	row := tx.Row(`SELECT `+sessionColumns+`, (SELECT mobile FROM customers WHERE customers.id = customer),
		(SELECT account FROM customers WHERE customers.id = customer)
		FROM visits WHERE token_hash = $1 AND kiosk = $2`, token, kiosk)
	found.Session, err = scanSession(withColumns{row, []any{&found.Mobile, &found.Account}})
	return found, err
}

// Sessions lists a customer's sessions, including ended ones not yet pruned.
func (tx Tx) Sessions(customer wire.CustomerID) ([]Session, error) {
	return All(tx, scanSession, `SELECT `+sessionColumns+` FROM visits WHERE customer = $1`, customer)
}

// CustomersWithExpiredSessions lists the customers who have sessions to prune.
func (tx Tx) CustomersWithExpiredSessions(now time.Time) ([]wire.CustomerID, error) {
	return All(tx, Value[wire.CustomerID], `SELECT DISTINCT customer FROM visits WHERE expires_at <= $1`, now.UnixMilli())
}

// Session reads one session.
func (tx Tx) Session(id auth.SessionID) (Session, error) {
	return scanSession(tx.Row(`SELECT `+sessionColumns+` FROM visits WHERE id = $1`, id))
}
