package threats_test

import (
	"net/netip"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"trigate/internal/bank/threats"
)

func values(keys []threats.Key) string {
	var all []string
	for _, key := range keys {
		all = append(all, key.Value)
	}
	return strings.Join(all, " ")
}

func TestSpellingsGiveOneKey(t *testing.T) {
	for want, spellings := range map[threats.Key][]string{
		{threats.Address, "192.0.2.7"}: {
			" 192.0.2.7\u00a0", "192.0.2.7/32", "::ffff:192.0.2.7", "192.0.2.7:443", "192[.]0[.]2[.]7", "192.000.002.007", "hxxp://192.0.2.7:81/a-b",
		},
		{threats.Address, "192.0.2.0/24"}: {"192.0.2.9/24", "::ffff:192.0.2.0/120", "192.0.2.0/255.255.255.0", "192.0.2.0 \u2013 192.0.2.255"},
		{threats.Address, "2001:db8::1"}:  {"2001:DB8:0::0001", "[2001:db8::1]:443", "2001:db8::1%eth0"},
		{threats.Host, "evil.example"}: {
			"EVIL.example.", "*.evil.example", ".evil.example", "hxxps[://]evil[.]example/a", "evil.example:8080/x",
			"https://bank.example@evil.example:8443/%zz?u=http://a.example#b", `https://evil.example\@bank.example`, "http://%65vil.example", "ｅｖｉｌ。example",
		},
		{threats.Host, "xn--bcher-kva.example"}: {"BÜCHER.example", "https://bu\u0308cher.example/", "XN--bcher-kva.example"},
		{threats.Host, "a_b-.evil.example"}:     {"a_b-.evil.example"},
		{threats.Host, "192.0.2.7"}:             {"http://192.0.2.7/24"},
		{threats.Device, "ab-12"}:               {"AB-12 "},
		{threats.Account, "100200000000"}:       {"100200000000", "1002 0000-0000", "१००२००००००००"},
	} {
		for _, typed := range spellings {
			if got, err := threats.Parse(want.Kind, typed); got != want {
				t.Errorf("%q: got %v, %v", typed, got, err)
			}
		}
	}
}

func TestParseRefusals(t *testing.T) {
	for kind, refused := range map[threats.Kind][]string{
		threats.Address: {
			"", "0.0.0.0/0", "128.0.0.0/1", "::/0", "2000::/3", "::ffff:0:0/96", "0.0.0.0-255.255.255.255", "192.0.2", "192.0.2.010", "192.0.2.0/33",
			"192.0.2.0/255.0.255.0", "192.0.2.9-192.0.2.1", "192.0.2.1-192.0.2.2", "192.0.2.1-2001:db8::1", "evil.example",
		},
		threats.Host: {
			"", "com", "*.co.in", "*", "https://", "localhost", "a..example", "me@mail.example", "a b.example", "192.0.2", "192.0.2.0/24",
			strings.Repeat("a.", 127) + "example", "b\xfccher.example",
		},
		threats.Device:  {"", "a\x1b", "a\xff", strings.Repeat("a", threats.MaxDevice+1)},
		threats.Account: {"12345", "1.00200E+11", "123/456/789", strings.Repeat("1", 35)},
		"planet":        {"mars"},
	} {
		for _, typed := range refused {
			if key, err := threats.Parse(kind, typed); err == nil || strings.Contains(err.Error(), "\x1b") {
				t.Errorf("%s %q: got %v, %v", kind, typed, key, err)
			}
		}
	}
}

func TestCovering(t *testing.T) {
	for key, want := range map[threats.Key]string{
		{threats.Host, "a.b.evil.co.in"}:   "a.b.evil.co.in b.evil.co.in evil.co.in",
		{threats.Host, "a.evil.github.io"}: "a.evil.github.io evil.github.io",
		{threats.Host, "github.io"}:        "github.io",
		{threats.Host, "192.0.2.7"}:        "192.0.2.7",
		{threats.Address, "236.0.0.0/6"}:   "236.0.0.0/6 232.0.0.0/5 224.0.0.0/4 224.0.0.0/3",
		{threats.Device, "a.b.c"}:          "a.b.c",
	} {
		if got := values(threats.LookupKeys(key)); got != want {
			t.Errorf("%v: got %s", key, got)
		}
	}
}

func TestARangeCoversJustItsAddresses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{4, 16}).Draw(t, "size")
		bytes := rapid.SliceOfN(rapid.Byte(), size, size).Draw(t, "address")
		base, _ := netip.AddrFromSlice(bytes)
		bytes[rapid.IntRange(0, size-1).Draw(t, "byte")] ^= rapid.Byte().Draw(t, "change")
		addr, _ := netip.AddrFromSlice(bytes)
		if base.Is4In6() || addr.Is4In6() {
			t.Skip("read as IPv4")
		}
		prefix := netip.PrefixFrom(base, rapid.IntRange(4, size*8).Draw(t, "bits"))
		listed, listedErr := threats.Parse(threats.Address, prefix.String())
		seen, seenErr := threats.Parse(threats.Address, addr.String())
		if listedErr != nil || seenErr != nil || slices.Contains(threats.LookupKeys(seen), listed) != prefix.Contains(addr) {
			t.Fatal(listed, listedErr, seen, seenErr)
		}
	})
}
