package widget

import "testing"

func TestMltermsWidthIsWhatItDrawsOrStores(t *testing.T) {
	// The drawn widths are HarfBuzz's for Noto Sans Devanagari, in cells.
	for text, want := range map[string]int{
		"आगे":          3, // drawn 2.4, stored 2
		"लाभार्थी":     5, // drawn 4.2, stored 4
		"कियोस्क":      5, // drawn 4.5, stored 4
		"स्क्रीन":      4, // drawn 3.0, stored 4
		"Rs 500 भेजें": 10,
	} {
		if got := mltermWidth(text); got != want {
			t.Errorf("%s takes %d cells, want %d", text, got, want)
		}
	}
}

func TestALineThatIsPutTogetherForMltermIsNeverCut(t *testing.T) {
	defer func(was bool) { inMlterm = was }(inMlterm)
	inMlterm = true
	for width := 24; width <= 40; width++ {
		line := Spread("आगे बढ़ें", Muted.Render("नया लाभार्थी"), width)
		if cells := Width(line); cells > width || cells < width-1 {
			t.Errorf("%q takes %d cells of %d", line, cells, width)
		}
	}
}

func TestAnEmptyLineIsDrawnAgainWhenItsNeighbourChanges(t *testing.T) {
	before, after := tieToNeighbours([]string{"a", "  ", "██"}), tieToNeighbours([]string{"a", "  ", "  "})
	if before[1] == after[1] || Width(before[1]) != 2 {
		t.Errorf("the line is %q, and then %q", before[1], after[1])
	}
}
