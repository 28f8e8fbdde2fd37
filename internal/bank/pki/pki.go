// Package pki is the bank's private certificate authority (CA). It issues the
// certificates with which the bank and its kiosks authenticate each other over mTLS.
package pki

import (
	"cmp"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"regexp"
	"time"

	"trigate/internal/wire"
)

const (
	caLife = 4 * LongLife
	// LongLife is the validity of certificates that are not renewed automatically.
	LongLife = 5 * 365 * 24 * time.Hour
	// backdating is how long before its issue a certificate becomes valid. It allows
	// for a kiosk whose clock is slow or in the wrong zone.
	backdating = 24 * time.Hour
)

// Identity is a certificate with its private key, both in PEM.
type Identity struct {
	Certificate, Key []byte
	Fingerprint      string
}

// CA is a certificate authority: a certificate and the key that signs others.
type CA struct {
	pair tls.Certificate
	// now is the time of issue. The zero value means the real time.
	now time.Time
}

// NewCA makes the key and self-signed certificate of a new CA.
func NewCA(name string) (Identity, error) { return newCA(name+" kiosk authority", time.Time{}) }

func newCA(subject string, now time.Time) (Identity, error) {
	return CA{now: now}.withNewKey(&x509.Certificate{
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}, subject, caLife)
}

// ParseCA reads a CA's certificate and key from PEM.
func ParseCA(certificate, key []byte) (CA, error) {
	pair, err := tls.X509KeyPair(certificate, key)
	return CA{pair: pair}, err
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9]([A-Za-z0-9.-]{0,251}[A-Za-z0-9])?$`)

// CheckHosts refuses what is neither a host name nor an IP address.
func CheckHosts(hosts []string) error {
	for _, host := range hosts {
		if net.ParseIP(host) == nil && !hostName.MatchString(host) {
			return fmt.Errorf("%q is not a host name or IP address; give one without a scheme or port", host)
		}
	}
	return nil
}

// IssueServer issues the bank's server certificate, with a new key, for its host names and IP addresses.
func (a CA) IssueServer(name string, hosts []string) (Identity, error) {
	template := leafTemplate(x509.ExtKeyUsageServerAuth)
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, host)
		}
	}
	return a.withNewKey(template, name, LongLife)
}

// IssueClient issues a kiosk's or a channel's client certificate, with a new key. It
// cannot be used as a server certificate.
func (a CA) IssueClient(name string, life time.Duration) (Identity, error) {
	return a.withNewKey(leafTemplate(x509.ExtKeyUsageClientAuth), name, life)
}

// Leaf reads the first certificate in PEM.
func Leaf(text []byte) (*x509.Certificate, error) {
	block, _ := pem.Decode(text)
	if block == nil {
		return nil, errors.New("it holds no certificate")
	}
	return x509.ParseCertificate(block.Bytes)
}

// SignClientKey issues a client certificate, in PEM, for a key that the client made itself.
func (a CA) SignClientKey(name string, key crypto.PublicKey, life time.Duration) ([]byte, error) {
	return a.sign(leafTemplate(x509.ExtKeyUsageClientAuth), name, key, life)
}

// ReadRequest verifies a certificate signing request in DER, and returns its public
// key and that key's fingerprint. The rest of the request is ignored.
func ReadRequest(der []byte) (crypto.PublicKey, string, error) {
	request, err := x509.ParseCertificateRequest(der)
	if err == nil {
		if key, ok := request.PublicKey.(*ecdsa.PublicKey); ok && key.Curve == elliptic.P256() && request.CheckSignature() == nil {
			return key, wire.Fingerprint(request.RawSubjectPublicKeyInfo), nil
		}
	}
	return nil, "", errors.New("the request must be a signed certificate request for a P-256 key")
}

func leafTemplate(usage x509.ExtKeyUsage) *x509.Certificate {
	return &x509.Certificate{BasicConstraintsValid: true, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{usage}}
}

// withNewKey generates a key and issues its certificate. With the zero CA, the
// certificate is self-signed.
func (a CA) withNewKey(template *x509.Certificate, name string, life time.Duration) (Identity, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return Identity{}, err
	}
	if a.pair.Leaf == nil {
		a.pair = tls.Certificate{Leaf: template, PrivateKey: key}
	}
	certificate, err := a.sign(template, name, key.Public(), life)
	if err != nil {
		return Identity{}, fmt.Errorf("cannot sign the certificate: %w", err)
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return Identity{}, fmt.Errorf("cannot encode the private key: %w", err)
	}
	public, err := x509.MarshalPKIXPublicKey(key.Public())
	if err != nil {
		return Identity{}, fmt.Errorf("cannot encode the public key: %w", err)
	}
	return Identity{
		Certificate: certificate,
		Key:         pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}),
		Fingerprint: wire.Fingerprint(public),
	}, nil
}

func (a CA) sign(template *x509.Certificate, name string, key crypto.PublicKey, life time.Duration) ([]byte, error) {
	now := cmp.Or(a.now, time.Now())
	template.Subject = pkix.Name{CommonName: name}
	template.NotBefore, template.NotAfter = now.Add(-backdating), now.Add(life)
	// No certificate is accepted after its CA has expired, so none claims to last longer.
	caExpires := a.pair.Leaf.NotAfter
	if now.After(caExpires) {
		return nil, fmt.Errorf("the CA expired on %s; if the clock is right, run trigate-bank ca rotate", caExpires.Format(time.DateOnly))
	}
	if template.NotAfter.After(caExpires) {
		template.NotAfter = caExpires
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, a.pair.Leaf, key, a.pair.PrivateKey)
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), err
}
