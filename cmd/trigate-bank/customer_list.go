package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"iter"
	"math"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/backoffice"
	"trigate/internal/parse/plain"
)

const (
	customersOnPage = 50
	// mostOnPage bounds a table, which is held in memory to align its columns.
	mostOnPage = 10_000
)

type customerListCommand struct {
	BankFlag
	Status backoffice.Status `default:"" enum:",active,cooling,locked,frozen,not-enrolled,closed" placeholder:"STATUS" help:"Only those who are active, cooling, locked, frozen, not-enrolled or closed."`
	Search string            `placeholder:"TEXT" help:"Part of a name or user name, or a whole mobile or account number."`
	Branch string            `placeholder:"NAME" help:"Only those whose own branch that is."`
	After  string            `placeholder:"NAME" help:"Start after this user name, which is the last of the page before."`
	Limit  *int              `placeholder:"N" help:"The most customers to list. Unless given, 50 in a table and all in CSV."`
	CSV    bool              `name:"csv" help:"Write CSV for a spreadsheet, with each customer's mobile number and mail address."`
}

func (customerListCommand) Help() string {
	return "Lists customers by user name. In CSV, an apostrophe goes before each number and before text that could be taken for a formula.\n\n" +
		"Example: trigate-bank customer list --status frozen"
}

func (c customerListCommand) Run(ctx context.Context) error {
	limit, err := c.limit()
	if err != nil {
		return err
	}
	return c.with(ctx, func(b *bank.Bank) error {
		var out customerWriter = customerTable{newTable()}
		if c.CSV {
			out = customerCSV{csv.NewWriter(os.Stdout), b.Zone}
			if err := b.BackOffice.AuditExport(ctx, commandLine, "customers"); err != nil {
				return err
			}
		}
		query := backoffice.CustomerQuery{Search: c.Search, Branch: c.Branch, Status: c.Status, After: c.After}
		return writeCustomers(out, b.BackOffice.Listing(ctx, query), limit)
	})
}

func (c customerListCommand) limit() (int, error) {
	switch {
	case c.Limit == nil && c.CSV:
		return math.MaxInt, nil
	case c.Limit == nil:
		return customersOnPage, nil
	case *c.Limit < 1, *c.Limit > mostOnPage && !c.CSV:
		return 0, fmt.Errorf("--limit must be from 1 to %d; for more, use --csv", mostOnPage)
	}
	return *c.Limit, nil
}

// writeCustomers writes up to limit customers, and says on standard error if there are none or more.
// The header waits for the first customer, so that a bad filter writes nothing.
func writeCustomers(out customerWriter, listing iter.Seq2[backoffice.ListedCustomer, error], limit int) error {
	count, last, note := 0, "", ""
	for customer, err := range listing {
		if err != nil {
			return err
		}
		if count == limit {
			note = fmt.Sprintf("There are more. For the next page, add --after %s", shellWord(last))
			break
		}
		if count == 0 {
			out.header()
		}
		out.row(customer)
		count, last = count+1, customer.Username
	}
	if count == 0 {
		note = "No customer matches."
	}
	if err := out.flush(); err != nil {
		return fmt.Errorf("cannot write the list: %w", err)
	}
	if note != "" {
		fmt.Fprintln(os.Stderr, plain.Line(note))
	}
	return nil
}

// shellWord quotes text, so that pasting it into a shell runs nothing.
func shellWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// customerWriter is one format of the list. A fault in writing shows in flush.
type customerWriter interface {
	header()
	row(backoffice.ListedCustomer)
	flush() error
}

type customerTable struct{ table *tabwriter.Writer }

func (t customerTable) header() { fmt.Fprintln(t.table, "USER NAME\tACCOUNT\tSTATUS\tNAME") }

func (t customerTable) row(c backoffice.ListedCustomer) {
	fmt.Fprintf(t.table, "%s\t%s\t%s\t%s\n", plain.Line(c.Username), c.Account, joinStatuses(c), plain.Line(c.Name))
}

func (t customerTable) flush() error { return t.table.Flush() }

type customerCSV struct {
	file *csv.Writer
	zone *time.Location
}

// header starts with a byte order mark, without which a spreadsheet misreads names that are not ASCII.
func (f customerCSV) header() {
	_ = f.file.Write([]string{"\uFEFFuser_name", "name", "account", "mobile", "email", "calls", "language", "status", "added", "id"})
}

func (f customerCSV) row(c backoffice.ListedCustomer) {
	_ = f.file.Write([]string{
		textCell(c.Username), textCell(c.Name), textCell(string(c.Account)), textCell(string(c.Mobile)), textCell(c.Email),
		either(c.WantsCalls, "yes", "no"), string(c.Language), joinStatuses(c), c.Added.In(f.zone).Format(time.DateOnly), textCell(string(c.ID)),
	})
}

func (f customerCSV) flush() error {
	f.file.Flush()
	return f.file.Error()
}

func joinStatuses(c backoffice.ListedCustomer) string {
	words := make([]string, len(c.Statuses))
	for i, status := range c.Statuses {
		words[i] = string(status)
	}
	return strings.Join(words, ", ")
}
