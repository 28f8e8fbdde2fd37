package database

import (
	"crypto/x509"
	"encoding/json"
	"time"

	"trigate/internal/wire"
)

// Certificate is what the bank records of a client's certificate. It is zero if that is not known.
type Certificate struct {
	CA          wire.CAID
	From, Until time.Time
}

const certificateColumns = `certificate_ca, certificate_from, certificate_until`

func (c *Certificate) fields() []any { return []any{&c.CA, instant{&c.From}, instant{&c.Until}} }

// CertificateOf returns the record of a certificate.
func CertificateOf(leaf *x509.Certificate) Certificate {
	return Certificate{CA: wire.IssuerOf(leaf), From: leaf.NotBefore, Until: leaf.NotAfter}
}

// Replaces reports whether c is a later certificate than known. An open connection can go on showing an earlier one.
func (c Certificate) Replaces(known Certificate) bool {
	return c.From.After(known.From) || c.From.Equal(known.From) && c.CA != known.CA
}

// KioskWithKey finds the kiosk that holds a key, unless it is revoked, and the certificate that it is known to hold.
func (tx Tx) KioskWithKey(fingerprint string) (id KioskID, c Certificate, err error) {
	err = tx.Row(`SELECT id, `+certificateColumns+` FROM kiosks WHERE fingerprint = $1 AND revoked_at = 0`, fingerprint).
		Scan(append([]any{&id}, c.fields()...)...)
	return id, c, err
}

// SetKioskCertificate records the certificate that a kiosk holds.
func (tx Tx) SetKioskCertificate(id KioskID, c Certificate) error {
	return tx.Exec(`UPDATE kiosks SET certificate_ca = $2, certificate_from = $3, certificate_until = $4 WHERE id = $1`, id, c.CA, millis(c.From), millis(c.Until))
}

// SetFirstCertificate records the certificate of a kiosk's new key. The kiosk is given that certificate's CA with it.
func (tx Tx) SetFirstCertificate(id KioskID, c Certificate) error {
	if err := tx.SetKioskCertificate(id, c); err != nil {
		return err
	}
	return tx.SetTrustedCA(id, c.CA)
}

// SetTrustedCA records the newest CA that a kiosk trusts.
func (tx Tx) SetTrustedCA(id KioskID, ca wire.CAID) error {
	return tx.Exec(`UPDATE kiosks SET trusted_ca = $2 WHERE id = $1 AND trusted_ca <> $2`, id, ca)
}

// Client is a kiosk or a channel that is in service.
type Client struct {
	Name        string
	IsKiosk     bool
	Certificate Certificate
	// Issued is when a kiosk was last given a certificate, or a channel its first.
	Issued time.Time
	// TrustedCA is the newest CA that it is known to trust. A channel is given its CAs together with its certificate.
	TrustedCA wire.CAID
}

// Clients lists the channels and then the kiosks, by name.
func (tx Tx) Clients() ([]Client, error) {
	return All(tx, func(row Row) (c Client, err error) {
		err = row.Scan(append([]any{&c.IsKiosk, &c.Name, instant{&c.Issued}, &c.TrustedCA}, c.Certificate.fields()...)...)
		return c, err
	}, `SELECT TRUE, name, certified_at, trusted_ca, `+certificateColumns+` FROM kiosks WHERE revoked_at = 0 AND certified_at <> 0
		UNION ALL SELECT FALSE, name, added_at, certificate_ca, `+certificateColumns+` FROM channels WHERE revoked_at IS NULL ORDER BY 1, 2`)
}

// IssuingCA is the CA that a roll-over has made the one that issues certificates. It is zero if there has been no roll-over.
type IssuingCA struct {
	ID   wire.CAID `json:"id"`
	From time.Time `json:"from"`
}

const issuingCA = "issuing CA"

// IssuingCA reads which CA issues certificates.
func (tx Tx) IssuingCA() (ca IssuingCA, err error) {
	text, err := tx.constantOrEmpty(issuingCA)
	if err != nil || text == "" {
		return ca, err
	}
	err = json.Unmarshal([]byte(text), &ca)
	return ca, err
}

// SetIssuingCA stores which CA issues certificates.
func (tx Tx) SetIssuingCA(ca IssuingCA) error {
	text, err := json.Marshal(ca)
	if err != nil {
		return err
	}
	return tx.replaceConstant(issuingCA, string(text))
}

func (tx Tx) constantOrEmpty(name string) (string, error) {
	return Value[string](tx.Row(`SELECT COALESCE((SELECT value FROM constants WHERE name = $1), '')`, name))
}

func (tx Tx) replaceConstant(name, value string) error {
	return tx.Exec(`INSERT INTO constants (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2`, name, value)
}
