package database

import (
	"database/sql"
	"encoding/json"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// KioskID names a kiosk. It stays the same when the kiosk's key changes.
type KioskID string

// Site is where a kiosk stands.
type Site struct {
	// Position is nil if none is registered.
	Position *risk.Position
	// Moves says that the kiosk is in a vehicle, and reports its own position.
	Moves bool
}

// Kiosk is a registered kiosk.
type Kiosk struct {
	ID   KioskID
	Name string
	// Branch is shared by the kiosks that keep the same customers' faces.
	Branch string
	Site
	// Each time is zero for never. Certified is when it last got a certificate.
	Certified, Revoked, Seen time.Time
	// Health is what it reported when it was last Seen.
	Health wire.Health
}

// coordinates are a position's two columns, which may be null.
type coordinates struct{ latitude, longitude sql.Null[float64] }

func coordinatesOf(p *risk.Position) (c coordinates) {
	if p != nil {
		c.latitude, c.longitude = sql.Null[float64]{V: p.Latitude, Valid: true}, sql.Null[float64]{V: p.Longitude, Valid: true}
	}
	return c
}

func (c coordinates) position() *risk.Position {
	if !c.latitude.Valid {
		return nil
	}
	return &risk.Position{Latitude: c.latitude.V, Longitude: c.longitude.V}
}

const selectKiosks = `SELECT id, name, branch, latitude, longitude, moves, certified_at, revoked_at, seen_at, health FROM kiosks `

func scanKiosk(row Row) (k Kiosk, err error) {
	var at coordinates
	var health []byte
	err = row.Scan(&k.ID, &k.Name, &k.Branch, &at.latitude, &at.longitude, &k.Moves, instant{&k.Certified}, instant{&k.Revoked}, instant{&k.Seen}, &health)
	if err != nil {
		return k, err
	}
	k.Position = at.position()
	return k, json.Unmarshal(health, &k.Health)
}

// AddKiosk stores a kiosk that has no key yet. It reports false if the name is taken.
func (tx Tx) AddKiosk(id KioskID, name, branch string, now time.Time) (bool, error) {
	return tx.Changed(`INSERT INTO kiosks (id, name, branch, fingerprint, added_at) VALUES ($1, $2, $3, $1, $4) ON CONFLICT DO NOTHING`,
		id, name, branch, now.UnixMilli())
}

// InviteKiosk forgets a kiosk's key, and waits for a new one. It reports false for a kiosk that is in service.
func (tx Tx) InviteKiosk(id KioskID, branch string, invitation secrets.Digest, expires time.Time) (bool, error) {
	return tx.Changed(`UPDATE kiosks SET branch = $2, invitation = $3, invitation_expires_at = $4, fingerprint = id, certified_at = 0, revoked_at = 0
		WHERE id = $1 AND (certified_at = 0 OR revoked_at <> 0)`, id, branch, invitation, expires.UnixMilli())
}

// AdmitKiosk ties an invitation to the first key that uses it, which must be no other kiosk's.
func (tx Tx) AdmitKiosk(invitation secrets.Digest, fingerprint string, now time.Time) (KioskID, error) {
	return Value[KioskID](tx.Row(`UPDATE kiosks SET fingerprint = $2 WHERE invitation = $1 AND invitation_expires_at > $3 AND revoked_at = 0
		AND (fingerprint = $2 OR fingerprint = id AND NOT EXISTS (SELECT 1 FROM kiosks other WHERE other.fingerprint = $2)) RETURNING id`,
		invitation, fingerprint, now.UnixMilli()))
}

// SetKioskKey stores the key of a kiosk that was just added.
func (tx Tx) SetKioskKey(id KioskID, fingerprint string, now time.Time) error {
	return tx.Exec(`UPDATE kiosks SET fingerprint = $2, certified_at = $3 WHERE id = $1`, id, fingerprint, now.UnixMilli())
}

// NoteCertificate records that a kiosk was issued a certificate.
func (tx Tx) NoteCertificate(id KioskID, now time.Time) error {
	return tx.Exec(`UPDATE kiosks SET certified_at = $2 WHERE id = $1`, id, now.UnixMilli())
}

// RevokeKiosk voids a kiosk's key and any invitation. It reports false if that was done before.
func (tx Tx) RevokeKiosk(id KioskID, now time.Time) (bool, error) {
	return tx.Changed(`UPDATE kiosks SET revoked_at = $2, invitation = '' WHERE id = $1 AND revoked_at = 0`, id, now.UnixMilli())
}

// NoteHealth stores a kiosk's report.
func (tx Tx) NoteHealth(id KioskID, health wire.Health, now time.Time) error {
	text, err := json.Marshal(health)
	if err != nil {
		return err
	}
	return tx.Exec(`UPDATE kiosks SET health = $2, seen_at = $3 WHERE id = $1`, id, string(text), now.UnixMilli())
}

// NoteEvent records the id of a kiosk's event, and reports false if the kiosk has sent it before.
func (tx Tx) NoteEvent(kiosk KioskID, id wire.EventID) (bool, error) {
	return tx.Changed(`INSERT INTO kiosk_events (kiosk, id) VALUES ($1, $2) ON CONFLICT DO NOTHING`, kiosk, id)
}

// PlaceKiosk stores where a kiosk stands.
func (tx Tx) PlaceKiosk(id KioskID, site Site) error {
	at := coordinatesOf(site.Position)
	return tx.Exec(`UPDATE kiosks SET latitude = $2, longitude = $3, moves = $4 WHERE id = $1`, id, at.latitude, at.longitude, site.Moves)
}

// Kiosk reads one kiosk.
func (tx Tx) Kiosk(id KioskID) (Kiosk, error) {
	return scanKiosk(tx.Row(selectKiosks+`WHERE id = $1`, id))
}

// KioskNamed finds a kiosk by its name.
func (tx Tx) KioskNamed(name string) (Kiosk, error) {
	return scanKiosk(tx.Row(selectKiosks+`WHERE name = $1`, name))
}

// Kiosks lists every kiosk, by name.
func (tx Tx) Kiosks() ([]Kiosk, error) { return All(tx, scanKiosk, selectKiosks+`ORDER BY name`) }
