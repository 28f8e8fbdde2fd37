package kiosk

import (
	"fmt"
	"slices"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// remarkField takes a transfer's note. It shows only once something is typed, so a transfer that has none takes no extra key.
type remarkField struct{ *widget.Field }

func newRemarkField(remark string) remarkField {
	field := widget.NewField("Note")
	field.Set(remark)
	return remarkField{field}
}

func (f remarkField) text() string { return plain.Tidy(f.Value()) }

func (f remarkField) length() int { return utf8.RuneCountInString(f.text()) }

func (f remarkField) edit(key tea.KeyMsg) {
	if key.String() == clearKey.Name {
		f.Set("")
		return
	}
	f.Key(key)
}

// checkRemark reports whether the bank would take the note, and says why if not.
func (k *Kiosk) checkRemark(field remarkField) bool {
	fits := field.length() <= wire.MaxRemark
	if !fits {
		k.Warn("A note can have at most {1} characters. Please shorten it.", fmt.Sprint(wire.MaxRemark))
	}
	return fits
}

// withRemarkField adds the note after a page's first block, or the offer of one at its end.
func (k *Kiosk) withRemarkField(page widget.Page, field remarkField) widget.Page {
	if field.Value() == "" {
		page.Body = append(page.Body, "", widget.Muted.Render(k.Say("To add a note, just type it.")))
		return page
	}
	style := widget.Muted
	if field.length() > wire.MaxRemark {
		style = widget.Caution
	}
	count := k.Say("{1} of {2} characters. The payee may see it.", fmt.Sprint(field.length()), fmt.Sprint(wire.MaxRemark))
	page.Body = slices.Insert(page.Body, 1, field.In(k.Language()).View(), style.Render(count))
	page.Typing, page.Cue = widget.Text, field.Label()
	page.Keys = append(page.Keys, clearKey)
	return page
}

// remarkFacts returns a receipt's line for its note, if it has one.
func (k *Kiosk) remarkFacts(remark string) []widget.Fact {
	if remark == "" {
		return nil
	}
	return []widget.Fact{{Label: "Note", Value: k.personal(plain.Line(remark))}}
}
