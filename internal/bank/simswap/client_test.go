package simswap_test

import (
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"trigate/internal/bank/simswap"
	"trigate/internal/sim/standin"
)

const (
	mobile = "+919876543210"
	secret = "hunter-two"
	day    = 24 * time.Hour
)

var now = time.Date(2030, time.March, 20, 6, 30, 0, 0, time.UTC)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func clock() time.Time { return now }

func open(t *testing.T, s simswap.Settings) *simswap.Client {
	t.Helper()
	client, err := simswap.Open(s)
	if err != nil {
		t.Fatal(err)
	}
	client.Now = clock
	t.Cleanup(client.Close)
	return client
}

// expect takes "true", "false", or words from the error.
func expect(t *testing.T, client *simswap.Client, within time.Duration, want string) {
	t.Helper()
	swapped, err := client.Swapped(t.Context(), mobile, within)
	got := fmt.Sprint(swapped)
	if err != nil {
		got = err.Error()
	}
	if !strings.Contains(got, want) || strings.Contains(got, mobile[3:]) || strings.Contains(got, secret) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func startStandIn(t *testing.T) *standin.Services {
	t.Helper()
	services, err := standin.Start(t.TempDir(), nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = services.Close() })
	services.SetClock(clock)
	services.SIMSwap.Timeout.Duration = 5 * time.Second
	return services
}

func TestStandInAnswersUnderEachScope(t *testing.T) {
	services := startStandIn(t)
	for _, scope := range []string{"sim-swap", "sim-swap:check", "dpv:FraudPreventionAndDetection sim-swap:retrieve-date"} {
		services.SIMSwap.Scope = scope
		client := open(t, services.SIMSwap)
		services.SwapSIM(mobile, now.Add(-2*day))
		expect(t, client, 3*day, "true")
		expect(t, client, day, "false")
		services.SwapSIM(mobile, time.Time{})
		expect(t, client, 3*day, "false")
	}
}

func TestStandInFaults(t *testing.T) {
	services := startStandIn(t)
	client := open(t, services.SIMSwap)
	expect(t, client, 101*day, "looks back only 100 days")
	expect(t, client, 0, "more than zero")
	services.SetSIMFault(standin.SIMFaultDown)
	expect(t, client, day, "503 UNAVAILABLE")

	services.SetSIMFault(standin.SIMFaultSlow)
	hasty := services.SIMSwap
	hasty.Timeout.Duration = 100 * time.Millisecond
	expect(t, open(t, hasty), day, "token service did not answer in time")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := client.Swapped(ctx, mobile, day); err == nil || !strings.Contains(err.Error(), "the operator did not answer in time") {
		t.Error(err)
	}
	services.SetSIMFault(standin.SIMFaultNone)
	expect(t, client, day, "false")

	for want, change := range map[string]func(*simswap.Settings){
		"check token_url, client_id": func(s *simswap.Settings) { s.ClientID = "other" },
		"invalid_scope":              func(s *simswap.Settings) { s.Scope = "other" },
		"is not trusted":             func(s *simswap.Settings) { s.CA = "" },
		"check risk.sim_swap.url":    func(s *simswap.Settings) { s.URL += "/other" },
	} {
		s := services.SIMSwap
		change(&s)
		expect(t, open(t, s), day, want)
	}
}

