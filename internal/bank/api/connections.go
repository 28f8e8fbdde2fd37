package api

import (
	"bytes"
	"container/list"
	"context"
	"crypto/tls"
	"log"
	"log/slog"
	"net"
	"net/http"
	"sync"

	"golang.org/x/time/rate"

	"trigate/internal/bank/rates"
)

const (
	// maxConnections is the most open connections in one pool of one listener.
	maxConnections = 2048
	// connectionFaultRate is the most lines a second that failed connections add to the log.
	connectionFaultRate = 5
)

// pool names the connections that compete with one another: those of one client certificate's key, those from
// loopback and the private networks where staff are, or those from anywhere else.
type pool string

const (
	privatePool pool = "private"
	publicPool  pool = "public"
)

// connections bounds the memory and the file descriptors that callers can hold. A full pool closes its oldest
// connection to take a new one, so that those who only hold connections open cannot shut others out.
type connections struct {
	perPool int

	mu    sync.Mutex
	pools map[pool]*list.List
	open  map[net.Conn]place
}

// place is where a connection stands in its pool.
type place struct {
	pool    pool
	element *list.Element
}

func newConnections(perPool int) *connections {
	return &connections{perPool: perPool, pools: map[pool]*list.List{}, open: map[net.Conn]place{}}
}

// track is an http.Server's ConnState. A connection moves to its certificate's pool with its first request.
func (c *connections) track(conn net.Conn, state http.ConnState) {
	var key pool
	if state == http.StateActive {
		key = certificatePool(conn)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	at, isOpen := c.open[conn]
	switch {
	case state == http.StateNew:
		c.add(conn, addressPool(conn))
	case state == http.StateClosed || state == http.StateHijacked:
		c.remove(conn)
	case isOpen && key != "" && key != at.pool:
		c.remove(conn)
		c.add(conn, key)
	}
}

func (c *connections) add(conn net.Conn, to pool) {
	if c.pools[to] == nil {
		c.pools[to] = list.New()
	}
	members := c.pools[to]
	c.open[conn] = place{to, members.PushBack(conn)}
	if members.Len() <= c.perPool {
		return
	}
	oldest := members.Front().Value.(net.Conn)
	c.remove(oldest)
	// Closing the TLS layer could wait for the peer.
	if secured, ok := oldest.(*tls.Conn); ok {
		oldest = secured.NetConn()
	}
	_ = oldest.Close() // it fails only if it is closed already
}

func (c *connections) remove(conn net.Conn) {
	at, isOpen := c.open[conn]
	if !isOpen {
		return
	}
	delete(c.open, conn)
	c.pools[at.pool].Remove(at.element)
	if c.pools[at.pool].Len() == 0 {
		delete(c.pools, at.pool)
	}
}

func addressPool(conn net.Conn) pool {
	if address := addressOf(conn.RemoteAddr().String()); address.IsPrivate() || address.IsLoopback() {
		return privatePool
	}
	return publicPool
}

// certificatePool is empty for a connection with no client certificate.
func certificatePool(conn net.Conn) pool {
	secured, ok := conn.(*tls.Conn)
	if !ok {
		return ""
	}
	chains := secured.ConnectionState().VerifiedChains
	if len(chains) == 0 {
		return ""
	}
	return pool(chains[0][0].RawSubjectPublicKeyInfo)
}

// withAddress is an http.Server's ConnContext. It makes all callers without a certificate, such as the dashboard's, one
// group in the queues for costly work, which they share by address. A kiosk becomes a group of its own once it is identified.
func withAddress(ctx context.Context, conn net.Conn) context.Context {
	return rates.WithCaller(ctx, rates.Caller{Group: "addresses", Member: rates.CallerAt(addressOf(conn.RemoteAddr().String()))})
}

// connectionLog returns an http.Server's ErrorLog. It drops failed handshakes over a rate, or a flood would fill the disk.
func connectionLog(to *slog.Logger) *log.Logger {
	return log.New(faultWriter{to, rate.NewLimiter(connectionFaultRate, connectionFaultRate)}, "", 0)
}

type faultWriter struct {
	log        *slog.Logger
	handshakes *rate.Limiter
}

func (w faultWriter) Write(line []byte) (int, error) {
	if !bytes.HasPrefix(line, []byte("http: TLS handshake error")) || w.handshakes.Allow() {
		w.log.Warn(string(bytes.TrimSpace(line)))
	}
	return len(line), nil
}
