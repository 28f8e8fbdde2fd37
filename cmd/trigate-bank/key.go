package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"trigate/internal/bank"
	"trigate/internal/bank/bankkey"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
)

type keyCommand struct {
	Rotate     keyRotateCommand     `cmd:"" help:"Change to a new bank key, and go on accepting what the old one made."`
	Status     keyStatusCommand     `cmd:"" help:"Show the keys, what still depends on the old ones, and what retiring them would cost."`
	Dependants keyDependantsCommand `cmd:"" help:"List the people whose password or secret answer is under an old or retired key."`
	Retire     keyRetireCommand     `cmd:"" help:"Destroy the old keys."`
}

func (keyCommand) Help() string { return "Example: trigate-bank key status" }

type keyRotateCommand struct {
	BankFlag
	Prepare bool `help:"Only add the key to the file, so that it can be backed up and copied to every instance first."`
}

func (keyRotateCommand) Help() string {
	return "The bank can go on serving, but every customer and staff session ends. A bank that is cut short at any point still works.\n\n" +
		"Example: trigate-bank key rotate --prepare"
}

func (c keyRotateCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		file := b.Settings.Files.Key
		if c.Prepare {
			id, err := b.Keys.Prepare(ctx)
			return done(err, fmt.Sprintf("%s holds the new key %s. Back it up and copy it to every instance, then run this again without --prepare.", file, id))
		}
		id, err := b.Keys.Rotate(ctx)
		return done(err, fmt.Sprintf("The key %s is in use. Back up %s and the database now, and see trigate-bank key status.", id, file))
	})
}

type keyStatusCommand struct{ BankFlag }

func (keyStatusCommand) Help() string { return "Example: trigate-bank key status" }

func (c keyStatusCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		status, err := b.Keys.Status(ctx)
		if err != nil {
			return err
		}
		return printKeyStatus(status)
	})
}

func printKeyStatus(status bankkey.Status) error {
	table := newTable()
	fmt.Fprintln(table, "KEY\tSTATE")
	for _, key := range status.Keys {
		fmt.Fprintf(table, "%s\t%s\n", plain.Line(string(key.ID)), key.State)
	}
	if slices.ContainsFunc(status.Keys, func(key bankkey.KeyState) bool { return key.State == bankkey.Old }) {
		fmt.Fprintln(table, "\nUNDER AN OLD KEY\tCOUNT\tIF IT IS RETIRED")
		fmt.Fprintf(table, "customers' passwords\t%d\teach needs customer reset-password\n", status.Hashes[database.CustomerPassword])
		fmt.Fprintf(table, "secret answers\t%d\teach is wrong until it is chosen again\n", status.Hashes[database.CustomerAnswer])
		fmt.Fprintf(table, "staff's passwords\t%d\teach needs staff reset\n", status.Hashes[database.StaffPassword])
		fmt.Fprintf(table, "temporary passwords\t%d\teach needs another reset\n", status.TemporaryPasswords)
		fmt.Fprintf(table, "device tokens\t%d\ttheir next transfer may score higher\n", status.DeviceTokens)
		fmt.Fprintf(table, "encrypted records\t%d\tnothing: they are moved first\n", status.Records)
		fmt.Fprintln(table, "earlier backups\t-\tthey need a copy of this key file")
	}
	if status.Lost > 0 {
		fmt.Fprintf(table, "\nPasswords and answers lost with a retired key: %d. See trigate-bank key dependants.\n", status.Lost)
	}
	return table.Flush()
}

type keyDependantsCommand struct{ BankFlag }

func (keyDependantsCommand) Help() string {
	return "A hash moves to the new key when its owner next gives the secret.\n\nExample: trigate-bank key dependants"
}

func (c keyDependantsCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		dependants, err := b.Keys.Dependants(ctx)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "USER NAME\tKEY\tSECRET")
		for _, d := range dependants {
			fmt.Fprintf(table, "%s\t%s\t%s\n", plain.Line(d.Username), d.Key, d.Kind)
		}
		return table.Flush()
	})
}

type keyRetireCommand struct {
	BankFlag
	Force bool `help:"Retire them although passwords, answers or tokens depend on them."`
}

func (keyRetireCommand) Help() string {
	return "Backups from before the last rotation then need a copy of the old key file. Make a new backup first.\n\nExample: trigate-bank key retire"
}

func (c keyRetireCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		count, err := b.Keys.Retire(ctx, c.Force)
		if refusal, refused := errors.AsType[bankkey.CostError](err); refused {
			if err := printKeyStatus(refusal.Status); err != nil {
				return err
			}
		}
		return done(err, either(count == 0, "There is no old key to retire.", fmt.Sprintf("Keys retired: %d. Copy %s to every instance, and back it up.", count, b.Settings.Files.Key)))
	})
}
