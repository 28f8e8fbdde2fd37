package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/backoffice"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// paymentsPage is how many payments are read at a time.
const paymentsPage = 1000

type paymentsCommand struct {
	List      paymentsListCommand   `cmd:"" help:"List payments, with their sums by status."`
	Show      paymentsShowCommand   `cmd:"" help:"Show the payment that has a receipt's reference, or an RRN."`
	Export    paymentsExportCommand `cmd:"" help:"Write a day's payments as CSV."`
	Reconcile reconcileCommand      `cmd:"" help:"Compare a core's file with the bank's payments."`
}

func (paymentsCommand) Help() string { return "Example: trigate-bank payments list --unsettled" }

type paymentsListCommand struct {
	BankFlag
	Day        string             `placeholder:"DATE" help:"Only this day's: a date such as 2026-12-24, today or yesterday."`
	Status     wire.PaymentStatus `enum:",pending,paid,declined,reversing,reversed,under_enquiry,returned" default:"" help:"Only those that are pending, paid, declined, reversing, reversed, under_enquiry or returned."`
	Customer   string             `placeholder:"USER" help:"Only this customer's."`
	Find       string             `placeholder:"TEXT" aliases:"reference,payee" help:"Only those with this reference, RRN or payee's account number."`
	Unsettled  bool               `help:"Only those whose outcome is open, or whose correction waits for a supervisor."`
	OtherBanks bool               `help:"Only those to other banks. In the embedded ledger, they are what clearing holds."`
	Last       uint16             `default:"50" help:"How many to list. The sums cover them all."`
}

func (paymentsListCommand) Help() string {
	return "Example: trigate-bank payments list --day today --other-banks"
}

func (c paymentsListCommand) Run(ctx context.Context) error {
	if c.Last == 0 {
		return errors.New("--last must be at least 1")
	}
	return c.withOptionalCustomer(ctx, c.Customer, func(b *bank.Bank, customer wire.CustomerID) (err error) {
		filter := backoffice.PaymentSearch(c.Find)
		filter.Customer, filter.Status, filter.Open, filter.OtherBank = customer, c.Status, c.Unsettled, c.OtherBanks
		if filter.Period, err = parseDay(b, c.Day); err != nil {
			return err
		}
		payments, next, err := b.BackOffice.ListPayments(ctx, filter, database.Cursor{}, int(c.Last))
		if err != nil {
			return err
		}
		if len(payments) == 0 {
			fmt.Fprintln(os.Stderr, "No payment matches.")
			return nil
		}
		sums, err := b.DB.Browse(ctx).PaymentSums(filter)
		if err != nil {
			return err
		}
		if !next.At.IsZero() {
			fmt.Fprintf(os.Stderr, "These are the latest %d. Raise --last for more.\n", c.Last)
		}
		return printPayments(b, payments, sums)
	})
}

func printPayments(b *bank.Bank, payments []wire.PaymentRecord, sums []database.PaymentSum) error {
	format, table := b.Settings.Currency.Format, newTable()
	fmt.Fprintln(table, "TIME\tREFERENCE\tRRN\tCUSTOMER\tTO\tBANK\tAMOUNT\tSTATUS")
	for _, p := range payments {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\t%s%s\n", p.At.Format(time.DateTime), p.ID, cmp.Or(p.RRN, "-"), plain.Line(p.Customer.Username),
			p.Payee.Account, p.Payee.Describe(), format(p.Amount), statusWithAge(p), either(p.Proposal != nil, ", a correction waits", ""))
	}
	fmt.Fprintln(table, "\nSTATUS\tPAYMENTS\tSUM")
	for _, sum := range sums {
		fmt.Fprintf(table, "%s\t%d\t%s%s\n", sum.Status.Describe(), sum.Count, format(sum.Amount),
			either(sum.Status.Unsettled(), ", the oldest for "+plain.Duration(b.Now().Sub(sum.Oldest)), ""))
	}
	return table.Flush()
}

func statusWithAge(p wire.PaymentRecord) string {
	return p.Status.Describe() + either(p.Status.Unsettled(), " for "+plain.Duration(time.Duration(p.UnsettledFor)*time.Millisecond), "")
}

