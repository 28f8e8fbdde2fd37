package table

import (
	"fmt"
	"iter"
	"slices"
)

// This file shows a caller the columns that it did not ask for, since one may change what the others mean.
// A place is a column's position in the file, counting from 0.

// HeaderLine returns the number of the header's line.
func (r *Reader) HeaderLine() int { return r.line }

// Heading returns the heading that was taken for a column, as it is written. It is empty if the file lacks the column.
func (r *Reader) Heading(column int) string { return r.HeadingAt(r.indexes[column]) }

// HeadingAt returns the heading at a place, or "" if there is none.
func (r *Reader) HeadingAt(place int) string {
	if place == absent || place >= len(r.cells) {
		return ""
	}
	return withoutFormula(r.cells[place])
}

// Label names the column at a place, for a message.
func (r *Reader) Label(place int) string {
	if heading := r.HeadingAt(place); heading != "" {
		return Quote(heading)
	}
	return fmt.Sprintf("column %d (no heading)", place+1)
}

// OtherHeadings iterates over the place and heading of each column that has a heading and was not taken.
func (r *Reader) OtherHeadings() iter.Seq2[int, string] { return r.others(r.cells) }

// Others iterates over the place and value of each filled cell that is in none of the caller's columns.
func (r Row) Others() iter.Seq2[int, string] { return r.reader.others(r.Cells) }

func (r *Reader) others(cells []string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for place, cell := range cells {
			if cell != "" && !slices.Contains(r.indexes, place) && !yield(place, withoutFormula(cell)) {
				return
			}
		}
	}
}
