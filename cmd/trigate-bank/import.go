package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"trigate/internal/bank"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customerfile"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/reconcile"
	"trigate/internal/money"
	"trigate/internal/parse/plain"
	"trigate/internal/parse/table"
)

type importCommand struct {
	BankFlag
	File     string `arg:"" help:"CSV or xlsx with the columns username,name,mobile,account,balance,email, or - for standard input."`
	Check    bool   `help:"Import nothing, and print each customer as read, a JSON line each. Needs no bank."`
	Sheet    string `placeholder:"NAME" help:"The sheet to read, if several have customers."`
	Encoding string `placeholder:"NAME" help:"For CSV that is in neither Unicode nor Windows-1252, such as windows-1251."`
	Decimal  string `enum:",point,comma" default:"" placeholder:"MARK" help:"The balances' decimal mark, if they do not show it: point or comma."`
	Region   string `placeholder:"CODE" help:"The country of mobile numbers that name none; the bank's, or else IN, unless given."`
	Currency string `placeholder:"CODE" help:"With --check, the balances' currency; the bank's, or else INR, unless given."`

	IgnoreColumn []string `sep:"none" placeholder:"HEADING" help:"A column that only seems to give a side, a currency, a scale or a status, by its heading or number. Can be repeated."`
}

func (importCommand) Help() string {
	return "Adds every customer and opens their account, or adds none. With a core it links accounts that exist there, and needs no balances. " +
		"They choose a password when they enrol. " +
		"A bank that serves from SQLite waits while they are added.\n\n" +
		"Example: trigate-bank import --check customers.xlsx && trigate-bank import customers.xlsx"
}

func (c importCommand) Run(ctx context.Context) error {
	if c.Check {
		return c.check(ctx)
	}
	if c.Currency != "" {
		return errors.New("--currency is only for --check; an import is in the bank's currency")
	}
	return c.with(ctx, func(b *bank.Bank) error {
		file, err := c.read(ctx, b.Settings)
		if err != nil {
			return fmt.Errorf("%w\nNothing was imported", err)
		}
		shown := showProgress(os.Stderr)
		report := func(stage customers.ImportStage, done int) { shown.set(string(stage), done, len(file.Customers)) }
		report(either(b.Settings.HasCore(), customers.CheckingAtCore, customers.Adding), 0)
		err = b.Customers.Import(ctx, filepath.Base(c.File), file, report)
		shown.end()
		switch _, refused := errors.AsType[*customerfile.Refusal](err); {
		case errors.Is(err, context.Canceled):
			return errors.New("interrupted\nNothing was imported")
		case refused:
			return fmt.Errorf("%s: %w\nNothing was imported", c.File, err)
		case err != nil: // perhaps a commit whose answer was lost
			return fmt.Errorf("%w\nIt is safe to run the import again: it is never half done, and adds nobody twice", err)
		}
		return done(nil, fmt.Sprintf("Customers imported: %d. %s", len(file.Customers), describeBalances(file, b.Settings)))
	})
}

func describeBalances(file customerfile.File, s config.Settings) string {
	if !s.HasCore() {
		return fmt.Sprintf("Opening balances: %s.", s.Currency.Format(file.Total))
	}
	return "The core keeps their accounts" + either(file.UnusedBalances, ", so the balances in the file were not used.", ".")
}

func (c importCommand) check(ctx context.Context) error {
	s, err := c.checkSettings()
	if err != nil {
		return err
	}
	file, err := c.read(ctx, s)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	lines := json.NewEncoder(out)
	lines.SetEscapeHTML(false)
	for _, row := range file.Customers {
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		balance := either(s.HasCore(), "", row.Balance.Decimal())
		if err := lines.Encode(checkedCustomer{row.Username, row.Name, row.Mobile, row.Account, balance, row.Email}); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Customers read: %d. %s\n", len(file.Customers), describeBalances(file, s))
	return nil
}

type checkedCustomer struct {
	Username string `json:"username"`
	Name     string `json:"name"`
	Mobile   string `json:"mobile"`
	Account  string `json:"account"`
	Balance  string `json:"balance"`
	Email    string `json:"email"`
}

// checkSettings returns the settings for --check. It does without a settings file only if none was named.
func (c importCommand) checkSettings() (config.Settings, error) {
	s, err := c.load()
	if errors.Is(err, os.ErrNotExist) && c.Config == "" {
		s = config.Defaults()
	} else if err != nil {
		return s, err
	}
	err = s.Currency.UnmarshalText([]byte(cmp.Or(c.Currency, string(s.Currency))))
	return s, err
}

func (c importCommand) read(ctx context.Context, s config.Settings) (customerfile.File, error) {
	shown := showProgress(os.Stderr)
	options := customerfile.Options{
		Currency: s.Currency, IgnoreBalances: s.HasCore(), Encoding: c.Encoding, Sheet: c.Sheet, DecimalMark: decimalMarks[c.Decimal],
		IgnoreColumns: c.IgnoreColumn,
		Progress:      func(done, total int) { shown.set(either(total == 0, "Reading", "Checking"), done, total) },
	}
	file, err := readInput(ctx, c.File, func(r io.Reader) (customerfile.File, error) {
		return customers.ReadFile(r, cmp.Or(strings.ToUpper(c.Region), s.PhoneRegion), options)
	})
	shown.end()
	for _, note := range file.Notes {
		fmt.Fprintf(os.Stderr, "Note: %s.\n", plain.Line(note))
	}
	return file, withFlags(err)
}

// decimalMarks are the values of --decimal.
var decimalMarks = map[string]byte{"point": '.', "comma": ','}

// withFlags adds to an error the flags that resolve what a file left ambiguous.
func withFlags(err error) error {
	for _, remedy := range []struct {
		cause error
		hint  string
	}{
		{table.ErrEncoding, "If you know the file's encoding, name it with --encoding"},
		{table.ErrSheet, "The flag for that is --sheet"},
		{money.ErrAmbiguous, "If the mark is for thousands, give the decimal one: --decimal comma or --decimal point"},
		{customerfile.ErrOtherColumn, "If such a column means something else, name it with --ignore-column"},
		{reconcile.ErrDateOrder, "Give the order with --dates dmy or --dates mdy"},
		{reconcile.ErrNoPeriod, "State it with --day, or with --from and --to"},
	} {
		if errors.Is(err, remedy.cause) {
			err = fmt.Errorf("%w\n%s", err, remedy.hint)
		}
	}
	return err
}