// oddCarrier serves the handlers under an API root with a path.
func oddCarrier(t *testing.T, token, check, date http.HandlerFunc) *simswap.Client {
	t.Helper()
	mux := http.NewServeMux()
	mux.Handle("POST /token", token)
	mux.Handle("POST /root/sim-swap/v2/check", check)
	mux.Handle("POST /root/sim-swap/v2/retrieve-date", date)
	mux.Handle("/elsewhere", reply(200, `{"swapped": false, "access_token": "t"}`))
	server := httptest.NewUnstartedServer(mux)
	server.Config.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, slog.LevelWarn)
	server.StartTLS()
	t.Cleanup(server.Close)
	s, dir := simswap.Defaults(), t.TempDir()
	s.URL, s.TokenURL, s.ClientID, s.Timeout.Duration = server.URL+"/root/", server.URL+"/token", "bank", 5*time.Second
	s.CA, s.SecretFile = filepath.Join(dir, "ca"), filepath.Join(dir, "secret")
	authority := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	if err := errors.Join(os.WriteFile(s.CA, authority, 0o600), os.WriteFile(s.SecretFile, []byte(secret+"\r\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	return open(t, s)
}

func reply(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// raw writes below HTTP, and hangs up.
func raw(text string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		conn, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(conn, text)
		_ = conn.Close()
	}
}

var (
	goodToken  = reply(200, `{"access_token": "t", "expires_in": 3600}`)
	notSwapped = reply(200, `{"swapped": false}`)
	unused     = reply(500, "")
)

func TestUnclearCheckIsAnError(t *testing.T) {
	for name, c := range map[string]struct {
		check http.HandlerFunc
		want  string
	}{
		"missing":        {reply(200, `{}`), "does not say"},
		"null":           {reply(200, `{"swapped": null}`), "does not say"},
		"a string":       {reply(200, `{"swapped": "no"}`), "not CAMARA's"},
		"a page":         {reply(200, "<html>"+mobile), "not CAMARA's"},
		"huge":           {reply(200, `{"swapped": false}`+strings.Repeat(" ", 64<<10)), "not CAMARA's"},
		"no content":     {reply(204, ""), "204"},
		"redirect":       {reply(307, ""), "307"},
		"unknown number": {reply(404, `{"code": "IDENTIFIER_NOT_FOUND", "message": "`+mobile+`"}`), "does not cover this number"},
		"number as code": {reply(422, `{"code": "`+mobile+`"}`), "422"},
		"quota":          {reply(429, `{"code": "QUOTA_EXCEEDED"}`), "429 QUOTA_EXCEEDED"},
		"always 401":     {reply(401, `{"code": "UNAUTHENTICATED"}`), "401 UNAUTHENTICATED"},
		"garbled":        {raw(mobile + "\r\n\r\n"), "no proper answer"},
		"cut short":      {raw("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{\"swapped\": false}"), "no proper answer"},
	} {
		t.Run(name, func(t *testing.T) { expect(t, oddCarrier(t, goodToken, c.check, unused), day, c.want) })
	}
}

func TestDateWhenTheCarriersWindowIsShorter(t *testing.T) {
	for body, want := range map[string]string{
		`{"latestSimChange": "2030-03-10T12:00:00.5+05:30"}`: "true",
		`{"latestSimChange": "2030-03-10T11:59:59+05:30"}`:   "false",
		`{"latestSimChange": "2030-03-20T06:35:00Z"}`:        "true",
		`{"latestSimChange": null, "monitoredPeriod": 10}`:   "false",
		`{"latestSimChange": null, "monitoredPeriod": 9}`:    "only 9 days",
		`{"latestSimChange": null}`:                          "how far back",
		`{"monitoredPeriod": 120}`:                           "holds no date",
		`{"latestSimChange": "2030-03-01T12:00:00"}`:         "holds no date",
		`{"latestSimChange": "1970-01-01T00:00:00Z"}`:        "cannot be true",
		`{"latestSimChange": "2031-01-01T00:00:00Z"}`:        "cannot be true",
	} {
		expect(t, oddCarrier(t, goodToken, reply(400, `{"code": "OUT_OF_RANGE"}`), reply(200, body)), 10*day, want)
	}
}

func TestOddTokenService(t *testing.T) {
	for want, token := range map[string]http.HandlerFunc{
		"answered 400":     reply(400, `{"error": "`+secret+`", "error_description": "`+secret+`"}`),
		"answered 307":     reply(307, ""),
		"no proper answer": reply(200, `{}`),
	} {
		expect(t, oddCarrier(t, token, notSwapped, unused), day, want)
	}
}

func TestRequestsShareAConnectionAndOutliveIt(t *testing.T) {
	var calls atomic.Int32
	var first atomic.Value
	client := oddCarrier(t, goodToken, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if string(body) != `{"phoneNumber":"+919876543210","maxAge":2}` || r.Header.Get("Authorization") != "Bearer t" || r.Header.Get("X-Correlator") == "" {
			t.Errorf("got %s, %v", body, r.Header)
		}
		first.CompareAndSwap(nil, r.RemoteAddr)
		if calls.Add(1) != 2 {
			notSwapped(w, r)
			return
		}
		if first.Load() != r.RemoteAddr {
			t.Error("the connection was not kept")
		}
		raw("")(w, r)
	}, unused)
	expect(t, client, 61*time.Minute, "false")
	expect(t, client, 2*time.Hour, "false")
}

func TestCallersShareATokenAndItsRenewal(t *testing.T) {
	var issued, oldest atomic.Int32
	client := oddCarrier(t, func(w http.ResponseWriter, r *http.Request) {
		reply(200, fmt.Sprintf(`{"access_token": "%d"}`, issued.Add(1)))(w, r)
	}, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != fmt.Sprint("Bearer ", oldest.Load()) {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		notSwapped(w, r)
	}, unused)
	for range 2 {
		oldest.Add(1)
		var callers sync.WaitGroup
		for range 8 {
			callers.Go(func() { expect(t, client, day, "false") })
		}
		if callers.Wait(); issued.Load() != oldest.Load() {
			t.Fatalf("%d tokens, want %d", issued.Load(), oldest.Load())
		}
	}
}

func TestACallerWhoGivesUpDoesNotFailTheFetch(t *testing.T) {
	ctx, giveUp := context.WithCancel(t.Context())
	release := make(chan struct{})
	var fetches atomic.Int32
	client := oddCarrier(t, func(w http.ResponseWriter, r *http.Request) {
		fetches.Add(1)
		giveUp()
		<-release
		goodToken(w, r)
	}, notSwapped, unused)
	if _, err := client.Swapped(ctx, mobile, day); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	close(release)
	if expect(t, client, day, "false"); fetches.Load() != 1 {
		t.Errorf("%d fetches", fetches.Load())
	}
}

func TestSettings(t *testing.T) {
	if client, err := simswap.Open(simswap.Defaults()); client != nil || err != nil || simswap.Defaults().Check() != nil {
		t.Errorf("off gave %v, %v", client, err)
	}
	good := startStandIn(t).SIMSwap
	for want, change := range map[string]func(*simswap.Settings){
		"timeout":                  func(s *simswap.Settings) { s.Timeout.Duration = 6 * time.Second },
		"url must be an https":     func(s *simswap.Settings) { s.URL = strings.Replace(s.URL, "https", "http", 1) },
		"url must be the API root": func(s *simswap.Settings) { s.URL += "/sim-swap/v2/check" },
		"token_url":                func(s *simswap.Settings) { s.TokenURL = "" },
		"client_id":                func(s *simswap.Settings) { s.ClientID = "" },
		"secret_file":              func(s *simswap.Settings) { s.SecretFile += ".gone" },
		"ca":                       func(s *simswap.Settings) { s.CA = s.SecretFile },
	} {
		s := good
		change(&s)
		if _, err := simswap.Open(s); err == nil || !strings.HasPrefix(err.Error(), "risk.sim_swap."+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
