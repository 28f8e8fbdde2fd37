package corebank

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"os"
	"time"
)

// Reach connects to the host, with TLS if the settings ask for it, and hangs up. It sends no
// message, so unlike a sign-on and sign-off it leaves the host's view of a serving bank as it is.
func Reach(ctx context.Context, s Settings) error {
	config, err := s.tlsConfig()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, s.ConnectTimeout.Duration)
	defer cancel()
	if config == nil {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", s.Address)
		if err != nil {
			return err
		}
		return conn.Close()
	}
	conn, err := (&tls.Dialer{Config: config}).DialContext(ctx, "tcp", s.Address)
	if err != nil {
		return err
	}
	defer conn.Close()
	// In TLS 1.3, a host refuses the client's certificate only after the handshake.
	const refusalWait = 500 * time.Millisecond
	if err := conn.SetReadDeadline(time.Now().Add(refusalWait)); err != nil {
		return err
	}
	if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	return nil
}
