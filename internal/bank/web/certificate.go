package web

import (
	"crypto/tls"
	"log/slog"
	"sync"
)

// certificateFiles reads the pages' certificate for each connection, so that renewing or mending it needs no restart.
type certificateFiles struct {
	Settings
	log *slog.Logger

	mu sync.Mutex
	// lastGood is served while the files are faulty, as they are halfway through a renewal.
	lastGood *tls.Certificate
	// lastFault keeps a lasting fault from being logged for every connection.
	lastFault string
}

func (c *certificateFiles) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	pair, err := tls.LoadX509KeyPair(c.Certificate, c.CertificateKey)
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.lastGood, c.lastFault = &pair, ""
		return &pair, nil
	}
	if err.Error() != c.lastFault {
		c.lastFault = err.Error()
		c.log.Error("cannot load the pages' certificate", "error", err, "pages_still_served", c.lastGood != nil,
			"fix", "make web.certificate and web.certificate_key a pair that the bank's user can read; no restart is needed")
	}
	if c.lastGood == nil {
		return nil, err
	}
	return c.lastGood, nil
}
