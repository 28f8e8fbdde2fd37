package database

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"net"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
	"golang.org/x/sys/unix"
)

const (
	// connectTimeout bounds a connection to a URL's only host, and nextHostAfter one to a host among several.
	connectTimeout = 10 * time.Second
	nextHostAfter  = 3 * time.Second
	// silenceLimit is how long a host may acknowledge nothing before its connection is closed. Without it, the
	// connections to a machine that has lost power would hang for many minutes. A slow query is not affected.
	silenceLimit = 5 * time.Second
)

// primaryConnector connects to whichever of a URL's hosts takes writes. It begins with the one that last did, so that
// a dead host costs no wait once the new primary has been found.
type primaryConnector struct {
	hosts []driver.Connector
	// last is the index of the host that last took a connection.
	last atomic.Int64
	// browsing makes the connections read-only.
	browsing bool
}

func newPrimaryConnector(config pgx.ConnConfig, browsing bool) *primaryConnector {
	if config.ValidateConnect == nil {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsReadWrite
	}
	config.DialFunc, config.OnPgError, config.OnNotice = dial, keepsConnection, noteUnreplicated
	hosts := splitByHost(config)
	connector := &primaryConnector{browsing: browsing}
	for _, host := range hosts {
		if host.ConnectTimeout == 0 {
			host.ConnectTimeout = connectTimeout
			if len(hosts) > 1 {
				host.ConnectTimeout = nextHostAfter
			}
		}
		connector.hosts = append(connector.hosts, stdlib.GetConnector(host))
	}
	return connector
}

// splitByHost returns a configuration for each host. Its fallbacks are only that host's other ways of using TLS.
func splitByHost(config pgx.ConnConfig) []pgx.ConnConfig {
	fallbacks := config.Fallbacks
	config.Fallbacks = nil
	hosts := []pgx.ConnConfig{config}
	for _, fallback := range fallbacks {
		last := &hosts[len(hosts)-1]
		if fallback.Host == last.Host && fallback.Port == last.Port {
			last.Fallbacks = append(last.Fallbacks, fallback)
			continue
		}
		config.Host, config.Port, config.TLSConfig = fallback.Host, fallback.Port, fallback.TLSConfig
		hosts = append(hosts, config)
	}
	return hosts
}

// Driver implements driver.Connector.
func (c *primaryConnector) Driver() driver.Driver { return stdlib.GetDefaultDriver() }

// Connect implements driver.Connector. If no host takes the connection, the error holds each host's reason.
func (c *primaryConnector) Connect(ctx context.Context) (driver.Conn, error) {
	var refusals []error
	first := int(c.last.Load())
	for offset := range c.hosts {
		index := (first + offset) % len(c.hosts)
		conn, err := c.hosts[index].Connect(ctx)
		if err == nil {
			c.last.Store(int64(index))
			return newPostgresConn(ctx, conn.(*stdlib.Conn), c.browsing)
		}
		refusals = append(refusals, err)
	}
	return nil, errors.Join(refusals...)
}

// dial opens a connection that the kernel closes once its peer has been silent for silenceLimit.
func dial(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second}}
	if network == "tcp" {
		dialer.Control = limitSilence
	}
	return dialer.DialContext(ctx, network, address)
}

func limitSilence(_, _ string, socket syscall.RawConn) error {
	var optionErr error
	err := socket.Control(func(fd uintptr) {
		optionErr = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(silenceLimit.Milliseconds()))
	})
	if err != nil {
		return err
	}
	return optionErr
}

// keepsConnection reports whether a connection is of use after an error. One that refuses a write leads to a standby.
func keepsConnection(_ *pgconn.PgConn, fault *pgconn.PgError) bool {
	return !isFatal(fault) && fault.Code != readOnlyTransaction
}

// isFatal reports whether an error ends the connection. PgBouncer sends only the older of the two fields.
func isFatal(fault *pgconn.PgError) bool {
	severity := cmp.Or(fault.SeverityUnlocalized, fault.Severity)
	return severity == "FATAL" || severity == "PANIC"
}
