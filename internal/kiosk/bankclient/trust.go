package bankclient

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"slices"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

// mutualTLS reads the CAs and the kiosk's certificate. It is called for each connection, as either of the
// kiosk's processes may have replaced them.
func mutualTLS(settings kioskfile.Bank) (*tls.Config, error) {
	cas, err := loadCAs(settings)
	if err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	for _, ca := range cas {
		roots.AddCert(ca)
	}
	return &tls.Config{
		RootCAs:              roots,
		GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return loadCertificate(settings) },
	}, nil
}

func loadCAs(settings kioskfile.Bank) ([]*x509.Certificate, error) {
	text, err := os.ReadFile(settings.CA)
	if err != nil {
		return nil, fmt.Errorf("cannot read the bank's certificate: %w; check bank.ca in the settings", err)
	}
	cas := wire.ReadCAs(text)
	if len(cas) == 0 {
		return nil, fmt.Errorf("%s holds no certificate; copy ca.pem from the bank again", settings.CA)
	}
	return cas, nil
}

// FollowCA keeps the kiosk in step with a roll-over of the bank's CA. It stores the CAs that the bank names, renews a
// certificate from an old one, and tells the bank. It reports whether it changed anything.
func (c *Client) FollowCA(ctx context.Context) (changed bool, err error) {
	held, err := loadCAs(c.settings)
	if err != nil {
		return false, err
	}
	told, err := c.reportCAs(ctx, held)
	if wire.CauseOf(err) == wire.BadRequest { // a bank of release 1 has no such route, and only ever one CA
		return false, nil
	}
	if err != nil {
		return false, err
	}
	wanted := wire.ReadCAs([]byte(told.Certificates))
	if len(wanted) == 0 || len(wanted) > wire.MaxCAs {
		return false, fmt.Errorf("the bank named %d CAs, so %s is left as it is", len(wanted), c.settings.CA)
	}
	if slices.EqualFunc(held, wanted, (*x509.Certificate).Equal) && !told.Renew {
		return false, nil
	}
	if err := newfile.Replace(c.settings.CA, []byte(told.Certificates)); err != nil {
		return false, fmt.Errorf("cannot keep the bank's CAs in %s: %w", c.settings.CA, err)
	}
	if told.Renew {
		if err := c.renew(ctx); err != nil {
			return true, err
		}
	}
	_, err = c.reportCAs(ctx, wanted)
	return true, err
}

func (c *Client) reportCAs(ctx context.Context, cas []*x509.Certificate) (wire.CAs, error) {
	var report wire.Trust
	for _, ca := range cas {
		report.CAs = append(report.CAs, wire.IDOfCA(ca))
	}
	return Call[wire.CAs](ctx, c, wire.PostTrust, "", report)
}
