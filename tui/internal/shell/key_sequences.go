package shell

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// namedKeys lists what follows ESC for each key, in xterm and its like, rxvt and the Linux console.
var namedKeys = map[tea.KeyType]string{
	tea.KeyUp:        "[A OA",
	tea.KeyDown:      "[B OB",
	tea.KeyRight:     "[C OC",
	tea.KeyLeft:      "[D OD",
	tea.KeyCtrlRight: "[1;5C Oc",
	tea.KeyCtrlLeft:  "[1;5D Od",
	tea.KeyHome:      "[H OH [1~ [7~",
	tea.KeyEnd:       "[F OF [4~ [8~",
	tea.KeyPgUp:      "[5~",
	tea.KeyPgDown:    "[6~",
	tea.KeyDelete:    "[3~",
	// Bubble Tea has no name for the keypad's 5 without Num Lock. Like Insert, it does nothing on any screen.
	tea.KeyInsert:   "[2~ [E OE [G",
	tea.KeyShiftTab: "[Z",
	tea.KeyEnter:    "OM",
	tea.KeyF1:       "OP [11~ [[A",
	tea.KeyF2:       "OQ [12~ [[B",
	tea.KeyF3:       "OR [13~ [[C",
	tea.KeyF4:       "OS [14~ [[D",
	tea.KeyF5:       "[15~ [[E",
	tea.KeyF6:       "[17~",
	tea.KeyF7:       "[18~",
	tea.KeyF8:       "[19~",
	tea.KeyF9:       "[20~",
	tea.KeyF10:      "[21~",
	tea.KeyF11:      "[23~",
	tea.KeyF12:      "[24~",
}

// In application mode, a keypad sends ESC O and a letter. Each pair here is that letter and the sign on the key.
const (
	applicationKeypad = "p0 q1 r2 s3 t4 u5 v6 w7 x8 y9 j* k+ l, m- n. o/ X="
	// linuxKeypad is where the Linux console differs. Its function keys have sequences of their own.
	linuxKeypad = "Q/ R* S- l+"
)

// keySequences returns the key for each sequence of the terminal that $TERM names.
func keySequences(term string) map[string]tea.KeyMsg {
	keys := map[string]tea.KeyMsg{}
	for key, sequences := range namedKeys {
		for sequence := range strings.FieldsSeq(sequences) {
			keys[esc+sequence] = tea.KeyMsg{Type: key}
		}
	}
	keypad := applicationKeypad
	if strings.HasPrefix(term, "linux") {
		keypad += " " + linuxKeypad
	}
	for pair := range strings.FieldsSeq(keypad) {
		keys[esc+"O"+pair[:1]] = tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(pair[1:])}
	}
	return keys
}
