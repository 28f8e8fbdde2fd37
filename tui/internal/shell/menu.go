package shell

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/tui/internal/widget"
)

// Menu is a screen that ends in a menu.
type Menu struct {
	// Above returns the rest of the page: all but the menu and its keys.
	Above   func(room widget.Size) widget.Page
	Choices []widget.Choice
	// List, if set, gives the Choices afresh for each drawing. It is for labels that the caller translates.
	List func() []widget.Choice
	// Back, if set, is what Esc does.
	Back    func()
	BackKey widget.Key
	// Personal, if set, words a verbatim label for speech.
	Personal func(string) string

	shell *Shell
	menu  widget.Menu
}

// Embed readies a menu that another screen draws and passes keys to.
func (s *Shell) Embed(menu *Menu) *Menu {
	menu.shell = s
	if menu.List != nil {
		menu.Choices = menu.List()
	}
	return menu
}

// Key implements Screen.
func (s *Menu) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyEsc && s.Back != nil {
		s.Back()
		return
	}
	s.menu.Key(key, s.Choices)
}

// Page implements Screen.
func (s *Menu) Page(room widget.Size) widget.Page {
	if s.List != nil {
		s.Choices = s.List()
	}
	page := s.Above(room)
	for _, block := range page.Body {
		if block != "" {
			room.Height -= len(widget.Wrap(block, room.Width))
		}
	}
	if s.shell.Aloud() {
		s.readOut(&page)
	} else {
		page.Body = append(page.Body, s.menu.View(s.Choices, room, s.shell.shownIn))
	}
	page.Keys = widget.MenuKeys()
	if s.Back != nil {
		page.Keys = append(page.Keys, s.BackKey)
	}
	return page
}

// readOut adds the visible choices to what is spoken.
func (s *Menu) readOut(page *widget.Page) {
	first, last, current := s.menu.Shown(len(s.Choices))
	for i := first; i < last; i++ {
		label := s.Choices[i].Words(s.shell.Language())
		if detail := s.Choices[i].Detail; detail != nil {
			label += ", " + detail()
		}
		if s.Choices[i].Verbatim && s.Personal != nil {
			label = s.Personal(label)
		}
		page.Spoken = append(page.Spoken, s.shell.Say("Press {1}: {2}", fmt.Sprint(i-first+1), label))
		if i == current && i > first {
			page.Cue = label
		}
	}
	if last-first < len(s.Choices) {
		page.Spoken = append(page.Spoken, s.shell.Say("Press {1}: {2}", "0", s.shell.Say("More")))
	}
}
