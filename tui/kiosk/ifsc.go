package kiosk

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

var (
	// ifscForm allows the letter O for the zero, as the bank does.
	ifscForm = regexp.MustCompile(`^[A-Z]{4}[0O][A-Z0-9]{6}$`)
	// keypadLetter is how a keypad types a letter: a point, and the letter's place in the alphabet.
	keypadLetter = regexp.MustCompile(`\.(0[1-9]|1[0-9]|2[0-6])`)
)

// ifscScreen asks for the IFSC of a new payee at another bank.
type ifscScreen struct{ *addPayeeScreen }

func (s ifscScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc:
		s.showBankChoice()
	case key.Type == tea.KeyEnter:
		s.submit()
	case key.String() == clearKey.Name:
		s.ifsc.Set("")
	default:
		s.ifsc.Key(key)
		if typed := s.ifsc.Value(); keypadLetter.MatchString(typed) {
			s.ifsc.Set(keypadLetter.ReplaceAllStringFunc(typed, letterOf))
		}
	}
}

// letterOf returns the letter for a match of keypadLetter.
func letterOf(keys string) string { return string('A' + 10*(keys[1]-'0') + (keys[2] - '0') - 1) }

func (s ifscScreen) submit() {
	ifsc := plain.Compact(s.ifsc.Value())
	if !ifscForm.MatchString(ifsc) {
		s.Warn("An IFSC has four letters, a zero, and six digits or letters.")
		return
	}
	s.lookUp(wire.IFSC(ifsc))
}

func (s ifscScreen) Page(widget.Size) widget.Page {
	where := s.Say("It is in the payee's passbook, and on their cheques.")
	keypad := s.Say("No letter keys? Press the point, then 01 for A, up to 26 for Z.")
	return widget.Page{
		Step:       stepTransfer,
		Title:      "Type the IFSC of the payee's branch",
		Body:       []string{where, "", s.ifsc.View(), "", keypad, widget.Muted.Render(alphabetTable())},
		Spoken:     []string{where, keypad},
		Keys:       []widget.Key{continueKey, backKey, clearKey},
		Typing:     s.ifsc.Digits(),
		Focus:      s.ifsc,
		TakesPoint: true,
	}
}

// alphabetTable lists each letter with its number.
func alphabetTable() string {
	const letters, perLine = 26, 9
	var cells, lines []string
	for i := range letters {
		cells = append(cells, fmt.Sprintf("%c %02d", 'A'+i, i+1))
	}
	for line := range slices.Chunk(cells, perLine) {
		lines = append(lines, strings.Join(line, "   "))
	}
	return strings.Join(lines, "\n")
}
