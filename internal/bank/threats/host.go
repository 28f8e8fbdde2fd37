package threats

import (
	"errors"
	"net/url"
	"regexp"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

const (
	maxHostBytes  = 253
	maxLabelBytes = 63
)

var (
	defanged = strings.NewReplacer("[.]", ".", "(.)", ".", "{.}", ".", "[dot]", ".", "(dot)", ".", "[DOT]", ".", "[:]", ":", "[://]", "://", "[/]", "/")
	// scheme matches any URL scheme, including the defanged hxxp.
	scheme = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]*:)?//`)
	// browserNames maps international names as browsers do, allowing underscores and hyphens anywhere.
	browserNames = idna.New(idna.MapForLookup(), idna.StrictDomainName(false), idna.CheckHyphens(false))

	errNoHost = errors.New("is not a host name; write one such as login.example.com, or a whole URL")
)

// refang undoes defanging, such as example[.]com, which reports use to keep a link from being clicked.
func refang(text string) string {
	if !strings.ContainsAny(text, "[({") {
		return text
	}
	return defanged.Replace(text)
}

// hostOf finds the host in a URL as a browser would. url.Parse refuses too many
// real phishing links, for faults in parts that do not matter here.
func hostOf(text string) string {
	isURL := strings.Contains(text, "//") && scheme.MatchString(text)
	if isURL {
		_, text, _ = strings.Cut(text, "//")
	}
	if end := strings.IndexAny(text, `/\?#`); end >= 0 {
		text = text[:end]
	}
	if isURL {
		text = text[strings.LastIndexByte(text, '@')+1:]
	}
	if colon := strings.LastIndexByte(text, ':'); colon >= 0 && strings.Trim(text[colon+1:], digits) == "" &&
		(strings.Count(text, ":") == 1 || strings.HasSuffix(text[:colon], "]")) {
		text = text[:colon]
	}
	if unescaped, err := url.PathUnescape(text); err == nil {
		text = unescaped
	}
	return strings.TrimSuffix(strings.TrimPrefix(text, "["), "]")
}

func parseHost(text string) (string, error) {
	text = refang(text)
	name := hostOf(text)
	if addr := readAddr(name); addr.IsValid() {
		if prefix, ok := readPrefix(text); ok && !prefix.IsSingleIP() {
			return "", errors.New("is a range of addresses; put it in a list of kind address")
		}
		return addr.String(), nil
	}
	if name = strings.ToLower(name); strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
		var err error
		if name, err = browserNames.ToASCII(name); err != nil {
			return "", errNoHost
		}
	}
	name = strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(name, "*."), "."), ".")
	if !isHostName(name) {
		return "", errNoHost
	}
	// Only official suffixes are refused. A private one, such as github.io, is also
	// a host, and real lists name such hosts.
	if suffix, official := publicsuffix.PublicSuffix(name); suffix == name && (official || !strings.Contains(name, ".")) {
		return "", errors.New("is a whole top-level domain or public suffix; name a host under it")
	}
	return name, nil
}

func isHostName(name string) bool {
	var label string
	for label = range strings.SplitSeq(name, ".") {
		if label == "" || len(label) > maxLabelBytes || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz-_"+digits) != "" {
			return false
		}
	}
	return len(name) <= maxHostBytes && strings.Trim(label, digits) != ""
}

// parentDomains returns the domains above a host name. It stops short of the public
// suffix, whose hosts have different owners.
func parentDomains(name string) (parents []string) {
	owned, err := publicsuffix.EffectiveTLDPlusOne(name)
	if err != nil || readAddr(name).IsValid() {
		return nil
	}
	for len(name) > len(owned) {
		_, name, _ = strings.Cut(name, ".")
		parents = append(parents, name)
	}
	return parents
}
