package threats

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"trigate/internal/parse/table"
)

// MaxEntries is the most different keys that one list may give.
const MaxEntries = 2_000_000

const maxListBytes = 1 << 30

var errTooMany = fmt.Errorf("the list has over %d entries; shorten it", MaxEntries)

// Options say what becomes of the lines that are not plain entries. The zero value is the safe one.
type Options struct {
	Private PrivateRule
	// SkipBadLines leaves out the lines that would otherwise refuse the list.
	SkipBadLines bool
}

// List is the content of a threat list.
type List struct {
	// Keys has each key once, in the file's order.
	Keys []Key
	// Private holds the lines from which private or special addresses were left out, and Skipped the bad lines.
	Private, Skipped Lines
	// Excepted counts the hosts that one rule blocked and another let through. They are not in Keys.
	Excepted int
	// UnreadFields names the lists in a JSON file that were not taken for entries.
	UnreadFields []string
}

// ReadList reads a list with an entry or a blocking rule on each line, a CSV file with a column for the kind,
// or JSON. If lines are bad and are not to be skipped, the error is a *BadLinesError that names them.
func ReadList(r io.Reader, kind Kind, o Options) (List, error) {
	if !slices.Contains(Kinds(), kind) {
		return List{}, unknownKind(kind)
	}
	l := listReader{Options: o, kind: kind, seen: map[string]struct{}{}, rules: newRuleSet()}
	if err := l.read(r); err != nil {
		return List{}, err
	}
	l.finishRules()
	if l.Skipped.Count > 0 && !o.SkipBadLines {
		return List{}, &BadLinesError{l.Skipped}
	}
	if err := l.rounding.check(); err != nil {
		return List{}, err
	}
	return l.List, nil
}

type listReader struct {
	Options
	List
	kind     Kind
	seen     map[string]struct{}
	rounding roundingCheck
	rules    ruleSet
}

func (l *listReader) read(r io.Reader) error {
	unpacked, err := table.Unpack(r, table.Options{})
	if err != nil {
		return err
	}
	buffered := bufio.NewReaderSize(unpacked, table.MaxLineBytes)
	start, err := buffered.Peek(table.MaxLineBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("the file cannot be read, or is cut short (%w); fetch it again", err)
	}
	if skipped := preamble.Find(start); isJSONDocument(start[len(skipped):]) {
		return l.readJSONDocument(buffered, skipped)
	}
	text, err := table.Decode(buffered, table.Options{MaxBytes: maxListBytes, SkipComments: true})
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(text.Head(), func(line table.Line) bool { return table.Trim(line.Text) != "" }) {
		return errors.New("the file is empty, as after a failed download; for a list of nothing, write a # comment in it")
	}
	skip, column := findHeader(text.Head(), l.kind)
	text.Skip(skip)
	if column != "" {
		return l.readColumn(text, column)
	}
	l.rules.inFilter = slices.ContainsFunc(text.Head(), isFilterLine)
	return l.readLines(text)
}

func (l *listReader) readLines(text *table.Text) error {
	for line, err := range text.Lines() {
		if err != nil {
			return err
		}
		if err := l.readLine(line); err != nil {
			return err
		}
	}
	return nil
}

func (l *listReader) readLine(line table.Line) error {
	if isJSON(line.Text) {
		return l.readJSONLine(line)
	}
	entry, err := entryOn(line.Text, l.kind)
	if entry != "" {
		err = l.add(line.Number, entry)
	}
	return l.noteFault(line.Number, "", err)
}

func (l *listReader) readColumn(text *table.Text, name string) error {
	rows, err := text.Table([]table.Column{{Name: name}})
	if err != nil {
		return err
	}
	for row, err := range rows.Each() {
		if row.Cells == nil {
			return err
		}
		if row.IsTotal() {
			continue
		}
		if fault, isFault := errors.AsType[*table.Error](err); isFault {
			l.Skipped.add(fault)
		} else if err := l.noteFault(row.Line, name, l.add(row.Line, row.Values[0])); err != nil {
			return err
		}
	}
	return nil
}

// noteFault records a line's fault, if it has one. It returns an error only if the reading cannot go on.
func (l *listReader) noteFault(line int, column string, cause error) error {
	if cause == nil {
		return nil
	}
	fault := &table.Error{Line: line, Column: column, Cause: cause}
	if errors.Is(cause, errTooMany) {
		return fault
	}
	l.Skipped.add(fault)
	return nil
}

// add takes in an entry or a rule, either whole or not at all.
func (l *listReader) add(line int, entry string) error {
	if l.kind == Host {
		if rule, err := l.rules.read(entry); err != nil {
			return fmt.Errorf("%s %w", table.Quote(entry), err)
		} else if rule.effect != notARule {
			return l.addRule(line, entry, rule)
		}
	}
	values, err := valuesOf(entry, l.kind)
	if err != nil {
		return err
	}
	if l.kind == Account {
		l.rounding.note(line, entry)
	}
	return l.addValues(line, entry, values)
}

func (l *listReader) addValues(line int, entry string, values []string) error {
	values, err := l.withoutPrivate(line, entry, values)
	if err != nil {
		return err
	}
	for _, value := range values {
		if _, seen := l.seen[value]; seen {
			continue
		}
		if len(l.Keys) == MaxEntries {
			return errTooMany
		}
		value = strings.Clone(value) // or it would keep its whole line in memory
		l.seen[value] = struct{}{}
		l.Keys = append(l.Keys, Key{l.kind, value})
	}
	return nil
}

// valuesOf returns the key values of one entry in a file. Unlike Parse, it allows
// for what a spreadsheet may have done to the entry.
func valuesOf(entry string, kind Kind) (values []string, err error) {
	if entry == "" {
		return nil, errors.New("the entry is empty; fill it in, or remove the row")
	}
	if err := table.CheckText(entry); err != nil {
		return nil, err
	}
	switch kind {
	case Address:
		ranges, err := parseRanges(entry)
		if err != nil {
			return nil, fmt.Errorf("%s %w", table.Quote(entry), err)
		}
		for _, prefix := range ranges {
			values = append(values, rangeValue(prefix))
		}
		return values, nil
	case Account:
		entry, err = listedAccount(entry)
	case Device:
		entry, err = listedDevice(entry)
	case Host:
	}
	if err != nil {
		return nil, err
	}
	key, err := Parse(kind, entry)
	return []string{key.Value}, err
}
