package corebank

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"trigate/internal/parse/plain"
)

// Description is a message, field by field, that is safe to print or log.
type Description struct {
	// Type is the message's four digits, or empty if they cannot be read.
	Type   string
	Fields []DescribedField
	// Err says why the rest of the message cannot be read.
	Err error
}

// DescribedField is one field of a Description.
type DescribedField struct {
	Number      int
	Name, Value string
}

// String lays the message out with a field on each line.
func (d Description) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "type %s\n", cmp.Or(d.Type, "unreadable"))
	for _, field := range d.Fields {
		fmt.Fprintf(&out, "%4d  %-22s %s\n", field.Number, field.Name, field.Value)
	}
	if d.Err != nil {
		fmt.Fprintln(&out, d.Err)
	}
	return out.String()
}

// Describe describes a message that is out of its frame. Accounts and card
// numbers are masked. Of free text, which could hold either, only the length shows.
func (d *Dialect) Describe(data []byte) Description {
	m, err := d.codec.unpack(data)
	description := Description{Type: string(m.messageType), Err: err}
	for _, number := range slices.Sorted(maps.Keys(m.fields)) {
		value := m.fields[number]
		shown := fmt.Sprintf("(%d characters)", len(value))
		switch {
		case err != nil && number > d.reply.Result:
			// The fields may be out of step, with an account in any of them.
		case number == cardField || d.sends(number, varAccount, varPayee):
			shown = Account(strings.TrimRight(value, " ")).String()
		case d.isShown(number, value):
			shown = plain.Line(value)
		}
		description.Fields = append(description.Fields, DescribedField{number, d.codec.formats[number].name, shown})
	}
	return description
}

// sends reports whether any request puts one of the variables in a field.
func (d *Dialect) sends(number int, names ...variable) bool {
	for _, l := range d.layouts {
		if l.all[number].has(names...) {
			return true
		}
	}
	return false
}

// isShown reports whether a field is known to hold no account and no name.
func (d *Dialect) isShown(number int, value string) bool {
	format := d.codec.formats[number]
	switch {
	case format.skipped, number == d.reply.Statement.Field, number == d.reply.Name.Field, d.sends(number, varRemark):
		return false
	case d.sends(number, varIFSC):
		return IFSC(value).Check() == nil
	}
	const shortestAccount = 4
	return format.fixed || format.numeric || number == d.reply.Balances.Field || len(value) < shortestAccount
}
