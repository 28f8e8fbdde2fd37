package api

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

func TestJSONIsBoundedWhateverItsType(t *testing.T) {
	list := func(item string, n int) string { return `{"a":[` + strings.Repeat(item+",", n-1) + item + `]}` }
	longest := strings.Repeat("1", maxStringKiB<<10)
	word := longest[:maxWordBytes]
	for name, c := range map[string]struct{ body, refusal string }{
		"a usual body full of numbers": {list("0", (usualBodyKiB<<10-len(`{"a":[]}`))/2), ""},
		"punctuation in a string":      {`{"a":"\\\"` + strings.Repeat("[{,", maxValues) + `"}`, ""},
		"a long list":                  {list("0", maxValues), "items and fields"},
		"a list after a backslash":     {`{"b":"\\",` + list("0", maxValues)[1:], "items and fields"},
		"many short lists":             {list("[0,0,0]", maxValues/4), "items and fields"},
		"a long map":                   {`{` + strings.Repeat(`"a":0,`, maxValues) + `"a":0}`, "items and fields"},
		"deep lists":                   {`{"a":` + strings.Repeat("[", maxDepth) + strings.Repeat("]", maxDepth) + `}`, "nested"},
		"the longest of each":          {`{"` + word + `":"` + longest + `","a":` + word + `}`, ""},
		"a long string":                {`{"a":"1` + longest + `"}`, "a string"},
		"a long name":                  {`{"1` + word + `" :0}`, "a name"},
		"a long number":                {`{"a":1` + word + `}`, "a number"},
	} {
		_, err := decode[map[string]json.RawMessage]([]byte(c.body))
		if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s: got %v, want %q", name, err, c.refusal)
		}
	}
}

// deadlineRecorder is a recorder whose read deadline can be set.
type deadlineRecorder struct{ *httptest.ResponseRecorder }

func (deadlineRecorder) SetReadDeadline(time.Time) error { return nil }

func TestLargeRequestsTakeTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var mu sync.Mutex
		underWay := map[database.KioskID]int{}
		finish := make(chan struct{})
		hold := WithoutBody(func(_ context.Context, caller Caller) (wire.Done, error) {
			mu.Lock()
			underWay[caller.Kiosk]++
			mu.Unlock()
			<-finish
			return wire.Done{}, nil
		})
		routes := Handler(Table{Kiosks: {"POST /large": hold.UpTo(2 * largeBodyKiB)}}, Options{
			IdentifyKiosk: func(_ context.Context, c *x509.Certificate) (database.KioskID, error) {
				return database.KioskID(c.Subject.CommonName), nil
			},
			Log: slog.New(slog.DiscardHandler), Now: time.Now, Metrics: prometheus.NewRegistry(), KioskRate: 100,
		})
		statuses := make(chan int, 100)
		send := func(kiosk string, length int64) {
			request := httptest.NewRequest(http.MethodPost, "/large", nil)
			request.ContentLength = length
			request.TLS = &tls.ConnectionState{VerifiedChains: [][]*x509.Certificate{{{Subject: pkix.Name{CommonName: kiosk}}}}}
			go func() {
				reply := deadlineRecorder{httptest.NewRecorder()}
				routes.ServeHTTP(reply, request)
				statuses <- reply.Code
			}()
			synctest.Wait()
		}
		const large, small, inChunks = largeBodyKiB<<10 + 1, 1, -1
		send("noisy", large)
		send("noisy", large)
		send("noisy", inChunks)
		for _, kiosk := range []string{"second", "third", "fourth", "fifth"} {
			send(kiosk, large)
		}
		send("second", small)
		if want := (map[database.KioskID]int{"noisy": 1, "second": 2, "third": 1, "fourth": 1}); !maps.Equal(underWay, want) {
			t.Errorf("under way: %v, want %v", underWay, want)
		}
		for range 3 {
			if status := <-statuses; status != http.StatusServiceUnavailable {
				t.Errorf("a request whose turn never came got %d", status)
			}
		}
		close(finish)
	})
}
