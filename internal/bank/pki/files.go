package pki

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

// Files names the bank's certificates and their keys. A key file can hold several keys, and each certificate
// finds its own. A key is therefore written before its certificate and removed after it, and a crash
// between the two leaves a pair that works.
type Files struct{ CA, CAKey, Certificate, CertificateKey string }

// Bundle is the CAs that the bank trusts, oldest first. There are two during a roll-over.
type Bundle []*x509.Certificate

// Index returns a CA's position, or -1 if it is not there.
func (b Bundle) Index(id wire.CAID) int {
	return slices.IndexFunc(b, func(ca *x509.Certificate) bool { return wire.IDOfCA(ca) == id })
}

// PEM returns the bundle as it is stored in its file.
func (b Bundle) PEM() (text []byte) {
	for _, ca := range b {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: ca.Raw})...)
	}
	return text
}

// Pool returns the bundle as roots for verifying.
func (b Bundle) Pool() *x509.CertPool {
	pool := x509.NewCertPool()
	for _, ca := range b {
		pool.AddCert(ca)
	}
	return pool
}

// Bundle reads the CAs. There is at least one.
func (f Files) Bundle() (Bundle, error) {
	text, err := os.ReadFile(f.CA)
	if err != nil {
		return nil, fmt.Errorf("cannot load the authority's certificate: %w; check files.ca in the settings", err)
	}
	return f.parseBundle(text)
}

func (f Files) parseBundle(text []byte) (Bundle, error) {
	bundle := wire.ReadCAs(text)
	if len(bundle) == 0 {
		return nil, fmt.Errorf("%s holds no certificate; restore it from a backup", f.CA)
	}
	return bundle, nil
}

// keyOf returns the key, among those in PEM, that belongs to the first of the certificates.
func keyOf(certificates, keys []byte) ([]byte, tls.Certificate, error) {
	err := errors.New("the key file holds no key")
	for block, rest := pem.Decode(keys); block != nil; block, rest = pem.Decode(rest) {
		key := pem.EncodeToMemory(block)
		var pair tls.Certificate
		if pair, err = tls.X509KeyPair(certificates, key); err == nil {
			return key, pair, nil
		}
	}
	return nil, tls.Certificate{}, err
}

// Signer returns one of the CAs with its key, to issue certificates at that time.
func (f Files) Signer(ca *x509.Certificate, now time.Time) (CA, error) {
	_, pair, err := f.caKey(ca)
	return CA{pair, now}, err
}

func (f Files) caKey(ca *x509.Certificate) (key []byte, pair tls.Certificate, err error) {
	keys, err := os.ReadFile(f.CAKey)
	if err == nil {
		key, pair, err = keyOf(Bundle{ca}.PEM(), keys)
	}
	if err != nil {
		return nil, pair, fmt.Errorf("cannot load the certificate authority: %w; check files.ca and files.ca_key in the settings", err)
	}
	return key, pair, nil
}

// AddCA makes a CA, and adds it to the end of the bundle.
func (f Files) AddCA(bundle Bundle, name string, now time.Time) (*x509.Certificate, error) {
	// Some clients look a CA up by its subject alone, so the two must differ.
	made, err := newCA(name+" kiosk authority "+now.UTC().Format("2006-01-02 15:04:05"), now)
	if err != nil {
		return nil, err
	}
	if err := addKey(f.CAKey, made.Key); err != nil {
		return nil, err
	}
	if err := replace(f.CA, append(bundle.PEM(), made.Certificate...)); err != nil {
		return nil, err
	}
	return Leaf(made.Certificate)
}

// KeepOnly drops every other CA, and destroys its key.
func (f Files) KeepOnly(ca *x509.Certificate) error {
	key, _, err := f.caKey(ca)
	if err != nil {
		return err
	}
	if err := replace(f.CA, Bundle{ca}.PEM()); err != nil {
		return err
	}
	return replace(f.CAKey, key)
}

// ReplaceServer stores a new server certificate and its key.
func (f Files) ReplaceServer(server Identity) error {
	if err := addKey(f.CertificateKey, server.Key); err != nil {
		return err
	}
	if err := replace(f.Certificate, server.Certificate); err != nil {
		return err
	}
	return replace(f.CertificateKey, server.Key)
}

// addKey adds a key to a file, which need not exist.
func addKey(path string, key []byte) error {
	keys, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("cannot read the keys: %w; check the [files] table in the settings", err)
	}
	return replace(path, slices.Concat(keys, []byte("\n"), key))
}

func replace(path string, content []byte) error {
	if err := newfile.Replace(path, content); err != nil {
		return fmt.Errorf("cannot write %s: %w; make its folder writable, and run the command again", path, err)
	}
	return nil
}
