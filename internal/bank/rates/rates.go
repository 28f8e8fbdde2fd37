// Package rates limits how fast each caller may send requests, and how much work each may have under way.
// Each bank instance keeps its own counts, which is enough because they only shed load.
package rates

import (
	"maps"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

const (
	// burstSeconds is the size of a caller's bucket, in seconds of its rate.
	burstSeconds = 2
	// maxCallers bounds the memory that a flood of distinct callers can take.
	maxCallers = 10_000
)

// Limiter keeps a token bucket for each caller. It is safe for concurrent use.
type Limiter struct {
	perSecond int
	now       func() time.Time

	mu      sync.Mutex
	buckets map[string]*rate.Limiter
	swept   time.Time
}

// New returns a Limiter that allows each caller perSecond requests a second.
func New(perSecond int, now func() time.Time) *Limiter {
	return &Limiter{perSecond: perSecond, now: now, buckets: map[string]*rate.Limiter{}}
}

// Allows counts one request, and reports whether the caller is within its limit.
func (l *Limiter) Allows(caller string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := l.now()
	if now.Sub(l.swept) > burstSeconds*time.Second {
		maps.DeleteFunc(l.buckets, func(_ string, b *rate.Limiter) bool { return b.TokensAt(now) >= float64(b.Burst()) })
		l.swept = now
	}
	if l.buckets[caller] == nil {
		if len(l.buckets) >= maxCallers {
			l.forgetOne()
		}
		l.buckets[caller] = rate.NewLimiter(rate.Limit(l.perSecond), burstSeconds*l.perSecond)
	}
	return l.buckets[caller].AllowN(now, 1)
}

// forgetOne drops an arbitrary caller's bucket. To refuse a new caller instead would let a flood of addresses shut
// everyone out, and whoever has that many addresses gains nothing from one more full bucket.
func (l *Limiter) forgetOne() {
	for caller := range l.buckets {
		delete(l.buckets, caller)
		return
	}
}

// AllowsAddress is Allows for an IP address.
func (l *Limiter) AllowsAddress(address netip.Addr) bool { return l.Allows(CallerAt(address)) }

// CallerAt names the caller at an IP address. A whole IPv6 /64 counts as one caller, since one subscriber has all of it.
func CallerAt(address netip.Addr) string {
	return netip.PrefixFrom(address, min(address.BitLen(), 64)).Masked().String()
}
