package monitor

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/pki"
	"trigate/internal/wire"
)

const day = 24 * time.Hour

// Kind is what a certificate is for.
type Kind string

// The kinds of certificate. Core is the one that the bank shows to its core.
const (
	CA      Kind = "ca"
	Server  Kind = "server"
	Pages   Kind = "pages"
	Core    Kind = "core"
	Kiosk   Kind = "kiosk"
	Channel Kind = "channel"
)

// kinds says how long before its expiry each kind is due, and how it is replaced.
var kinds = map[Kind]struct {
	notice time.Duration
	fix    string
}{
	CA:      {365 * day, "roll the CA over with trigate-bank ca rotate, and then ca retire"},
	Server:  {90 * day, "run trigate-bank certificate renew"},
	Pages:   {14 * day, "replace the files in web.certificate and web.certificate_key"},
	Core:    {30 * day, "replace the files in core.certificate and core.key, and restart the bank"},
	Kiosk:   {30 * day, "bring the kiosk online, where it renews by itself; once it has expired, revoke it and invite it again"},
	Channel: {90 * day, "run trigate-bank channel renew, and give the channel its new files"},
}

// Expiry is when one certificate ends.
type Expiry struct {
	Kind Kind
	// Name is a kiosk's or channel's name, a CA's id, or else the name of the file.
	Name string
	// Due is when the warnings begin.
	Due, Expires time.Time
}

// newExpiry makes a certificate due after its kind's notice, but no sooner than three quarters of the way through its life.
func newExpiry(kind Kind, name string, from, until time.Time) Expiry {
	return Expiry{Kind: kind, Name: name, Expires: until, Due: until.Add(-min(kinds[kind].notice, until.Sub(from)/4))}
}

// Fix says how to replace the certificate.
func (e Expiry) Fix() string { return kinds[e.Kind].fix }

// OwnCertificates lists the certificates in this instance's files. With an error, it still lists those that it could read.
func (s *Service) OwnCertificates() (list []Expiry, err error) {
	served, err := s.Server.Reload()
	faults := []error{err}
	for _, ca := range served.Trusted {
		list = append(list, newExpiry(CA, string(wire.IDOfCA(ca)), ca.NotBefore, ca.NotAfter))
	}
	if leaf := served.Leaf; leaf != nil {
		list = append(list, newExpiry(Server, filepath.Base(s.Settings.Files.Certificate), leaf.NotBefore, leaf.NotAfter))
	}
	for _, file := range []struct {
		kind Kind
		path string
		used bool
	}{
		{Pages, s.Settings.Web.Certificate, s.Settings.Web.On() && s.Settings.Web.Secure()},
		{Core, s.Settings.Core.Certificate, s.Settings.HasCore()},
	} {
		if !file.used || file.path == "" {
			continue
		}
		leaf, err := readLeaf(file.path)
		if err != nil {
			faults = append(faults, fmt.Errorf("cannot read the certificate %s: %w; %s", file.path, err, kinds[file.kind].fix))
			continue
		}
		list = append(list, newExpiry(file.kind, filepath.Base(file.path), leaf.NotBefore, leaf.NotAfter))
	}
	return list, errors.Join(faults...)
}

// readLeaf reads a file's first certificate, which a key may come before.
func readLeaf(path string) (*x509.Certificate, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	chain := wire.ReadCAs(text)
	if len(chain) == 0 {
		return nil, errors.New("it holds no certificate")
	}
	return chain[0], nil
}

