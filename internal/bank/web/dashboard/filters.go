package dashboard

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// field is one control of a filter's form. One with no options is typed.
type field struct {
	Name, Label, Type, Value string
	Options                  []option
}

// hidden is the Type of a field that the form only carries on.
const hidden = "hidden"

type option struct{ Value, Label string }

// filter reads a list's filter from the address, and keeps what is needed to draw its form.
type filter struct {
	Fields []field
	values url.Values
	zone   *time.Location
	fault  error
}

func (r *request) filter() *filter { return &filter{values: r.Form, zone: r.Zone} }

// Chosen returns the names and values of the fields that are set, in turn.
func (f *filter) Chosen() (pairs []string) {
	for _, field := range f.Fields {
		if field.Value != "" {
			pairs = append(pairs, field.Name, field.Value)
		}
	}
	return pairs
}

// Summary words what the visible fields choose. It is empty if they choose everything.
func (f *filter) Summary() string {
	var chosen []string
	for _, field := range f.Fields {
		if field.Value == "" || field.Type == hidden {
			continue
		}
		shown := field.Value
		if i := slices.IndexFunc(field.Options, func(o option) bool { return o.Value == field.Value }); i >= 0 {
			shown = field.Options[i].Label
		}
		chosen = append(chosen, field.Label+": "+shown)
	}
	return strings.Join(chosen, " · ")
}

func (f *filter) typed(name, label, kind string) string {
	value := strings.TrimSpace(f.values.Get(name))
	f.Fields = append(f.Fields, field{Name: name, Label: label, Type: kind, Value: value})
	return value
}

func (f *filter) pick(name, label string, options []option) string {
	value := f.values.Get(name)
	if !slices.ContainsFunc(options, func(o option) bool { return o.Value == value }) {
		f.fault = wire.Invalid("the filter %q has no such choice; pick one from its list", label)
	}
	f.Fields = append(f.Fields, field{Name: name, Label: label, Value: value, Options: options})
	return value
}

// choose picks among stored values. none is the word for the empty one.
func choose[Value ~string](f *filter, name, label, none string, values ...Value) Value {
	options := []option{{"", none}}
	for _, value := range values {
		options = append(options, option{string(value), word(value)})
	}
	return Value(f.pick(name, label, options))
}

// period adds the two date fields, and returns a period that includes the whole of both days.
func (f *filter) period() database.Period {
	day := func(name, label string, later int) time.Time {
		typed := f.typed(name, label, "date")
		if typed == "" {
			return time.Time{}
		}
		at, err := time.ParseInLocation(time.DateOnly, typed, f.zone)
		if err != nil {
			f.fault = wire.Invalid("the filter %q is not a date; write one such as 2030-03-04", label)
		}
		return at.AddDate(0, 0, later)
	}
	p := database.Period{From: day("from", "From", 0), To: day("to", "To", 1)}
	if f.fault == nil && !p.To.IsZero() && !p.From.Before(p.To) {
		f.fault = wire.Invalid("the period ends before it begins; swap the two dates")
	}
	return p
}

var errCursor = wire.Invalid("that is not the address of a page of this list; open the list again")

func (r *request) cursor() (database.Cursor, error) {
	text := r.Form.Get("after")
	if text == "" {
		return database.Cursor{}, nil
	}
	at, id, _ := strings.Cut(text, ".")
	millis, err := strconv.ParseInt(at, 10, 48)
	if err != nil {
		return database.Cursor{}, errCursor
	}
	return database.Cursor{At: time.UnixMilli(millis), ID: id}, nil
}

func cursorText(c database.Cursor) string {
	if c.At.IsZero() {
		return ""
	}
	return fmt.Sprint(c.At.UnixMilli(), ".", c.ID)
}

// paging is the addresses of a list's first page and its next. Each is empty if it has no use.
type paging struct{ First, Next string }

func (r *request) paging(next string) (p paging) {
	if r.Form.Get("after") != "" {
		p.First = r.hereWith("after", "")
	}
	if next != "" {
		p.Next = r.hereWith("after", next)
	}
	return p
}

func (r *request) customerNamed(username string) (database.Customer, error) {
	customer, err := r.db.AnyCustomerNamed(strings.ToLower(username))
	if errors.Is(err, database.ErrNotFound) {
		err = wire.Invalid("no customer has the user name %q; find it under Customers", username)
	}
	return customer, err
}
