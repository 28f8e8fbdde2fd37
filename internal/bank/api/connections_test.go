package api

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"net/netip"
	"testing"
	"time"
)

// fakeConn is a connection from an address, which only notes that it was closed.
type fakeConn struct {
	net.Conn
	from   netip.Addr
	closed bool
}

func (c *fakeConn) RemoteAddr() net.Addr {
	return net.TCPAddrFromAddrPort(netip.AddrPortFrom(c.from, 1024))
}

func (c *fakeConn) Close() error {
	c.closed = true
	return nil
}

func TestAFloodOfConnectionsClosesItsOwnOldest(t *testing.T) {
	const perPool = 10
	tracked := newConnections(perPool)
	staff := &fakeConn{from: netip.MustParseAddr("10.0.0.1")}
	tracked.track(staff, http.StateNew)
	var flood []*fakeConn
	for address := netip.MustParseAddr("198.18.0.0"); len(flood) < 5*perPool; address = address.Next() {
		conn := &fakeConn{from: address}
		tracked.track(conn, http.StateNew)
		tracked.track(conn, http.StateActive)
		flood = append(flood, conn)
	}
	if staff.closed {
		t.Error("the flood closed a connection from a private network")
	}
	for i, conn := range flood {
		if want := i < len(flood)-perPool; conn.closed != want {
			t.Errorf("connection %d: closed is %v", i, conn.closed)
		}
		tracked.track(conn, http.StateClosed)
	}
	tracked.track(staff, http.StateClosed)
	if len(tracked.open)+len(tracked.pools) != 0 {
		t.Errorf("it still keeps %d connections in %d pools", len(tracked.open), len(tracked.pools))
	}
}

func TestAKiosksConnectionOutlastsAFloodFromItsOwnNetwork(t *testing.T) {
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ConnState, server.Config.ErrorLog = newConnections(2).track, connectionLog(slog.New(slog.DiscardHandler))
	kiosk := sampleCertificate(t)
	server.TLS = &tls.Config{ClientAuth: tls.VerifyClientCertIfGiven, ClientCAs: x509.NewCertPool()}
	server.TLS.ClientCAs.AddCert(kiosk.Leaf)
	server.StartTLS()
	defer server.Close()
	client := server.Client()
	client.Transport.(*http.Transport).TLSClientConfig.Certificates = []tls.Certificate{kiosk}
	get := func() (reused bool) {
		ctx := httptrace.WithClientTrace(t.Context(), &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) { reused = info.Reused }})
		request, err := http.NewRequestWithContext(ctx, http.MethodHead, server.URL, nil)
		if err != nil {
			t.Fatal(err)
		}
		reply, err := client.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		reply.Body.Close()
		return reused
	}
	get()
	var flood []net.Conn
	for range 3 {
		conn, err := net.Dial("tcp", server.Listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		flood = append(flood, conn)
	}
	if err := flood[0].SetReadDeadline(time.Now().Add(30 * time.Second)); err != nil {
		t.Fatal(err)
	}
	if _, err := flood[0].Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("the flood's oldest connection: %v", err)
	}
	if !get() {
		t.Error("the kiosk lost its connection")
	}
}

// sampleCertificate returns a client certificate that signs itself.
func sampleCertificate(t *testing.T) tls.Certificate {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{Subject: pkix.Name{CommonName: "sample kiosk"}, NotAfter: time.Now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	leaf, err := x509.ParseCertificate(der)
	if err != nil {
		t.Fatal(err)
	}
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private, Leaf: leaf}
}
