package database

import (
	"encoding/json"
	"fmt"
	"time"

	"trigate/internal/bank/handoff/handoffstate"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// Handoff is the record of a job that a kiosk passes to a phone. It lasts for minutes.
type Handoff struct {
	handoffstate.State
	ID    wire.HandoffID
	Kiosk KioskID
	// Holder is the hash of the QR code's secret until a phone claims it, and then the hash of that phone's token.
	Holder secrets.Digest
}

const handoffVersion = 1

type storedHandoff struct {
	Version int `json:"version"`
	handoffstate.Progress
}

const handoffColumns = `id, kiosk, touch_free, stage, holder, expires_at, progress`

func scanHandoff(row Row) (h Handoff, err error) {
	var text []byte
	if err := row.Scan(&h.ID, &h.Kiosk, &h.TouchFree, &h.Stage, &h.Holder, instant{&h.Expires}, &text); err != nil {
		return h, err
	}
	var stored storedHandoff
	if err = json.Unmarshal(text, &stored); stored.Version > handoffVersion {
		err = fmt.Errorf("a handoff is in format %d, but this program reads up to %d; upgrade Trigate", stored.Version, handoffVersion)
	}
	h.Progress = stored.Progress
	return h, err
}

// SaveHandoff adds a hand-off, or stores what has changed in it.
func (tx Tx) SaveHandoff(h Handoff) error {
	progress, err := json.Marshal(storedHandoff{handoffVersion, h.Progress})
	if err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO handoffs (`+handoffColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (id) DO UPDATE SET stage = $4, holder = $5, expires_at = $6, progress = $7`,
		h.ID, h.Kiosk, h.TouchFree, h.Stage, h.Holder, h.Expires.UnixMilli(), string(progress))
}

// Handoff reads one hand-off.
func (tx Tx) Handoff(id wire.HandoffID) (Handoff, error) {
	return scanHandoff(tx.Row(`SELECT `+handoffColumns+` FROM handoffs WHERE id = $1`, id))
}

// HandoffHeldBy finds a hand-off by the hash of its QR code or of its phone's token.
func (tx Tx) HandoffHeldBy(holder secrets.Digest) (Handoff, error) {
	return scanHandoff(tx.Row(`SELECT `+handoffColumns+` FROM handoffs WHERE holder = $1`, holder))
}

// LockHandoff reads a hand-off, and makes every other transaction on it wait. Lock any customer first.
func (tx Tx) LockHandoff(id wire.HandoffID) (Handoff, error) {
	return scanHandoff(tx.Row(`UPDATE handoffs SET stage = stage WHERE id = $1 RETURNING `+handoffColumns, id))
}

const touchFreeAt = ` kiosk = $1 AND touch_free AND stage IN ('offered', 'number', 'sign_in', 'order', 'signed') `

// TouchFreeAt finds the hand-off that a kiosk's welcome screen should follow: one that a phone has claimed, or else the newest offer.
func (tx Tx) TouchFreeAt(kiosk KioskID, now time.Time) (Handoff, error) {
	return scanHandoff(tx.Row(`SELECT `+handoffColumns+` FROM handoffs WHERE`+touchFreeAt+`AND expires_at > $2
		ORDER BY stage = 'offered', expires_at DESC LIMIT 1`, kiosk, now.UnixMilli()))
}

// StopTouchFree stops a kiosk's touch-free hand-offs that have not reached the face, except for one.
func (tx Tx) StopTouchFree(kiosk KioskID, except wire.HandoffID) error {
	return tx.Exec(`UPDATE handoffs SET stage = 'stopped' WHERE`+touchFreeAt+`AND id <> $2`, kiosk, except)
}
