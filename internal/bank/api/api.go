// Package api is the HTTP layer of the routes in package wire. It identifies callers by their mTLS
// certificates, limits their rates, decodes their JSON, and turns errors into replies that leak nothing.
package api

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"
)

const (
	readTimeout    = 10 * time.Second
	answerTimeout  = 25 * time.Second
	writeTimeout   = 45 * time.Second
	idleTimeout    = 2 * time.Minute
	stopTimeout    = 30 * time.Second
	maxHeaderBytes = 8 << 10
)

// Serve answers until ctx ends, then lets requests under way finish.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: readTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          connectionLog(log),
		ConnState:         newConnections(maxConnections).track,
		ConnContext:       withAddress,
	}
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(listener) }()
	select {
	case err := <-stopped:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	err := errors.Join(server.Shutdown(grace), server.Close())
	if ended := <-stopped; !errors.Is(ended, http.ErrServerClosed) {
		return errors.Join(err, ended)
	}
	return err
}
