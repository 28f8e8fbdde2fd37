package dashboard

import (
	"image"
	"slices"
	"unicode/utf8"
)

// The least widths of the map in pixels, on a desktop and on a phone. The style sheet shows one set of labels or the other.
const wideMap, narrowMap = 850, 330

// mapLabel is a name beside a spot. Shift is in pixels, and Anchor is an SVG text-anchor.
type mapLabel struct {
	spot
	Text, Anchor string
	Shift        image.Point
}

// labelsFor names the places on a map of that width in pixels. The first have the first choice of room, and one
// that finds none is left out. No name covers a dot, which it would seem to name.
func (v view) labelsFor(places []place, width float64) (labels []mapLabel) {
	const letter, line, gap, dot = 7, 14, 11, 3 // in pixels
	whole := image.Rect(0, 0, int(width), int(width/aspect))
	pixel := func(at spot) image.Point { return image.Pt(int(at.X*width/100), int(at.Y*width/aspect/100)) }
	var taken []image.Rectangle
	for _, p := range places {
		taken = append(taken, image.Rect(-dot, -dot, dot, dot).Add(pixel(v.place(p.Position))))
	}
	done := map[string]bool{"": true}
	for _, p := range places {
		name := p.landmark.name
		if done[name] {
			continue
		}
		done[name] = true
		at, length := v.place(p.Position), letter*utf8.RuneCountInString(name)
		for _, side := range []struct {
			anchor string
			shift  image.Point
			left   int
		}{
			{"start", image.Pt(gap, 0), 0}, {"end", image.Pt(-gap, 0), -length},
			{"middle", image.Pt(0, line+2), -length / 2}, {"middle", image.Pt(0, -line-2), -length / 2},
		} {
			box := image.Rect(side.left, -line/2, side.left+length, line/2).Add(pixel(at)).Add(side.shift)
			if box.In(whole) && !slices.ContainsFunc(taken, box.Overlaps) {
				taken, labels = append(taken, box), append(labels, mapLabel{at, name, side.anchor, side.shift})
				break
			}
		}
	}
	return labels
}
