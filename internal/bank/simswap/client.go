// Package simswap finds out whether a phone number has moved to another SIM. It asks
// a mobile carrier's CAMARA SIM Swap service, or reads a feed file from the
// carrier.
package simswap

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/google/uuid"

	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

const (
	// longestMaxAge is the largest maxAge that /check accepts.
	longestMaxAge = 2400 * time.Hour
	// maxClockSkew is how far a carrier's clock may be ahead of the bank's.
	maxClockSkew = time.Hour
	// firstSIMYear is the earliest plausible year. An earlier date is a placeholder, such as 1970.
	firstSIMYear = 1991
)

// ErrNotCovered means that the carrier has answered that it cannot check the number, as for one of another network.
var ErrNotCovered = errors.New("it does not cover this number")

// Client calls the SIM Swap API of one carrier or aggregator. It is safe for concurrent use.
type Client struct {
	// Now is the clock that the carrier's dates are compared with. Set it only before first use.
	Now func() time.Time

	settings   Settings
	web        *http.Client
	authoriser *authoriser
	// shared is used only with ClientCredentials.
	shared *tokenCache
}

// Open reads the client secret or key and returns a Client, without connecting. It returns
// nil if s has no URL.
func Open(s Settings) (*Client, error) {
	if s.URL == "" {
		return nil, nil
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	trust, err := settings.Trusted(s.CA)
	if err != nil {
		return nil, fmt.Errorf("risk.sim_swap.ca: %w", err)
	}
	web := newWebClient(trust, s.Timeout.Duration)
	authoriser, err := openAuthoriser(s, web)
	if err != nil {
		return nil, err
	}
	return &Client{Now: time.Now, settings: s, web: web, authoriser: authoriser, shared: &tokenCache{authoriser: authoriser}}, nil
}

// Close closes the idle connections. It does nothing on a nil Client.
func (c *Client) Close() {
	if c != nil {
		c.web.CloseIdleConnections()
	}
}

// Swapped reports whether the number's SIM changed within the given time, which
// /check rounds up to whole hours. It returns within Settings.Timeout. Any unclear
// answer is an error, and no error holds the number or a credential.
func (c *Client) Swapped(ctx context.Context, mobile wire.Mobile, within time.Duration) (bool, error) {
	if within <= 0 {
		return false, errors.New("the time to look back over must be more than zero")
	}
	ctx, cancel := context.WithTimeout(ctx, c.settings.Timeout.Duration)
	defer cancel()
	q := apiRequest{mobile: mobile, correlator: uuid.NewString()}
	if c.settings.namesNumber() {
		q.PhoneNumber = mobile
	}
	swapped, err := c.check(ctx, q, within)
	if needsDate(err) {
		swapped, err = c.retrieveDate(ctx, q, within)
	}
	if err != nil {
		return false, fmt.Errorf("%w (x-correlator %s)", err, q.correlator)
	}
	return swapped, nil
}

var errTooLongToCheck = errors.New("the time is more than /check takes")

// needsDate reports whether /check failed in a way that makes /retrieve-date worth trying.
func needsDate(err error) bool {
	if refused, ok := errors.AsType[*apiError](err); ok {
		return refused.status == http.StatusForbidden || refused.code == "OUT_OF_RANGE"
	}
	return errors.Is(err, errTooLongToCheck)
}

func (c *Client) check(ctx context.Context, q apiRequest, within time.Duration) (bool, error) {
	if within > longestMaxAge {
		return false, errTooLongToCheck
	}
	q.MaxAge = int((within + time.Hour - 1) / time.Hour)
	var answer struct {
		Swapped *bool `json:"swapped"`
	}
	if err := c.call(ctx, "/check", q, &answer); err != nil {
		return false, err
	}
	if answer.Swapped == nil {
		return false, errors.New("the operator's answer does not say whether the SIM was swapped")
	}
	return *answer.Swapped, nil
}

func (c *Client) retrieveDate(ctx context.Context, q apiRequest, within time.Duration) (bool, error) {
	var answer struct {
		Latest        json.RawMessage `json:"latestSimChange"` // null and absent differ
		MonitoredDays int32           `json:"monitoredPeriod"`
	}
	if err := c.call(ctx, "/retrieve-date", q, &answer); err != nil {
		return false, err
	}
	var latest *time.Time
	switch now := c.Now(); {
	case json.Unmarshal(answer.Latest, &latest) != nil:
		return false, errors.New("the operator's answer holds no date with a time zone")
	case latest == nil && answer.MonitoredDays <= 0:
		return false, errors.New("the operator gives no date, and does not say how far back it looked")
	case latest == nil && float64(answer.MonitoredDays)*24 < within.Hours():
		return false, fmt.Errorf("the operator saw no swap, but looks back only %d days; shorten the bank's period to match", answer.MonitoredDays)
	case latest == nil:
		return false, nil
	case latest.Year() < firstSIMYear || latest.After(now.Add(maxClockSkew)):
		return false, errors.New("the operator's date cannot be true; check the bank's clock")
	default:
		return !latest.Before(now.Add(-within)), nil
	}
}
