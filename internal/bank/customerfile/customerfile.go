// Package customerfile reads a list of customers from CSV or xlsx, as staff save
// them. It undoes what spreadsheets do to values, and refuses what it cannot undo.
package customerfile

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"trigate/internal/money"
	"trigate/internal/parse/table"
)

// The limits. MaxBytes bounds a file both as it is and unpacked.
const (
	MaxRows  = 250_000
	MaxBytes = 256 << 20
	// maxTotal keeps the sum of the balances within an int64.
	maxTotal = 10_000 * money.Max
)

// Customer is the customer in one row of the file.
type Customer struct {
	Row                                    int
	Username, Name, Mobile, Account, Email string
	Balance                                money.Amount
}

// Options supply what cannot be worked out from the file itself.
type Options struct {
	Currency money.Currency
	// Encoding, Sheet and DecimalMark are as in table.Options.
	Encoding, Sheet string
	DecimalMark     byte
	// IgnoreBalances is for a bank with a core. The file then needs no balances, and every customer's is zero.
	IgnoreBalances bool
	// IgnoreColumns names, by heading or number, other columns that are not to be checked.
	IgnoreColumns []string
	// Progress, if set, is called for each row. The total is zero while the rows are being counted.
	Progress func(done, total int)
}

// Rules applies the bank's validation. It returns the customer as the bank would
// store them, and any fault in each column.
type Rules func(Customer) (Customer, Faults)

// File is the content of a customer file that passed every check.
type File struct {
	Customers []Customer
	Total     money.Amount
	// UnusedBalances is set if the file has a column of balances that was ignored.
	UnusedBalances bool
	// Notes say what was assumed or left out, for staff to check.
	Notes  []string
	SHA256 [sha256.Size]byte
}

// Read parses and validates a customer file. It returns every customer or none. If
// rows have faults, the error is a *Refusal.
func Read(r io.Reader, o Options, rules Rules) (File, error) {
	if o.Progress == nil {
		o.Progress = func(int, int) {}
	}
	digest := sha256.New()
	rows, err := table.Load(io.TeeReader(r, digest), columnsFor(o),
		table.Options{Encoding: o.Encoding, Sheet: o.Sheet, MaxBytes: MaxBytes})
	if err != nil {
		return File{}, withRowNumber(err)
	}
	f := parser{Options: o, rules: rules, others: newOtherColumns(rows, o)}
	f.balances.figures = money.Column{Currency: o.Currency, Mark: o.DecimalMark}
	if !o.IgnoreBalances {
		if err := f.readHeading(rows); err != nil {
			return File{}, withRowNumber(err)
		}
	}
	if err := f.readRows(rows); err != nil {
		return File{}, withRowNumber(err)
	}
	if err := f.others.settle(); err != nil {
		return File{}, err
	}
	f.Notes = slices.Concat(f.Notes, rows.Notes(), f.others.notes())
	if !o.IgnoreBalances {
		f.Notes = append(f.Notes, f.balances.notes()...)
	}
	f.UnusedBalances = o.IgnoreBalances && rows.Has(int(Balance))
	if !rows.Has(int(Email)) {
		f.note("no column was taken for email, so nobody has a mail address")
	}
	if err := f.convert(); err != nil {
		return File{}, err
	}
	digest.Sum(f.SHA256[:0])
	return f.File, nil
}

// parser holds the state of one Read. It makes two passes, readRows and convert,
// because some values can be judged only against their whole column.
type parser struct {
	Options
	File
	rules    Rules
	entries  []rawRow
	balances balanceColumn
	others   *otherColumns
	rounding [columnCount]table.Rounding
}

// rawRow is a row as it was written, before validation.
type rawRow struct {
	row    int
	cells  [columnCount]cell
	others []otherCell
	kind   rowKind
	fault  error // a fault in the row's shape or encoding
}

// other returns the row's value at a place, or "" if it kept none.
func (e rawRow) other(place int) string {
	at, found := slices.BinarySearchFunc(e.others, place, func(cell otherCell, place int) int { return cell.place - place })
	if !found {
		return ""
	}
	return e.others[at].text
}

func (f *parser) readRows(rows *table.Reader) error {
	for _, title := range rows.Above() {
		if looksLikeCustomer(title) {
			return &table.Error{Line: title.Line, Cause: errAboveHeader}
		}
		if err := f.checkRemark(title); err != nil {
			return err
		}
	}
	for row, err := range rows.Each() {
		if row.Cells == nil {
			return err
		}
		if len(f.entries) == MaxRows {
			return &table.Error{Line: row.Line, Cause: fmt.Errorf("the file has over %d rows; split it", MaxRows)}
		}
		e := rawRow{row: row.Line, cells: cellsOf(row), kind: classifyRow(row), fault: cmp.Or(err, splitBalance(row))}
		if e.kind != customerRow {
			if err := f.checkRemark(row); err != nil {
				return err
			}
		} else if e.fault == nil {
			f.observe(e.row, e.cells)
			e.others = f.others.observe(row)
		}
		f.entries = append(f.entries, e)
		f.Progress(len(f.entries), 0)
	}
	return nil
}

func (f *parser) convert() error {
	var refusal Refusal
	seen := newDuplicates(len(f.entries))
	var sums skippedRows
	f.Customers = make([]Customer, 0, len(f.entries))
	for i, e := range f.entries {
		f.Progress(i+1, len(f.entries))
		if f.skipNonData(e, &sums) {
			continue
		}
		if e.fault != nil {
			refusal.add(withRowNumber(e.fault))
			continue
		}
		c, faults := f.customer(e)
		seen.check(c, &faults)
		for column, fault := range faults {
			if fault != nil {
				refusal.Add(e.row, Column(column), e.cells[column].text, fault)
			}
		}
		f.Total += c.Balance
		if f.Total > maxTotal {
			return fmt.Errorf("row %d: the balances add up to over %s; check them, or split the file", e.row, f.Currency.Format(maxTotal))
		}
		f.Customers = append(f.Customers, c)
	}
	if len(f.Customers) == 0 && refusal.Count == 0 {
		return errors.New("the file has a header but no customers; check that it is the right one")
	}
	f.Notes = append(f.Notes, append(sums.notes(), warnings(f.Customers)...)...)
	return refusal.Err()
}

func (f *parser) note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}
