package failover

import (
	"bytes"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
)

// relay stands for the network between the bank and a server, and can fail in two ways.
type relay struct {
	t        testing.TB
	listener *net.TCPListener
	// losing is set while the reply to the next payment's commit is to be lost.
	losing atomic.Bool

	mu      sync.Mutex
	clients []*net.TCPConn
}

func startRelay(t testing.TB, to string) *relay {
	t.Helper()
	var config net.ListenConfig
	config.SetMultipathTCP(false) // whose sockets take no filter
	listener, err := config.Listen(t.Context(), "tcp", "127.0.0.1:0")
	must(t, err)
	r := &relay{t: t, listener: listener.(*net.TCPListener)}
	var running sync.WaitGroup
	running.Go(func() {
		for client, err := r.listener.AcceptTCP(); err == nil; client, err = r.listener.AcceptTCP() {
			r.mu.Lock()
			r.clients = append(r.clients, client)
			r.mu.Unlock()
			running.Go(func() { r.carry(client, to) })
		}
	})
	t.Cleanup(func() {
		must(t, listener.Close())
		r.mu.Lock()
		for _, client := range r.clients {
			client.Close()
		}
		r.mu.Unlock()
		running.Wait()
	})
	return r
}

func (r *relay) address() string { return r.listener.Addr().String() }

// carry passes one connection's bytes both ways. The driver writes each request whole, so one read holds it.
func (r *relay) carry(client net.Conn, to string) {
	defer client.Close()
	server, err := net.Dial("tcp", to)
	if err != nil {
		return
	}
	defer server.Close()
	var dropsReply atomic.Bool
	go func() {
		defer client.Close()
		forward(server, client, func([]byte) bool { return !dropsReply.Load() })
	}()
	paying := false
	forward(client, server, func(request []byte) bool {
		paying = paying || bytes.Contains(request, []byte(database.Paid)) && bytes.Contains(request, []byte(banktest.PayeeAccount[5:]))
		if bytes.Contains(request, []byte("COMMIT\x00")) {
			dropsReply.Store(paying && r.losing.CompareAndSwap(true, false))
			paying = false
		}
		return true
	})
}

// forward copies until either end closes, or until allow refuses what was read.
func forward(from, to net.Conn, allow func([]byte) bool) {
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		if err != nil || !allow(buffer[:n]) {
			return
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}

// fallSilent makes the relay's own sockets drop every packet, as a machine that has lost power would. Nothing is
// refused or closed.
func (r *relay) fallSilent() {
	r.t.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	must(r.t, dropPackets(r.listener))
	for _, client := range r.clients {
		if err := dropPackets(client); !errors.Is(err, net.ErrClosed) {
			must(r.t, err)
		}
	}
}

func dropPackets(socket syscall.Conn) error {
	raw, err := socket.SyscallConn()
	if err != nil {
		return err
	}
	keepNothing := unix.SockFprog{Len: 1, Filter: &unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K}}
	var filterErr error
	err = raw.Control(func(fd uintptr) {
		filterErr = unix.SetsockoptSockFprog(int(fd), unix.SOL_SOCKET, unix.SO_ATTACH_FILTER, &keepNothing)
	})
	if err != nil {
		return err
	}
	return filterErr
}
