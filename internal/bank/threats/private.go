package threats

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"go4.org/netipx"

	"trigate/internal/parse/table"
)

// PrivateRule says what becomes of addresses that no stranger on the internet can have. Published lists
// hold them as unroutable, but inside a bank they are its own kiosks, proxies and servers.
type PrivateRule uint8

// The rules. LeavePrivateOut also cuts them out of a wider range, and RefusePrivate makes their line a bad one.
const (
	LeavePrivateOut PrivateRule = iota
	KeepPrivate
	RefusePrivate
)

// privateRanges are the special-purpose ranges that are not reached over the internet. The ranges for
// documentation, such as 192.0.2.0/24, are not among them, so that sample lists work.
var privateRanges = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"),      // this network
	netip.MustParsePrefix("10.0.0.0/8"),     // private
	netip.MustParsePrefix("100.64.0.0/10"),  // shared by carriers and VPNs
	netip.MustParsePrefix("127.0.0.0/8"),    // loopback
	netip.MustParsePrefix("169.254.0.0/16"), // link-local
	netip.MustParsePrefix("172.16.0.0/12"),  // private
	netip.MustParsePrefix("192.0.0.0/24"),   // protocol assignments
	netip.MustParsePrefix("192.168.0.0/16"), // private
	netip.MustParsePrefix("198.18.0.0/15"),  // benchmarking
	netip.MustParsePrefix("224.0.0.0/3"),    // multicast, reserved and broadcast
	netip.MustParsePrefix("2001:2::/48"),    // benchmarking
	// These three are all that lies outside 2000::/3: loopback, translation, unique local, link-local and multicast.
	netip.MustParsePrefix("::/3"),
	netip.MustParsePrefix("4000::/2"),
	netip.MustParsePrefix("8000::/1"),
}

// withoutPrivate applies the PrivateRule to the values of one entry.
func (l *listReader) withoutPrivate(line int, entry string, values []string) ([]string, error) {
	if l.Options.Private == KeepPrivate || l.kind != Address && l.kind != Host || !slices.ContainsFunc(values, holdsPrivate) {
		return values, nil
	}
	var public []string
	for _, value := range values {
		public = append(public, publicParts(value)...)
	}
	verb := "is"
	if len(public) > 0 {
		verb = "is in part"
	}
	if l.Options.Private == RefusePrivate {
		return nil, fmt.Errorf("%s %s private or reserved, and could list the bank's own kiosks; "+
			"remove it, or import it with trigate-bank threats import --keep-private", table.Quote(entry), verb)
	}
	l.List.Private.add(&table.Error{Line: line, Cause: fmt.Errorf("%s %s private or reserved", table.Quote(entry), verb)})
	return public, nil
}

// prefixOf returns the range that a key's value stands for. It is not valid for a host's name.
func prefixOf(value string) netip.Prefix {
	if !strings.Contains(value, ":") && strings.Trim(value, digits+"./") != "" {
		return netip.Prefix{}
	}
	if addr, err := netip.ParseAddr(value); err == nil {
		return netip.PrefixFrom(addr, addr.BitLen())
	}
	prefix, _ := netip.ParsePrefix(value)
	return prefix
}

func holdsPrivate(value string) bool {
	return slices.ContainsFunc(privateRanges, prefixOf(value).Overlaps)
}

func publicParts(value string) (values []string) {
	if !holdsPrivate(value) {
		return []string{value}
	}
	var rest netipx.IPSetBuilder
	rest.AddPrefix(prefixOf(value))
	for _, private := range privateRanges {
		rest.RemovePrefix(private)
	}
	set, _ := rest.IPSet() // every prefix is valid
	for _, prefix := range set.Prefixes() {
		values = append(values, rangeValue(prefix))
	}
	return values
}
