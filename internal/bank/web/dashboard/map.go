package dashboard

import (
	_ "embed"
	"fmt"
	"slices"

	"trigate/internal/bank/database"
	"trigate/models/risk"
)

// coast is an SVG path in twentieths of a degree, east and south from 0°N 0°E.
// It is simplified by outline.go from Natural Earth's 1:50m land, which is in the public domain.
//
//go:embed static/coast.txt
var coast string

const (
	coastUnits = 20
	maxMapped  = 200
	// aspect is the map's width over its height, as in the style sheet.
	aspect = 2.0
)

// view is a part of the world, in degrees.
type view struct{ west, north, width float64 }

var wholeWorld = view{-180, 90, 360}

// fit returns a view that holds every position with a margin. It is never so close that the coast looks coarse.
func fit(positions []risk.Position) view {
	const margin, narrowest = 1.25, 50
	west, east, south, north := 180.0, -180.0, 90.0, -90.0
	for _, p := range positions {
		west, east, south, north = min(west, p.Longitude), max(east, p.Longitude), min(south, p.Latitude), max(north, p.Latitude)
	}
	width := max(narrowest, margin*(east-west), margin*aspect*(north-south))
	if len(positions) == 0 || width >= wholeWorld.width {
		return wholeWorld
	}
	return view{(west + east - width) / 2, (south + north + width/aspect) / 2, width}
}

// Box is the view in the units of coast.
func (v view) Box() string {
	return fmt.Sprintf("%.0f %.0f %.0f %.0f", v.west*coastUnits, -v.north*coastUnits, v.width*coastUnits, v.width/aspect*coastUnits)
}

// spot is in per cent of the map's width and height.
type spot struct{ X, Y float64 }

func (v view) place(p risk.Position) spot {
	return spot{hundredths(100 * (p.Longitude - v.west) / v.width), hundredths(100 * (v.north - p.Latitude) * aspect / v.width)}
}

type journey struct {
	database.Assessment
	From, To spot
	Place    place
}

func (r *request) mismatches() error {
	s, err := r.span()
	if err != nil {
		return err
	}
	found, err := r.db.Mismatches(s.From, maxMapped)
	if err != nil {
		return err
	}
	var positions []risk.Position
	for _, a := range found {
		positions = append(positions, *a.Position, *a.Expected)
	}
	shown, world := fit(positions), r.Form.Get("view") == "world"
	if world {
		shown = wholeWorld
	}
	g, err := r.gazetteerFor(found...)
	if err != nil {
		return err
	}
	latest, err := r.describe(found[:min(len(found), pageSize)])
	if err != nil {
		return err
	}
	for i := range latest {
		latest[i].namePlaces(g)
	}
	var places []place
	for _, p := range positions {
		places = append(places, g.placeOf(p))
	}
	var journeys []journey
	for _, a := range slices.Backward(found) {
		journeys = append(journeys, journey{a, shown.place(*a.Expected), shown.place(*a.Position), g.placeOf(*a.Position)})
	}
	// The worst is drawn last, and so on top.
	slices.SortStableFunc(journeys, func(a, b journey) int { return a.Score - b.Score })
	return r.show("map", "Location mismatches", struct {
		Span                     span
		Views                    []link
		Box                      string
		Coast                    string
		Journeys                 []journey
		WideLabels, NarrowLabels []mapLabel
		Decisions                []shownDecision
		Full                     bool
	}{s, []link{{"Fit", r.hereWith("view", ""), !world}, {"World", r.hereWith("view", "world"), world}},
		shown.Box(), coast, journeys, shown.labelsFor(places, wideMap), shown.labelsFor(places, narrowMap), latest, len(found) == maxMapped})
}
