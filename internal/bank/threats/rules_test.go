package threats_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"trigate/internal/bank/threats"
)

// skipping reads a list without its bad lines, and gives its values and how many lines were skipped.
func skipping(kind threats.Kind, file string) string {
	list, err := threats.ReadList(strings.NewReader(file), kind, threats.Options{SkipBadLines: true})
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s; %d skipped", values(list.Keys), list.Skipped.Count)
}

func TestRulesThatBlockAHost(t *testing.T) {
	for _, file := range []string{
		"||a.example^", "||a.example", "||a.example^|", "||a.example/*", "|https://a.example^", "||a.example^$important", "||a.example^$doc,popup",
		`"||a.example^",,`, "||a.example^ # note", "! Title: hosts\na.example", "||*.a.example^\n||a.example^", "rule,url\n1,||a.example^", `["||a.example^"]`,
		"0.0.0.0 a.example", "::1 a.example", "0 a.example", "255.255.255.255 broadcasthost\n127.0.0.1 a.example#ads",
		"address=/a.example/", "address=/a.example/#", "address=/.a.example/0.0.0.0 # note", "address=/a.example/::", "server=/a.example/", "local=/a.example/",
		"server:\nlocal-zone: \"a.example.\" always_nxdomain", "local-zone: \"a.example\" redirect\nlocal-data: \"a.example A 0.0.0.0\"",
		"$TTL 300\n@ IN SOA localhost. root.localhost. (\n 1 ; serial\n 1h )\n NS localhost.\na.example CNAME .\n*.a.example 60 IN CNAME .",
	} {
		if got := skipping(threats.Host, file); got != "a.example; 0 skipped" {
			t.Errorf("%q: got %s", file, got)
		}
	}
}

func TestRulesThatBlockNoWholeHost(t *testing.T) {
	for _, line := range []string{
		"||pay-*.example^", "||*.a.example^", "||a.example.", "||a.example/ads/", "||a.example^ads", "||a.example:8080^", "|https://a.example/|",
		"||a.example^$third-party", "||a.example^$script", "||a.example^$doc,domain=b.example", "||a.example^$removeparam=x", "||a.example^$dnstype=AAAA",
		"||a.example^$badfilter", "@@||a.example^", "a.example##.ad", "a.example#%#window.x=1", "a.example#@$#p{}", "a.example$$script", "/^ads[0-9]/",
		"! Title: x\na.example/ads.js", "[Adblock Plus 2.0]\n-banner.example", "[Adblock]\nbanner.gif",
		"203.0.113.5 a.example", "127.0.1.1 a.example", "0.0.0.0 a.example b_*.example",
		"server=/a.example/203.0.113.5", "server=/a.example/#", "server=/a.example/127.0.0.1#5353", "address=/a.example/203.0.113.5", "address=/#/", "address=/*.a.example/",
		`local-zone: "a.example" transparent`, `local-data: "a.example A 203.0.113.5"`,
		"a.example CNAME rpz-passthru.", "a.example CNAME b.example.", "*.a.example CNAME .", "32.7.2.0.192.rpz-ip CNAME .",
	} {
		if got := skipping(threats.Host, line+"\nz.example\n"); got != "z.example; 1 skipped" {
			t.Errorf("%q: got %s", line, got)
		}
	}
}

func TestExceptionsOverrideRules(t *testing.T) {
	for file, want := range map[string]string{
		"||a.example^\n||x.a.example^\n||b.example^\n@@||a.example^": "b.example",
		"||a.example^$important\n@@||a.example^":                     "a.example",
		"||a.example^\n@@||a.example^$script":                        "a.example",
		"||a.example^$badfilter\n||a.example^\n||x.a.example^":       "x.a.example",
		"address=/a.example/b.example/\nserver=/a.example/#":         "b.example",
	} {
		if got := skipping(threats.Host, file); got != want+"; 1 skipped" {
			t.Errorf("%q: got %s", file, got)
		}
	}
}

