package shell

import (
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/tui/internal/widget"
)

// decoded gives a decoder the reads, a pause apart, and names each key that was pressed.
func decoded(term string, pause time.Duration, reads ...string) string {
	d, now := newKeyDecoder(term), time.Unix(1e9, 0)
	var keys []tea.KeyMsg
	for _, read := range reads {
		keys = append(keys, d.decode([]byte(read), now)...)
		now = now.Add(pause)
	}
	var names []string
	for _, key := range append(keys, d.giveUp()...) {
		for _, press := range widget.Presses(key) {
			names = append(names, press.String())
		}
	}
	return strings.Join(names, " ")
}

func TestASequenceIsOneKeyOrNoneWhereverItIsSplit(t *testing.T) {
	for sequence, key := range map[string]string{
		"\x1b[D": "left", "\x1bOD": "left", "\x1b[3~": "delete", "\x1b[1;5C": "ctrl+right", "\x1b[21~": "f10", "\x1bOP": "f1", "\x1b[[A": "f1",
		"\x1b[Z": "shift+tab", "\x1b[E": "insert", "\x1b[G": "insert", "\x1bOu": "5", "\x1bOM": "enter", "\x1bOm": "-", "अ": "अ", "😀": "😀",
		"\x1b[200~12\r34\x1b[201~": "[12\r34]",
		// Keys that no screen uses, and what a terminal reports by itself.
		"\x1b[1;3D": "", "\x1b[99;9u": "", "\x1b[7$": "", "\x1b[11^": "", "\x1b[[Z": "", "\x1bO2P": "", "\x1bOz": "", "\x1b[I": "", "\x1b[P": "",
		"\x1b[?62;4c": "", "\x1b[?2026;1$y": "", "\x1b[<0;10;5M": "", "\x1b[M !!": "", "\x1b[201~": "",
		"\x1b]11;rgb:00/00/00\a": "", "\x1b]11;?\x1b\\": "", "\x1bP>|xterm(379)\x1b\\": "",
	} {
		want := strings.TrimSpace("1 "+key) + " 2"
		splits := [][]string{{"1" + sequence + "2"}, nil}
		for _, b := range []byte("1" + sequence + "2") {
			splits[1] = append(splits[1], string([]byte{b}))
		}
		for at := 1; at < len(sequence); at++ {
			splits = append(splits, []string{"1" + sequence[:at], sequence[at:] + "2"})
		}
		for _, reads := range splits {
			if got := decoded("xterm", 250*time.Millisecond, reads...); got != want {
				t.Errorf("%q gave %q, want %q", reads, got, want)
			}
		}
	}
}

func TestWhatFollowsEsc(t *testing.T) {
	const soon, late = 30 * time.Millisecond, time.Second
	for _, c := range []struct {
		pause time.Duration
		reads []string
		want  string
	}{
		{soon, []string{"\x1b"}, "esc"},
		{soon, []string{"\x1b", "1"}, "esc 1"},
		{soon, []string{"\x1b", "\x1b"}, "esc esc"},
		{soon, []string{"\x1b", "\r"}, "esc enter"},
		{soon, []string{"\x1b", "\x1b[A"}, "esc up"},
		{soon, []string{"\x1bx", "1"}, "1"},
		{soon, []string{"\x1b\r"}, ""},
		{soon, []string{"\x1b\x1b[A"}, "up"},
		{soon, []string{"\x1b[1", "\x03"}, "ctrl+c"},
		{soon, []string{"\x1b]0;title", "\x03"}, "ctrl+c"},
		{soon, []string{"\x1b[1", "\x1b[A"}, "up"},
		{soon, []string{"\x1b[200~12"}, "[12]"},
		{soon, []string{"a\xff\u009bb"}, "a b"},
		{late, []string{"\x1b[", "D"}, "left"},
		{late, []string{"\x1b", "[D"}, "esc left"},
		{late, []string{"\x1b", "O", "m"}, "esc O m"},
		{time.Minute, []string{"\x1b[1", "5"}, "5"},
		{time.Minute, []string{"\x1b", "["}, "esc ["},
	} {
		if got := decoded("xterm", c.pause, c.reads...); got != c.want {
			t.Errorf("%q, %v apart, gave %q, want %q", c.reads, c.pause, got, c.want)
		}
	}
}

func TestTheKeypadInApplicationMode(t *testing.T) {
	for term, c := range map[string]struct{ letters, want string }{
		"xterm": {"pqrstuvwxynojmkMQ", "0 1 2 3 4 5 6 7 8 9 . / * - + enter f2"},
		"linux": {"pqrstuvwxynQRSlM", "0 1 2 3 4 5 6 7 8 9 . / * - + enter"},
	} {
		if got := decoded(term, 0, "\x1bO"+strings.Join(strings.Split(c.letters, ""), "\x1bO")); got != c.want {
			t.Errorf("%s gave %q", term, got)
		}
	}
}

func TestAnEndlessPasteIsNotKept(t *testing.T) {
	d, now := newKeyDecoder("xterm"), time.Unix(1e9, 0)
	d.decode([]byte(pasteStart), now)
	for range 1000 {
		d.decode([]byte(strings.Repeat("x", 256)), now)
	}
	d.decode([]byte(pasteEnd[:3]), now)
	if keys := d.decode([]byte(pasteEnd[3:]), now); len(keys) != 1 || len(keys[0].Runes) > maxKept {
		t.Errorf("got %d keys, and %d bytes are pending", len(keys), len(d.pending))
	}
}

func TestALoneEscIsSentWhenNothingFollows(t *testing.T) {
	chunks := make(chan chunk, 1)
	chunks <- chunk{bytes: []byte(esc), at: time.Now().Add(-escapeWait)}
	err := forwardKeys(chunks, newKeyDecoder("xterm"), t.Context().Done(), func(msg tea.Msg) {
		if key, is := msg.(tea.KeyMsg); is && key.Type == tea.KeyEsc {
			chunks <- chunk{err: io.ErrClosedPipe}
		}
	})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestAKeyThatMayBeADigitAndDoesNothingMentionsNumLock(t *testing.T) {
	s, _, _ := start()
	s.Show(&Menu{Above: func(widget.Size) widget.Page { return widget.Page{} }, Choices: []widget.Choice{{Label: "One"}, {Label: "Two"}}})
	for key, want := range map[tea.KeyType]bool{tea.KeyInsert: true, tea.KeyEnd: true, tea.KeyLeft: true, tea.KeyDown: false, tea.KeyF5: false} {
		if s.Update(tea.KeyMsg{Type: key}); strings.Contains(s.View(), "Num Lock") != want {
			t.Errorf("after %s:\n%s", key, s.View())
		}
	}
}
