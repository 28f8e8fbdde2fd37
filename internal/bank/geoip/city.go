package geoip

import (
	"cmp"
	"net/netip"
)

// cityRecord is the names in one entry. MaxMind nests them, and the flat layouts have plain text.
type cityRecord struct {
	City        any `maxminddb:"city"`
	Country     any `maxminddb:"country"`
	CountryCode any `maxminddb:"country_code"`
}

// City returns the English name of addr's city, with its country's code if the file has one, as in "Pune, IN".
// It returns "" if the file names no city. The text is the file's own, and is not checked.
func (f *File) City(addr netip.Addr) string {
	if f == nil || !addr.IsValid() {
		return ""
	}
	var r cityRecord
	if reader := f.reader.Load(); reader == nil || reader.Lookup(addr.Unmap()).Decode(&r) != nil {
		return ""
	}
	city, country := textAt(r.City, "names", "en"), cmp.Or(textAt(r.CountryCode), textAt(r.Country, "iso_code"))
	if city == "" || country == "" {
		return city
	}
	return city + ", " + country
}

// textAt returns a decoded value if it is text, and otherwise the text under a path of keys in it, or "".
func textAt(value any, path ...string) string {
	if nested, isMap := value.(map[string]any); isMap && len(path) > 0 {
		return textAt(nested[path[0]], path[1:]...)
	}
	text, _ := value.(string)
	return text
}
