package fleet

import (
	"context"
	"crypto/x509"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/monitor"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// withCAsLocked runs work under a lock, so that two commands cannot lose a key between them.
func (s *Service) withCAsLocked(ctx context.Context, work func(*txn.Tx, monitor.CAs) error) error {
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		if err := tx.DB.Lock("certificate files"); err != nil {
			return err
		}
		cas, err := s.Monitor.CAs(tx.DB)
		if err != nil {
			return err
		}
		return work(tx, cas)
	})
}

// RenewServer gives this instance a new key and certificate, which it serves from its next connection on. The
// certificate has the same CA as the last, which every kiosk trusts, and the same hosts unless others are given.
func (s *Service) RenewServer(ctx context.Context, hosts []string) (leaf *x509.Certificate, err error) {
	if err := pki.CheckHosts(hosts); err != nil {
		return nil, err
	}
	err = s.withCAsLocked(ctx, func(tx *txn.Tx, cas monitor.CAs) error {
		issuer := cas.Trusted[0]
		last, err := s.lastServerCertificate()
		switch {
		case err == nil:
			issuer = cas.Trusted[max(cas.Trusted.Index(wire.IssuerOf(last)), 0)]
			if len(hosts) == 0 {
				hosts = pki.Hosts(last)
			}
		case len(hosts) == 0:
			return fmt.Errorf("%w; name the bank's hosts with --host", err)
		}
		leaf, err = s.certifyServer(tx, issuer, hosts)
		return err
	})
	return leaf, err
}

// lastServerCertificate reads the certificate without its key, which may be the reason for a renewal.
func (s *Service) lastServerCertificate() (*x509.Certificate, error) {
	text, err := os.ReadFile(s.Settings.Files.Certificate)
	if err != nil {
		return nil, fmt.Errorf("cannot read the bank's certificate: %w", err)
	}
	leaf, err := pki.Leaf(text)
	if err != nil {
		return nil, fmt.Errorf("cannot read the bank's certificate %s: %w", s.Settings.Files.Certificate, err)
	}
	return leaf, nil
}

func (s *Service) certifyServer(tx *txn.Tx, issuer *x509.Certificate, hosts []string) (*x509.Certificate, error) {
	ca, err := s.signer(issuer)
	if err != nil {
		return nil, err
	}
	server, err := ca.IssueServer(s.Settings.Name, hosts)
	if err != nil {
		return nil, err
	}
	leaf, err := pki.Leaf(server.Certificate)
	if err != nil {
		return nil, err
	}
	if err := s.CheckHost(leaf); err != nil {
		return nil, err
	}
	tx.Audit(database.ServerCertified, fmt.Sprintf("for %s, until %s, by CA %s", strings.Join(hosts, " "), leaf.NotAfter.Format(time.DateOnly), wire.IDOfCA(issuer)))
	return leaf, s.Settings.Files.PKI().ReplaceServer(server)
}

// CheckHost fails if a server certificate is not for the address that kiosks are given.
func (s *Service) CheckHost(leaf *x509.Certificate) error {
	address, err := url.Parse(s.Settings.URL)
	if err != nil {
		return err
	}
	if host := address.Hostname(); leaf.VerifyHostname(host) != nil {
		return fmt.Errorf("kiosks are sent to %s, but would be shown a certificate for %s; run trigate-bank certificate renew with a --host for each name in use, or correct url in the settings",
			host, strings.Join(pki.Hosts(leaf), ", "))
	}
	return nil
}
