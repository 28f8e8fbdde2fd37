package standin

import (
	"crypto/rand"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"trigate/internal/bank/simswap"
	"trigate/internal/wire"
)

// SIMFault is a way for the simulated mobile carrier to fail.
type SIMFault string

// The faults.
const (
	SIMFaultNone SIMFault = "none"
	// SIMFaultDown answers 503.
	SIMFaultDown SIMFault = "down"
	// SIMFaultSlow answers nothing until the caller has given up.
	SIMFaultSlow SIMFault = "slow"
	// SIMFaultNotCovered answers that every number is another network's.
	SIMFaultNotCovered SIMFault = "not-covered"
)

const (
	carrierClient = "bank"
	// monitoredDays is as far back as CAMARA lets /check look.
	monitoredDays = 100
	longestStall  = 10 * time.Second
)

// carrier is a simulated mobile carrier, which serves CAMARA SIM Swap 2.1.0.
type carrier struct {
	tokenKey string // an access token is this, followed by its scope

	mu    sync.Mutex
	swaps map[wire.Mobile]time.Time
	fault SIMFault
	now   func() time.Time
}

// SwapSIM records the number's latest change of SIM. The zero time forgets it.
func (s *Services) SwapSIM(mobile wire.Mobile, at time.Time) {
	s.carrier.mu.Lock()
	defer s.carrier.mu.Unlock()
	s.carrier.swaps[mobile] = at
}

// SetSIMFault makes the carrier fail in the given way, until it is called again.
func (s *Services) SetSIMFault(fault SIMFault) {
	s.carrier.mu.Lock()
	defer s.carrier.mu.Unlock()
	s.carrier.fault = fault
}

// SetClock sets the clock by which the carrier measures the age of a swap.
func (s *Services) SetClock(now func() time.Time) {
	s.carrier.mu.Lock()
	defer s.carrier.mu.Unlock()
	s.carrier.now = now
}

func (s *Services) serveCarrier(mux *http.ServeMux, url, secretFile string) {
	s.SIMSwap = simswap.Defaults()
	s.SIMSwap.URL, s.SIMSwap.TokenURL, s.SIMSwap.CA = url, url+"/oauth2/token", s.Settings.CA
	s.SIMSwap.ClientID, s.SIMSwap.SecretFile = carrierClient, secretFile
	o := &s.carrier
	o.tokenKey, o.swaps, o.now = rand.Text(), map[wire.Mobile]time.Time{}, time.Now
	mux.Handle("POST /oauth2/token", o.withFaults(s.issueToken))
	mux.Handle("POST /sim-swap/v2/check", o.withFaults(o.route("sim-swap:check", o.check)))
	mux.Handle("POST /sim-swap/v2/retrieve-date", o.withFaults(o.route("sim-swap:retrieve-date", o.retrieveDate)))
}

type jsonObject map[string]any

type carrierHandler func(*http.Request) (status int, reply jsonObject)

func camaraError(status int, code string) (int, jsonObject) {
	return status, jsonObject{"status": status, "code": code, "message": http.StatusText(status)}
}

func (o *carrier) withFaults(handle carrierHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		o.mu.Lock()
		fault := o.fault
		o.mu.Unlock()
		status, reply := camaraError(http.StatusServiceUnavailable, "UNAVAILABLE")
		switch fault {
		case SIMFaultDown:
		case SIMFaultSlow:
			_, _ = io.Copy(io.Discard, r.Body) // only then does the server notice a hang-up
			select {
			case <-r.Context().Done():
			case <-time.After(longestStall):
			}
		default:
			status, reply = handle(r)
		}
		if fault == SIMFaultNotCovered && strings.HasPrefix(r.URL.Path, "/sim-swap/") {
			status, reply = camaraError(http.StatusUnprocessableEntity, "SERVICE_NOT_APPLICABLE")
		}
		w.Header()["X-Correlator"] = r.Header["X-Correlator"]
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(reply) // the caller may have gone
	}
}

// issueToken serves the OAuth 2.0 client credentials grant, with the errors of RFC 6749.
func (s *Services) issueToken(r *http.Request) (int, jsonObject) {
	client, secret, basic := r.BasicAuth()
	if !basic {
		client, secret = r.PostFormValue("client_id"), r.PostFormValue("client_secret")
	}
	switch scope := r.PostFormValue("scope"); {
	case client != carrierClient || secret != s.secret:
		return http.StatusUnauthorized, jsonObject{"error": "invalid_client"}
	case r.PostFormValue("grant_type") != "client_credentials":
		return http.StatusBadRequest, jsonObject{"error": "unsupported_grant_type"}
	case !strings.Contains(scope, "sim-swap"):
		return http.StatusBadRequest, jsonObject{"error": "invalid_scope"}
	default:
		token := s.carrier.tokenKey + strings.ReplaceAll(scope, " ", "+")
		return http.StatusOK, jsonObject{"access_token": token, "token_type": "Bearer", "expires_in": 3600}
	}
}

type simSwapRequest struct {
	PhoneNumber wire.Mobile `json:"phoneNumber"`
	MaxAge      int         `json:"maxAge"`
}

func (o *carrier) route(scope string, answer func(simSwapRequest) (int, jsonObject)) carrierHandler {
	return func(r *http.Request) (int, jsonObject) {
		granted, known := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "+o.tokenKey)
		scopes, q := strings.Split(granted, "+"), simSwapRequest{MaxAge: 240}
		switch {
		case !known:
			return camaraError(http.StatusUnauthorized, "UNAUTHENTICATED")
		case !slices.Contains(scopes, "sim-swap") && !slices.Contains(scopes, scope):
			return camaraError(http.StatusForbidden, "PERMISSION_DENIED")
		case json.NewDecoder(r.Body).Decode(&q) != nil:
			return camaraError(http.StatusBadRequest, "INVALID_ARGUMENT")
		case q.PhoneNumber == "":
			return camaraError(http.StatusUnprocessableEntity, "MISSING_IDENTIFIER")
		case !e164.MatchString(string(q.PhoneNumber)):
			return camaraError(http.StatusBadRequest, "INVALID_ARGUMENT")
		}
		return answer(q)
	}
}

func (o *carrier) swappedWithin(mobile wire.Mobile, hours int) (at time.Time, swapped bool) {
	o.mu.Lock()
	at, now := o.swaps[mobile], o.now
	o.mu.Unlock()
	return at, !at.IsZero() && now().Sub(at) <= time.Duration(hours)*time.Hour
}

func (o *carrier) check(q simSwapRequest) (int, jsonObject) {
	if q.MaxAge < 1 || q.MaxAge > monitoredDays*24 {
		return camaraError(http.StatusBadRequest, "OUT_OF_RANGE")
	}
	_, swapped := o.swappedWithin(q.PhoneNumber, q.MaxAge)
	return http.StatusOK, jsonObject{"swapped": swapped}
}

func (o *carrier) retrieveDate(q simSwapRequest) (int, jsonObject) {
	if at, swapped := o.swappedWithin(q.PhoneNumber, monitoredDays*24); swapped {
		return http.StatusOK, jsonObject{"latestSimChange": at}
	}
	return http.StatusOK, jsonObject{"latestSimChange": nil, "monitoredPeriod": monitoredDays}
}
