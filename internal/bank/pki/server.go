package pki

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"trigate/internal/wire"
)

// Served is what the bank shows to a client, and whom it trusts.
type Served struct {
	Leaf *x509.Certificate
	// CA is the one among Trusted that issued Leaf, or else the first.
	CA      *x509.Certificate
	Trusted Bundle

	pair    tls.Certificate
	clients *x509.CertPool
}

// Hosts returns the names and IP addresses in a certificate.
func Hosts(certificate *x509.Certificate) []string {
	hosts := slices.Clone(certificate.DNSNames)
	for _, ip := range certificate.IPAddresses {
		hosts = append(hosts, ip.String())
	}
	return hosts
}

// Verify fails if a client that trusts the bank's CAs would refuse the certificate at that time.
func (s Served) Verify(now time.Time) error {
	between := x509.NewCertPool()
	for _, der := range s.pair.Certificate[1:] {
		if certificate, err := x509.ParseCertificate(der); err == nil {
			between.AddCert(certificate)
		}
	}
	_, err := s.Leaf.Verify(x509.VerifyOptions{Roots: s.clients, Intermediates: between, CurrentTime: now})
	return err
}

// Server follows the files, so that a serving bank needs no restart after a renewal. It is safe for concurrent use.
type Server struct {
	files Files

	mu      sync.Mutex
	content [3][]byte // of the files from which served was made
	served  Served
}

// NewServer returns a Server, and reads nothing yet.
func NewServer(files Files) *Server { return &Server{files: files} }

// Current returns what the files hold. If they cannot be used, as when they are half copied, it returns
// what they last held. It fails only if they have never been usable.
func (s *Server) Current() (Served, error) {
	served, err := s.Reload()
	if served.Leaf != nil {
		return served, nil
	}
	return served, err
}

// Reload is Current, but also returns the fault in files that cannot be used.
func (s *Server) Reload() (Served, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var content [3][]byte
	for i, path := range []string{s.files.CA, s.files.Certificate, s.files.CertificateKey} {
		var err error
		if content[i], err = os.ReadFile(path); err != nil {
			return s.served, fmt.Errorf("cannot load the bank's certificates: %w; check the [files] table in the settings", err)
		}
	}
	if s.served.Leaf != nil && slices.EqualFunc(content[:], s.content[:], bytes.Equal) {
		return s.served, nil
	}
	served, err := s.parse(content[0], content[1], content[2])
	if err == nil {
		s.served, s.content = served, content
	}
	return s.served, err
}

func (s *Server) parse(cas, certificate, keys []byte) (Served, error) {
	trusted, err := s.files.parseBundle(cas)
	if err != nil {
		return Served{}, err
	}
	_, pair, err := keyOf(certificate, keys)
	if err != nil {
		return Served{}, fmt.Errorf("cannot load the bank's certificate %s with its key: %w; put them back, or run trigate-bank certificate renew", s.files.Certificate, err)
	}
	ca := trusted[max(trusted.Index(wire.IssuerOf(pair.Leaf)), 0)]
	// The chain includes the CA's certificate, for a joining kiosk to find.
	pair.Certificate = append(pair.Certificate, ca.Raw)
	return Served{Leaf: pair.Leaf, CA: ca, Trusted: trusted, pair: pair, clients: trusted.Pool()}, nil
}

// TLSConfig returns the bank's mTLS configuration, for TLS 1.3 only. A client certificate must come from a
// trusted CA, but is optional, because a kiosk that is joining has none yet.
func (s *Server) TLSConfig(now func() time.Time) *tls.Config {
	return &tls.Config{MinVersion: tls.VersionTLS13, GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) {
		served, err := s.Current()
		return &tls.Config{
			MinVersion:   tls.VersionTLS13,
			Certificates: []tls.Certificate{served.pair},
			ClientAuth:   tls.VerifyClientCertIfGiven,
			ClientCAs:    served.clients,
			Time:         now,
			// A resumed session would hide a renewed certificate from either side.
			SessionTicketsDisabled: true,
		}, err
	}}
}
