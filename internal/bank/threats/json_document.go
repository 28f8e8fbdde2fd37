package threats

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strings"

	"trigate/internal/parse/table"
)

// maxJSONValue bounds one string in a JSON document, in bytes.
const maxJSONValue = 1 << 20

// preamble matches the byte-order mark and the comments that may come before JSON.
var preamble = regexp.MustCompile(`^\x{feff}?(\s*(#|// )[^\n]*\n)*`)

// jsonStart matches how an object or a list begins, but not [Adblock], [2001:db8::1] or a device's {GUID}.
var jsonStart = regexp.MustCompile(`^\s*(\{\s*("|\}|$)|\[\s*(["{\[\]]|\d+\s*[,\]]|$))`)

func isJSON(line string) bool { return strings.ContainsAny(line, "{[") && jsonStart.MatchString(line) }

// isJSONDocument reports whether a file starts with JSON that does not fit on one short line.
// Any other JSON is read by line, so that one broken line spoils no other.
func isJSONDocument(start []byte) bool {
	first := bytes.TrimSpace(start)
	if end := bytes.IndexAny(first, "\r\n"); end >= 0 {
		first = first[:end]
	}
	return jsonStart.Match(start) && !json.Valid(bytes.TrimSuffix(first, []byte(",")))
}

// readJSONDocument reads the JSON that follows a preamble, which r still holds.
func (l *listReader) readJSONDocument(r *bufio.Reader, skipped []byte) error {
	source := &jsonSource{r: r, line: 1 + bytes.Count(skipped, []byte("\n"))}
	if _, err := r.Discard(len(skipped)); err != nil {
		return err
	}
	w := newJSONWalk(l, source)
	source.consumed, w.line = w.tokens.InputOffset, source.currentLine
	return w.all()
}

// jsonSource feeds a json.Decoder. It bounds the input, and keeps count of its lines.
type jsonSource struct {
	r io.Reader
	// consumed returns how far the decoder has come.
	consumed func() int64
	read     int64
	// line is the line that was last reached, and breaks holds the offsets of the line breaks beyond it.
	line   int
	breaks []int64
}

func (s *jsonSource) Read(p []byte) (int, error) {
	s.currentLine()
	switch {
	case s.read > maxListBytes:
		return 0, fmt.Errorf("the file is over %d MiB; split it", maxListBytes>>20)
	case s.read-s.consumed() > maxJSONValue:
		return 0, fmt.Errorf("a JSON value is over %d MiB; remove it", maxJSONValue>>20)
	}
	count, err := s.r.Read(p[:min(len(p), table.MaxLineBytes)])
	for i, b := range p[:count] {
		if b == '\n' {
			s.breaks = append(s.breaks, s.read+int64(i))
		}
	}
	s.read += int64(count)
	return count, err
}

func (s *jsonSource) currentLine() int {
	for len(s.breaks) > 0 && s.breaks[0] < s.consumed() {
		s.line, s.breaks = s.line+1, s.breaks[1:]
	}
	return s.line
}
