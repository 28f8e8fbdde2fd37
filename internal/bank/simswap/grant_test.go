package simswap_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"trigate/internal/bank/simswap"
)

// profileCarrier is a mock of a carrier that keeps to CAMARA's Security and Interoperability Profile, and to SIM Swap 2.1.0 and 0.4.0.
type profileCarrier struct {
	t        *testing.T
	settings simswap.Settings
	key      crypto.Signer
	// interval is CIBA's, and pending is how many polls are too early.
	interval int
	pending  atomic.Int32
	polls    atomic.Int32
	usedIDs  sync.Map
}

const otherNetwork = "+919876500000"

func startProfileCarrier(t *testing.T, grant simswap.Grant, key crypto.Signer) *profileCarrier {
	t.Helper()
	c := &profileCarrier{t: t, key: key}
	mux := http.NewServeMux()
	mux.HandleFunc("POST /token", c.token)
	mux.HandleFunc("POST /bc-authorize", c.backchannel)
	mux.HandleFunc("POST /camara/sim-swap/{version}/check", c.check)
	server := httptest.NewTLSServer(mux)
	t.Cleanup(server.Close)

	s := simswap.Defaults()
	s.URL, s.TokenURL, s.Grant, s.ClientID, s.Timeout.Duration = server.URL+"/camara", server.URL+"/token", grant, "bank", 5*time.Second
	s.CA = writePEM(t, "CERTIFICATE", server.Certificate().Raw)
	if grant == simswap.CIBA {
		s.BackchannelURL = server.URL + "/bc-authorize"
	}
	if key != nil {
		s.KeyFile, s.KeyID = writeKey(t, key), "key-1"
	} else {
		s.SecretFile = writeFile(t, []byte(secret))
	}
	c.settings = s
	return c
}

func writeFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func writePEM(t *testing.T, kind string, der []byte) string {
	t.Helper()
	return writeFile(t, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

func writeKey(t *testing.T, key crypto.Signer) string {
	t.Helper()
	der, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		t.Fatal(err)
	}
	return writePEM(t, "PRIVATE KEY", der)
}

func newKey(t *testing.T, curve elliptic.Curve) crypto.Signer {
	t.Helper()
	key, err := ecdsa.GenerateKey(curve, rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	return key
}

// verify returns the claims of an assertion that meets the profile, or nil.
func (c *profileCarrier) verify(r *http.Request, field string) jwt.MapClaims {
	claims := jwt.MapClaims{}
	token, err := jwt.ParseWithClaims(r.PostFormValue(field), claims, func(*jwt.Token) (any, error) { return c.key.Public(), nil },
		jwt.WithValidMethods([]string{"RS256", "ES256"}), jwt.WithIssuer("bank"), jwt.WithIssuedAt(), jwt.WithExpirationRequired())
	if err != nil || token.Header["kid"] != "key-1" || claims["aud"] != "https://"+r.Host+r.URL.Path || claims["jti"] == nil {
		return nil
	}
	issued, _ := claims["iat"].(float64)
	if _, replayed := c.usedIDs.LoadOrStore(claims["jti"], true); replayed || claims["exp"].(float64)-issued > 300 {
		return nil
	}
	return claims
}

func (c *profileCarrier) knowsClient(r *http.Request) bool {
	id, password, basic := r.BasicAuth()
	if c.key == nil {
		return id == "bank" && password == secret
	}
	return !basic && r.PostFormValue("client_assertion_type") == "urn:ietf:params:oauth:client-assertion-type:jwt-bearer" &&
		c.verify(r, "client_assertion")["sub"] == "bank"
}

func hasOnePurpose(scope string) bool {
	return strings.Count(scope, "dpv:") == 1 && strings.Contains(scope, "sim-swap")
}

func oauthError(status int, code string) http.HandlerFunc {
	return reply(status, `{"error": "`+code+`", "error_description": "`+mobile+`"}`)
}

// tokenFor grants a token whose text is its subject.
func tokenFor(subject any) http.HandlerFunc {
	return reply(200, fmt.Sprintf(`{"access_token": %q, "token_type": "Bearer", "expires_in": 300}`, subject))
}

func (c *profileCarrier) token(w http.ResponseWriter, r *http.Request) { c.answerToken(r)(w, r) }

func (c *profileCarrier) answerToken(r *http.Request) http.HandlerFunc {
	grant := r.PostFormValue("grant_type")
	if grant == "urn:ietf:params:oauth:grant-type:jwt-bearer" {
		claims := c.verify(r, "assertion")
		if r.PostForm.Has("scope") || !hasOnePurpose(fmt.Sprint(claims["scope"])) {
			return oauthError(400, "invalid_grant")
		}
		return tokenFor(claims["sub"])
	}
	switch {
	case !c.knowsClient(r):
		return oauthError(401, "invalid_client")
	case grant == "client_credentials" && hasOnePurpose(r.PostFormValue("scope")):
		return tokenFor("any")
	case grant != "urn:openid:params:grant-type:ciba":
		return oauthError(400, "invalid_request")
	case c.polls.Add(1) <= c.pending.Load():
		return oauthError(400, "authorization_pending")
	}
	return tokenFor(r.PostFormValue("auth_req_id"))
}

func (c *profileCarrier) backchannel(w http.ResponseWriter, r *http.Request) {
	switch hint, scope := r.PostFormValue("login_hint"), r.PostFormValue("scope"); {
	case !c.knowsClient(r):
		oauthError(401, "invalid_client")(w, r)
	case !hasOnePurpose(scope) || strings.Count(scope, "openid") != 1:
		oauthError(400, "invalid_scope")(w, r)
	case hint == "tel:"+otherNetwork:
		oauthError(400, "unknown_user_id")(w, r)
	default:
		reply(200, fmt.Sprintf(`{"auth_req_id": %q, "expires_in": 120, "interval": %d}`, hint, c.interval))(w, r)
	}
}

// check reports a swap of the sample mobile alone.
func (c *profileCarrier) check(w http.ResponseWriter, r *http.Request) {
	var body struct {
		PhoneNumber *string `json:"phoneNumber"`
	}
	if err := json.NewDecoder(r.Body).Decode(&body); err != nil {
		c.t.Error(err)
	}
	number, fromToken := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer tel:")
	if !fromToken && body.PhoneNumber != nil {
		number = *body.PhoneNumber
	}
	switch version := r.PathValue("version"); {
	case version == "v040" && body.PhoneNumber == nil:
		reply(400, `{"code": "INVALID_ARGUMENT"}`)(w, r)
	case version == "v2" && fromToken == (body.PhoneNumber != nil):
		reply(422, `{"code": "UNNECESSARY_IDENTIFIER"}`)(w, r)
	case number == otherNetwork:
		reply(422, `{"code": "SERVICE_NOT_APPLICABLE"}`)(w, r)
	default:
		reply(200, fmt.Sprintf(`{"swapped": %t}`, number == mobile))(w, r)
	}
}

func TestEachGrantOfTheProfile(t *testing.T) {
	rsaKey, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		grant       simswap.Grant
		key         crypto.Signer
		path, scope string
	}{
		"private_key_jwt":     {simswap.ClientCredentials, rsaKey, "", "sim-swap"},
		"JWT bearer":          {simswap.JWTBearer, newKey(t, elliptic.P256()), "/sim-swap/v2/", "sim-swap:check"},
		"CIBA":                {simswap.CIBA, newKey(t, elliptic.P256()), "", "sim-swap"},
		"CIBA, secret and v0": {simswap.CIBA, nil, "/sim-swap/v040", "openid dpv:FraudPreventionAndDetection#check-sim-swap"},
	} {
		t.Run(name, func(t *testing.T) {
			s := startProfileCarrier(t, c.grant, c.key).settings
			s.URL, s.Scope = s.URL+c.path, c.scope
			client := open(t, s)
			expect(t, client, day, "true")
			if swapped, err := client.Swapped(t.Context(), "+919876511111", day); swapped || err != nil {
				t.Errorf("another number gave %t, %v", swapped, err)
			}
			if _, err := client.Swapped(t.Context(), otherNetwork, day); !errors.Is(err, simswap.ErrNotCovered) {
				t.Errorf("a number of another network gave %v", err)
			}
			if _, err := client.Probe(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestAKeyThatTheCarrierDoesNotKnowIsNamed(t *testing.T) {
	for grant, want := range map[simswap.Grant]string{
		simswap.ClientCredentials: "the secret or key", simswap.JWTBearer: "clock and key", simswap.CIBA: "the secret or key",
	} {
		s := startProfileCarrier(t, grant, newKey(t, elliptic.P256())).settings
		s.KeyFile = writeKey(t, newKey(t, elliptic.P256()))
		expect(t, open(t, s), day, want)
	}
}

func TestCIBAPollsOnlyAtTheIntervalAndWithinTheTimeout(t *testing.T) {
	for interval, want := range map[int]struct {
		answer string
		polls  int32
		wait   time.Duration
	}{1: {"true", 2, time.Second}, 0: {"asking the customer for consent", 1, 0}} {
		c := startProfileCarrier(t, simswap.CIBA, newKey(t, elliptic.P256()))
		c.interval = interval
		c.pending.Store(1)
		began := time.Now()
		expect(t, open(t, c.settings), day, want.answer)
		if c.polls.Load() != want.polls || time.Since(began) < want.wait {
			t.Errorf("at an interval of %d there were %d polls in %v", interval, c.polls.Load(), time.Since(began))
		}
	}
}

func TestOnlyTheCarriersWordMakesANumberNotCovered(t *testing.T) {
	for code, want := range map[string]bool{
		"SERVICE_NOT_APPLICABLE": true, "IDENTIFIER_NOT_FOUND": true, "NOT_SUPPORTED": true, "SIM_SWAP.UNKNOWN_PHONE_NUMBER": true,
		"NOT_FOUND": false, "MISSING_IDENTIFIER": false,
	} {
		_, err := oddCarrier(t, goodToken, reply(422, `{"code": "`+code+`"}`), unused).Swapped(t.Context(), mobile, day)
		if err == nil || errors.Is(err, simswap.ErrNotCovered) != want {
			t.Errorf("%s gave %v", code, err)
		}
	}
}

func TestFaultySettingsOfAGrantAreNamed(t *testing.T) {
	good := startProfileCarrier(t, simswap.JWTBearer, newKey(t, elliptic.P256())).settings
	for want, change := range map[string]func(*simswap.Settings){
		"grant must":               func(s *simswap.Settings) { s.Grant = "password" },
		"backchannel_url must":     func(s *simswap.Settings) { s.Grant = simswap.CIBA },
		"backchannel_url is set":   func(s *simswap.Settings) { s.BackchannelURL = s.TokenURL },
		"key_file must":            func(s *simswap.Settings) { s.KeyFile, s.SecretFile = "", s.CA },
		"key_file and secret_file": func(s *simswap.Settings) { s.SecretFile = s.CA },
		"key_file: " + good.CA:     func(s *simswap.Settings) { s.KeyFile = s.CA },
		"key_file: ":               func(s *simswap.Settings) { s.KeyFile = writeKey(t, newKey(t, elliptic.P224())) },
	} {
		s := good
		change(&s)
		if _, err := simswap.Open(s); err == nil || !strings.HasPrefix(err.Error(), "risk.sim_swap."+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
