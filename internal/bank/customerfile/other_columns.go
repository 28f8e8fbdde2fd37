package customerfile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"trigate/internal/parse/accounting"
	"trigate/internal/parse/table"
)

// otherColumn is a column that is not imported, but may change what a row means.
type otherColumn struct {
	place          int
	heading, label string
	role           role
	// waived is set if the column is not to be checked at all.
	waived bool
	// What the values show, for a column whose heading gives it no role.
	sides                      accounting.SideCount
	filled, currencies, pluses int
	minuses                    int
}

// otherCell is a value of an otherColumn that may have to be checked.
type otherCell struct {
	place int
	text  string
}

// otherColumns finds the role of each column that is not imported, from its heading or else from its values.
type otherColumns struct {
	rows    *table.Reader
	options Options
	byPlace map[int]*otherColumn
	// checked are the columns that have a role, in order. settle fills it.
	checked []*otherColumn
}

func newOtherColumns(rows *table.Reader, o Options) *otherColumns {
	others := &otherColumns{rows: rows, options: o, byPlace: map[int]*otherColumn{}}
	for place := range rows.OtherHeadings() {
		others.at(place)
	}
	return others
}

func (o *otherColumns) at(place int) *otherColumn {
	if o.byPlace[place] == nil {
		c := &otherColumn{place: place, heading: o.rows.HeadingAt(place), label: o.rows.Label(place)}
		c.waived = o.options.IgnoreBalances || slices.ContainsFunc(o.options.IgnoreColumns, c.isNamed)
		if !c.waived {
			c.role = roleOf(c.heading)
		}
		o.byPlace[place] = c
	}
	return o.byPlace[place]
}

// isNamed reports whether name is the column's heading or its number.
func (c *otherColumn) isNamed(name string) bool {
	bare := table.BareName(name)
	return name == strconv.Itoa(c.place+1) || name == c.heading || bare != "" && bare == table.BareName(c.heading)
}

func (o *otherColumns) has(wanted role) bool {
	return slices.ContainsFunc(o.inOrder(), func(c *otherColumn) bool { return c.role == wanted })
}

func (o *otherColumns) inOrder() []*otherColumn {
	return slices.SortedFunc(maps.Values(o.byPlace), func(a, b *otherColumn) int { return a.place - b.place })
}

// longestMark is the length in bytes beyond which a value is free text.
const longestMark = 24

// observe counts a row's other values, and returns those that may have to be checked.
func (o *otherColumns) observe(row table.Row) (kept []otherCell) {
	for place, text := range row.Others() {
		c := o.at(place)
		text = table.Trim(strings.TrimPrefix(repairMojibake(text), "'"))
		if !c.waived && (c.observe(text) || c.role != noRole) {
			kept = append(kept, otherCell{place, text})
		}
	}
	return kept
}

// observe counts a value, and reports whether it is a mark of some kind.
func (c *otherColumn) observe(text string) bool {
	c.filled++
	switch {
	case c.sides.Note(text) != "":
	case len(text) > longestMark:
		return false
	case text == "+":
		c.pluses++
	case isMinus(text):
		c.minuses++
	case accounting.IsCurrencyCode(text):
		c.currencies++
	default:
		return strings.EqualFold(text, "od") || accounting.IsScale(text)
	}
	return true
}

// settle gives a role to each column whose values show one. Call it once every row has been observed.
func (o *otherColumns) settle() error {
	columns := o.inOrder()
	for _, name := range o.options.IgnoreColumns {
		if !slices.ContainsFunc(columns, func(c *otherColumn) bool { return c.isNamed(name) }) {
			return fmt.Errorf("there is no column %s to ignore; give the heading or the number of one that is not imported", table.Quote(name))
		}
	}
	for _, c := range columns {
		switch {
		case c.waived, c.role != noRole && c.role != productRole:
		case c.sides.GivesSides(c.heading):
			c.role = likelySideRole
		case c.pluses+c.minuses == c.filled && (c.pluses > 0 || c.minuses > 0 && table.BareName(c.heading) == ""):
			c.role = signRole
		case 2*c.currencies > c.filled:
			c.role = currencyRole
		}
		if c.role != noRole {
			o.checked = append(o.checked, c)
		}
	}
	return nil
}

// notes names every column that was not imported.
func (o *otherColumns) notes() (notes []string) {
	var checked, ignored []string
	for _, c := range o.inOrder() {
		if c.role == noRole {
			ignored = append(ignored, c.label)
		} else {
			checked = append(checked, c.label)
		}
	}
	if len(checked) > 0 {
		notes = append(notes, "columns that were checked, and are not kept: "+strings.Join(checked, ", "))
	}
	if len(ignored) > 0 {
		notes = append(notes, "columns that were ignored: "+strings.Join(ignored, ", "))
	}
	return notes
}
