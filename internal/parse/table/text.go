package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"trigate/internal/parse/plain"
)

// The limits, which apply to the text after it is unpacked.
const (
	// MaxLineBytes also bounds a row that spans lines.
	MaxLineBytes = 64 << 10
	// DefaultMaxBytes holds unless Options.MaxBytes is set.
	DefaultMaxBytes = 4 << 30
	// headLines is how far down the header may be.
	headLines = 200
)

// errEnd marks the end of the input. It is not io.EOF, which the error of a broken download can wrap.
var errEnd = errors.New("end of the file")

// Line is one line of a file, without its end. The first is number 1.
type Line struct {
	Number int
	Text   string
}

// Text is a decoded file. It can be read once, by Lines or by Table.
type Text struct {
	options Options
	scanner *bufio.Scanner
	head    []Line // read, and not yet handed out
	lines   int
	bytes   int64
}

// Decode prepares a file for reading. It decompresses gzip, and normalises the
// encoding and the line ends.
func Decode(r io.Reader, o Options) (*Text, error) {
	r, err := Unpack(r, o)
	if err != nil {
		return nil, err
	}
	o.MaxBytes = cmp.Or(o.MaxBytes, DefaultMaxBytes)
	t := &Text{options: o, scanner: bufio.NewScanner(r)}
	t.scanner.Buffer(make([]byte, MaxLineBytes+len("\r\n")), 0)
	t.scanner.Split(splitLines)
	for len(t.head) < headLines {
		line, err := t.scan()
		if errors.Is(err, errEnd) {
			break
		}
		if err != nil {
			return nil, err
		}
		t.head = append(t.head, line)
	}
	return t, nil
}

// Head returns the first lines without consuming them, for telling formats apart.
func (t *Text) Head() []Line { return t.head }

// Skip passes over the first count lines of Head.
func (t *Text) Skip(count int) { t.head = t.head[count:] }

// Lines iterates over the lines, untrimmed, and stops after an error. Pass the part
// of a line that is used to CheckText.
func (t *Text) Lines() iter.Seq2[Line, error] { return untilEnd(t.next) }

func untilEnd[T any](next func() (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for {
			item, err := next()
			if errors.Is(err, errEnd) || !yield(item, err) || err != nil {
				return
			}
		}
	}
}

func (t *Text) next() (Line, error) {
	if len(t.head) == 0 {
		return t.scan()
	}
	line := t.head[0]
	t.head = t.head[1:]
	return line, nil
}

func (t *Text) scan() (Line, error) {
	more := t.scanner.Scan()
	line := Line{t.lines + 1, t.scanner.Text()}
	switch err := t.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong), more && len(line.Text) > MaxLineBytes:
		return Line{}, &Error{Line: line.Number, Cause: fmt.Errorf("the line is over %d KiB; put each entry on a line of its own", MaxLineBytes>>10)}
	case err != nil:
		return Line{}, &Error{Line: line.Number, Cause: unreadable(err)}
	case !more:
		return Line{}, errEnd
	case strings.IndexByte(line.Text, 0) >= 0:
		return Line{}, &Error{Line: line.Number, Cause: errors.New("the file is not text, or is damaged; save it again as UTF-8")}
	}
	t.lines++
	t.bytes += int64(len(line.Text)) + 1
	if t.bytes > t.options.MaxBytes {
		return Line{}, &Error{Line: line.Number, Cause: fmt.Errorf("the file is over %d MiB; split it", t.options.MaxBytes>>20)}
	}
	// Files that were joined have a byte-order mark on later lines too.
	line.Text = strings.TrimPrefix(line.Text, "\ufeff")
	return line, nil
}

// splitLines ends a line at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, b := range data {
		switch {
		case b > '\r':
		case b == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case bytes.HasPrefix(data[i:], []byte("\r\n")):
			return i + 2, data[:i], nil
		case b == '\r', b == '\n':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// Trim drops every kind of space and invisible mark from both ends of text. It keeps a joiner
// that is part of the last letter, as in the Malayalam ന് followed by U+200D.
func Trim(text string) string {
	if text == "" || isVisibleASCII(text[0]) && isVisibleASCII(text[len(text)-1]) {
		return text
	}
	text = strings.TrimLeftFunc(text, isInvisible)
	visible := strings.TrimRightFunc(text, isInvisible)
	last, _ := utf8.DecodeLastRuneInString(visible)
	if next, size := utf8.DecodeRuneInString(text[len(visible):]); plain.IsJoiner(next) && takesJoiner(last) {
		return text[:len(visible)+size]
	}
	return visible
}

func isInvisible(r rune) bool {
	const dosEndOfFile = '\x1a'
	return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) || r == dosEndOfFile
}

// takesJoiner reports whether a joiner after r can change its shape. That is so for the letters and signs
// of the Indian scripts, and of those that join, such as Urdu's.
func takesJoiner(r rune) bool {
	const firstArabic, lastMongolian = '\u0600', '\u18af'
	return r >= firstArabic && r <= lastMongolian && unicode.In(r, unicode.Letter, unicode.Mark)
}

func isVisibleASCII(b byte) bool { return b > ' ' && b < utf8.RuneSelf }
