package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/fleet"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type caCommand struct {
	Rotate  caRotateCommand  `cmd:"" help:"Begin a roll-over: add a new CA, and trust both."`
	Status  caStatusCommand  `cmd:"" help:"Show the CAs, and the kiosks and channels that still need the old one."`
	Confirm caConfirmCommand `cmd:"" help:"Record that a kiosk of release 1 has been given the new ca.pem by hand."`
	Retire  caRetireCommand  `cmd:"" help:"End a roll-over: move this instance to the new CA, and drop the old one."`
}

func (caCommand) Help() string { return "Example: trigate-bank ca status" }

type caRotateCommand struct{ BankFlag }

func (caRotateCommand) Help() string {
	return "The bank goes on serving, and no kiosk or channel is cut off. If this is cut short, run it again.\n\nExample: trigate-bank ca rotate"
}

func (c caRotateCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		id, err := b.Fleet.RotateCA(ctx)
		return done(err, fmt.Sprintf("The CA %s now issues certificates. Back up %s and %s, and follow the fleet with trigate-bank ca status.",
			id, b.Settings.Files.CA, b.Settings.Files.CAKey))
	})
}

type caStatusCommand struct{ BankFlag }

func (caStatusCommand) Help() string { return "Example: trigate-bank ca status" }

func (c caStatusCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		rollover, err := b.Fleet.Rollover(ctx)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "CA\tEXPIRES\tSTATE")
		for _, ca := range rollover.Trusted {
			state := either(ca == rollover.Issuing, "issuing", either(rollover.RollingOver(), "old", "not in use yet"))
			fmt.Fprintf(table, "%s\t%s\t%s\n", wire.IDOfCA(ca), ca.NotAfter.In(b.Zone).Format(time.DateOnly), state)
		}
		if err := table.Flush(); err != nil || !rollover.RollingOver() {
			return err
		}
		fmt.Println()
		if len(rollover.Stragglers) == 0 {
			fmt.Println("No kiosk or channel needs the old CA. End the roll-over with trigate-bank ca retire.")
			return nil
		}
		return printStragglers(rollover.Stragglers)
	})
}

const stragglersHelp = `
A kiosk moves by itself within an hour of being online. One of release 1 does not fetch the new CA: upgrade it, or copy
the bank's ca.pem over its own, restart it and run trigate-bank ca confirm. It gets its certificate at its next renewal.
A channel moves when it first calls with the files from trigate-bank channel renew.`

func printStragglers(stragglers []fleet.Straggler) error {
	table := newTable()
	fmt.Fprintln(table, "ON THE OLD CA\tTRUSTS THE NEW\tCERTIFICATE\tNAME")
	for _, s := range stragglers {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", either(s.IsKiosk, "kiosk", "channel"), either(s.LacksCA, "no", "yes"), either(s.LacksCertificate, "old", "new"), plain.Line(s.Name))
	}
	if err := table.Flush(); err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, stragglersHelp)
	return nil
}

type caConfirmCommand struct {
	BankFlag
	Name string `arg:"" help:"The kiosk's name."`
}

func (caConfirmCommand) Help() string {
	return "The bank cannot check this. Restart the kiosk and its console first, as they read ca.pem only when they start.\n\nExample: trigate-bank ca confirm main-road-1"
}

func (c caConfirmCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Fleet.ConfirmCA(ctx, c.Name), "Recorded that "+c.Name+" trusts the new CA.")
	})
}

type caRetireCommand struct {
	BankFlag
	Force bool `help:"Cut off the kiosks and channels that still need the old CA."`
}

func (caRetireCommand) Help() string {
	return "Run it at each instance that has files of its own, even one that is stopped. If it is cut short, run it again.\n\nExample: trigate-bank ca retire"
}

func (c caRetireCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		err := b.Fleet.RetireCA(ctx, c.Force)
		if refusal, refused := errors.AsType[fleet.StragglersError](err); refused {
			if err := printStragglers(refusal.Stragglers); err != nil {
				return err
			}
		}
		return done(err, "This instance has one CA. Replace every copy of "+b.Settings.Files.CAKey+" with this one.")
	})
}
