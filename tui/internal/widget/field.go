package widget

import (
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"trigate/internal/parse/plain"
)

const (
	// maxTyped is above every limit that a screen checks, so that input which
	// is too long gets a message and is never quietly cut to something valid.
	maxTyped   = 300
	labelWidth = 16
	fieldWidth = 36
)

// Field is one labelled line of input in a box.
type Field struct {
	label string
	input textinput.Model
}

// NewField makes an empty field that has the focus.
func NewField(label string) *Field {
	input := textinput.New()
	input.Prompt = ""
	input.CharLimit = maxTyped
	input.Width = fieldWidth - 1
	// Ctrl-V would run a clipboard program on the kiosk.
	input.KeyMap.Paste.SetEnabled(false)
	input.Cursor.SetMode(cursor.CursorStatic)
	input.Focus()
	return &Field{label, input}
}

// NewSecretField makes a field that shows a dot for each character.
func NewSecretField(label string) *Field {
	field := NewField(label)
	field.input.EchoMode = textinput.EchoPassword
	field.input.EchoCharacter = '•'
	return field
}

// Value returns the text, which holds printable characters only.
func (f *Field) Value() string { return f.input.Value() }

// Digits returns the Typing of a page whose field takes a number.
func (f *Field) Digits() Typing {
	if f.Value() == "" {
		return Nothing
	}
	return Digits
}

// Label returns what the field asks for.
func (f *Field) Label() string { return f.label }

// Set replaces the text.
func (f *Field) Set(text string) {
	f.input.SetValue(text)
	f.input.CursorEnd()
}

// Key edits the text. Line breaks and other control characters in a paste are dropped.
func (f *Field) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyRunes {
		// Fast typing arrives as one message, which the input would take for the
		// name of a key if it spelled one, such as "home". A paste never is.
		key.Paste = true
		key.Runes = slices.DeleteFunc(slices.Clone(key.Runes), func(r rune) bool { return !plain.Printable(r) })
	}
	f.input, _ = f.input.Update(key)
}

// View draws the field, three lines high.
func (f *Field) View() string {
	border, label := lipgloss.RoundedBorder(), Muted
	if f.input.Focused() {
		border, label = lipgloss.ThickBorder(), Accent
	}
	if inMlterm && strings.ContainsFunc(f.label, indian) {
		border.Left, border.Right = " ", " " // after text that is set in proportion, they would miss their corners
	}
	edge := func(left, middle, right string) string {
		return label.Render(left + strings.Repeat(middle, fieldWidth+2) + right)
	}
	text := strings.TrimRight(f.input.View(), " ")
	labels := Pad(append([]string{""}, Wrap(label.Render(f.label), labelWidth)...), Size{labelWidth, 3})
	box := []string{
		edge(border.TopLeft, border.Top, border.TopRight),
		label.Render(border.Left) + " " + Fit(text, fieldWidth) + " " + label.Render(border.Right),
		edge(border.BottomLeft, border.Bottom, border.BottomRight),
	}
	return strings.Join(Beside(labels, box), "\n")
}
