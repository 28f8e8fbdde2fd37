// Package bankclient calls the bank over mTLS on a kiosk's behalf.
package bankclient

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
)

// A failed call returns one of these, or the bank's refusal as a *wire.Problem.
var (
	// ErrUnreachable means that the request never left the kiosk.
	ErrUnreachable = errors.New("the bank cannot be reached")
	// ErrNoReply means that the bank may or may not have acted on the request.
	ErrNoReply = errors.New("the bank did not reply")
	// ErrBeingChecked is the bank's word that a payment's outcome is still open. It is no refusal: money may have moved.
	ErrBeingChecked = errors.New("the payment is being checked")
)

const (
	// maxReplyBytes is enough for the largest reply, a full wire.Changes.
	maxReplyBytes = 8 << 20
	// idleConnTimeout is shorter than the bank's, so that the bank never closes a connection as it is reused.
	idleConnTimeout = 20 * time.Second
)

// Client is one kiosk's connection to the bank. It never repeats a request by itself, and is safe for concurrent use.
type Client struct {
	settings    kioskfile.Bank
	http        *http.Client
	clockOffset atomic.Pointer[time.Duration]
}

// New reads the CA and the kiosk's certificate. It does not contact the bank.
func New(settings kioskfile.Bank) (*Client, error) {
	if _, err := loadCAs(settings); err != nil {
		return nil, err
	}
	if _, err := loadCertificate(settings); err != nil {
		return nil, err
	}
	return newClient(settings, func() (*tls.Config, error) { return mutualTLS(settings) }), nil
}

// newClient returns a client that calls configure for each connection.
func newClient(settings kioskfile.Bank, configure func() (*tls.Config, error)) *Client {
	dial := func(ctx context.Context, network, address string) (net.Conn, error) {
		config, err := configure()
		if err != nil {
			return nil, err
		}
		config.MinVersion = tls.VersionTLS13
		dialer := tls.Dialer{NetDialer: &net.Dialer{Timeout: settings.Timeout.Duration}, Config: config}
		return dialer.DialContext(ctx, network, address)
	}
	return &Client{settings: settings, http: &http.Client{
		Timeout:       settings.Timeout.Duration,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport:     &http.Transport{DialTLSContext: dial, IdleConnTimeout: idleConnTimeout},
	}}
}

// Close drops idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// ClockOffset returns how far the bank's clock was ahead of this machine's at the last reply, to about a second.
func (c *Client) ClockOffset() (offset time.Duration, known bool) {
	if offset := c.clockOffset.Load(); offset != nil {
		return *offset, true
	}
	return 0, false
}

// Caller sends one request to the bank. Client is the real one. Use it through Call.
type Caller interface {
	// Do sends body as JSON, and decodes the answer into reply, which is a pointer.
	Do(ctx context.Context, route wire.Route, token wire.Secret, body, reply any) error
}

// None is the body of a request that has no body.
type None struct{}

// Call sends one request and returns its reply. The token is empty for a route that needs no session.
func Call[Reply, Body any](ctx context.Context, bank Caller, route wire.Route, token wire.Secret, body Body) (Reply, error) {
	var reply Reply
	err := bank.Do(ctx, route, token, body, &reply)
	return reply, err
}

// Do implements Caller.
func (c *Client) Do(ctx context.Context, route wire.Route, token wire.Secret, body, reply any) error {
	var connected atomic.Bool
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	request, err := c.newRequest(httptrace.WithClientTrace(ctx, trace), route, token, body)
	if err != nil {
		return fmt.Errorf("cannot make the request %s: %w", route, err)
	}
	response, err := c.http.Do(request)
	if err != nil && !connected.Load() {
		return fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNoReply, err)
	}
	defer response.Body.Close()

	if sent, err := http.ParseTime(response.Header.Get("Date")); err == nil {
		c.clockOffset.Store(new(time.Until(sent)))
	}
	decoder := json.NewDecoder(io.LimitReader(response.Body, maxReplyBytes))
	if response.StatusCode >= http.StatusMultipleChoices {
		return decodeRefusal(response.StatusCode, decoder)
	}
	if err := decoder.Decode(reply); err != nil {
		return fmt.Errorf("%w: %w", ErrNoReply, err)
	}
	return nil
}

func (c *Client) newRequest(ctx context.Context, route wire.Route, token wire.Secret, body any) (*http.Request, error) {
	method, path, _ := strings.Cut(string(route), " ")
	var content bytes.Buffer
	if method == http.MethodPost {
		if err := json.NewEncoder(&content).Encode(body); err != nil {
			return nil, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimSuffix(c.settings.URL, "/")+path, &content)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+string(token))
	}
	return request, nil
}

// decodeRefusal returns the *wire.Problem in an error reply. The bank's own fault, or a proxy's error page, is
// ErrNoReply, because the request may still have taken effect.
func decodeRefusal(status int, body *json.Decoder) error {
	var problem wire.Problem
	err := body.Decode(&problem)
	switch {
	case err == nil && problem.Checking:
		return ErrBeingChecked
	case err != nil, problem.Cause == "", problem.Cause == wire.Internal:
		return fmt.Errorf("%w: status %d", ErrNoReply, status)
	}
	return &problem
}
