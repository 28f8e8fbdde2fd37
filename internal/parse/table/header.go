package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// ErrNoHeader means that no line near the top names every required column.
var ErrNoHeader = errors.New("no header was found")

const absent = -1

// header says where in a row each column is.
type header struct {
	record
	columns  []Column
	indexes  []int // each column's index in a row, or absent
	width    int
	repeated string // a column that two cells name equally well
}

func matchHeader(row record, columns []Column) header {
	row.cells = withoutTrailingBlanks(row.cells)
	h := header{record: row, columns: columns, width: len(row.cells)}
	names := make([]string, len(row.cells))
	for i, cell := range row.cells {
		names[i] = BareName(cell)
	}
	for _, column := range columns {
		places := indexesOf(names, column.Name)
		if len(places) == 0 {
			places = indexesOf(names, column.Also...)
		}
		if len(places) == 0 {
			places = indexesOf(names, column.Otherwise...)
		}
		if len(places) == 0 && column.Lastly != nil {
			places = indexesMatching(names, column.Lastly)
		}
		if len(places) > 1 {
			h.repeated = column.Name
		}
		h.indexes = append(h.indexes, append(places, absent)[0])
	}
	return h
}

func indexesOf(names []string, spellings ...string) (places []int) {
	for _, spelling := range spellings {
		spelling = BareName(spelling)
		for i, name := range names {
			if name == spelling && !slices.Contains(places, i) {
				places = append(places, i)
			}
		}
	}
	return places
}

func indexesMatching(names []string, pattern *regexp.Regexp) (places []int) {
	for i, name := range names {
		if pattern.MatchString(name) {
			places = append(places, i)
		}
	}
	return places
}

// BareName returns the form in which column names are compared: letters and digits, in lower case.
func BareName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func inOrder(columns []Column) header {
	h := header{columns: columns, width: len(columns)}
	for i := range columns {
		h.indexes = append(h.indexes, i)
	}
	return h
}

func (h header) matches() (count int) {
	for _, place := range h.indexes {
		if place != absent {
			count++
		}
	}
	return count
}

func (h header) complete() bool { return h.matches() > 0 && len(h.missingColumns(h.columns)) == 0 }

func (h header) checkUnambiguous() error {
	if h.repeated != "" {
		return &Error{Line: h.line, Cause: fmt.Errorf("two columns could be %s; rename or remove one", h.repeated)}
	}
	return nil
}

func (h header) missingColumns(columns []Column) (names []string) {
	for i, column := range columns {
		if !column.Optional && (h.indexes == nil || h.indexes[i] == absent) {
			names = append(names, column.Name)
		}
	}
	return names
}

// missingError explains which columns h, the closest match to a header, lacks.
func (h header) missingError(columns []Column) error {
	names := strings.Join(h.missingColumns(columns), ",")
	if h.matches() == 0 {
		return &Error{Line: 1, Cause: fmt.Errorf("%w; start the file with the line %s", ErrNoHeader, names)}
	}
	return &Error{Line: h.line, Cause: fmt.Errorf("%w: %s lacks %s; add or rename the column", ErrNoHeader, Quote(strings.Join(h.cells, ",")), names)}
}

func withoutTrailingBlanks(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Combinations returns every concatenation of one word from each list, in order, as names for a Column.
func Combinations(lists ...[]string) []string {
	names := []string{""}
	for _, words := range lists {
		var longer []string
		for _, name := range names {
			for _, word := range words {
				longer = append(longer, name+word)
			}
		}
		names = longer
	}
	return names
}
