package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type payeeCommand struct {
	List    payeeListCommand    `cmd:"" help:"List the payees who wait for approval."`
	Approve payeeApproveCommand `cmd:"" help:"Let a customer pay one of their payees."`
	Decline payeeDeclineCommand `cmd:"" help:"Refuse a payee who waits for approval."`
	Remove  payeeRemoveCommand  `cmd:"" help:"Take a payee off a customer's list, whether approved or waiting."`
}

type payeeListCommand struct{ BankFlag }

func (payeeListCommand) Help() string { return "Example: trigate-bank payee list" }

func (c payeeListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		payees, err := b.BackOffice.WaitingPayees(ctx, "", math.MaxInt32)
		if err != nil {
			return err
		}
		if len(payees) == 0 {
			fmt.Fprintln(os.Stderr, "No payee is waiting.")
			return nil
		}
		table := newTable()
		fmt.Fprintln(table, "CUSTOMER\tACCOUNT\tPAYEE\tHOLDER\tBANK\tWARNING\tRISK")
		for _, payee := range payees {
			risk := either(payee.Risk.ID == "", "added by staff", fmt.Sprintf("%d, %s: %s", payee.Risk.Score, payee.Risk.Action, payee.Risk.Reason))
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", plain.Line(payee.Username), payee.Account, plain.Line(payee.Name),
				plain.Line(cmp.Or(payee.Holder, "not checked")), payee.Describe(), plain.Line(cmp.Or(payee.Warning(), "-")), plain.Line(risk))
		}
		return table.Flush()
	})
}

// PayeeArgs name one of a customer's payees.
type PayeeArgs struct {
	BankFlag
	Username string `arg:"" help:"The customer's user name."`
	Account  string `arg:"" help:"The payee's account number."`
}

type payeeApproveCommand struct{ PayeeArgs }

func (payeeApproveCommand) Help() string {
	return "A payee with a warning needs a supervisor, at a console or on the dashboard.\n\nExample: trigate-bank payee approve sample 900800700"
}

func (c payeeApproveCommand) Run(ctx context.Context) error {
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		payee, err := b.BackOffice.PayeeWithAccount(ctx, customer, c.Account)
		if err != nil {
			return err
		}
		if err := b.BackOffice.DecidePayee(ctx, commandLine, wire.PayeeDecision{Payee: payee, Approve: true}); err != nil {
			return err
		}
		approved, err := b.DB.Read(ctx).Payee(payee)
		if err != nil {
			return err
		}
		fmt.Printf("%s can pay account %s %s.\n", plain.Line(c.Username), approved.Account, payableFrom(b, approved))
		return nil
	})
}

// payableFrom says when an approved payee can be paid.
func payableFrom(b *bank.Bank, payee database.Payee) string {
	const layout = time.DateTime + " MST"
	switch now := b.Now(); {
	case payee.Payable.After(now):
		return "from " + payee.Payable.Add(time.Second-1).Truncate(time.Second).In(b.Zone).Format(layout)
	case payee.FirstDayUntil.After(now):
		return "now, within the first-day limit until " + payee.FirstDayUntil.In(b.Zone).Format(layout)
	}
	return "now"
}

type payeeDeclineCommand struct{ PayeeArgs }

func (payeeDeclineCommand) Help() string {
	return "The customer is notified.\n\nExample: trigate-bank payee decline sample 900800700"
}

func (c payeeDeclineCommand) Run(ctx context.Context) error {
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		payee, err := b.BackOffice.PayeeWithAccount(ctx, customer, c.Account)
		if err != nil {
			return err
		}
		err = b.BackOffice.DecidePayee(ctx, commandLine, wire.PayeeDecision{Payee: payee})
		return done(err, fmt.Sprintf("Declined account %s as a payee of %s.", plain.Compact(c.Account), c.Username))
	})
}

type payeeRemoveCommand struct{ PayeeArgs }

func (payeeRemoveCommand) Help() string {
	return "The customer is notified.\n\nExample: trigate-bank payee remove sample 900800700"
}

func (c payeeRemoveCommand) Run(ctx context.Context) error {
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		payee, err := b.BackOffice.PayeeWithAccount(ctx, customer, c.Account)
		if err != nil {
			return err
		}
		return done(b.BackOffice.RemovePayee(ctx, commandLine, payee), fmt.Sprintf("Account %s is no longer a payee of %s.", plain.Compact(c.Account), c.Username))
	})
}
