package operator

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// The console is made of two kinds of screen: menus and forms.

const timeLayout = "2 Jan 15:04"

var backKey = widget.Key{Name: "Esc", Does: "Back"}

// heading is what a screen shows above its menu or form. Its text must be safe to print.
type heading struct {
	title string
	// step is a place on the step indicator, which shows only during an enrolment.
	step  step
	facts []widget.Fact
	text  []string
}

func (h heading) page(room widget.Size) widget.Page {
	page := widget.Page{Step: int(h.step), Title: h.title}
	if len(h.facts) > 0 {
		page.Body = []string{widget.Facts(room.Width, h.facts...), ""}
	}
	for _, paragraph := range h.text {
		page.Body = append(page.Body, paragraph, "")
	}
	return page
}

// pageAbove is page for a screen that needs some lines below its heading. It cuts the longest facts until they are free.
func (h heading) pageAbove(lines int, room widget.Size) widget.Page {
	const shortestFact = 40
	h.facts = slices.Clone(h.facts)
	for longest := room.Width * room.Height; longest >= shortestFact && h.height(room)+lines > room.Height; longest -= max(1, longest/16) {
		for i, fact := range h.facts {
			h.facts[i].Value = widget.Cut(fact.Value, longest)
		}
	}
	return h.page(room)
}

// height counts the heading's lines, apart from its title and the empty ones, which give way by themselves.
func (h heading) height(room widget.Size) (lines int) {
	for _, block := range h.page(room).Body {
		if block != "" {
			lines += len(widget.Wrap(block, room.Width))
		}
	}
	return lines
}

func (c *Console) showMenu(h heading, back func(), choices ...widget.Choice) {
	const alwaysShown = 4 // a longer menu can turn its page
	above := func(room widget.Size) widget.Page { return h.pageAbove(min(len(choices), alwaysShown), room) }
	c.Show(&shell.Menu{Above: above, Choices: choices, Back: back, BackKey: backKey})
}

// showQueue lists what waits for a decision, or says that nothing does.
func (c *Console) showQueue(title, ifEmpty string, choices []widget.Choice) {
	h := heading{title: title}
	if len(choices) == 0 {
		h.text = []string{ifEmpty}
		choices = []widget.Choice{{Label: "Back", Pick: c.showHome}}
	}
	c.showMenu(h, c.showHome, choices...)
}

// confirm asks before an action. The way back comes first, so that a stray Enter changes nothing.
func (c *Console) confirm(h heading, back func(), label string, action func()) {
	c.showMenu(h, back, widget.Choice{Label: "No, go back", Pick: back}, widget.Choice{Label: label, Pick: action})
}

// formScreen is a heading above a form.
type formScreen struct {
	heading
	form   *widget.Form
	submit func()
	back   func()
	// extra, if set, is what extraKey does. extraPress is that key as Bubble Tea names it.
	extra      func()
	extraKey   widget.Key
	extraPress string
}

func (s *formScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc:
		s.back()
	case s.extra != nil && key.String() == s.extraPress:
		s.extra()
	case s.form.Key(key):
		s.submit()
	}
}

func (s *formScreen) Page(room widget.Size) widget.Page {
	form := s.form.Lines()
	page := s.pageAbove(strings.Count(form, "\n")+1, room)
	page.Body = append(page.Body, form)
	page.Keys = []widget.Key{{Name: "Enter", Does: "Continue"}}
	if s.extra != nil {
		page.Keys = append(page.Keys, s.extraKey)
	}
	page.Keys = append(page.Keys, backKey)
	return page
}

func nameOf(customer wire.Summary) string {
	return plain.Line(customer.Name + " (" + customer.Username + ")")
}

func customerFact(customer wire.Summary) widget.Fact {
	return widget.Fact{Label: "Customer", Value: nameOf(customer)}
}
