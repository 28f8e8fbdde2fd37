package customerfile

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"trigate/internal/parse/table"
)

var (
	errEmpty        = errors.New("the value is missing; fill it in, or remove the row")
	errNoBalance    = errors.New("the value is missing; write 0 for an empty account")
	errUncalculated = errors.New("the formula was saved without its result; open the file in a spreadsheet, and save it again")
	errFailed       = errors.New("a formula failed, or the column was too narrow for its value; put the value in its place")
	errDate         = errors.New("a spreadsheet has made a date of it; format the column as text, and type it again")
	errLostLetters  = errors.New("letters were lost when the file was saved; save the original as CSV UTF-8 or .xlsx")
	errSplit        = errors.New("a comma seems to have split the amount in two; put quotes around it")
)

// cell is one value of a row, without the apostrophe that marks text in a spreadsheet.
type cell struct {
	text string
	kind table.Kind
	// shown is a numeric cell as the spreadsheet displays it.
	shown string
}

func cellsOf(row table.Row) (cells [columnCount]cell) {
	// A name may start with an apostrophe of its own, as 't Hart does.
	marksNames := strings.HasPrefix(row.Values[Username], "'")
	for i, text := range row.Values {
		c := cell{text: text, kind: row.Kind(i), shown: row.Shown(i)}
		if rest, marked := strings.CutPrefix(text, "'"); marked && (Column(i) != Name || marksNames) {
			c = cell{text: table.Trim(strings.TrimSuffix(rest, "'")), kind: table.Literal}
		}
		cells[i] = c
	}
	return cells
}

var amountsTail = regexp.MustCompile(`^\d{1,3}(\.\d+)?$`)

// splitBalance returns an error if an unquoted balance such as 1,500 was split over
// two cells. The reader's length check misses that when the row's last value is
// empty.
func splitBalance(row table.Row) error {
	if strings.Contains(row.Values[Balance], ".") || !amountsTail.MatchString(row.After(int(Balance))) {
		return nil
	}
	return row.Fault(int(Balance), errSplit)
}

// observe collects what a row shows about its columns as a whole: rounding, and how balances are written.
func (f *parser) observe(row int, cells [columnCount]cell) {
	for _, column := range numberedColumns {
		if cells[column].kind != table.Literal {
			f.rounding[column].Note(cells[column].text)
		}
	}
	f.balances.observe(row, cells[Balance])
}

// customer converts a row and applies the bank's rules. A cell's own fault takes
// precedence over the rules' fault for that column, which would only follow from it.
func (f *parser) customer(e rawRow) (Customer, Faults) {
	var texts [columnCount]string
	var faults Faults
	for i, c := range e.cells {
		texts[i], faults[i] = c.read(Column(i))
	}
	for _, column := range numberedColumns {
		if faults[column] == nil {
			texts[column], faults[column] = f.identifier(column, e.cells[column], texts[column])
		}
	}
	c := Customer{Row: e.row, Username: texts[Username], Name: texts[Name], Mobile: texts[Mobile], Account: texts[Account], Email: texts[Email]}
	switch {
	case f.IgnoreBalances:
		faults[Balance] = nil
	case faults[Balance] == nil:
		c.Balance, faults[Balance] = f.balances.read(e.cells[Balance])
	case f.balances.creditsOnly && e.cells[Balance].text == "" && f.others.givesDebit(e):
		faults[Balance] = nil // the debit is zero, or is refused below
	}
	f.others.check(e, c.Balance == 0 && faults[Balance] == nil, &faults)
	c, refused := f.rules(c)
	for i := range faults {
		faults[i] = cmp.Or(faults[i], refused[i])
	}
	return c, faults
}

var (
	lineBreaks = strings.NewReplacer("\n", " ", "\r", " ", "\t", " ")
	// nullValues are what programs write for a missing value, and noMail what staff
	// write for no address.
	nullValues = []string{"", "NULL", "N/A", "NaN", `\N`}
	noMail     = []string{"na", "n/a", "n.a.", "nan", "nil", "none", "null", "no", "-", "--", "0", "not available"}
)

func (c cell) read(column Column) (string, error) {
	switch missing := slices.Contains(nullValues, c.text); {
	case c.kind == table.Uncalculated:
		return "", errUncalculated
	case c.kind == table.Date:
		return "", errDate
	case table.IsFailure(c.text):
		return "", errFailed
	case column == Email && (missing || slices.Contains(noMail, strings.ToLower(c.text))):
		return "", nil
	case missing && column == Balance:
		return "", errNoBalance
	case missing:
		return "", errEmpty
	case (column == Username || column == Name) && strings.Contains(c.text, "?"):
		return "", errLostLetters
	}
	return lineBreaks.Replace(repairMojibake(c.text)), nil
}

// repairMojibake restores UTF-8 that was opened as Windows-1252 and saved again,
// such as JosÃ©. Real text in that code page is almost never valid UTF-8, so it is
// left as it is.
func repairMojibake(text string) string {
	if utf8.RuneCountInString(text) == len(text) {
		return text
	}
	var original []byte
	for _, r := range text {
		b, known := charmap.Windows1252.EncodeRune(r)
		if !known && r > 0xff { // Windows passes the code page's five gaps through
			return text
		} else if !known {
			b = byte(r)
		}
		original = append(original, b)
	}
	if !utf8.Valid(original) {
		return text
	}
	return string(original)
}
