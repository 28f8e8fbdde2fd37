package geoip

import (
	"math"
	"strconv"
)

// defaultRadiusKM is the accuracy radius for a record that has none. An IP address
// never gives an exact position.
const defaultRadiusKM = 100

// Location is a circle that an address is probably in. Angles are in degrees.
type Location struct {
	Latitude, Longitude, RadiusKM float64
}

// record is one entry of the database. It covers MaxMind's nested layout and the
// flat layout of some other publishers, who may write numbers as text.
type record struct {
	Location struct {
		Latitude  any `maxminddb:"latitude"`
		Longitude any `maxminddb:"longitude"`
		Radius    any `maxminddb:"accuracy_radius"`
	} `maxminddb:"location"`
	Latitude  any `maxminddb:"latitude"`
	Longitude any `maxminddb:"longitude"`
	// IPinfo's files have these, of which the radius is in kilometres too.
	Lat    any `maxminddb:"lat"`
	Lng    any `maxminddb:"lng"`
	Radius any `maxminddb:"radius"`
}

func (r record) location() (Location, bool) {
	var l Location
	switch {
	case r.Location.Latitude != nil:
		l = Location{toFloat(r.Location.Latitude), toFloat(r.Location.Longitude), toFloat(r.Location.Radius)}
	case r.Latitude != nil:
		l = Location{toFloat(r.Latitude), toFloat(r.Longitude), toFloat(r.Radius)}
	default:
		l = Location{toFloat(r.Lat), toFloat(r.Lng), toFloat(r.Radius)}
	}
	if math.IsNaN(l.RadiusKM) || math.IsInf(l.RadiusKM, 0) || l.RadiusKM < 0 {
		l.RadiusKM = defaultRadiusKM
	}
	// Some files write 0, 0 for "unknown".
	if math.Abs(l.Latitude) <= 90 && math.Abs(l.Longitude) <= 180 && (l.Latitude != 0 || l.Longitude != 0) {
		return l, true
	}
	return Location{}, false
}

// toFloat converts a decoded value to a float64. It returns NaN if the value is not a number.
func toFloat(value any) float64 {
	switch value := value.(type) {
	case float64:
		return value
	case float32:
		return float64(value)
	case uint64:
		return float64(value)
	case int32:
		return float64(value)
	case string:
		if parsed, err := strconv.ParseFloat(value, 64); err == nil {
			return parsed
		}
	}
	return math.NaN()
}
