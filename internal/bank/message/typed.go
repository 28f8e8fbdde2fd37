package message

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"trigate/internal/wire"
)

// India's DLT rules make each variable of a registered SMS template hold digits alone, or letters and digits alone.
// This file splits the fields into such variables. The text that is sent and the template to register come from the
// same pieces, so they always match.

// tag is the type of a DLT variable, as a registered template writes it.
type tag string

const (
	numeric      tag = "{#numeric#}"
	alphanumeric tag = "{#alphanumeric#}"
)

// piece is part of a field's value: a variable, or fixed text if it has no tag.
type piece struct {
	text     string
	tag      tag
	variable Field
}

// forms has a sample value of each field that a customer's message can use, and the function that splits its values.
var forms = map[Field]struct {
	sample string
	split  func(Field, string) []piece
}{
	Bank:    {"Sample Bank", fixed},
	Help:    {"Sample Bank", fixed},
	Time:    {sampleTime, splitTime},
	From:    {sampleTime, splitTime},
	Amount:  {"Rs 1.00", splitAmount},
	Payee:   {"Test Only", strictName},
	Secret:  {"000000", whole}, // some OTPs have letters
	Account: {"0000", whole},
	Ref:     {"TESTONLY00000000", whole},
}

const sampleTime = "1 Jan 00:00"

func fixed(_ Field, value string) []piece { return []piece{{text: value}} }

func whole(field Field, value string) []piece { return []piece{{value, alphanumeric, field}} }

var (
	writtenAmount = regexp.MustCompile(`^(\D*)([\d,]+)\.(\d\d)$`)
	writtenTime   = regexp.MustCompile(`^(\d+) ([A-Za-z]+) (\d\d):(\d\d)$`)
)

// splitAmount turns "Rs 12,500.00" into Rs 12500.00, where only the digits vary.
func splitAmount(field Field, value string) []piece {
	parts := writtenAmount.FindStringSubmatch(value)
	if parts == nil {
		return fixed(field, value)
	}
	return []piece{
		{text: parts[1]}, {strings.ReplaceAll(parts[2], ",", ""), numeric, field + "_whole"},
		{text: "."}, {parts[3], numeric, field + "_fraction"},
	}
}

// splitTime turns "24 Dec 19:43" into 24Dec 19:43, which takes three variables.
func splitTime(field Field, value string) []piece {
	parts := writtenTime.FindStringSubmatch(value)
	if parts == nil {
		return fixed(field, value)
	}
	return []piece{
		{parts[1] + parts[2], alphanumeric, field + "_date"},
		{text: " "}, {parts[3], numeric, field + "_hour"},
		{text: ":"}, {parts[4], numeric, field + "_minute"},
	}
}

var asciiWord = regexp.MustCompile(`[A-Za-z]+`)

// strictName joins a name's ASCII letters into one word, as in JoseOSample. A name that has none becomes NA.
func strictName(field Field, value string) []piece {
	var name strings.Builder
	for _, word := range asciiWord.FindAllString(value, -1) {
		name.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return []piece{{cmp.Or(name.String(), "NA"), alphanumeric, field + "_strict"}}
}

func piecesOf(field Field, value string) []piece {
	form, known := forms[field]
	if !known {
		return whole(field, value)
	}
	return form.split(field, value)
}

// Samples returns values that are plainly a test's, for every field of a customer's message.
func Samples() Values {
	values := Values{}
	for field, form := range forms {
		values[field] = form.sample
	}
	return values
}

// Variables returns every DLT variable, such as amount_whole, with its value from these fields. Those of an absent field are empty.
func (v Values) Variables() Values {
	variables := Values{}
	for field, form := range forms {
		for _, p := range form.split(field, form.sample) {
			variables[p.variable] = ""
		}
		for _, p := range form.split(field, v[field]) {
			variables[p.variable] = p.text
		}
	}
	delete(variables, "") // the fixed text
	return variables
}

// RenderTyped is Render for a template that was registered as Registration gives it.
func (t Templates) RenderTyped(kind Kind, given Values) (wire.Secret, Values) {
	_, values := t.Render(kind, given)
	return wire.Secret(t.fillPieces(kind, values, func(p piece) string { return p.text })), values
}

// Registration returns a kind's template as it must be registered, and the names of its variables in order.
// The samples supply the fixed text: the bank's name, its help line and its currency.
func (t Templates) Registration(kind Kind, samples Values) (template string, variables []Field) {
	_, values := t.Render(kind, samples)
	template = t.fillPieces(kind, values, func(p piece) string {
		if p.tag == "" {
			return p.text
		}
		variables = append(variables, p.variable)
		return string(p.tag)
	})
	return template, variables
}

func (t Templates) fillPieces(kind Kind, values Values, write func(piece) string) string {
	return placeholder.ReplaceAllStringFunc(t[kind], func(written string) string {
		field := fieldIn(written)
		var text strings.Builder
		for _, p := range piecesOf(field, values[field]) {
			text.WriteString(write(p))
		}
		return text.String()
	})
}

// SMSKinds returns, sorted, the kinds that can go to a customer by SMS. Those that name a customer are for staff.
func SMSKinds() []Kind {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(kinds)), func(k Kind) bool {
		return k == Call || k == Subject || slices.Contains(kinds[k].may, Customer)
	})
}
