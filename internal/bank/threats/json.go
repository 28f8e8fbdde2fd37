package threats

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"trigate/internal/parse/table"
)

const (
	maxJSONDepth = 32
	// maxUnreadFields is how many unread lists are named.
	maxUnreadFields = 20
)

// containerNames are the fields in which feeds wrap their entries, whatever their kind.
var containerNames = []string{
	"data", "results", "result", "items", "entries", "records", "list", "feed", "objects", "attributes", "response",
	"blocklist", "blacklist", "denylist", "blocked", "deny", "threats", "ipv4", "ipv6", "v4", "v6",
}

var errTooDeep = fmt.Errorf("the JSON is nested over %d deep; save the entries as a plain list", maxJSONDepth)

// jsonWalk finds the entries in a stream of JSON, without holding it in memory. An entry is a string in
// a list, or the field of a record that has a name for the kind.
type jsonWalk struct {
	list   *listReader
	tokens *json.Decoder
	// line returns the number of the line on which the last token ended.
	line func() int
}

func newJSONWalk(l *listReader, r io.Reader) *jsonWalk {
	w := &jsonWalk{list: l, tokens: json.NewDecoder(r)}
	w.tokens.UseNumber()
	return w
}

// entries reads the value that starts with first, as an entry, a record or a list of either.
func (w *jsonWalk) entries(first json.Token, depth int) error {
	switch {
	case depth > maxJSONDepth:
		return errTooDeep
	case first == json.Delim('{'):
		return w.record(depth)
	case first != json.Delim('['):
		return w.add(w.line(), textOf(first))
	}
	for {
		token, err := w.tokens.Token()
		if err != nil || token == json.Delim(']') {
			return err
		}
		if err := w.entries(token, depth+1); err != nil {
			return err
		}
	}
}

// jsonRecord is what the fields of an object have shown so far.
type jsonRecord struct {
	line  int
	entry string
	// rank is the place of the entry's field among the kind's names.
	rank int
	// wraps is set if the object holds entries further in. Its own fields then describe the feed.
	wraps      bool
	isMetadata bool
	unread     []string
}

func (w *jsonWalk) record(depth int) error {
	r := jsonRecord{line: w.line()}
	for {
		key, err := w.tokens.Token()
		if err != nil {
			return err
		}
		if key == json.Delim('}') {
			break
		}
		if err := w.field(&r, textOf(key), depth); err != nil {
			return err
		}
	}
	switch {
	case r.wraps:
		w.noteUnread(r.unread)
	case r.entry != "":
		return w.add(r.line, r.entry)
	case !r.isMetadata:
		return w.list.noteFault(r.line, "", fmt.Errorf("the record has no field such as %q or %q with an entry; rename the field, or remove the record",
			columnNames[w.list.kind][0], generalNames[0]))
	}
	return nil
}

func (w *jsonWalk) field(r *jsonRecord, key string, depth int) error {
	value, err := w.tokens.Token()
	if err != nil {
		return err
	}
	name := table.BareName(key)
	rank := rankOf(name, w.list.kind)
	// Some feeds use each record's number as its key.
	isContainer := slices.Contains(containerNames, name) || key != "" && strings.Trim(key, digits) == ""
	switch isList := value == json.Delim('['); {
	case isList && (isContainer || rank >= 0), value == json.Delim('{') && isContainer && r.entry == "":
		r.wraps = r.wraps || isContainer || w.tokens.More()
		return w.entries(value, depth+1)
	case isList, value == json.Delim('{'):
		if isList && len(r.unread) < maxUnreadFields {
			r.unread = append(r.unread, key)
		}
		return w.skip()
	case name == "type" && table.BareName(textOf(value)) == "metadata":
		r.isMetadata = true
	case rank >= 0 && textOf(value) != "" && (r.entry == "" || rank < r.rank):
		r.entry, r.rank, r.line = textOf(value), rank, w.line()
	}
	return nil
}

// skip passes over the rest of a list or an object.
func (w *jsonWalk) skip() error {
	for depth := 1; depth > 0; {
		token, err := w.tokens.Token()
		if err != nil {
			return err
		}
		switch token {
		case json.Delim('['), json.Delim('{'):
			depth++
		case json.Delim(']'), json.Delim('}'):
			depth--
		}
		if depth > maxJSONDepth {
			return errTooDeep
		}
	}
	return nil
}

func (w *jsonWalk) add(line int, entry string) error {
	return w.list.noteFault(line, "", w.list.add(line, entry))
}

func (w *jsonWalk) noteUnread(keys []string) {
	for _, key := range keys {
		if quoted := table.Quote(key); len(w.list.UnreadFields) < maxUnreadFields && !slices.Contains(w.list.UnreadFields, quoted) {
			w.list.UnreadFields = append(w.list.UnreadFields, quoted)
		}
	}
}

// textOf returns a string or a number as it is written, and "" for any other token.
func textOf(token json.Token) string {
	switch value := token.(type) {
	case string:
		return table.Trim(value)
	case json.Number:
		return value.String()
	}
	return ""
}

// readJSONLine reads one line of a file that has a JSON value on each.
func (l *listReader) readJSONLine(line table.Line) error {
	text := strings.TrimSuffix(table.Trim(line.Text), ",")
	if !json.Valid([]byte(text)) {
		return l.noteFault(line.Number, "", fmt.Errorf("%s is not whole JSON; correct it, or fetch the file again", table.Quote(text)))
	}
	w := newJSONWalk(l, strings.NewReader(text))
	w.line = func() int { return line.Number }
	return w.all()
}

// all reads every value in the stream.
func (w *jsonWalk) all() error {
	for {
		first, err := w.tokens.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = w.entries(first, 0)
		}
		if err != nil {
			return w.explain(err)
		}
	}
}

// explain gives an error that ended the reading its line and its remedy.
func (w *jsonWalk) explain(err error) error {
	if _, hasLine := errors.AsType[*table.Error](err); hasLine {
		return err
	}
	if _, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
		err = fmt.Errorf("the JSON is broken here or just after (%w); correct it, or fetch the file again", err)
	} else if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the JSON is cut short; fetch the file again")
	}
	return &table.Error{Line: w.line(), Cause: err}
}
