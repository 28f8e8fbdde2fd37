package widget

import (
	"fmt"
	"slices"
	"strings"

	"trigate/internal/kiosk/language"
)

// Smallest is the least room in which every page fits.
var Smallest = Size{Width: 64, Height: 18}

const (
	columnWidth = 68
	// besidePicture is the width of the text to the right of a picture.
	besidePicture = 36
	gap           = 3
	titleHeight   = 1
	chromeHeight  = 4
	noticeHeight  = 2
	usualHeight   = 16
)

// Key is a hint: a key and what it does.
type Key struct{ Name, Does string }

// Page is what one screen shows.
type Page struct {
	// Step is an index into Frame.Steps, or NoStep.
	Step  int
	Title string
	// Body is wrapped to the page's width. Its empty lines are the first to go
	// when room is short.
	Body []string
	// Picture, if set, is drawn left of the body, at most as large as asked.
	Picture func(Size) []string
	// Filming says that the picture is the camera's.
	Filming bool
	Keys    []Key
	Typing  Typing
	// Focus is the field that takes the keys, if a sign typed there can be text. TakesPoint says that it can begin with a point.
	Focus      *Field
	TakesPoint bool

	// Spoken follows the title when the page is read aloud. Cue is the field, choice or prompt of
	// the moment, and Hint is advice that can wait. None may hold what the customer has typed.
	Spoken    []string
	Cue, Hint string
}

// Typing says which keys a page takes as text.
type Typing int

// The kinds of typing. A page that takes digits is at Nothing until the first is typed.
const (
	Nothing Typing = iota
	Digits
	Text
)

// NoStep hides the step indicator.
const NoStep = -1

// Frame is what surrounds a page. Its text must be safe to print.
type Frame struct {
	Brand, Who string
	// Corner is the keys that work on every page. Their text is shown as it is.
	Corner []Key
	// Steps with no name are left out.
	Steps []string
	Motto string
	// Notice is the latest message, shown under the body.
	Notice string
	// Language is for the frame's own text.
	Language language.Catalogue
}

// Room returns the space that a page's body has in a terminal.
func Room(terminal Size) Size {
	return Size{min(terminal.Width-4, columnWidth), terminal.Height - chromeHeight - titleHeight - noticeHeight}
}

// pictureRoom returns the least space that a picture gets beside a page with that Room. In a wide terminal it gets more.
func pictureRoom(room Size) Size {
	return Size{room.Width + 4 - besidePicture - gap, room.Height + titleHeight + noticeHeight}
}

// Render fills the terminal exactly, so that nothing of an earlier page stays.
func (f Frame) Render(page Page, terminal Size) string {
	if terminal.Width < Smallest.Width || terminal.Height < Smallest.Height {
		text := f.Language.Say("This window is too small. Please make it at least {1} by {2}.", fmt.Sprint(Smallest.Width), fmt.Sprint(Smallest.Height))
		return strings.Join(Pad(Wrap(text, terminal.Width), terminal), "\n")
	}
	width := terminal.Width
	middle := Size{width, terminal.Height - chromeHeight}
	lines := []string{
		banner.Bold(true).Render(f.topLine(width)),
		centre(f.steps(page.Step), width),
	}
	if page.Picture == nil {
		lines = append(lines, place(f.column(page, Size{Room(terminal).Width, middle.Height}), usualHeight, middle)...)
	} else {
		block := f.illustrated(page, middle)
		lines = append(lines, place(block, max(len(block), usualHeight), middle)...)
	}
	lines = append(lines, centre(Caution.Render(f.Language.Say(f.Motto)), width), hints(page.Keys, width))
	if inMlterm {
		lines = tieToNeighbours(lines)
	}
	return strings.Join(lines, "\n")
}

// topLine has the brand, the keys that work everywhere, and who is signed in. The brand gives way first.
func (f Frame) topLine(width int) string {
	var right strings.Builder
	for _, key := range f.Corner {
		right.WriteString(key.Name + " " + key.Does + "   ")
	}
	if f.Who == "" {
		return Spread("  "+f.Brand, right.String(), width)
	}
	right.WriteString(Cut(f.Who, (width-Width(right.String()))/2))
	return Spread("  "+f.Brand, right.String()+"  ", width)
}

// Pad cuts or pads lines to exactly the size.
func Pad(lines []string, size Size) []string {
	padded := make([]string, max(size.Height, 0))
	copy(padded, lines)
	for i := range padded {
		padded[i] = Fit(padded[i], size.Width)
	}
	return padded
}

func centre(line string, width int) string {
	return Fit(strings.Repeat(" ", max(0, width-Width(line))/2)+line, width)
}

// place centres a block as if it were of the given height, so that text does
// not jump when a notice appears.
func place(block []string, height int, area Size) []string {
	top := max(0, min((area.Height-height+1)/2, area.Height-len(block)))
	lines := make([]string, top, area.Height)
	for _, line := range block {
		lines = append(lines, centre(line, area.Width))
	}
	return Pad(lines, area)
}

// column lays out a page's title, body and notice. It drops empty lines, from the bottom up, until they fit.
func (f Frame) column(page Page, room Size) []string {
	lines := Wrap(Accent.Bold(true).Render(f.Language.Say(page.Title)), room.Width)
	for _, block := range slices.Concat([]string{""}, page.Body, []string{""}) {
		lines = append(lines, Wrap(block, room.Width)...)
	}
	// The notice's lines are kept even when empty, for the same reason as in place.
	notice := Wrap(f.Notice, room.Width)
	height := room.Height - max(noticeHeight, len(notice))
	for i := len(lines) - 1; i >= 0 && len(lines) > height; i-- {
		if lines[i] == "" {
			lines = slices.Delete(lines, i, i+1)
		}
	}
	lines = append(lines[:max(0, min(len(lines), height))], notice...)
	return Pad(lines, Size{room.Width, min(len(lines), room.Height)})
}

// illustrated lays out a page's picture, with its column to the right.
func (f Frame) illustrated(page Page, area Size) []string {
	const tallest = 36
	picture := page.Picture(Size{area.Width - besidePicture - gap, min(area.Height, tallest)})
	text := f.column(page, Size{besidePicture, area.Height})
	top := max(0, min(len(picture)/8, area.Height-len(text)))
	gapped := Beside(picture, []string{strings.Repeat(" ", gap)})
	lowered := append(make([]string, top), text...)
	return Beside(gapped, Pad(lowered, Size{besidePicture, len(lowered)}))
}

// steps draws the step indicator.
func (f Frame) steps(current int) string {
	if current == NoStep {
		return ""
	}
	var marks []string
	for i, name := range f.Steps {
		name = f.Language.Say(name)
		switch {
		case name == "":
		case i < current:
			marks = append(marks, Good.Render("✓ "+name))
		case i == current:
			marks = append(marks, Accent.Bold(true).Render("● "+name))
		default:
			marks = append(marks, Muted.Render("○ "+name))
		}
	}
	return strings.Join(marks, Muted.Render(" ─ "))
}

// hints draws the bar of key hints, without any that do not fit.
func hints(keys []Key, width int) string {
	var line strings.Builder
	for _, key := range keys {
		hint := banner.Bold(true).Render("  "+key.Name) + banner.Render(" "+key.Does+" ")
		if Width(line.String()+hint) <= width {
			line.WriteString(hint)
		}
	}
	return line.String() + banner.Render(strings.Repeat(" ", width-Width(line.String())))
}
