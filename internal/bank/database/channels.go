package database

import "time"

// ChannelID names another of the bank's systems that calls the risk engine.
type ChannelID string

// Channel is a channel that is not revoked. Its keys are fingerprints, and NextKey is empty unless a renewal has yet to be used.
type Channel struct {
	ID           ChannelID
	Key, NextKey string
	Certificate  Certificate
}

// AddChannel registers a channel, and reports false if the name is in use. A revoked channel keeps its id under the new
// certificate, so what was learned through it still counts. It keeps none of its keys.
func (tx Tx) AddChannel(name, fingerprint string, c Certificate, now time.Time) (bool, error) {
	return tx.Changed(`INSERT INTO channels (id, name, fingerprint, added_at, `+certificateColumns+`) VALUES (`+placeholders(1, 7)+`)
		ON CONFLICT (name) DO UPDATE SET fingerprint = $3, revoked_at = NULL, next_fingerprint = '', previous_fingerprint = '',
		certificate_ca = $5, certificate_from = $6, certificate_until = $7 WHERE channels.revoked_at IS NOT NULL`,
		NewID[ChannelID](), name, fingerprint, now.UnixMilli(), c.CA, millis(c.From), millis(c.Until))
}

// SetNextChannelKey stores the key of a renewal, and reports false if no channel in use has that name.
func (tx Tx) SetNextChannelKey(name, fingerprint string) (bool, error) {
	return tx.Changed(`UPDATE channels SET next_fingerprint = $2 WHERE name = $1 AND revoked_at IS NULL`, name, fingerprint)
}

// UseNextChannelKey makes a renewal's key the channel's own. The one before it is accepted until previousUntil.
func (tx Tx) UseNextChannelKey(fingerprint string, c Certificate, previousUntil time.Time) error {
	return tx.Exec(`UPDATE channels SET previous_fingerprint = fingerprint, previous_until = $2, fingerprint = $1, next_fingerprint = '',
		certificate_ca = $3, certificate_from = $4, certificate_until = $5 WHERE next_fingerprint = $1`,
		fingerprint, previousUntil.UnixMilli(), c.CA, millis(c.From), millis(c.Until))
}

// SetChannelCertificate records the certificate of a channel's key.
func (tx Tx) SetChannelCertificate(fingerprint string, c Certificate) error {
	return tx.Exec(`UPDATE channels SET certificate_ca = $2, certificate_from = $3, certificate_until = $4 WHERE fingerprint = $1`,
		fingerprint, c.CA, millis(c.From), millis(c.Until))
}

// RevokeChannel revokes a channel, and reports false if none in use has that name.
func (tx Tx) RevokeChannel(name string, now time.Time) (bool, error) {
	return tx.Changed(`UPDATE channels SET revoked_at = $2 WHERE name = $1 AND revoked_at IS NULL`, name, now.UnixMilli())
}

// ChannelWithKey finds the channel that holds a key which is still accepted.
func (tx Tx) ChannelWithKey(fingerprint string, now time.Time) (c Channel, err error) {
	err = tx.Row(`SELECT id, fingerprint, next_fingerprint, `+certificateColumns+` FROM channels WHERE revoked_at IS NULL
		AND (fingerprint = $1 OR next_fingerprint = $1 OR previous_fingerprint = $1 AND previous_until > $2)`, fingerprint, now.UnixMilli()).
		Scan(append([]any{&c.ID, &c.Key, &c.NextKey}, c.Certificate.fields()...)...)
	return c, err
}
