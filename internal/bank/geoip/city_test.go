package geoip_test

import (
	"net/netip"
	"testing"

	"github.com/maxmind/mmdbwriter/mmdbtype"

	"trigate/internal/bank/geoip"
	"trigate/internal/bank/geoip/geoiptest"
)

func TestCitiesAreNamedInEachLayout(t *testing.T) {
	location := mmdbtype.Map{"latitude": mmdbtype.Float64(18.5), "longitude": mmdbtype.Float64(73.75)}
	nested := mmdbtype.Map{"names": mmdbtype.Map{"en": mmdbtype.String("Pune"), "ru": mmdbtype.String("Пуна")}}
	india := mmdbtype.Map{"iso_code": mmdbtype.String("IN")}
	layouts := []struct {
		record mmdbtype.Map
		want   string
	}{
		{mmdbtype.Map{"location": location, "city": nested, "country": india}, "Pune, IN"},
		{mmdbtype.Map{"city": mmdbtype.String("Lima"), "country": mmdbtype.String("PE")}, "Lima, PE"},
		{mmdbtype.Map{"city": mmdbtype.String("Oslo"), "country": mmdbtype.String("Norway"), "country_code": mmdbtype.String("NO")}, "Oslo, NO"},
		{mmdbtype.Map{"city": mmdbtype.String("Kochi")}, "Kochi"},
		{mmdbtype.Map{"location": location, "country": india}, ""},
		{mmdbtype.Map{"city": mmdbtype.Uint16(7)}, ""},
	}
	address := func(i int) netip.Addr { return netip.AddrFrom4([4]byte{203, 0, 113, byte(i)}) }
	records := map[netip.Prefix]mmdbtype.Map{}
	for i, layout := range layouts {
		records[netip.PrefixFrom(address(i), 32)] = layout.record
	}
	file, err := geoip.Open(geoiptest.WriteRecords(t, "Test-City", records))
	if err != nil {
		t.Fatal(err)
	}
	for i, layout := range layouts {
		if got := file.City(address(i)); got != layout.want {
			t.Errorf("layout %d gave %q, not %q", i, got, layout.want)
		}
	}
}
