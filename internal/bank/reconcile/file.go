// Package reconcile compares a core's file of postings with the bank's own payments.
//
// Read takes the file as a bank saves it, File.Period works out what it covers, and Compare names each difference.
// Compare does no I/O and settles nothing: it only says which correction the file supports.
package reconcile

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"time"

	"trigate/internal/bank/corebank"
	"trigate/internal/money"
	"trigate/internal/parse/accounting"
	"trigate/internal/parse/plain"
	"trigate/internal/parse/table"
)

// The limits. MaxBytes bounds a file both as it is and unpacked.
const (
	MaxRows  = 1_000_000
	MaxBytes = 256 << 20
)

// Options supply what cannot be worked out from the file itself.
type Options struct {
	Currency money.Currency
	// Zone is that of the file's dates and times, unless they name their own.
	Zone *time.Location
	// Dialect gives result codes their meaning. Without it, only zero has one.
	Dialect *corebank.Dialect
	// Encoding, Sheet and DecimalMark are as in table.Options.
	Encoding, Sheet string
	DecimalMark     byte
	// Order is inferred if it is empty.
	Order DateOrder
}

// File is the content of a core's file.
type File struct {
	Entries []Entry
	// Incomplete is set if the file's own total disagrees with its rows.
	Incomplete bool
	// Notes say what was assumed or left out, for staff to check.
	Notes  []string
	SHA256 [sha256.Size]byte
}

// Entry is one row of a file.
type Entry struct {
	Line int
	// Reference is an RRN, or the reference on a receipt. It is empty if the row has none.
	Reference string
	// STAN is set only if a spreadsheet has rounded Reference. It then stands for the digits that were lost.
	STAN     string
	Terminal string
	// At is zero if the file has no dates, and is the start of the day unless Timed.
	At     time.Time
	Timed  bool
	Amount money.Amount
	Side   Side
	// Reversal is set if the row calls itself one.
	Reversal bool
	Result   Result
	// Account and Payee are empty if the file does not give them in a form that can be compared. Either may be masked.
	Account, Payee string
}

// Side says whether a row debits or credits its account. It is empty if the file does not say.
type Side = accounting.Side

// The sides.
const (
	Debit  = accounting.Debit
	Credit = accounting.Credit
)

// Result is what a row says became of its request.
type Result int

// The results. Every row of a file that has no column for them is Posted.
const (
	Posted Result = iota
	// Undone is a payment that was posted and then reversed, shown in one row.
	Undone
	Failed
	// Open says nothing certain.
	Open
)

// Read parses a CSV or xlsx file. It returns every row or, with the line and the remedy, the first fault.
func Read(r io.Reader, o Options) (File, error) {
	digest := sha256.New()
	rows, err := table.Load(io.TeeReader(r, digest), columnsFor(o.Currency), table.Options{Encoding: o.Encoding, Sheet: o.Sheet, MaxBytes: MaxBytes})
	if err != nil {
		return File{}, err
	}
	if !rows.Has(amountColumn) && !rows.Has(debitColumn) {
		return File{}, errors.New("no column was taken for the amount; name it Amount, or name two Debit and Credit")
	}
	p := parser{Options: o, table: rows, amounts: money.Column{Currency: o.Currency, Mark: o.DecimalMark}}
	if err := p.checkHeadings(); err != nil {
		return File{}, err
	}
	if err := p.readRows(); err != nil {
		return File{}, err
	}
	if err := p.checkOtherColumns(); err != nil {
		return File{}, err
	}
	if err := p.convert(); err != nil {
		return File{}, err
	}
	if err := p.checkSides(); err != nil {
		return File{}, err
	}
	p.Notes = append(p.Notes, rows.Notes()...)
	if !rows.Has(accountColumn) && !rows.Has(payeeColumn) {
		p.Notes = append(p.Notes, "no column was taken for an account, so accounts were not compared")
	}
	digest.Sum(p.SHA256[:0])
	return p.File, nil
}

// parser holds the state of one Read. It makes two passes, because a decimal mark and the order of a date show only in a whole column.
type parser struct {
	Options
	File
	table   *table.Reader
	rows    []table.Row
	amounts money.Column
	// dayFirst and monthFirst count the dates that can be read only that way.
	dayFirst, monthFirst int
	// negatives and positives count the signs of the amounts that are neither credits nor named as reversals.
	negatives, positives int
	notedRounding        bool
}

func (p *parser) readRows() error {
	for _, title := range p.table.Above() {
		if isRRN(plain.Compact(title.Values[rrnColumn])) && p.hasAmount(title) {
			return &table.Error{Line: title.Line, Cause: errors.New("a posting is above the header, as after a sort that included it; move the header to the top")}
		}
		if err := p.checkRemark(title); err != nil {
			return err
		}
	}
	for row, err := range p.table.Each() {
		if row.Cells == nil || err != nil && !isRemark(row) && !isTotal(row) {
			return err
		}
		if len(p.rows) == MaxRows {
			return &table.Error{Line: row.Line, Cause: fmt.Errorf("the file has over %d rows; split it by day", MaxRows)}
		}
		if isRemark(row) {
			if err := p.checkRemark(row); err != nil {
				return err
			}
		} else if err == nil {
			p.rows = append(p.rows, row)
			p.observeAmounts(row)
			p.observeDate(row)
		}
	}
	return nil
}

func (p *parser) convert() error {
	var sums totals
	for _, row := range p.rows {
		if isTotal(row) || p.isBareTotal(row) && sums.agree(p, row) {
			if !sums.agree(p, row) && !p.Incomplete {
				p.Incomplete = true
				p.Notes = append(p.Notes, fmt.Sprintf("the total on line %d is not the sum of the rows above it, so rows may be missing", row.Line))
			}
			sums.page = sum{}
			continue
		}
		entry, err := p.entry(row)
		if err != nil {
			return err
		}
		sums.add(entry)
		p.Entries = append(p.Entries, entry)
	}
	return nil
}

func (p *parser) entry(row table.Row) (e Entry, err error) {
	e = Entry{Line: row.Line, Terminal: value(row, terminalColumn), Account: p.account(row, accountColumn), Payee: p.account(row, payeeColumn)}
	if e.Reference, e.STAN, err = reference(row); err != nil {
		return e, row.Fault(rrnColumn, err)
	}
	if e.At, e.Timed, err = p.when(row); err != nil {
		return e, err
	}
	if e.Amount, e.Side, err = p.amount(row); err != nil {
		return e, err
	}
	if err := p.checkCurrency(row); err != nil {
		return e, err
	}
	e.Reversal = isReversal(row)
	e.Result, err = p.result(row)
	return e, err
}

// checkSides refuses a file in which a credit could as well be the payee's half of a payment as its reversal.
func (p *parser) checkSides() error {
	var debits, credits, firstCredit int
	for _, e := range p.Entries {
		switch {
		case e.Side == Debit:
			debits++
		case e.Side == Credit && !e.Reversal && e.Account == "" && e.Reference != "":
			credits, firstCredit = credits+1, cmp.Or(firstCredit, e.Line)
		}
	}
	if credits == 0 || credits < debits {
		return nil
	}
	return &table.Error{Line: firstCredit, Cause: errors.New("this credit could be a reversal, or the payee's half of a payment; " +
		"export the file with each row's account, or with a Type column that says which rows are reversals")}
}