// parseDay reads the value of --day, in the bank's time zone. An empty one gives an open period.
func parseDay(b *bank.Bank, day string) (database.Period, error) {
	switch now := b.Now().In(b.Zone); day {
	case "":
		return database.Period{}, nil
	case "today":
		day = now.Format(time.DateOnly)
	case "yesterday":
		day = now.AddDate(0, 0, -1).Format(time.DateOnly)
	}
	from, err := time.ParseInLocation(time.DateOnly, day, b.Zone)
	if err != nil {
		return database.Period{}, fmt.Errorf("--day %q is not a day; write a date such as 2026-12-24, or today or yesterday", day)
	}
	return database.Period{From: from, To: from.AddDate(0, 0, 1)}, nil
}

// allPayments returns every payment that a filter chooses, oldest first.
func allPayments(ctx context.Context, b *bank.Bank, filter database.PaymentFilter) (all []wire.PaymentRecord, err error) {
	for after := (database.Cursor{}); ; {
		var page []wire.PaymentRecord
		if page, after, err = b.BackOffice.ListPayments(ctx, filter, after, paymentsPage); err != nil {
			return nil, err
		}
		if all = append(all, page...); after.At.IsZero() {
			slices.Reverse(all)
			return all, nil
		}
	}
}

// paymentsWithReference returns the payments that have a reference or an RRN. A search alone also finds a payee's account.
func paymentsWithReference(ctx context.Context, b *bank.Bank, typed string) ([]wire.PaymentRecord, error) {
	filter := backoffice.PaymentSearch(typed)
	if filter.Text == "" {
		return nil, nil
	}
	found, err := allPayments(ctx, b, filter)
	return slices.DeleteFunc(found, func(p wire.PaymentRecord) bool { return string(p.ID) != filter.Text && string(p.RRN) != filter.Text }), err
}

type paymentsShowCommand struct {
	BankFlag
	Ref []string `arg:"" help:"The reference as a receipt or an SMS gives it, with or without its spaces, or the RRN."`
}

func (paymentsShowCommand) Help() string {
	return "Example: trigate-bank payments show AJT5 HUAZ JIG5 JGHH"
}

// lookalikes maps the digits that a kiosk's reference never has to the letters for which they are mistaken.
var lookalikes = strings.NewReplacer("0", "O", "1", "I", "8", "B")

func (c paymentsShowCommand) Run(ctx context.Context) error {
	ref := strings.ReplaceAll(plain.Compact(strings.Join(c.Ref, "")), "-", "")
	return c.with(ctx, func(b *bank.Bank) error {
		found, err := paymentsWithReference(ctx, b, ref)
		if err == nil && len(found) == 0 {
			found, err = paymentsWithReference(ctx, b, lookalikes.Replace(ref))
		}
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return fmt.Errorf("no payment has the reference or RRN %q, so check it; a transfer that was cancelled before its last factor is no payment", ref)
		}
		return printPayment(b, found[len(found)-1])
	})
}

func printPayment(b *bank.Bank, p wire.PaymentRecord) error {
	table := newTable()
	row := func(label, text string) {
		if text != "" {
			fmt.Fprintf(table, "%s\t%s\n", label, plain.Line(text))
		}
	}
	row("Reference", string(p.ID))
	row("RRN", string(p.RRN))
	row("Time", p.At.Format(time.DateTime+" MST"))
	row("Amount", b.Settings.Currency.Format(p.Amount))
	row("From", fmt.Sprintf("%s  %s (%s)", p.From, p.Customer.Name, p.Customer.Username))
	row("To", fmt.Sprintf("%s  %s", p.Payee.Account, p.Payee.Name))
	row("Bank", p.Payee.Describe())
	row("Holder", cmp.Or(p.Payee.Holder, "not checked"))
	row("Payer's note", p.Remark)
	row("Status", statusWithAge(p))
	row("Since", p.Since.Format(time.DateTime))
	row("Note", p.Note)
	if p.Proposal != nil {
		row("Correction", fmt.Sprintf("%s, proposed by %s, waits for a supervisor: %s", p.Proposal.Action.Describe(), p.Proposal.Proposer(), p.Proposal.Reason))
	}
	return table.Flush()
}
