package threats

import (
	"regexp"
	"slices"
	"strings"
)

// This file reads the lines with which hosts files, dnsmasq, Unbound and response policy zones block a name.

var (
	// localHostNames are the names that a hosts file gives the machine itself.
	localHostNames = []string{
		"localhost", "localhost.localdomain", "local", "broadcasthost", "0.0.0.0", "localhost4", "localhost4.localdomain4", "localhost6",
		"localhost6.localdomain6", "ip6-localhost", "ip6-loopback", "ip6-localnet", "ip6-mcastprefix", "ip6-allnodes", "ip6-allrouters", "ip6-allhosts",
	}

	dnsmasqStart = regexp.MustCompile(`^(address|server|local) ?= ?/`)
	// blockingZones are the types of Unbound's local-zone that resolve nothing.
	blockingZones = []string{"deny", "refuse", "static", "inform_deny", "always_deny", "always_refuse", "always_nxdomain", "always_nodata", "always_null"}
	// zoneNumbers matches a record's lifetime, or a further line of a SOA record.
	zoneNumbers = regexp.MustCompile(`^(?i)([()]|\d+[smhdw]?| )+$`)
)

// leadsNowhere reports whether an address is one that lists give a name in order to block it.
func leadsNowhere(text string) bool {
	const debianOwnName = "127.0.1.1"
	addr := readAddr(text)
	return text == "0" || addr.IsUnspecified() || addr.IsLoopback() && text != debianOwnName
}

func readHostsLine(fields []string) (rule, error) {
	names := slices.DeleteFunc(fields[1:], func(name string) bool { return slices.Contains(localHostNames, strings.ToLower(name)) })
	if len(names) > 0 && !leadsNowhere(fields[0]) {
		return rule{}, errRedirect
	}
	return rule{effect: blocks, hosts: names}, nil
}

func isDnsmasqRule(text string) bool {
	return strings.Contains(text, "=") && dnsmasqStart.MatchString(text)
}

// readDnsmasqRule reads a line such as address=/a.example/b.example/0.0.0.0. As the answer, # means
// the null address after "address", but the usual servers after "server".
func readDnsmasqRule(text string) (rule, error) {
	parts := strings.Split(text, "/")
	if len(parts) < 3 {
		return rule{}, errPattern
	}
	isAddress, names, answer := strings.HasPrefix(text, "address"), parts[1:len(parts)-1], parts[len(parts)-1]
	e := blocks
	switch {
	case slices.Contains(names, "#") || slices.Contains(names, ""):
		return rule{}, errPattern
	case answer == "#" && !isAddress:
		e = allows
	case answer != "" && (!isAddress || answer != "#" && !leadsNowhere(answer)):
		return rule{}, errRedirect
	}
	if len(names) == 1 {
		return oneHost(e, names[0]), nil
	}
	return rule{effect: e, hosts: names}, nil
}

// readUnboundRule reads a local-zone or a local-data line. A zone that redirects is decided by its data.
func readUnboundRule(text string) (rule, error) {
	keyword, rest, _ := strings.Cut(text, ":")
	fields := strings.Fields(strings.NewReplacer(`"`, " ", "'", " ").Replace(rest))
	if keyword == "server" {
		return rule{effect: noEffect}, nil
	}
	if len(fields) < 2 {
		return rule{}, errNoHost
	}
	switch last := fields[len(fields)-1]; {
	case keyword == "local-data" && leadsNowhere(last), keyword == "local-zone" && slices.Contains(blockingZones, last):
		return rule{effect: blocks, hosts: fields[:1]}, nil
	case last == "redirect", last == "inform_redirect":
		return rule{effect: noEffect}, nil
	case strings.HasSuffix(last, "transparent"):
		return rule{effect: allows, hosts: fields[:1]}, nil
	}
	return rule{}, errRedirect
}

// readZoneRecord reads a line of a response policy zone, such as "a.example CNAME .".
func (s *ruleSet) readZoneRecord(fields []string) (rule, error) {
	words := strings.Fields(strings.ToUpper(strings.Join(fields, " ")))
	if slices.Contains(words, "SOA") {
		s.inZone = true
		return rule{effect: noEffect}, nil
	}
	if len(words) == 0 {
		return rule{}, nil
	}
	if words[0] == "$TTL" || words[0] == "$ORIGIN" || s.inZone && (slices.Contains(words, "NS") || zoneNumbers.MatchString(strings.Join(words, " "))) {
		return rule{effect: noEffect}, nil
	}
	if len(words) < 3 {
		return rule{}, nil
	}
	switch kind, answer := words[len(words)-2], words[len(words)-1]; {
	case kind != "CNAME" && kind != "A" && kind != "AAAA":
		return rule{}, nil
	case strings.Contains(words[0], ".RPZ-"): // it matches an answer or a name server
		return rule{}, errPattern
	case answer == "RPZ-PASSTHRU.":
		return oneHost(cancels, fields[0]), nil
	case answer == ".", answer == "*.", answer == "RPZ-DROP.", leadsNowhere(answer):
		return oneHost(blocks, fields[0]), nil
	}
	return rule{}, errRedirect
}