// clientCertificates lists those of the channels and kiosks. The dates of one that has not been shown
// since the bank began to record them are worked out from when it was issued.
func (s *Service) clientCertificates(db database.Tx) ([]Expiry, error) {
	clients, err := db.Clients()
	list := make([]Expiry, len(clients))
	for i, client := range clients {
		kind, life := Channel, pki.LongLife
		if client.IsKiosk {
			kind, life = Kiosk, s.Settings.Kiosks.CertificateLife.Duration
		}
		held := client.Certificate
		if held.Until.IsZero() {
			held.From, held.Until = client.Issued, client.Issued.Add(life)
		}
		list[i] = newExpiry(kind, client.Name, held.From, held.Until)
		// A kiosk's certificate is backdated, which must not make a short one due as it is issued.
		if earliest := held.Until.Add(-life / 4); client.IsKiosk && list[i].Due.Before(earliest) {
			list[i].Due = earliest
		}
	}
	return list, err
}

// Certificates lists every certificate. With an error, it still lists those that it could read.
func (s *Service) Certificates(ctx context.Context) ([]Expiry, error) {
	own, ownErr := s.OwnCertificates()
	clients, clientsErr := s.clientCertificates(s.DB.Read(ctx))
	return append(own, clients...), errors.Join(ownErr, clientsErr)
}

// WatchCertificates calls WarnOfExpiry now and twice a day, until ctx ends.
func (s *Service) WatchCertificates(ctx context.Context) {
	for {
		s.WarnOfExpiry(ctx)
		select {
		case <-time.After(day / 2):
		case <-ctx.Done():
			return
		}
	}
}

// WarnOfExpiry logs each certificate that is due.
func (s *Service) WarnOfExpiry(ctx context.Context) {
	list, err := s.Certificates(ctx)
	if err != nil && ctx.Err() == nil {
		s.Log.Error("cannot read every certificate", "error", err)
	}
	now := s.CertificateNow()
	for _, c := range list {
		log := s.Log.With("kind", c.Kind, "name", c.Name, "expires", c.Expires.UTC().Format(time.DateOnly), "fix", c.Fix())
		switch {
		case now.After(c.Expires):
			log.Error("a certificate has expired")
		case now.After(c.Due):
			log.Warn("a certificate expires soon")
		}
	}
}

// CAs is the bank's CAs, as this instance has them.
type CAs struct {
	Trusted pki.Bundle
	// Issuing is the one among them that issues kiosks' and channels' certificates.
	Issuing *x509.Certificate
}

// RollingOver reports whether an older CA is still trusted.
func (c CAs) RollingOver() bool { return c.Issuing != c.Trusted[0] }

// CAs reads the bank's CAs. It fails if this instance lacks the one to which the bank has rolled over.
func (s *Service) CAs(db database.Tx) (CAs, error) {
	trusted, err := s.Settings.Files.PKI().Bundle()
	if err != nil {
		return CAs{}, err
	}
	issuing, err := db.IssuingCA()
	if err != nil {
		return CAs{}, fmt.Errorf("reading which CA issues certificates: %w", err)
	}
	if at := trusted.Index(issuing.ID); at >= 0 && issuing.ID != "" {
		return CAs{trusted, trusted[at]}, nil
	}
	// There has been no roll-over, or the database was restored from before the last one.
	if trusted[0].NotBefore.After(issuing.From) {
		return CAs{trusted, trusted[0]}, nil
	}
	files := s.Settings.Files
	return CAs{}, fmt.Errorf("%s lacks the bank's new CA %s; copy it and %s from the instance where trigate-bank ca rotate was run", files.CA, issuing.ID, files.CAKey)
}

// CheckServer fails if kiosks would refuse this instance's certificate, or it would refuse theirs.
func (s *Service) CheckServer(ctx context.Context) error {
	served, err := s.Server.Current()
	if err != nil {
		return err
	}
	now := s.CertificateNow()
	if now.After(served.CA.NotAfter) {
		return fmt.Errorf("the CA expired on %s; %s", served.CA.NotAfter.Format(time.DateOnly), kinds[CA].fix)
	}
	if err := served.Verify(now); err != nil {
		return fmt.Errorf("%s is not valid (%w); if the clock is right, %s", s.Settings.Files.Certificate, err, kinds[Server].fix)
	}
	_, err = s.CAs(s.DB.Read(ctx))
	return err
}
