package dashboard

import (
	"cmp"
	"math"
	"net/netip"

	"trigate/internal/bank/database"
	"trigate/internal/bank/geoip"
	"trigate/internal/parse/plain"
	"trigate/models/risk"
)

const (
	// atKM and nearKM are how close a position must be to a named place to be at it, and to be near it.
	atKM, nearKM = 1, 30
	maxPlaceName = 40
)

// landmark is a position that has a name.
type landmark struct {
	risk.Position
	name string
}

// gazetteer names positions after the bank's branches, and after the cities that the GeoIP file gives for the addresses on a page.
type gazetteer struct {
	landmarks []landmark
	// named keeps the searches that have been made, as many decisions share a position.
	named map[risk.Position]place
}

// place is a position with the nearest landmark. The landmark is zero if none is near.
type place struct {
	risk.Position
	landmark landmark
}

// IsNamed reports whether the place has more of a name than its coordinates.
func (p place) IsNamed() bool { return p.landmark.name != "" }

// Name returns the name of the landmark that the place is at or near, or else its coordinates.
func (p place) Name() string {
	switch {
	case !p.IsNamed():
		return position(p.Position)
	case shortKM(p.Position, p.landmark.Position) > atKM:
		return "near " + p.landmark.name
	}
	return p.landmark.name
}

// shortKM returns the distance between two positions as on a flat map, which holds only if they are close.
func shortKM(p, q risk.Position) float64 {
	const kmPerDegree = 111.2
	north := q.Latitude - p.Latitude
	if math.Abs(north) > 1 {
		return math.Inf(1)
	}
	return kmPerDegree * math.Hypot(north, math.Remainder(q.Longitude-p.Longitude, 360)*math.Cos(p.Latitude*math.Pi/180))
}

// placeOf names a position after the nearest landmark.
func (g *gazetteer) placeOf(at risk.Position) place {
	if p, known := g.named[at]; known {
		return p
	}
	p, least := place{Position: at}, float64(nearKM)
	for _, l := range g.landmarks {
		if km := shortKM(at, l.Position); km < least {
			p.landmark, least = l, km
		}
	}
	g.named[at] = p
	return p
}

// addCity makes a landmark of the city that an address is in, at the file's own position for it.
// So a phone that reports another position is not named after its carrier's city.
func (g *gazetteer) addCity(file *geoip.File, address string) {
	addr, err := netip.ParseAddr(address)
	if err != nil {
		return
	}
	at, found := file.Locate(addr)
	name := []rune(plain.Line(file.City(addr)))
	if found && len(name) > 0 {
		g.landmarks = append(g.landmarks, landmark{risk.Position{Latitude: at.Latitude, Longitude: at.Longitude}, string(name[:min(len(name), maxPlaceName)])})
	}
}

// gazetteerFor returns a gazetteer for the assessments' positions, and for those where their customers were last seen.
func (r *request) gazetteerFor(assessments ...database.Assessment) (*gazetteer, error) {
	kiosks, err := r.db.Kiosks()
	if err != nil {
		return nil, err
	}
	g := &gazetteer{named: map[risk.Position]place{}}
	for _, k := range kiosks {
		if k.Position != nil && !k.Moves {
			g.landmarks = append(g.landmarks, landmark{*k.Position, cmp.Or(k.Branch, k.Name)})
		}
	}
	file := r.bank.Fraud.GeoIP
	if file == nil {
		return g, nil
	}
	for _, a := range assessments {
		g.addCity(file, a.Address)
	}
	for _, a := range assessments {
		if a.Expected == nil || g.placeOf(*a.Expected).IsNamed() {
			continue
		}
		address, err := r.db.AddressSeenAt(a.Customer, a.At, *a.Expected)
		if err != nil {
			return nil, err
		}
		g.addCity(file, address)
		delete(g.named, *a.Expected)
	}
	return g, nil
}
