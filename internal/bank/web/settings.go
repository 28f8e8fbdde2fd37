package web

import (
	"errors"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// Settings is the [web] table.
type Settings struct {
	Listen         string         `toml:"listen"`
	URL            string         `toml:"url"`
	Certificate    string         `toml:"certificate"`
	CertificateKey string         `toml:"certificate_key"`
	StaffNetworks  []netip.Prefix `toml:"staff_networks"`
	// Passkeys is false for a bank that serves only the dashboard.
	Passkeys bool `toml:"passkeys"`
	Requests int  `toml:"requests"`
}

// Defaults returns settings that serve no page. The staff networks are loopback and the private ranges.
func Defaults() Settings {
	s := Settings{Passkeys: true, Requests: 50}
	for _, network := range []string{"127.0.0.0/8", "::1/128", "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"} {
		s.StaffNetworks = append(s.StaffNetworks, netip.MustParsePrefix(network))
	}
	return s
}

// On reports whether the bank serves pages.
func (s Settings) On() bool { return s.Listen != "" }

// HasPasskeys reports whether the bank serves the phone's pages, without which no passkey works.
func (s Settings) HasPasskeys() bool { return s.On() && s.Passkeys }

// Origin returns the URL as a browser writes it.
func (s Settings) Origin() string {
	return strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(s.URL), "/"), ":443")
}

// Domain returns the host of the URL, which is what passkeys are bound to.
func (s Settings) Domain() string {
	parsed, err := url.Parse(s.Origin())
	if err != nil {
		return ""
	}
	return parsed.Hostname()
}

// Secure reports whether the pages use TLS. Only localhost can do without, since browsers trust it.
func (s Settings) Secure() bool { return strings.HasPrefix(s.Origin(), "https://") }

// FromStaff reports whether an address may reach the dashboard.
func (s Settings) FromStaff(address netip.Addr) bool {
	return slices.ContainsFunc(s.StaffNetworks, func(p netip.Prefix) bool { return p.Contains(address) })
}

// Files lists the paths, for the caller to make ready to open.
func (s *Settings) Files() []*string { return []*string{&s.Certificate, &s.CertificateKey} }

// longestURL keeps a link's QR code within a terminal of 24 lines.
const longestURL = 50

const dashboardAlone = "for the dashboard alone, set web.passkeys = false"

// Check names the first fault.
func (s Settings) Check() error {
	host, _, listenErr := net.SplitHostPort(s.Listen)
	parsed, urlErr := url.Parse(s.Origin())
	switch {
	case !s.On():
		return nil
	case listenErr != nil:
		return errors.New(`web.listen must be empty, or an address with a port, such as ":443"`)
	case urlErr != nil || parsed.Hostname() == "" || parsed.Scheme+"://"+parsed.Host != s.Origin():
		return errors.New(`web.url must be an address with no path, such as "https://pay.bank.example"`)
	case s.Passkeys && (net.ParseIP(parsed.Hostname()) != nil || len(s.Origin()) > longestURL):
		return errors.New("web.url must be a domain's address of at most 50 characters, since passkeys do not work at an IP address; " + dashboardAlone)
	case s.Passkeys && s.Secure() && (s.Certificate == "" || s.CertificateKey == ""):
		return errors.New("web.certificate and web.certificate_key must name a certificate that phones trust for web.url; " + dashboardAlone)
	case s.Secure() && (s.Certificate == "") != (s.CertificateKey == ""):
		return errors.New("web.certificate and web.certificate_key must both be set, or both be empty for the bank's own certificate")
	case !s.Secure() && (parsed.Scheme != "http" || parsed.Hostname() != "localhost" || host != "localhost" && !net.ParseIP(host).IsLoopback()):
		return errors.New(`web.url must start with https://, unless it is http://localhost and web.listen is on loopback`)
	case s.Requests < 1 || s.Requests > 1_000_000:
		return errors.New("web.requests must be from 1 to 1000000")
	}
	return nil
}
