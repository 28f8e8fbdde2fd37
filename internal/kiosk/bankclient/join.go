package bankclient

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"sync/atomic"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

// Join registers this kiosk with a bank. It makes a key, has the bank certify it, and writes the CA, the certificate
// and the key. The key never leaves this machine. After any failure, Join can be repeated with the same invitation.
func Join(ctx context.Context, invitation wire.Invitation, settings kioskfile.Bank) (wire.Membership, error) {
	if err := refuseOtherBank(settings.CA, invitation); err != nil {
		return wire.Membership{}, err
	}
	pendingKey := settings.Key + ".new"
	request, err := certificateRequest(pendingKey)
	if err != nil {
		return wire.Membership{}, fmt.Errorf("cannot make the kiosk's key %s: %w", pendingKey, err)
	}

	var ca atomic.Pointer[x509.Certificate]
	settings.URL = invitation.URL
	config := &tls.Config{
		InsecureSkipVerify: true, //nolint:gosec // VerifyConnection checks the chain against the invitation's CA
		VerifyConnection: func(state tls.ConnectionState) error {
			found, err := verifyBank(state.PeerCertificates, invitation)
			ca.Store(found)
			return err
		},
	}
	client := newClient(settings, func() (*tls.Config, error) { return config.Clone(), nil })
	defer client.Close()
	membership, err := Call[wire.Membership](ctx, client, wire.PostJoin, "", wire.Join{Secret: invitation.Secret, Request: request})
	if err != nil {
		return membership, err
	}
	return membership, saveIdentity(settings, ca.Load(), membership, pendingKey)
}

// saveIdentity writes the three files of mTLS. The pending key is removed last, so that Join can be repeated.
func saveIdentity(settings kioskfile.Bank, ca *x509.Certificate, membership wire.Membership, pendingKey string) error {
	if err := newfile.Replace(settings.CA, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: ca.Raw})); err != nil {
		return fmt.Errorf("cannot keep the bank's CA: %w", err)
	}
	if err := saveCertificate([]byte(membership.Certificate), settings.Certificate, pendingKey); err != nil {
		return err
	}
	key, err := os.ReadFile(pendingKey)
	if err != nil {
		return fmt.Errorf("cannot read the kiosk's new key: %w", err)
	}
	if err := newfile.Replace(settings.Key, key); err != nil {
		return fmt.Errorf("cannot keep the kiosk's new key: %w", err)
	}
	return os.Remove(pendingKey)
}

// refuseOtherBank fails if the kiosk has joined a different bank before. It keeps one bank's faces and outbox from
// going to another.
func refuseOtherBank(caFile string, invitation wire.Invitation) error {
	text, err := os.ReadFile(caFile)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if slices.ContainsFunc(wire.ReadCAs(text), func(ca *x509.Certificate) bool { return isInvitersCA(ca, invitation) }) {
		return nil
	}
	return fmt.Errorf("%s is not this bank's authority; join in an empty folder or, if the bank has changed its CA, copy its ca.pem there first", caFile)
}

func isInvitersCA(certificate *x509.Certificate, invitation wire.Invitation) bool {
	return wire.Fingerprint(certificate.RawSubjectPublicKeyInfo) == invitation.CA
}

// certificateRequest returns a CSR, in DER, for the key in the file. It makes the key if there is none.
func certificateRequest(keyFile string) ([]byte, error) {
	if err := createKey(keyFile); err != nil && !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	text, err := os.ReadFile(keyFile)
	if err != nil {
		return nil, err
	}
	block, _ := pem.Decode(text)
	if block == nil {
		return nil, errors.New("it holds no key; remove it and try again")
	}
	key, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	if err != nil {
		return nil, err
	}
	return x509.CreateCertificateRequest(rand.Reader, &x509.CertificateRequest{}, key)
}

// createKey writes a new private key. It returns os.ErrExist if the file exists.
func createKey(keyFile string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	der, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	return newfile.Write(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}))
}

// verifyBank finds the invitation's CA in the server's chain, and checks the server's certificate against that alone.
func verifyBank(chain []*x509.Certificate, invitation wire.Invitation) (*x509.Certificate, error) {
	address, err := url.Parse(invitation.URL)
	if err != nil {
		return nil, err
	}
	for _, ca := range chain {
		if isInvitersCA(ca, invitation) {
			roots := x509.NewCertPool()
			roots.AddCert(ca)
			_, err := chain[0].Verify(x509.VerifyOptions{Roots: roots, DNSName: address.Hostname()})
			return ca, err
		}
	}
	return nil, errors.New("the server there is not the bank that made the invitation")
}
