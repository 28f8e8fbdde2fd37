package web

import (
	"crypto/tls"
	"fmt"
)

// OrCertificate returns the settings with the given certificate and key, if they need TLS and name none of their own.
// It is for a dashboard that uses the bank's own certificate.
func (s Settings) OrCertificate(certificateFile, keyFile string) Settings {
	if s.On() && s.Secure() && s.Certificate == "" {
		s.Certificate, s.CertificateKey = certificateFile, keyFile
	}
	return s
}

// CheckHost fails if the pages' certificate is not for the host of their URL. It leaves a certificate that cannot be loaded to Listen.
func (s Settings) CheckHost() error {
	pair, err := tls.LoadX509KeyPair(s.Certificate, s.CertificateKey)
	if isInUse := err == nil && s.Secure(); isInUse && pair.Leaf.VerifyHostname(s.Domain()) != nil {
		return fmt.Errorf("%s is not for %s; correct web.url, or use a certificate for that host", s.Certificate, s.Domain())
	}
	return nil
}
