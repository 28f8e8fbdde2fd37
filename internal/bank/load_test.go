package bank_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

func TestOneKiosksSignInsKeepNoOtherWaiting(t *testing.T) {
	const flood = 40
	// The hash is dear enough for the flood to form a line.
	rig := banktest.Start(t, banktest.WithPages, func(s *config.Settings) { s.Hashing.AtOnce, s.Hashing.MemoryMiB, s.Hashing.Passes = 1, 16, 8 })
	customer, analyst, noisy, quiet, tab := rig.Customer(), rig.Member(wire.Analyst), rig.Kiosk(), rig.Kiosk(), rig.Tab()
	ctx, stop := context.WithCancel(t.Context())
	var calls sync.WaitGroup
	defer calls.Wait()
	defer stop()
	var answered atomic.Int64
	for i := range flood {
		calls.Go(func() {
			_, _ = noisy.TrySignIn(ctx, fmt.Sprint("nobody", i), "a guess") // any answer will do
			answered.Add(1)
		})
	}
	inLine := func() int64 {
		reserved, err := database.Value[int64](rig.DB.Read(t.Context()).Row(`SELECT COUNT(*) FROM reservations`))
		must(t, err)
		return reserved
	}
	banktest.Eventually(t, "the flood to arrive", func() bool { return answered.Load()+inLine() >= flood })
	quiet.SignIn(t, customer.Username)
	if page := tab.SignIn(analyst.SignIn(0)); page.Status != http.StatusSeeOther {
		t.Errorf("the dashboard gave %d", page.Status)
	}
	if inLine() == 0 {
		t.Error("the other sign-ins waited for the whole flood")
	}
}

// BenchmarkSignInBesideAFlood signs in at one kiosk while another sends as many sign-ins as its rate limit allows.
func BenchmarkSignInBesideAFlood(b *testing.B) {
	shipped := config.Defaults()
	rig := banktest.Start(b, func(s *config.Settings) { s.Hashing = shipped.Hashing })
	customer, noisy, quiet := rig.Customer(), rig.Kiosk(), rig.Kiosk()
	ctx, stop := context.WithCancel(b.Context())
	var flood sync.WaitGroup
	defer flood.Wait()
	defer stop()
	flood.Go(func() {
		for i := 0; ctx.Err() == nil; i++ {
			flood.Go(func() { _, _ = noisy.TrySignIn(ctx, fmt.Sprint("nobody", i), "a guess") }) // any answer will do
			time.Sleep(time.Second / time.Duration(shipped.Requests.Kiosk))
		}
	})
	time.Sleep(shipped.Hashing.Wait.Duration) // the line is then at its longest
	for b.Loop() {
		quiet.SignIn(b, customer.Username)
	}
}

const mostRefusalBytes = 64_000_000

// costlyReturns returns the largest bodies for wire.PostReturns, each dear to decode in its own way.
func costlyReturns() map[string][]byte {
	fill := func(item string) []byte {
		const start, end = `{"faces":[`, `{}]}`
		return []byte(start + strings.Repeat(item, (8000<<10-len(start)-len(end))/len(item)) + end)
	}
	return map[string][]byte{
		"empty faces":       fill(`{},`),
		"over the limit":    []byte(`{"faces":[` + strings.Repeat(`{},`, 8<<20/3-5) + `{}]}`),
		"unknown names":     fill(`{"` + strings.Repeat("\x7f", 128) + `":"` + strings.Repeat("x", 1900) + `"},`),
		"escaped strings":   fill(`{"voucher":"\n` + strings.Repeat("x", 2100) + `"},`),
		"escaped templates": fill(`{"template":"\n` + strings.Repeat("AAAA", 25_000) + `"},`),
	}
}

// rawClient returns a client with a kiosk's certificate, for bodies that no kiosk would write.
func rawClient(t testing.TB, kiosk *banktest.Kiosk) *http.Client {
	t.Helper()
	identity, err := tls.LoadX509KeyPair(kiosk.Files.Certificate, kiosk.Files.Key)
	must(t, err)
	ca, err := os.ReadFile(kiosk.Files.CA)
	must(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(ca)
	return &http.Client{Transport: &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{RootCAs: roots, Certificates: []tls.Certificate{identity}}}}
}

func wantReturnsRefused(t testing.TB, client *http.Client, url string, body []byte) {
	t.Helper()
	method, path, _ := strings.Cut(string(wire.PostReturns), " ")
	request, err := http.NewRequestWithContext(t.Context(), method, url+path, bytes.NewReader(body))
	must(t, err)
	response, err := client.Do(request)
	must(t, err)
	must(t, response.Body.Close())
	if response.StatusCode != http.StatusBadRequest {
		t.Fatalf("got %d", response.StatusCode)
	}
}

// It counts all that the process allocates, so it must not run in parallel.
func TestARefusedBodyCostsUnder64MB(t *testing.T) {
	rig := banktest.Start(t)
	client := rawClient(t, rig.Kiosk())
	var before, after runtime.MemStats
	body := costlyReturns()["empty faces"]
	runtime.ReadMemStats(&before)
	wantReturnsRefused(t, client, rig.Settings.URL, body)
	runtime.ReadMemStats(&after)
	if cost := after.TotalAlloc - before.TotalAlloc; cost > mostRefusalBytes {
		t.Errorf("it cost %d bytes", cost)
	}
}

// BenchmarkRefusedBody counts every byte that the bank and its caller allocate, whether or not it is freed meanwhile.
func BenchmarkRefusedBody(b *testing.B) {
	rig := banktest.Start(b)
	client := rawClient(b, rig.Kiosk())
	for name, body := range costlyReturns() {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				wantReturnsRefused(b, client, rig.Settings.URL, body)
			}
		})
	}
}

func TestTheLargestHonestReturnsAreTaken(t *testing.T) {
	t.Parallel()
	largest := wire.ReturnedFace{
		Face:      wire.Face{Customer: database.NewID[wire.CustomerID](), Version: 1, Template: make([]byte, wire.MaxTemplate), Voucher: strings.Repeat("v", 64)},
		Embedding: wire.Embedding{Model: strings.Repeat("m", 255), Vector: make([]byte, wire.MaxEmbedding), Within: 0.5},
	}
	returns := wire.Returns{Faces: slices.Repeat([]wire.ReturnedFace{largest}, wire.MaxFaces)}
	voided, err := bankclient.Call[wire.Voided](t.Context(), banktest.Start(t).Kiosk().Client, wire.PostReturns, "", returns)
	if err != nil || len(voided.Faces) != wire.MaxFaces {
		t.Errorf("got %d faces, %v", len(voided.Faces), err)
	}
}
