package bankclient

import (
	"context"
	"crypto/tls"
	"fmt"
	"os"
	"time"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

func loadCertificate(settings kioskfile.Bank) (*tls.Certificate, error) {
	certificate, err := tls.LoadX509KeyPair(settings.Certificate, settings.Key)
	if err != nil {
		return nil, fmt.Errorf("cannot use the kiosk's certificate: %w; check bank.certificate and bank.key in the settings, or run trigate join", err)
	}
	return &certificate, nil
}

// CertificateExpiry returns when the bank will stop accepting the kiosk's certificate.
func (c *Client) CertificateExpiry() (time.Time, error) {
	certificate, err := loadCertificate(c.settings)
	if err != nil {
		return time.Time{}, err
	}
	return certificate.Leaf.NotAfter, nil
}

// RenewIfDue renews the kiosk's certificate once a third of its life has passed. That leaves the rest for outages.
func (c *Client) RenewIfDue(ctx context.Context, now time.Time) (renewed bool, err error) {
	certificate, err := loadCertificate(c.settings)
	if err != nil {
		return false, err
	}
	age := now.Sub(certificate.Leaf.NotBefore)
	life := certificate.Leaf.NotAfter.Sub(certificate.Leaf.NotBefore)
	if age < life/3 {
		return false, nil
	}
	err = c.renew(ctx)
	return err == nil, err
}

func (c *Client) renew(ctx context.Context) error {
	membership, err := Call[wire.Membership](ctx, c, wire.PostCertificate, "", None{})
	if err != nil {
		return err
	}
	if err := saveCertificate([]byte(membership.Certificate), c.settings.Certificate, c.settings.Key); err != nil {
		return err
	}
	c.Close() // so that the next request shows the new certificate
	return nil
}

// saveCertificate replaces the certificate at path, unless the new one does not fit the key.
func saveCertificate(certificate []byte, path, keyFile string) error {
	failed := func(err error) error { return fmt.Errorf("cannot keep the new certificate in %s: %w", path, err) }
	key, err := os.ReadFile(keyFile)
	if err != nil {
		return failed(err)
	}
	if _, err := tls.X509KeyPair(certificate, key); err != nil {
		return failed(err)
	}
	if err := newfile.Replace(path, certificate); err != nil {
		return failed(err)
	}
	return nil
}
