package geoip_test

import (
	"bytes"
	"math"
	"net/netip"
	"os"
	"strings"
	"testing"

	"github.com/maxmind/mmdbwriter/mmdbtype"

	"trigate/internal/bank/geoip"
	"trigate/internal/bank/geoip/geoiptest"
)

var (
	pune    = geoip.Location{Latitude: 18.5, Longitude: 73.75, RadiusKM: 20}
	lima    = geoip.Location{Latitude: -12, Longitude: -77, RadiusKM: 500}
	network = netip.MustParsePrefix("192.0.2.0/24")
	inPune  = netip.MustParseAddr("192.0.2.7")
	places  = map[netip.Prefix]geoip.Location{
		network: pune, netip.MustParsePrefix("192.0.2.128/25"): lima, netip.MustParsePrefix("2001:db8::/32"): lima,
		netip.MustParsePrefix("198.51.100.0/24"): {},
	}
)

func open(t *testing.T, path string) *geoip.File {
	t.Helper()
	file, err := geoip.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestLocateAfterTheFileIsEmptied(t *testing.T) {
	path := geoiptest.Write(t, places)
	file := open(t, path)
	if err := os.Truncate(path, 0); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]geoip.Location{
		"192.0.2.7": pune, "::ffff:192.0.2.7": pune, "192.0.2.200": lima, "2001:db8::1": lima, "203.0.113.1": {}, "198.51.100.1": {}, "": {},
	} {
		addr, _ := netip.ParseAddr(text)
		if got, ok := file.Locate(addr); got != want || ok != (want != geoip.Location{}) {
			t.Errorf("%q: got %v, %v", text, got, ok)
		}
	}
	for _, gone := range []*geoip.File{file, nil} {
		err := gone.Close()
		if _, ok := gone.Locate(inPune); ok || err != nil {
			t.Errorf("after Close: %v, %v", ok, err)
		}
	}
}

func TestOtherLayouts(t *testing.T) {
	for _, record := range []mmdbtype.Map{
		{"location": mmdbtype.Map{"latitude": mmdbtype.Float64(18.5), "longitude": mmdbtype.Float64(73.75)}},
		{"latitude": mmdbtype.Float32(18.5), "longitude": mmdbtype.Float32(73.75)},
		{"latitude": mmdbtype.String("18.5"), "longitude": mmdbtype.String("73.75")},
	} {
		file := open(t, geoiptest.WriteRecords(t, "other", map[netip.Prefix]mmdbtype.Map{network: record}))
		if got, _ := file.Locate(inPune); got != (geoip.Location{Latitude: 18.5, Longitude: 73.75, RadiusKM: 100}) {
			t.Errorf("%v: got %v", record, got)
		}
	}
}

func TestIPinfosLayouts(t *testing.T) {
	for _, record := range []mmdbtype.Map{
		{"latitude": mmdbtype.String("18.5"), "longitude": mmdbtype.String("73.75"), "radius": mmdbtype.String("5000")},
		{"lat": mmdbtype.String("18.5"), "lng": mmdbtype.String("73.75"), "radius": mmdbtype.Uint32(5000)},
	} {
		file := open(t, geoiptest.WriteRecords(t, "ipinfo", map[netip.Prefix]mmdbtype.Map{network: record}))
		if got, _ := file.Locate(inPune); got != (geoip.Location{Latitude: 18.5, Longitude: 73.75, RadiusKM: 5000}) {
			t.Errorf("%v: got %v", record, got)
		}
	}
}

func rewritten(t *testing.T, change func([]byte) []byte) (path string) {
	t.Helper()
	path = geoiptest.Write(t, places)
	content, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, change(content), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRefusals(t *testing.T) {
	country := map[netip.Prefix]mmdbtype.Map{network: {"country": mmdbtype.Map{"iso_code": mmdbtype.String("IN")}}}
	for path, want := range map[string]string{
		geoiptest.WriteRecords(t, "Test-Country", country):          `"Test-Country", and holds no coordinates`,
		rewritten(t, func(b []byte) []byte { return b[:len(b)/2] }): "is damaged",
		rewritten(t, func([]byte) []byte { return nil }):            "is damaged",
		rewritten(t, func(b []byte) []byte {
			copy(b, bytes.Repeat([]byte{0xff}, 64))
			return b
		}): "is damaged",
		t.TempDir():           "must be an .mmdb file",
		t.TempDir() + "/gone": "no such file",
	} {
		if _, err := geoip.Open(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAnyDamagedByteIsRefusedOrGivesAPlaceOnEarth(t *testing.T) {
	path := geoiptest.Write(t, map[netip.Prefix]geoip.Location{network: pune})
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := range content {
		damaged := bytes.Clone(content)
		damaged[i] ^= 0xff
		if err := os.WriteFile(path, damaged, 0o600); err != nil {
			t.Fatal(err)
		}
		file, _ := geoip.Open(path)
		if got, _ := file.Locate(inPune); math.IsNaN(got.Latitude+got.Longitude) || math.Abs(got.Latitude) > 90 || math.Abs(got.Longitude) > 180 {
			t.Errorf("byte %d: got %v", i, got)
		}
	}
}
