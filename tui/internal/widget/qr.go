package widget

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/skip2/go-qrcode"
)

// The standard asks for a margin of four modules. Phones manage with two.
const fullMargin, minMargin = 4, 2

// paper is the style of a QR code. The light modules are the ones drawn, so that a dark terminal with no colour
// still shows the code the right way round.
var paper = lipgloss.NewStyle().Foreground(lipgloss.Color("#ffffff")).Background(lipgloss.Color("#000000"))

// QR is a QR code, ready to draw. The zero one is none.
type QR struct{ dark [][]bool }

// NewQR encodes the text. It returns the zero QR if the text is empty or too long.
func NewQR(text string) QR {
	code, err := qrcode.New(text, qrcode.Low) // a screen has no dirt to correct for
	if err != nil {
		return QR{}
	}
	code.DisableBorder = true
	return QR{code.Bitmap()}
}

func (q QR) margin(room Size) int {
	return min(fullMargin, (min(room.Width, 2*room.Height)-len(q.dark))/2)
}

// Fits reports whether it can be drawn beside a page that has this Room.
func (q QR) Fits(room Size) bool { return q.dark != nil && q.margin(pictureRoom(room)) >= minMargin }

// Picture draws two modules to a cell, one above the other.
func (q QR) Picture(room Size) []string {
	margin := max(q.margin(room), 0)
	side := len(q.dark) + 2*margin
	light := func(x, y int) int {
		x, y = x-margin, y-margin
		if x >= 0 && y >= 0 && x < len(q.dark) && y < len(q.dark) && q.dark[y][x] {
			return 0
		}
		return 1
	}
	blocks := []string{" ", "▀", "▄", "█"}
	var lines []string
	for y := 0; y < side; y += 2 {
		var line strings.Builder
		for x := range side {
			line.WriteString(blocks[light(x, y)+2*light(x, y+1)])
		}
		lines = append(lines, paper.Render(line.String()))
	}
	return lines
}
