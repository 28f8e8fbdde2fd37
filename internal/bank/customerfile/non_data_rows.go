package customerfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"trigate/internal/money"
	"trigate/internal/parse/table"
)

// rowKind says whether a row holds a customer, a remark or a total. A doubtful row
// counts as a customer, and so is refused, since dropping a customer would lose
// their money.
type rowKind uint8

const (
	customerRow rowKind = iota
	remarkRow
	labelledTotal
	// bareTotal has nothing but a balance. It is a total only if that balance equals the sum above it.
	bareTotal
)

var (
	totalStart  = regexp.MustCompile(`(?i)^\W*((grand|sub)[ -]?)?totals?([ :(]|$)| total$`)
	remarkStart = regexp.MustCompile(`^(?i)[*\-=_ (]*((report |file )?(generated|printed|exported|created|downloaded|prepared|checked|verified|approved)[ :]|` +
		`(notes?|source|count|records|rows|no\.? of \w+|number of \w+) ?:|end of |page \d|\d+ (rows?|records?|customers?)\b|this is a )`)
)

func classifyRow(row table.Row) rowKind {
	v := row.Values
	filled := slices.DeleteFunc(slices.Clone(row.Cells), table.IsRule)
	// The reader skips rows made only of ruled lines, so filled is never empty.
	nobody := !strings.ContainsFunc(v[Mobile]+v[Account], unicode.IsDigit)
	switch {
	case strings.HasPrefix(row.Cells[0], "# "):
		return remarkRow
	case len(filled) == 1 && filled[0] == v[Balance] && !totalStart.MatchString(filled[0]) && !remarkStart.MatchString(filled[0]):
		return bareTotal
	case (nobody || len(filled) == 1) && totalStart.MatchString(filled[0]) && !isPerson(v):
		return labelledTotal
	case table.IsTotalLabel(filled[0]) && !isPerson(v): // a total of every numeric column
		return labelledTotal
	case (nobody || len(filled) == 1) && remarkStart.MatchString(filled[0]):
		return remarkRow
	}
	return customerRow
}

// isPerson reports whether the row has a user name and a name. It tells a customer
// whose user name is "total" from a total.
func isPerson(values []string) bool {
	startsWithLetter := func(text string) bool { return strings.IndexFunc(text, unicode.IsLetter) == 0 }
	return values[Username] != "" && startsWithLetter(values[Name])
}

var (
	errAboveHeader = errors.New("a customer is above the header, as after a sort that included it; move the header to the top")
	sixDigits      = regexp.MustCompile(`(\d[ -]?){6}`)
)

func looksLikeCustomer(row table.Row) bool {
	return row.Values[Username] != "" && sixDigits.MatchString(row.Values[Mobile]) && sixDigits.MatchString(row.Values[Account])
}

// skippedRows records the totals and remarks that were left out, and the first total that was wrong.
type skippedRows struct {
	rows []int
	// sumAtLastTotal is the sum of the balances above the previous total, for checking subtotals.
	sumAtLastTotal money.Amount
	mismatch       string
}

// skipNonData reports whether the row is a remark or a total, and records it if so.
// A total is checked against the balances above it.
func (f *parser) skipNonData(e rawRow, t *skippedRows) bool {
	if e.kind == customerRow {
		return false
	}
	if stated, err := f.balances.read(e.cells[Balance]); e.kind != remarkRow && !f.IgnoreBalances {
		agrees := err == nil && (stated == f.Total || stated == f.Total-t.sumAtLastTotal)
		if e.kind == bareTotal && !agrees {
			return false
		}
		t.sumAtLastTotal = f.Total
		if err == nil && !agrees && t.mismatch == "" {
			t.mismatch = fmt.Sprintf("row %d gives a total of %s, but the balances above it add up to %s",
				e.row, f.Currency.Format(stated), f.Currency.Format(f.Total))
		}
	}
	t.rows = append(t.rows, e.row)
	return true
}

func (t skippedRows) notes() (notes []string) {
	const mostNamed = 10
	if len(t.rows) > 0 {
		named := strings.ReplaceAll(strings.Trim(fmt.Sprint(t.rows[:min(len(t.rows), mostNamed)]), "[]"), " ", ", ")
		if len(t.rows) > mostNamed {
			named += fmt.Sprintf(" and %d more", len(t.rows)-mostNamed)
		}
		notes = append(notes, "rows left out as totals or remarks: "+named)
	}
	if t.mismatch != "" {
		notes = append(notes, t.mismatch)
	}
	return notes
}
