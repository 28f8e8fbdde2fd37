package shell

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/tui/internal/widget"
)

// UseKeypad makes a keypad's minus stand for Esc, its plus for F1, which asks for speech, and its point for F9.
func (s *Shell) UseKeypad() { s.keypad = true }

var keypadSigns = map[string]tea.KeyType{"-": tea.KeyEsc, "+": tea.KeyF1, ".": tea.KeyF9}

// fromKeypad turns a sign into the key that it stands for. It leaves one alone if it could be part of what is being
// typed, or came with other keys. Such a sign still counts if it is all that a field holds when Enter is pressed.
func (s *Shell) fromKeypad(key tea.KeyMsg) tea.KeyMsg {
	if !s.keypad || key.Paste {
		return key
	}
	page := s.page()
	if isEnter := key.Type == tea.KeyEnter || key.Type == tea.KeyCtrlJ; isEnter && page.Focus != nil {
		if meant, isSign := keypadSigns[page.Focus.Value()]; isSign {
			page.Focus.Set("")
			return tea.KeyMsg{Type: meant}
		}
	}
	if meant, isSign := keypadSigns[key.String()]; isSign && !isTyped(key.String(), page) {
		return tea.KeyMsg{Type: meant}
	}
	return key
}

// isTyped reports whether a page takes a keypad's sign as text.
func isTyped(sign string, page widget.Page) bool {
	switch sign {
	case "+":
		return page.Typing == widget.Text
	case ".":
		return page.Typing != widget.Nothing || page.TakesPoint
	}
	return page.Typing != widget.Nothing
}

// cornerHints adds the keypad's key for F9, where that works by itself.
func (s *Shell) cornerHints(keys []widget.Key, page widget.Page) []widget.Key {
	for i, key := range keys {
		if key.Name == "F9" && s.keypad && !isTyped(".", page) {
			keys[i].Name = "F9/."
		}
	}
	return keys
}

// withoutNumLock lists what the keypad's digits and point send while Num Lock is off.
var withoutNumLock = []tea.KeyType{
	tea.KeyInsert, tea.KeyEnd, tea.KeyDown, tea.KeyPgDown, tea.KeyLeft, tea.KeyRight, tea.KeyHome, tea.KeyUp, tea.KeyPgUp, tea.KeyDelete,
}

// press gives the screen a key. If that could have been meant for a digit and changes nothing, it mentions Num Lock.
// It never types the digit, as the arrow keys send the same, and an amount with some of its digits is worse than none.
func (s *Shell) press(key tea.KeyMsg) {
	if !slices.Contains(withoutNumLock, key.Type) {
		s.screen.Key(key)
		return
	}
	shown, before := s.shown, s.page().Body
	s.screen.Key(key)
	if shown.Err() == nil && s.busy == "" && s.notice.text == nil && slices.Equal(before, s.page().Body) {
		s.Warn("To type digits on the keypad, press Num Lock first.")
	}
}

// hints translates a page's keys, and adds the keypad's key for Esc.
func (s *Shell) hints(page widget.Page) (keys []widget.Key) {
	if s.voice.on && page.Typing != widget.Text {
		page.Keys = append(page.Keys, repeatKey)
	}
	if s.app.Attended() && s.warningLeft() == 0 {
		page.Keys = append(page.Keys, widget.Key{Name: "Ctrl-C", Does: "Leave"})
	}
	for _, key := range page.Keys {
		if key.Name == "Esc" && s.keypad && page.Typing == widget.Nothing {
			key.Name = "Esc/-"
		}
		keys = append(keys, widget.Key{Name: key.Name, Does: s.Say(key.Does)})
	}
	return keys
}
