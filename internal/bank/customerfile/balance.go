package customerfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"trigate/internal/money"
	"trigate/internal/parse/accounting"
	"trigate/internal/parse/table"
)

var (
	errNegative  = errors.New("an account cannot open overdrawn; settle it first, or remove the row")
	errCrore     = errors.New(`"Cr" could mean credit or crore here; write the sum in full, without it`)
	errPartMinor = errors.New("the heading says that balances are in hundredths, so this must be a whole number")
)

// balanceColumn is what is known of the column of balances as a whole.
type balanceColumn struct {
	figures money.Column
	// inMinorUnits is set by a heading such as "Balance (paise)".
	inMinorUnits bool
	// creditsOnly is set if the column is the credit half of a pair.
	creditsOnly bool
	// crIsCredit is set once a value shows that "Cr" does not stand for crore.
	crIsCredit bool
	// markedCredit and firstUnmarked find a column in which only some balances say that they are credits.
	markedCredit  bool
	firstUnmarked int
}

// readHeading checks what the heading of the balances says about them.
func (f *parser) readHeading(rows *table.Reader) error {
	heading := rows.Heading(int(Balance))
	unit := accounting.HeadingUnit(heading, f.Currency)
	f.balances.inMinorUnits = accounting.IsMinorUnit(unit)
	if f.balances.inMinorUnits {
		f.note("the balances were divided by 100, since their heading is %s", table.Quote(heading))
	} else if unit != "" {
		return &table.Error{Line: rows.HeaderLine(), Cause: f.otherUnit(heading)}
	}
	bare := table.BareName(heading)
	f.balances.creditsOnly = creditHeading.MatchString(bare)
	if f.balances.creditsOnly && !f.others.has(debitRole) && !strings.Contains(bare, "creditbal") {
		return &table.Error{Line: rows.HeaderLine(), Cause: fmt.Errorf(
			"%s has no column of debits beside it, so it could be in crores, or not be the balance; export one column named Balance", table.Quote(heading))}
	}
	return nil
}

// checkRemark refuses a title or a footnote that puts the balances in another unit.
func (f *parser) checkRemark(row table.Row) error {
	unit := accounting.StatedUnit(row.Cells, f.Currency)
	if f.IgnoreBalances || unit == "" || f.balances.inMinorUnits && accounting.IsMinorUnit(unit) {
		return nil
	}
	return &table.Error{Line: row.Line, Cause: f.otherUnit(table.Trim(strings.Join(row.Cells, " ")))}
}

func (f *parser) otherUnit(statement string) error {
	return fmt.Errorf("%s says that the balances are scaled, or in another currency; export them in full, in %s", table.Quote(statement), f.Currency)
}

// marks returns a balance as the person who saved it saw it. A number's format can add a side or a sign, or hide one.
func (c cell) marks() accounting.Marked {
	if c.kind != table.Numeric {
		return accounting.Split(repairMojibake(c.text))
	}
	m := accounting.Split(c.shown)
	figure, isNegative := strings.CutPrefix(c.text, "-")
	m.Figure, m.Negative = figure, m.Negative || isNegative && m.Side == ""
	return m
}

// tooManyCrores matches a figure that nobody means as crores: 1,000 or more, or 100 or more with two decimals.
var tooManyCrores = regexp.MustCompile(`^\D*([1-9][\d, ']{3,}\d|[1-9]\d{3}|[1-9]\d\d[.,]\d\d\b|[1-9]\d*\.\d{3},)`)

// observe records what a balance shows about its column.
func (b *balanceColumn) observe(row int, c cell) {
	m := c.marks()
	if c.kind != table.Numeric {
		b.figures.Observe(m.Figure)
	}
	switch m.Side {
	case accounting.Debit:
		b.crIsCredit = true
	case accounting.Credit:
		b.markedCredit = true
		b.crIsCredit = b.crIsCredit || tooManyCrores.MatchString(m.Figure) || tooManyCrores.MatchString(c.shown)
	default:
		if b.firstUnmarked == 0 && strings.ContainsAny(m.Figure, "123456789") {
			b.firstUnmarked = row
		}
	}
}

// read parses a balance. It refuses a debit, however that is marked.
func (b *balanceColumn) read(c cell) (amount money.Amount, err error) {
	m := c.marks()
	if c.kind == table.Numeric {
		amount, err = b.readNumber(m.Figure, c.shown)
	} else {
		amount, err = b.figures.Parse(m.Figure)
	}
	switch {
	case errors.Is(err, money.ErrNegative):
		return 0, errNegative
	case err != nil || amount == 0:
		return 0, err
	case m.Negative || m.Side == accounting.Debit:
		return 0, errNegative
	case m.MayBeCrore && !b.crIsCredit:
		return 0, errCrore
	case b.inMinorUnits && amount%money.Unit != 0:
		return 0, errPartMinor
	case b.inMinorUnits:
		return amount / money.Unit, nil
	}
	return amount, nil
}

var exponentMark = regexp.MustCompile(`[eE][-+]\d+$`)

// readNumber reads a numeric cell. It refuses one whose format adds a word or a symbol, other than a side and the bank's currency.
func (b *balanceColumn) readNumber(figure, shown string) (money.Amount, error) {
	isOutsideUnit := func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Sc) }
	for _, unit := range strings.FieldsFunc(exponentMark.ReplaceAllString(accounting.Split(shown).Figure, ""), isOutsideUnit) {
		if !accounting.IsCurrency(unit, b.figures.Currency) {
			return 0, fmt.Errorf("the cell shows %s; if the value is the full sum in %s, format the column as a plain number", table.Quote(shown), b.figures.Currency)
		}
	}
	return money.ParseFloat(figure)
}

func (b *balanceColumn) notes() []string {
	if !b.markedCredit || b.firstUnmarked == 0 {
		return nil
	}
	return []string{fmt.Sprintf("some balances are marked as credits and others are not, as in row %d; all were read as credits", b.firstUnmarked)}
}
