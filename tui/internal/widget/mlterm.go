package widget

import (
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/charmbracelet/x/ansi"
)

// inMlterm says that the terminal is mlterm, which draws Devanagari in proportion and not in cells.
var inMlterm = os.Getenv("MLTERM") != ""

// A width here is in tenths of a cell.
const (
	oneCell = 10
	// stem is the upright stroke, which a consonant loses in a conjunct.
	stem = 4
)

// advances holds the widths of Noto Sans Devanagari, at the scale that packaging/x11/session gives it.
var advances = func() map[rune]int {
	table := map[rune]int{}
	for width, letters := range map[int]string{
		4: "ःािीॉॊोौ", 6: "रऱ।॰", 7: "इईऽ", 8: "उऍऎएऐगटढदनऩवह०१२३४५६७८९", 9: "घठडतधपबमयष॥",
		10: "ङचथलशस", 11: "अऊकछजझञणभळ", 12: "खफ", 13: "ऋ", 14: "ॐ", 15: "आऑऒओऔ",
	} {
		for _, letter := range letters {
			table[letter] = width
		}
	}
	return table
}()

// mltermWidth returns the cells that a line with no styles takes in mlterm. That is the room in which it is drawn,
// rounded up, unless mlterm needs more cells to store it: one for each character that is not a mark.
func mltermWidth(line string) int {
	var drawn, stored int
	var beforeLast, last rune
	for _, r := range line {
		cells := max(1, ansi.StringWidth(string(r)))
		if !unicode.In(r, unicode.M, unicode.Cf) {
			stored += cells
		}
		advance, known := advances[r]
		switch {
		case known && last == '्':
			drawn += advance - savedByJoining(beforeLast, r)
		case known:
			drawn += advance
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			drawn += cells * oneCell
		}
		beforeLast, last = last, r
	}
	return max(stored, (drawn+oneCell-1)/oneCell)
}

// savedByJoining returns how much narrower a conjunct is than its two consonants.
func savedByJoining(first, second rune) int {
	switch {
	case first == 'र' || second == 'र': // it becomes a mark above or below the other
		return advances['र']
	case strings.ContainsRune("ङछटठडढदह", first): // these have no stem
		return 0
	default:
		return stem
	}
}

// tieToNeighbours changes the colour of each empty line's spaces when a line next to it changes, so that it is drawn
// again. In mlterm, blocks and vowel signs spill a pixel into the next line, which would otherwise stay on the screen.
func tieToNeighbours(lines []string) []string {
	tied := slices.Clone(lines)
	for i := 1; i < len(lines)-1; i++ {
		if strings.TrimSpace(lines[i]) == "" {
			ink := crc32.ChecksumIEEE([]byte(lines[i-1]+lines[i+1])) % 256
			tied[i] = fmt.Sprintf("\x1b[38;5;%dm%s\x1b[m", ink, lines[i])
		}
	}
	return tied
}
