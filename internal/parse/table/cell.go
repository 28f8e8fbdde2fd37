package table

import "strings"

// Kind is the type that a file records for a value.
type Kind uint8

// The kinds of value. CSV has only the first two.
const (
	// Unmarked is text that may have been a spreadsheet's number.
	Unmarked Kind = iota
	// Literal is text that a spreadsheet has kept as it was typed.
	Literal
	// Numeric is a workbook's number, in full, with a decimal point and no exponent.
	Numeric
	// Date is a workbook's number that is shown as a date or a time.
	Date
	// Uncalculated is a formula that was saved without its result.
	Uncalculated
)

// cellType is a workbook cell's kind and number format.
type cellType struct {
	kind Kind
	// format is zero unless the cell has a number format that the workbook defines.
	format int32
}

// Kind returns the kind of the value in a column.
func (r Row) Kind(column int) Kind { return r.cellType(column).kind }

// Shown returns a value as a spreadsheet displays it. That differs from Values only
// for a number with a custom format, such as 000000. It is not safe for concurrent
// use.
func (r Row) Shown(column int) string {
	if t := r.cellType(column); t.kind == Numeric && t.format != 0 {
		return r.reader.book.formats.apply(r.Values[column], t.format)
	}
	return r.Values[column]
}

func (r Row) cellType(column int) cellType {
	switch place := r.reader.indexes[column]; {
	case place == absent || place >= len(r.Cells):
	case r.types != nil:
		return r.types[place]
	case r.Cells[place] != r.Values[column]:
		return cellType{kind: Literal}
	}
	return cellType{}
}

// withoutFormula unwraps ="007", which exports write to keep a spreadsheet from changing a value.
func withoutFormula(cell string) string {
	if len(cell) >= len(`=""`) && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return Trim(cell[2 : len(cell)-1])
	}
	return cell
}
