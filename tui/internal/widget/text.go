package widget

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"trigate/internal/parse/plain"
)

// Width returns the most cells that a terminal may give a line. Terminals disagree on Indian scripts:
// some give a syllable one cell, and others each of its letters and vowel signs. Allowing for the
// wider leaves gaps on the first kind, where allowing for the narrower would lose words on the second.
// Only mlterm, in which the packaged kiosk runs, is measured as it really draws.
func Width(line string) (cells int) {
	if !strings.ContainsFunc(line, indian) {
		return ansi.StringWidth(line)
	}
	if inMlterm {
		return mltermWidth(ansi.Strip(line))
	}
	for _, r := range ansi.Strip(line) {
		if !unicode.In(r, unicode.Mn, unicode.Cf) {
			cells += max(1, ansi.StringWidth(string(r)))
		}
	}
	return cells
}

// indian reports whether r is in the Unicode blocks from Devanagari to Sinhala.
func indian(r rune) bool { return r >= 0x0900 && r <= 0x0DFF }

// Cut shortens a line to width cells, marking the cut.
func Cut(line string, width int) string {
	cut := line
	for most := max(width, 0); Width(cut) > max(width, 0); most-- {
		cut = ansi.Truncate(line, most, "…")
	}
	return cut
}

// Fit cuts or pads a line to exactly width cells.
func Fit(line string, width int) string {
	cells := Width(line) // slow for a line of a picture, so it is measured once if it fits
	if cells > width {
		line = Cut(line, width)
		cells = Width(line)
	}
	return line + strings.Repeat(" ", max(0, width-cells))
}

// Spread puts left and right at the two ends of a line. The left gives way.
func Spread(left, right string, width int) string {
	right = Cut(right, width)
	return Fit(Cut(left, width-Width(right)-1), width-Width(right)) + right
}

// Wrap breaks text into lines of at most width cells.
func Wrap(text string, width int) []string {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		parts := []string{line}
		for most := width; most > 0 && slices.ContainsFunc(parts, func(part string) bool { return Width(part) > width }); most-- {
			// Unlike ansi.Wrap, Lip Gloss carries styles over a break.
			parts = strings.Split(lipgloss.NewStyle().Width(most).Render(line), "\n")
			for i := range parts {
				parts[i] = strings.TrimRight(parts[i], " ")
			}
		}
		lines = append(lines, parts...)
	}
	return lines
}

// Beside joins two blocks, line by line. Each block's lines must be of one width.
func Beside(left, right []string) []string {
	height := max(len(left), len(right))
	lines := Pad(left, Size{blockWidth(left), height})
	for i, line := range Pad(right, Size{blockWidth(right), height}) {
		lines[i] += line
	}
	return lines
}

func blockWidth(block []string) int {
	if len(block) == 0 {
		return 0
	}
	return Width(block[0])
}

// Fact is one labelled line of a statement.
type Fact struct{ Label, Value string }

// Facts lines the values up behind their labels, wrapping long ones.
func Facts(width int, facts ...Fact) string {
	labels := 0
	for _, fact := range facts {
		labels = max(labels, Width(fact.Label)+3)
	}
	var lines []string
	for _, fact := range facts {
		label := fact.Label
		for _, line := range Wrap(fact.Value, width-labels) {
			lines = append(lines, Muted.Render(Fit(label, labels))+line)
			label = ""
		}
	}
	return strings.Join(lines, "\n")
}

// Meter draws a share between 0 and 1 as a bar.
func Meter(share float64, width int, style lipgloss.Style) string {
	full := min(max(int(share*float64(width)+0.5), 0), width)
	return style.Render(strings.Repeat("█", full)) + Muted.Render(strings.Repeat("░", width-full))
}

// Button marks a page's one action.
func Button(label string) string { return banner.Bold(true).Render(" ► " + label + "  ") }

// Prompt draws an instruction beside a picture, large enough to catch the corner of an eye.
func Prompt(text string) string {
	lines := slices.Concat([]string{""}, Wrap(text, besidePicture), []string{""})
	for i, line := range lines {
		lines[i] = banner.Bold(true).Render(centre(line, besidePicture))
	}
	return strings.Join(lines, "\n")
}

// Spaced sets digits apart, to be read from a step away.
func Spaced(digits string) string { return strings.Join(strings.Split(plain.Line(digits), ""), "   ") }

// Sentence gives an error's text a capital and a full stop.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:] + "."
}
