package simswap

import (
	"errors"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"trigate/internal/process/settings"
)

// defaultPath follows a URL that names no version of the API.
const defaultPath = "/sim-swap/v2"

// versionedPath matches the end of a URL that names a version, such as /sim-swap/v040.
var versionedPath = regexp.MustCompile(`/sim-swap/v[0-9a-z.]+$`)

// Grant is a way to get an access token, from CAMARA's Security and Interoperability Profile.
type Grant string

// The grants. The token of ClientCredentials is for any number, and those of the others are for one.
const (
	ClientCredentials Grant = "client_credentials"
	JWTBearer         Grant = "jwt_bearer"
	CIBA              Grant = "ciba"
)

// Settings is the bank's [risk.sim_swap] table, which bank.toml explains.
type Settings struct {
	// URL is the API root, with or without a versionedPath. An empty URL turns the check off.
	URL            string            `toml:"url"`
	Grant          Grant             `toml:"grant"`
	TokenURL       string            `toml:"token_url"`
	BackchannelURL string            `toml:"backchannel_url"`
	ClientID       string            `toml:"client_id"`
	SecretFile     string            `toml:"secret_file"`
	KeyFile        string            `toml:"key_file"`
	KeyID          string            `toml:"key_id"`
	Scope          string            `toml:"scope"`
	CA             string            `toml:"ca"`
	Timeout        settings.Duration `toml:"timeout"`
}

// Defaults returns the default settings, in which no carrier is configured.
func Defaults() Settings {
	return Settings{Grant: ClientCredentials, Scope: "sim-swap", Timeout: settings.Duration{Duration: 2 * time.Second}}
}

// Files returns pointers to the settings that are file paths, for the caller to
// resolve. Any may be empty.
func (s *Settings) Files() []*string { return []*string{&s.SecretFile, &s.KeyFile, &s.CA} }

// root returns the URL under which the API's routes are.
func (s Settings) root() string {
	root := strings.TrimRight(s.URL, "/")
	if versionedPath.MatchString(root) {
		return root
	}
	return root + defaultPath
}

// namesNumber reports whether a request's body holds the number. Version 2 refuses
// it beside a token that is for one number, whereas version 0 always needs it.
func (s Settings) namesNumber() bool {
	return s.Grant == ClientCredentials || strings.HasPrefix(path.Base(s.root()), "v0")
}

const defaultPurpose = "dpv:FraudPreventionAndDetection"

// scopes returns the scopes to ask for, with what the profile demands of the grant.
// A shared secret with client credentials is outside the profile, and gets the setting alone.
func (s Settings) scopes() []string {
	scopes := strings.Fields(s.Scope)
	if s.Grant == ClientCredentials && s.KeyFile == "" {
		return scopes
	}
	if !strings.Contains(s.Scope, "dpv:") {
		scopes = slices.Insert(scopes, 0, defaultPurpose)
	}
	if s.Grant == CIBA && !slices.Contains(scopes, "openid") {
		scopes = slices.Insert(scopes, 0, "openid")
	}
	return scopes
}

// Check validates the settings, and reports the first fault with its full key.
func (s Settings) Check() error {
	var fault string
	switch {
	case s.Timeout.Duration < 100*time.Millisecond || s.Timeout.Duration > 5*time.Second:
		fault = `timeout must be from "100ms" to "5s"`
	case !slices.Contains([]Grant{ClientCredentials, JWTBearer, CIBA}, s.Grant):
		fault = `grant must be "client_credentials", "jwt_bearer" or "ciba"`
	case s.URL == "":
		return nil
	case !settings.IsHTTPS(s.URL):
		fault = "url must be an https address"
	case strings.Count(s.root(), "/sim-swap/v") > 1, strings.ContainsAny(s.URL, "?#"):
		fault = "url must be the API root; end it at the version, such as " + defaultPath + ", or before that"
	case !settings.IsHTTPS(s.TokenURL):
		fault = "token_url must be the https address that gives access tokens"
	case s.Grant == CIBA && !settings.IsHTTPS(s.BackchannelURL):
		fault = "backchannel_url must be the https address of the carrier's backchannel authentication endpoint"
	case s.Grant != CIBA && s.BackchannelURL != "":
		fault = `backchannel_url is set, but nothing uses it; set grant = "ciba"`
	case s.ClientID == "":
		fault = "client_id must be the id that the operator gave the bank"
	case s.Grant == JWTBearer && s.KeyFile == "":
		fault = "key_file must name the private key that signs the grant"
	case s.SecretFile == "" && s.KeyFile == "":
		fault = "secret_file must name a file that holds the client secret, unless key_file names a private key"
	case s.SecretFile != "" && s.KeyFile != "":
		fault = "key_file and secret_file each say who the bank is; keep one"
	default:
		return nil
	}
	return errors.New("risk.sim_swap." + fault)
}
