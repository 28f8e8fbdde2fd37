package shell

import (
	"bytes"
	"regexp"
	"slices"
	"time"
	"unicode"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"
)

const (
	// escapeWait is how long a lone ESC may be the start of a sequence. It covers one TCP retransmission.
	escapeWait = 300 * time.Millisecond
	// sequenceWait is how long the rest of anything else is waited for.
	sequenceWait = 3 * time.Second
	// maxKept is how much is kept of a paste, or of a sequence that does not end. It is more than any field takes.
	maxKept = 4096

	esc        = "\x1b"
	pasteStart = "\x1b[200~"
	pasteEnd   = "\x1b[201~"
)

var (
	// unfinishedSequence matches the start of a sequence: of a Linux function key, an X10 mouse
	// report, a control sequence, a single shift or a control string.
	unfinishedSequence = regexp.MustCompile(`^\x1b(\[\[|\[M[^\x00-\x1f]{0,2}|\[[0-?]*[ -/]*|[NO][0-9;]*|[\]PX^_][^\x00-\x1f]*\x1b?)`)
	// wholeSequence matches the same when they are complete. rxvt ends some keys with a dollar sign.
	wholeSequence = regexp.MustCompile(`^\x1b(\[\[[@-~]|\[M[^\x00-\x1f]{3}|\[[0-9]+\$|\[[0-?]+[ -/]*[@-~]|\[[ -/]*[@-LN-Z\\-~]|[NO][0-9;]*[ -/:<-~]|[\]PX^_][^\x00-\x1f]*(\a|\x1b\\))`)
	// lateTail matches a read that can only be the rest of a sequence.
	lateTail = regexp.MustCompile(`^(\[|O[A-Za-z]$)`)
	// chord matches ESC and the text that came with it, which is a key pressed with Alt or a sequence of no known form.
	chord = regexp.MustCompile(`^\x1b[^\x00-\x1f\x7f]*`)
)

// keyDecoder turns a terminal's bytes into keys, wherever the reads divide them. It drops every sequence that is not
// a known key. Bubble Tea's own decoder takes the end of a read for the end of a key.
type keyDecoder struct {
	sequences map[string]tea.KeyMsg
	// pending is the start of a key whose rest has not come, and lastRead is when its latest byte did.
	pending  []byte
	lastRead time.Time
	// escaped is set if the last key was an ESC that nothing followed in time.
	escaped bool
}

// newKeyDecoder returns a decoder for the terminal that $TERM names.
func newKeyDecoder(term string) *keyDecoder { return &keyDecoder{sequences: keySequences(term)} }

// deadline returns when to call giveUp, if part of a key is pending.
func (d *keyDecoder) deadline() (at time.Time, waiting bool) {
	if string(d.pending) == esc {
		return d.lastRead.Add(escapeWait), true
	}
	return d.lastRead.Add(sequenceWait), len(d.pending) > 0
}

// giveUp stops waiting. A lone ESC is then the Esc key, a paste ends, and part of anything else is dropped.
func (d *keyDecoder) giveUp() []tea.KeyMsg {
	pending := d.pending
	d.pending, d.escaped = nil, string(pending) == esc
	if d.escaped {
		return []tea.KeyMsg{{Type: tea.KeyEsc}}
	}
	if text, isPaste := bytes.CutPrefix(pending, []byte(pasteStart)); isPaste {
		return pasted(text)
	}
	return nil
}

// decode takes one read, and returns the keys that it completes.
func (d *keyDecoder) decode(read []byte, at time.Time) (keys []tea.KeyMsg) {
	deadline, waiting := d.deadline()
	followsEsc := string(d.pending) == esc && !unfinishedSequence.Match(slices.Concat(d.pending, read))
	if waiting && (at.After(deadline) || followsEsc) {
		keys = d.giveUp()
	}
	if d.escaped && at.Sub(d.lastRead) < sequenceWait && lateTail.Match(read) {
		d.pending = []byte(esc) // it is too late to take back the Esc, but the rest is still not text
	}
	d.pending, d.lastRead, d.escaped = append(d.pending, read...), at, false
	for len(d.pending) > 0 {
		found, length := d.next(d.pending)
		if length == 0 {
			break
		}
		keys, d.pending = append(keys, found...), d.pending[length:]
	}
	if tail := len(d.pending) - len(pasteEnd); tail > maxKept {
		d.pending = slices.Delete(d.pending, maxKept, tail)
	}
	return keys
}

// next returns the key that input begins with, if it is one, and its length. The length is zero if more must come first.
func (d *keyDecoder) next(input []byte) (keys []tea.KeyMsg, length int) {
	switch first := input[0]; {
	case first == esc[0]:
		return d.nextEscaped(input)
	case first == ' ':
		return []tea.KeyMsg{{Type: tea.KeySpace, Runes: []rune{' '}}}, 1
	case first < ' ', first == byte(tea.KeyBackspace):
		return []tea.KeyMsg{{Type: tea.KeyType(first)}}, 1
	case !utf8.FullRune(input):
		return nil, 0
	}
	var runes []rune
	for {
		r, size := utf8.DecodeRune(input[length:])
		switch {
		case r != utf8.RuneError && r != ' ' && !unicode.IsControl(r):
			runes, length = append(runes, r), length+size
		case length == 0:
			return nil, size
		default:
			return []tea.KeyMsg{{Type: tea.KeyRunes, Runes: runes}}, length
		}
	}
}

// nextEscaped is next for input that begins with ESC.
func (d *keyDecoder) nextEscaped(input []byte) (keys []tea.KeyMsg, length int) {
	if rest, isPaste := bytes.CutPrefix(input, []byte(pasteStart)); isPaste {
		text, after, ended := bytes.Cut(rest, []byte(pasteEnd))
		if !ended {
			return nil, 0
		}
		return pasted(text), len(input) - len(after)
	}
	if sequence := wholeSequence.Find(input); sequence != nil {
		if key, known := d.sequences[string(sequence)]; known {
			keys = append(keys, key)
		}
		return keys, len(sequence)
	}
	begun := unfinishedSequence.Find(input)
	switch {
	case len(input) == len(esc), len(begun) == len(input):
		return nil, 0
	case begun != nil: // another key has cut it short
		return nil, len(bytes.TrimSuffix(begun, []byte(esc)))
	case input[1] == byte(tea.KeyEnter): // if this was Esc and then Enter, the Enter alone could confirm what Esc meant to leave
		return nil, 2
	}
	return nil, len(chord.Find(input))
}

func pasted(text []byte) []tea.KeyMsg {
	return []tea.KeyMsg{{Type: tea.KeyRunes, Runes: bytes.Runes(bytes.ToValidUTF8(text, nil)), Paste: true}}
}
