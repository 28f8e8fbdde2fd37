package rates

import (
	"errors"
	"net/netip"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestAFloodOfAddressesShutsOutNobodyAndIsForgotten(t *testing.T) {
	now := time.Now()
	limiter := New(1, func() time.Time { return now })
	address := netip.MustParseAddr("198.18.0.0")
	for range 3 * maxCallers {
		address = address.Next()
		limiter.AllowsAddress(address)
	}
	if len(limiter.buckets) > maxCallers {
		t.Errorf("it keeps %d callers", len(limiter.buckets))
	}
	staff := netip.MustParseAddr("10.0.0.1")
	for i, want := range []bool{true, true, false} {
		if got := limiter.AllowsAddress(staff); got != want {
			t.Errorf("request %d from a new address: allowed is %v", i+1, got)
		}
	}
}

func TestAFloodDelaysOnlyItsOwnCaller(t *testing.T) {
	const work, patience, atOnce = time.Second, 8 * time.Second, 2
	for name, c := range map[string]struct {
		flooder func(i int) Caller
		other   Caller
	}{
		"one group":                    {func(int) Caller { return Caller{Group: "noisy"} }, Caller{Group: "quiet"}},
		"many members of one group":    {func(i int) Caller { return Caller{"noisy", strconv.Itoa(i)} }, Caller{Group: "quiet"}},
		"one member of the same group": {func(int) Caller { return Caller{"pages", "noisy"} }, Caller{"pages", "quiet"}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				queue := NewQueue(atOnce, atOnce)
				var flood sync.WaitGroup
				var served, refused atomic.Int64
				for i := range 100 {
					flood.Go(func() {
						leave, err := queue.Enter(WithCaller(t.Context(), c.flooder(i)), patience+work/2)
						if errors.Is(err, ErrNoTurn) {
							refused.Add(1)
							return
						}
						served.Add(1)
						time.Sleep(work)
						leave()
					})
				}
				synctest.Wait()
				began := time.Now()
				leave, err := queue.Enter(WithCaller(t.Context(), c.other), patience)
				if err != nil {
					t.Error(err)
				} else {
					leave()
				}
				if waited := time.Since(began); waited > work {
					t.Errorf("the other caller waited %v", waited)
				}
				flood.Wait()
				// The flood may have every place that nobody else wants, and no more.
				if want := int64(atOnce * (patience/work + 1)); served.Load() != want || refused.Load() != 100-want {
					t.Errorf("%d of the flood were served and %d refused, want %d served", served.Load(), refused.Load(), want)
				}
				if left := len(queue.members.inUse) + len(queue.groups.inUse) + len(queue.all); left != 0 {
					t.Errorf("%d gates or places are still held", left)
				}
			})
		})
	}
}
