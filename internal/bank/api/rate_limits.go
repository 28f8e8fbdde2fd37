package api

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"trigate/internal/bank/rates"
)

const (
	// anonymousRate is requests a second from one address with no certificate.
	anonymousRate = 10
	// A body over largeBodyKiB is large. An instance works on largeAtOnce such requests, and on one from each caller.
	largeBodyKiB = 128
	largeAtOnce  = 4
)

// rateLimits counts requests by the caller's key, or by address if there is no certificate.
type rateLimits struct {
	anonymous, kiosks, channels *rates.Limiter
	large                       *rates.Queue
}

func newRateLimits(o Options) *rateLimits {
	return &rateLimits{
		anonymous: rates.New(anonymousRate, o.Now),
		kiosks:    rates.New(o.KioskRate, o.Now),
		channels:  rates.New(o.ChannelRate, o.Now),
		large:     rates.NewQueue(largeAtOnce, 1),
	}
}

func (l rateLimits) allows(caller Caller, audience Audience) bool {
	switch {
	case caller.Certificate == nil:
		return l.anonymous.AllowsAddress(caller.Address)
	case audience == Channels:
		return l.channels.Allows(string(caller.Certificate.RawSubjectPublicKeyInfo))
	}
	return l.kiosks.Allows(string(caller.Certificate.RawSubjectPublicKeyInfo))
}

// admitLarge waits for a large request's turn, and then gives its body the usual time to arrive.
// Until then the body stays unread, so a request that waits costs no memory.
func (l rateLimits) admitLarge(ctx context.Context, w http.ResponseWriter) (leave func(), err error) {
	if leave, err = l.large.Enter(ctx, readTimeout); err != nil {
		return nil, fmt.Errorf("waiting to read a large body: %w", err)
	}
	if err := http.NewResponseController(w).SetReadDeadline(time.Now().Add(readTimeout)); err != nil {
		leave()
		return nil, fmt.Errorf("setting the body's deadline: %w", err)
	}
	return leave, nil
}