func TestBadLinesAreNamedAtOnce(t *testing.T) {
	file := "||a.example^\n" + strings.Repeat("||a-*.example^\n", 53) + "||b.example^\n||b-*.example^\n"
	_, err := threats.ReadList(strings.NewReader(file), threats.Host, threats.Options{})
	for _, want := range []string{"54 bad lines:\nline 2: \"||a-*.example^\" is a pattern", "\nline 51: ", "\nand 4 more, on lines 52-54, 56"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if got := skipping(threats.Address, "ip,note\n192.0.2.7,a\nnone,b\n192.0.2.8,c,d\n192.0.2.9,e\n"); got != "192.0.2.7 192.0.2.9; 2 skipped" {
		t.Error(got)
	}
}

func TestJSONLists(t *testing.T) {
	const both = "192.0.2.0/24 198.51.100.7; 0 skipped"
	for file, want := range map[string]string{
		`{"cidr":"192.0.2.0/24","id":"1"}` + "\n" + `{"cidr":"198.51.100.7"}` + "\n" + `{"type":"metadata","records":2}`: both,
		`["192.0.2.0\/24","198.51.100.7"]`:                               both,
		"\ufeff[\r\n \"192.0.2.0/24\",\r\n \"198.51.100.7\"\r\n]\r\n":    both,
		"# feed\n" + `{"ip":"192.0.2.0/24"}` + "\n\"198.51.100.7\"":      both,
		`{"1":[{"ioc_value":"192.0.2.0/24"}],"2":{"ip":"198.51.100.7"}}`: both,
		`{"address":"203.0.113.1","allow":["203.0.113.2"],"data":[{"ipAddress":"192.0.2.0/24"},{"network":"x","ip":"198.51.100.7","via":{"ip":"203.0.113.3"}}]}`: both,
		"[" + strings.Repeat(`"192.0.2.0/24",`, 5000) + `"198.51.100.7"]`:                                                                                        both,
		`{"ip":"192.0.2.7"}` + "\n" + `{"ip":"192.0` + "\n" + `{"asn":5}`:                                                                                        "192.0.2.7; 2 skipped",
		`{"address":"203.0.113.1","data":[]}`:                                                                                                                    "; 0 skipped",
		"[\n\"192.0.2.7\",\n\"192.0.2.8\"":                                                                                                                       "line 3: the JSON is cut short",
		"[\n\"192.0.2.7\"\n\"192.0.2.8\"]":                                                                                                                       "the JSON is broken",
		"// feed\n{\n\"allow\": [\n\"203.0.113.1\"\n],\n\"ips\": [\"192.0.2.0/24\", \"198.51.100.7\"]}":                                                          both,
		strings.Repeat("[", 99):           "nested over",
		`["` + strings.Repeat("a", 2<<20): "a JSON value is over",
		"[2001:db8::1]:443":               "2001:db8::1; 0 skipped",
	} {
		if got := skipping(threats.Address, file); !strings.Contains(got, want) || want == both && got != both {
			t.Errorf("%.200q: got %s", file, got)
		}
	}
	_, err := threats.ReadList(strings.NewReader("[\n{\"url\":\"a.example\"},\n{\n\"url\":\"com\"}\n]"), threats.Host, threats.Options{})
	if err == nil || !strings.HasPrefix(err.Error(), `line 4: "com"`) {
		t.Error(err)
	}
}

func TestPrivateAddressesAreLeftOut(t *testing.T) {
	const file = "10.0.0.0/8\n127.0.0.1\n::ffff:192.168.1.1\n100.64.0.0/10\n::1\nfc00::/7\nfe80::/10\n172.0.0.0/8\n169.253.255.255-169.255.0.0\n192.0.2.0/24\n"
	read := func(rule threats.PrivateRule) (threats.List, error) {
		return threats.ReadList(strings.NewReader(file), threats.Address, threats.Options{Private: rule})
	}
	without, _ := read(threats.LeavePrivateOut)
	with, _ := read(threats.KeepPrivate)
	if without.Private.Count != 9 || with.Private.Count != 0 {
		t.Errorf("%d and %d lines were counted", without.Private.Count, with.Private.Count)
	}
	holds := func(list threats.List, address string) bool {
		keys := threats.LookupKeys(threats.Key{Kind: threats.Address, Value: netip.MustParseAddr(address).String()})
		return slices.ContainsFunc(keys, func(k threats.Key) bool { return slices.Contains(list.Keys, k) })
	}
	for address, isPublic := range map[string]bool{
		"10.1.2.3": false, "127.0.0.1": false, "192.168.1.1": false, "100.64.0.1": false, "::1": false, "fd00::1": false, "fe80::1": false,
		"172.16.0.0": false, "172.31.255.255": false, "169.254.0.1": false,
		"172.15.255.255": true, "172.32.0.0": true, "169.253.255.255": true, "169.255.0.0": true, "192.0.2.7": true,
	} {
		if holds(without, address) != isPublic || !holds(with, address) {
			t.Errorf("%s is listed: %t, and on request: %t", address, holds(without, address), holds(with, address))
		}
	}
	if _, err := read(threats.RefusePrivate); err == nil || !strings.HasPrefix(err.Error(), "9 bad lines") {
		t.Error(err)
	}
	if got := skipping(threats.Host, "http://192.168.1.1/login\nhttp://192.0.2.7/\n"); got != "192.0.2.7; 0 skipped" {
		t.Error(got)
	}
}
