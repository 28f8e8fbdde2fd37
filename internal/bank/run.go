package bank

import (
	"context"
	"errors"
	"net"
	"os"

	"trigate/internal/bank/config"
)

// ErrKeyChanged is how Serve ends when the bank's keys have changed. The bank must then be opened again.
var ErrKeyChanged = errors.New("the bank's keys have changed")

// Run opens a bank and serves it until ctx ends, and does so afresh whenever its keys change. Connections that
// arrive meanwhile wait for it. It closes the listener.
func Run(ctx context.Context, s config.Settings, o Options, listener *net.TCPListener) error {
	// Serve closes its listener, so each run gets a copy of the socket.
	socket, err := listener.File()
	if err := errors.Join(err, listener.Close()); err != nil {
		return err
	}
	defer socket.Close()
	defer context.AfterFunc(ctx, func() { socket.Close() })() // so that no connection waits for a bank that is stopping
	for {
		err := runOnce(ctx, s, o, socket)
		if !errors.Is(err, ErrKeyChanged) {
			return err
		}
		o.withDefaults().Log.Info("opening the bank again", "cause", err)
	}
}

func runOnce(ctx context.Context, s config.Settings, o Options, socket *os.File) error {
	listener, err := net.FileListener(socket)
	if err != nil {
		return unlessStopping(ctx, err)
	}
	defer listener.Close()
	b, err := Open(ctx, s, o)
	if err != nil {
		return unlessStopping(ctx, err)
	}
	return errors.Join(b.Serve(ctx, listener), b.Close())
}

// unlessStopping drops the error of a start that was cut short on purpose.
func unlessStopping(ctx context.Context, err error) error {
	select {
	case <-ctx.Done():
		return nil
	default:
		return err
	}
}
