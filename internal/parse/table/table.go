// Package table reads CSV, xlsx and list files as people and spreadsheets save them,
// a row at a time. What it cannot read for certain it refuses, with the line,
// the cause and the remedy.
//
//	rows, err := table.Open(file, []table.Column{{Name: "payer"}, {Name: "amount"}}, table.Options{})
//	...
//	for row, err := range rows.All() {
//		...
//		amount, err := row.Number(1)
//	}
package table

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
)

// Column describes a column that the caller wants. Header names are compared without
// case, spaces or punctuation. Name is tried first, then Also, then Otherwise, then Lastly.
type Column struct {
	Name            string
	Also, Otherwise []string
	// Lastly, if it is set, is matched against each heading's BareName.
	Lastly *regexp.Regexp
	// Optional lets the file lack the column. Any column's value may be empty.
	Optional bool
}

// Options supply what cannot be worked out from the file itself. The zero value suits most files.
type Options struct {
	// Encoding, such as "windows-1252", is for a file that is not in Unicode.
	Encoding string
	// DecimalMark is '.' or ','. If it is zero, it is inferred from each column's numbers.
	DecimalMark byte
	// MaxBytes bounds the unpacked text.
	MaxBytes int64
	// HeaderOptional accepts a file with no header, if it has exactly the wanted columns, in order.
	HeaderOptional bool
	// SkipComments passes over lines that start with "# ".
	SkipComments bool
	// Sheet is for a workbook in which several sheets, or only hidden ones, have the columns.
	Sheet string
}

// record is a row as its source has it: all of its cells, trimmed.
type record struct {
	line  int
	cells []string
	types []cellType // by cell, and nil in CSV
}

// Reader reads the rows under a header. It is not safe for concurrent use.
type Reader struct {
	header
	next    func() (record, error) // ends with errEnd
	numbers []numberStyle
	book    *workbook // nil for CSV
	notes   []string
	above   []record

	// ahead holds the rows that were read early to infer a decimal mark, and
	// aheadErr the error that ended that.
	ahead    []Row
	aheadErr error
}

// Open reads a CSV file as far as its header.
func Open(r io.Reader, columns []Column, o Options) (*Reader, error) {
	text, err := Decode(r, o)
	if err != nil {
		return nil, err
	}
	return text.Table(columns)
}

// Has reports whether the file has the column at that index.
func (r *Reader) Has(column int) bool { return r.indexes[column] != absent }

// All iterates over the rows, skipping blank ones and ruled lines. It stops after an error.
func (r *Reader) All() iter.Seq2[Row, error] {
	return untilEnd(func() (Row, error) {
		if len(r.ahead) > 0 {
			row := r.ahead[0]
			r.ahead = r.ahead[1:]
			return row, nil
		}
		if r.aheadErr != nil {
			return Row{}, r.aheadErr
		}
		return r.read()
	})
}

// Each is like All, for a caller that reports several faults. It yields a row that
// is too long, too short or badly encoded with its error, and continues. After any
// other error the row has no Cells, and is the last.
func (r *Reader) Each() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for {
			row, err := r.read()
			if errors.Is(err, errEnd) || !yield(row, err) || row.Cells == nil {
				return
			}
		}
	}
}

// Above returns the rows above the header, which were skipped as titles, for the caller to check.
func (r *Reader) Above() []Row {
	rows := make([]Row, len(r.above))
	for i, title := range r.above {
		rows[i], _ = r.toRow(title, 0) // a title may have any shape
	}
	return rows
}

// Notes says what was assumed in reading the rows so far, for the user to check.
func (r *Reader) Notes() []string { return r.notes }

// upcoming reads ahead, and returns up to count of the rows that All has yet to yield.
func (r *Reader) upcoming(count int) []Row {
	for len(r.ahead) < count && r.aheadErr == nil {
		var row Row
		if row, r.aheadErr = r.read(); r.aheadErr == nil {
			r.ahead = append(r.ahead, row)
		}
	}
	return r.ahead
}

func (r *Reader) read() (Row, error) {
	for {
		next, err := r.next()
		if err != nil {
			return Row{}, err
		}
		// Files that were joined repeat the header.
		if filled := withoutTrailingBlanks(next.cells); slices.ContainsFunc(filled, hasValue) && !slices.Equal(filled, r.cells) {
			return r.toRow(next, len(filled))
		}
	}
}

var errShortRow = errors.New("the row ends before this column; complete the row or remove it")

// toRow selects the wanted columns from a record. It returns the row even if it has
// a fault, with the first fault. A workbook's rows may have any length, as no
// separator can shift their cells.
func (r *Reader) toRow(from record, filled int) (row Row, fault error) {
	row = Row{Line: from.line, Values: make([]string, len(r.indexes)), Cells: from.cells, types: from.types, reader: r}
	if filled > r.width && r.book == nil {
		fault = &Error{Line: from.line, Cause: fmt.Errorf(
			"the row has %d values for %d columns; put quotes around a value that holds the separator", filled, r.width)}
	}
	for column, place := range r.indexes {
		var err error
		switch {
		case place != absent && place < len(from.cells):
			row.Values[column] = withoutFormula(from.cells[place])
			err = CheckText(row.Values[column])
		case !r.columns[column].Optional && r.book == nil:
			err = errShortRow
		}
		if err != nil && fault == nil {
			fault = row.Fault(column, err)
		}
	}
	return row, fault
}

// Row is one row of a table. It stays valid after later rows are read.
type Row struct {
	// Line is where the row starts in the file, or its number in a sheet.
	Line int
	// Values are trimmed, and in the order of the caller's columns.
	Values []string
	// Cells are all that the row has, in the file's order.
	Cells []string

	types  []cellType
	reader *Reader
}

// After returns the cell that follows a column's, in a CSV row that has more cells
// than its header. That cell may be the rest of a value that held the separator.
func (r Row) After(column int) string {
	if next := r.reader.indexes[column] + 1; r.types == nil && next > 0 && len(r.Cells) > r.reader.width {
		return r.Cells[next]
	}
	return ""
}

// Fault wraps cause in an *Error with the row's line and the column's name.
func (r Row) Fault(column int, cause error) error {
	return &Error{Line: r.Line, Column: r.reader.columns[column].Name, Cause: cause}
}
