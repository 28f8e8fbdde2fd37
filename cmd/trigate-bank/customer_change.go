package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"trigate/internal/bank"
	"trigate/internal/bank/backoffice"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type freezeCommand struct{ CustomerArg }

func (freezeCommand) Help() string {
	return "It ends their sessions, and blocks them on every banking channel. The customer is not told.\n\n" +
		`Example: trigate-bank customer freeze sample --reason "Reported a stolen phone"`
}

func (c freezeCommand) Run(ctx context.Context) error {
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		return done(b.BackOffice.Freeze(ctx, commandLine, customer.ID), "Froze "+c.Username+".")
	})
}

type unfreezeCommand struct{ CustomerArg }

func (unfreezeCommand) Help() string {
	return "It does not unlock a locked customer.\n\nExample: trigate-bank customer unfreeze sample"
}

func (c unfreezeCommand) Run(ctx context.Context) error {
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		if !customer.Frozen {
			return done(nil, c.Username+" is not frozen.")
		}
		return done(b.BackOffice.Unfreeze(ctx, commandLine, customer.ID), "Lifted the freeze on "+c.Username+".")
	})
}

type customerEditCommand struct {
	CustomerArg
	Name        *string        `placeholder:"NAME" help:"The customer's full name."`
	NewUsername *string        `placeholder:"NAME" help:"What they sign in as. Other banking channels must use it too from now on."`
	Email       *string        `placeholder:"ADDRESS" help:"Their mail address, or \"\" for none. A change starts their cooling period."`
	Calls       *bool          `negatable:"" help:"Whether notifications are also spoken in a phone call."`
	Language    *wire.Language `placeholder:"CODE" help:"The language of their messages, such as hi or en, until they choose another at a kiosk."`
}

func (customerEditCommand) Help() string {
	return "Changes only what is given. The customer is told at the addresses that they had until now. " +
		"A mobile number is changed at a console, where an OTP proves it and a supervisor approves.\n\n" +
		"Example: trigate-bank customer edit sample --email sample@example.com --no-calls"
}

func (c customerEditCommand) Run(ctx context.Context) error {
	edit := backoffice.Edit{Username: c.NewUsername, Name: c.Name, Email: c.Email, WantsCalls: c.Calls, Language: c.Language}
	if edit == (backoffice.Edit{}) {
		return errors.New("there is nothing to change; give --name, --new-username, --email, --calls, --no-calls or --language")
	}
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		changed, err := b.BackOffice.EditCustomer(ctx, commandLine, customer.ID, edit)
		if len(changed) == 0 {
			return done(err, c.Username+" has those details already.")
		}
		return done(err, fmt.Sprintf("Changed for %s: %s.", c.Username, strings.Join(changed, ", ")))
	})
}

type customerCloseCommand struct {
	CustomerArg
	Account string `required:"" help:"Their account number, so that a slip in the user name cannot erase someone else's face and password."`
}

func (customerCloseCommand) Help() string {
	return "Erases their password, secret question, face, passkeys, devices and payees, and takes the account off everyone's payees. " +
		"Their details, payments and audit entries stay. It is refused while the embedded ledger holds their money, or a payment is unsettled. " +
		"It closes nothing at a core.\n\nExample: trigate-bank customer close sample --account 100200300"
}

func (c customerCloseCommand) Run(ctx context.Context) error {
	return c.withAnyCustomer(ctx, func(b *bank.Bank, customer database.Customer) error {
		if plain.Compact(c.Account) != string(customer.Account) {
			return fmt.Errorf("that is not the account of %q, so nothing was changed; see trigate-bank customer show", c.Username)
		}
		return done(b.BackOffice.CloseCustomer(ctx, commandLine, customer.ID), c.Username+" is closed.")
	})
}

type customerReopenCommand struct{ CustomerArg }

func (customerReopenCommand) Help() string {
	return "Nothing that closing erased comes back, so they must enrol again at a console.\n\nExample: trigate-bank customer reopen sample"
}

func (c customerReopenCommand) Run(ctx context.Context) error {
	return c.withAnyCustomer(ctx, func(b *bank.Bank, customer database.Customer) error {
		return done(b.BackOffice.ReopenCustomer(ctx, commandLine, customer.ID), "Reopened "+c.Username+", who must enrol again at a console.")
	})
}

// withAnyCustomer is withCustomer for a command that also works on a closed customer.
func (a CustomerArg) withAnyCustomer(ctx context.Context, work func(*bank.Bank, database.Customer) error) error {
	return a.with(ctx, func(b *bank.Bank) error {
		customer, err := b.AnyCustomerNamed(ctx, a.Username)
		if err != nil {
			return err
		}
		return work(b, customer)
	})
}
