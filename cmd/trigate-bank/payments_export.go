package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"regexp"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type paymentsExportCommand struct {
	BankFlag
	Day        string `default:"today" placeholder:"DATE" help:"A date such as 2026-12-24, today or yesterday; today unless given."`
	OtherBanks bool   `help:"Only the payments to other banks."`
}

func (paymentsExportCommand) Help() string {
	return "Writes every payment of the day to standard output, whatever its status, and records that in the audit log. " +
		"An apostrophe goes before each RRN and account number, so that a spreadsheet keeps all its digits.\n\n" +
		"Example: trigate-bank payments export --day yesterday > payments.csv"
}

var exportHeader = []string{"date", "time", "reference", "rrn", "status", "amount", "customer", "account", "payee", "payee_account", "payee_bank", "payee_ifsc", "note", "payer_note"}

func (c paymentsExportCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		day, err := parseDay(b, cmp.Or(c.Day, "today"))
		if err != nil {
			return err
		}
		payments, err := allPayments(ctx, b, database.PaymentFilter{Period: day, OtherBank: c.OtherBanks})
		if err != nil {
			return err
		}
		what := fmt.Sprintf("payments of %s%s: %d", day.From.Format(time.DateOnly), either(c.OtherBanks, " to other banks", ""), len(payments))
		if err := b.BackOffice.AuditExport(ctx, commandLine, what); err != nil {
			return err
		}
		if err := writePayments(os.Stdout, payments); err != nil {
			return err
		}
		fmt.Fprintf(os.Stderr, "Exported %s.\n", what)
		return nil
	})
}

// writePayments starts with a byte order mark, without which a spreadsheet misreads names that are not ASCII.
func writePayments(out io.Writer, payments []wire.PaymentRecord) error {
	if _, err := io.WriteString(out, "\uFEFF"); err != nil {
		return err
	}
	rows := [][]string{exportHeader}
	for _, p := range payments {
		rows = append(rows, []string{
			p.At.Format(time.DateOnly), p.At.Format(time.TimeOnly), textCell(string(p.ID)), textCell(string(p.RRN)), string(p.Status), p.Amount.Decimal(),
			textCell(p.Customer.Username), textCell(string(p.From)), textCell(p.Payee.Name), textCell(string(p.Payee.Account)),
			either(p.Payee.OtherBank, "other", "this"), string(p.Payee.IFSC), textCell(p.Note), textCell(p.Remark),
		})
	}
	return csv.NewWriter(out).WriteAll(rows)
}

var looksNumeric = regexp.MustCompile(`^\d+([Ee]\d+)?$`)

// textCell keeps a spreadsheet from running text as a formula, or rounding it as a number.
func textCell(text string) string {
	return either(looksNumeric.MatchString(text), "'", "") + plain.Cell(text)
}
