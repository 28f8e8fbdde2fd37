// Package widget draws the parts that every screen shares. It keeps no state of
// a session and does no I/O.
package widget

import "github.com/charmbracelet/lipgloss"

// Styles of text. Whatever a colour says, a word or a sign says too.
var (
	Strong  = lipgloss.NewStyle().Bold(true)
	Muted   lipgloss.Style
	Accent  lipgloss.Style
	Good    lipgloss.Style
	Caution lipgloss.Style
	Bad     lipgloss.Style
	banner  lipgloss.Style
)

func init() { SetContrast(false) }

// SetContrast switches the styles between colour and high contrast. Call it only on the drawing loop.
// High contrast is the terminal's own two colours, which are the furthest apart that it has.
func SetContrast(high bool) {
	if high {
		Muted, Accent, Good, Caution, Bad = Strong, Strong, Strong, Strong, Strong
		banner = Strong.Reverse(true)
		return
	}
	Muted = shade(colour("#5f6773", "8"), colour("#9aa4b2", "7"))
	Accent = shade(colour("#005faf", "4"), colour("#5fafff", "14"))
	Good = shade(colour("#00753a", "2"), colour("#5fd787", "10"))
	Caution = shade(colour("#8a5a00", "5"), colour("#ffd75f", "11"))
	Bad = shade(colour("#c00000", "1"), colour("#ff8787", "9"))
	banner = lipgloss.NewStyle().Foreground(colour("#ffffff", "15")).Background(colour("#005f87", "4"))
}

// colour pairs a colour with its stand-in among a console's 16, where the nearest one is often too dark.
func colour(hex, console string) lipgloss.CompleteColor {
	return lipgloss.CompleteColor{TrueColor: hex, ANSI256: hex, ANSI: console}
}

// shade is a style with one colour for a light background and another for a dark one.
func shade(light, dark lipgloss.CompleteColor) lipgloss.Style {
	return lipgloss.NewStyle().Foreground(lipgloss.CompleteAdaptiveColor{Light: light, Dark: dark})
}

// Size is an area of the terminal, in cells.
type Size struct{ Width, Height int }
