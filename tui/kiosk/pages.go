package kiosk

import "trigate/tui/internal/widget"

// The key hints that several screens share.
var (
	continueKey       = widget.Key{Name: "Enter", Does: "Continue"}
	startKey          = widget.Key{Name: "Enter", Does: "Start"}
	contrastKey       = widget.Key{Name: "*", Does: "Contrast"}
	speakKey          = widget.Key{Name: "+", Does: "Speak"}
	balanceKey        = widget.Key{Name: "/", Does: "Balance"}
	finishKey         = widget.Key{Name: "Enter", Does: "Finish"}
	clearKey          = widget.Key{Name: "*", Does: "Clear"}
	backKey           = widget.Key{Name: "Esc", Does: "Back"}
	giveUpKey         = widget.Key{Name: "Esc", Does: "Cancel"}
	cancelTransferKey = widget.Key{Name: "Esc", Does: "Cancel transfer"}
	anotherWayKey     = widget.Key{Name: "Esc", Does: "Another way"}
	signOutKey        = widget.Key{Name: "Esc", Does: "Sign out"}
)

// textPage returns a page of paragraphs, which is spoken just as it is shown. Empty paragraphs are left out.
func textPage(step int, title string, paragraphs ...string) widget.Page {
	page := widget.Page{Step: step, Title: title, Spoken: paragraphs}
	for _, paragraph := range paragraphs {
		if paragraph != "" {
			page.Body = append(page.Body, paragraph, "")
		}
	}
	return page
}

// withForm adds a form to the end of a page. Only the form's labels are spoken.
func (k *Kiosk) withForm(page widget.Page, form *widget.Form, typing widget.Typing, keys ...widget.Key) widget.Page {
	page.Body = append(page.Body, form.In(k.Language()).View())
	page.Focus, page.Cue = form.Focused(), form.Focused().Label()
	page.Typing = typing
	page.Keys = append([]widget.Key{continueKey, {Name: "↑↓", Does: "Move"}}, keys...)
	return page
}

// facts returns labelled values as a table to show, and as one line for each to speak.
func (k *Kiosk) facts(room widget.Size, facts ...widget.Fact) (shown string, spoken []string) {
	for i, fact := range facts {
		facts[i].Label = k.Say(fact.Label)
		spoken = append(spoken, facts[i].Label+": "+fact.Value)
	}
	return widget.Facts(room.Width, facts...), spoken
}
