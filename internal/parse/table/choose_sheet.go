package table

import (
	"errors"
	"fmt"
	"strings"
)

// ErrSheet means that the user must choose a sheet. A command that sets
// Options.Sheet can test for it, and name its flag.
var ErrSheet = errors.New("name the sheet to read")

// chooseSheet returns a reader for the named sheet or, if none is named, for the one
// visible sheet that has the header and rows under it.
func (b *workbook) chooseSheet(columns []Column, named string) (*Reader, error) {
	var nearest header
	var chosen sheet
	var all, visible, hidden []string
	for _, s := range b.sheets {
		all = append(all, Quote(s.name))
		if named != "" && !strings.EqualFold(Trim(s.name), Trim(named)) {
			continue
		}
		rows, err := b.reader(s, columns)
		if err != nil {
			return nil, err
		}
		switch {
		case !rows.complete() || isEnd(rows.read()):
			if rows.matches() >= nearest.matches() {
				nearest = rows.header
			}
		case s.hidden && named == "":
			hidden = append(hidden, Quote(s.name))
		default:
			chosen, visible = s, append(visible, Quote(s.name))
		}
	}
	switch {
	case len(visible) > 1:
		return nil, fmt.Errorf("the sheets %s each have such a table; join them, or %w", strings.Join(visible, ", "), ErrSheet)
	case len(visible) == 1:
		rows, err := b.reader(chosen, columns)
		if err != nil {
			return nil, err
		}
		if len(all) > 1 {
			rows.notes = append(rows.notes, fmt.Sprintf("only the sheet %s was read, of %s", visible[0], strings.Join(all, ", ")))
		}
		return rows, rows.checkUnambiguous()
	case len(hidden) > 0:
		return nil, fmt.Errorf("the table is only in the hidden sheet %s; unhide it, or %w", strings.Join(hidden, ", "), ErrSheet)
	case nearest.columns == nil:
		return nil, fmt.Errorf("there is no sheet %s, only %s; %w", Quote(named), strings.Join(all, ", "), ErrSheet)
	case nearest.complete():
		return &Reader{header: nearest, next: func() (record, error) { return record{}, errEnd }}, nil
	}
	return nil, nearest.missingError(columns)
}

func isEnd(_ Row, err error) bool { return errors.Is(err, errEnd) }

// reader reads a sheet as far as its header. If there is none, the Reader holds the
// row that came closest.
func (b *workbook) reader(s sheet, columns []Column) (*Reader, error) {
	part, err := b.parts.read(s.part)
	if err != nil {
		return nil, err
	}
	r := &Reader{header: matchHeader(record{}, columns), book: b, numbers: newNumberStyles(len(columns), '.', false)}
	walk := &sheetScanner{book: b, tokens: newXMLDecoder(part), onHidden: func(row int) {
		r.notes = append(r.notes, fmt.Sprintf("hidden rows were read too, such as row %d", row))
	}}
	r.next = walk.next
	for range headLines {
		row, err := r.next()
		if errors.Is(err, errEnd) {
			break
		}
		if err != nil {
			return nil, err
		}
		if found := matchHeader(row, columns); found.complete() {
			r.header = found
			break
		} else if found.matches() > r.matches() {
			r.header = found
		}
		r.above = append(r.above, row)
	}
	return r, nil
}
