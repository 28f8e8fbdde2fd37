package reconcile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"trigate/internal/bank/corebank"
	"trigate/internal/money"
	"trigate/internal/parse/accounting"
	"trigate/internal/parse/plain"
	"trigate/internal/parse/table"
	"trigate/internal/wire"
)

const (
	rrnLength  = 12
	stanLength = 6
)

var (
	amountColumns = []int{amountColumn, debitColumn, creditColumn}
	nullValues    = []string{"null", "n/a", "na", "nan", `\n`, "-", "--"}
)

// value returns a cell without the apostrophe that marks text in a spreadsheet. It is empty for what programs write in place of nothing.
func value(row table.Row, column int) string {
	text := plain.Tidy(plain.ASCIIDigits(strings.Trim(row.Values[column], "'")))
	if slices.Contains(nullValues, strings.ToLower(text)) {
		return ""
	}
	return text
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

func isRRN(text string) bool { return len(text) == rrnLength && isDigits(text) }

// padded gives a number back the leading zeros that a spreadsheet took, or takes away those that a fixed width added.
func padded(digits string, width int) string {
	digits = strings.TrimLeft(digits, "0")
	return strings.Repeat("0", max(0, width-len(digits))) + digits
}

// reference returns a row's reference. If a spreadsheet has rounded it, the row must have a STAN, which is an RRN's last six digits.
func reference(row table.Row) (ref, stan string, err error) {
	text := cmp.Or(value(row, rrnColumn), value(row, referenceColumn))
	if table.IsFailure(text) || row.Kind(rrnColumn) == table.Date || row.Kind(rrnColumn) == table.Uncalculated {
		return "", "", fmt.Errorf("a spreadsheet has made %s of it; export the file again with the column as text", table.Quote(text))
	}
	ref, err = table.Digits(text)
	if ref = plain.Compact(ref); err == nil && isDigits(ref) {
		return padded(ref, rrnLength), "", nil
	}
	if err == nil {
		return ref, "", nil
	}
	if own := plain.Compact(value(row, referenceColumn)); len(own) == wire.TransferIDLength && own != plain.Compact(text) {
		return own, "", nil
	}
	if stan, _ = table.Unformat(value(row, stanColumn)); isDigits(stan) {
		return strings.Replace(text, ",", ".", 1), padded(stan, stanLength), nil
	}
	return "", "", fmt.Errorf("%s was rounded by a spreadsheet, and no STAN column gives its last digits; export the file again with the column as text", table.Quote(text))
}

// account returns an account number, or nothing if a spreadsheet has dropped its last digits.
func (p *parser) account(row table.Row, column int) string {
	text, err := table.Unformat(value(row, column))
	if err == nil && !table.IsFailure(text) && (row.Kind(column) == table.Literal || len(text) <= table.KeptDigits || !table.EndsAsIfRounded(text)) {
		return strings.ReplaceAll(plain.Compact(text), "-", "")
	}
	if !p.notedRounding {
		p.notedRounding = true
		p.Notes = append(p.Notes, fmt.Sprintf("a spreadsheet has rounded account numbers, as on line %d, and those were not compared", row.Line))
	}
	return ""
}

// marks splits a cell's amount into its figure, its side and its sign. A number's format can give it a side.
func marks(row table.Row, column int) accounting.Marked {
	m := accounting.Split(value(row, column))
	if row.Kind(column) == table.Numeric {
		m.Side = accounting.Split(row.Shown(column)).Side
	}
	return m
}

func (p *parser) observeAmounts(row table.Row) {
	for _, column := range amountColumns {
		m := marks(row, column)
		if row.Kind(column) != table.Numeric {
			p.amounts.Observe(m.Figure)
		}
		switch {
		case column == creditColumn || !strings.ContainsAny(m.Figure, "123456789") || isTotal(row) || isReversal(row):
		case m.Negative:
			p.negatives++
		default:
			p.positives++
		}
	}
}

func (p *parser) hasAmount(row table.Row) bool {
	_, _, err := p.amount(row)
	return err == nil
}

// signed reads one cell of an amount. An empty one is zero. The side is negativeSide for a negative amount that names none.
func (p *parser) signed(row table.Row, column int) (amount money.Amount, side Side, err error) {
	m := marks(row, column)
	switch {
	case m.Figure == "":
	case row.Kind(column) == table.Numeric:
		amount, err = money.ParseFloat(m.Figure)
	case row.Kind(column) == table.Date:
		err = errors.New("a spreadsheet has made a date of it; export the file again")
	default:
		amount, err = p.amounts.Parse(m.Figure)
	}
	if err != nil {
		return 0, "", row.Fault(column, fmt.Errorf("%s: %w", table.Quote(row.Values[column]), err))
	}
	if m.Negative && m.Side == "" {
		return amount, negativeSide, nil
	}
	return amount, m.Side, nil
}

// negativeSide marks an amount with a minus sign, until amount has worked out what that means.
const negativeSide Side = "negative"

// amount reads whichever of the columns for amounts the file has.
func (p *parser) amount(row table.Row) (money.Amount, Side, error) {
	debit, debitSign, err := p.signed(row, debitColumn)
	if err != nil {
		return 0, "", err
	}
	credit, creditSign, err := p.signed(row, creditColumn)
	switch {
	case err != nil:
		return 0, "", err
	case debit != 0 && credit != 0:
		return 0, "", row.Fault(debitColumn, errors.New("the row has both a debit and a credit; give each a row of its own"))
	case debit != 0 && debitSign == Credit:
		return 0, "", row.Fault(debitColumn, errors.New("the debit is marked Cr; move it to the credits, or remove the mark"))
	case credit != 0 && creditSign == Debit:
		return 0, "", row.Fault(creditColumn, errors.New("the credit is marked Dr; move it to the debits, or remove the mark"))
	case debit != 0 && debitSign == negativeSide && !p.debitsAreNegative():
		return debit, Credit, nil
	case debit != 0:
		return debit, Debit, nil
	case credit != 0:
		return credit, Credit, nil
	}
	amount, side, err := p.signed(row, amountColumn)
	if err != nil {
		return 0, "", err
	}
	if amount == 0 {
		return 0, "", row.Fault(amountColumn, errors.New("the row has no amount; fill it in, or remove the row"))
	}
	flag := value(row, sideColumn)
	if flag != "" && accounting.SideOf(flag) == "" {
		return 0, "", row.Fault(sideColumn, fmt.Errorf("%s is neither Dr nor Cr; write one of those", table.Quote(flag)))
	}
	if named := accounting.SideOf(cmp.Or(flag, value(row, typeColumn))); named != "" {
		if side != "" && side != negativeSide && side != named {
			return 0, "", row.Fault(amountColumn, fmt.Errorf("the amount is marked as a %s, but its row as a %s; correct one", side, named))
		}
		return amount, named, nil
	}
	switch {
	case side != "" && side != negativeSide:
		return amount, side, nil
	case p.debitsAreNegative() && side == negativeSide:
		return amount, Debit, nil
	case p.debitsAreNegative(), side == negativeSide:
		return amount, Credit, nil
	}
	return amount, "", nil
}

// debitsAreNegative reports whether a minus sign marks a debit, as on a statement, and not a reversal.
func (p *parser) debitsAreNegative() bool { return p.negatives > 0 && p.negatives >= p.positives }

var (
	reversalType = regexp.MustCompile(`(?i)\b(revers(al|ed?)|rev|rvsl|refund|return(ed)?)\b|^r$|^[01]?4[02][01]$`)
	// reversalWord is stricter, since a narration can hold a payee's name.
	reversalWord = regexp.MustCompile(`(?i)^\W*(imps\W+)?(reversal|rvsl|rev[-/:])`)

	results = map[Result][]string{
		Posted: {"paid", "posted", "success", "successful", "approved", "completed", "complete", "settled", "processed", "ok", "s"},
		Undone: {"reversed"},
		Failed: {"declined", "returned", "failed", "failure", "rejected", "f"},
		Open:   {"pending", "reversing", "underenquiry", "timeout", "timedout", "suspect", "unknown", "deemed", "deemedsuccess", "deemedapproved"},
	}
)

func isReversal(row table.Row) bool {
	return reversalType.MatchString(value(row, typeColumn)) || reversalWord.MatchString(value(row, narrationColumn))
}

// result reads a row's status or, if it has none, its result code.
func (p *parser) result(row table.Row) (Result, error) {
	column := statusColumn
	if !p.table.Has(statusColumn) {
		column = codeColumn
	}
	text := value(row, column)
	if !p.table.Has(column) {
		return Posted, nil
	}
	for result, words := range results {
		if slices.Contains(words, table.BareName(text)) {
			return result, nil
		}
	}
	if !isDigits(text) && (column == statusColumn || text == "") {
		return 0, row.Fault(column, fmt.Errorf("%s does not say whether the row was posted; write posted, reversed, failed or pending", table.Quote(text)))
	}
	return p.resultOfCode(text), nil
}

// resultOfCode allows for the leading zeros that a spreadsheet drops.
func (p *parser) resultOfCode(code string) Result {
	if strings.Trim(code, "0") == "" {
		return Posted
	}
	if p.Dialect == nil {
		return Open
	}
	for _, width := range []int{2, 3} {
		reply := corebank.Reply{Reason: p.Dialect.Reason(corebank.KindTransfer, padded(code, width))}
		if reply.Result(corebank.KindTransfer).Outcome == corebank.Declined {
			return Failed
		}
	}
	return Open
}
