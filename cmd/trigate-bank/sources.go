package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/simswap"
	"trigate/internal/parse/phone"
	"trigate/internal/parse/plain"
)

type simSwapCommand struct {
	Import simSwapImportCommand `cmd:"" help:"Take in a mobile carrier's feed of SIM swaps."`
	Test   simSwapTestCommand   `cmd:"" help:"Ask the mobile carrier about one number, as a sign-in does."`
}

func (simSwapCommand) Help() string { return "Example: trigate-bank sim-swap import swaps.csv" }

type simSwapImportCommand struct {
	BankFlag
	File     string            `arg:"" help:"CSV with the columns mobile,swapped_at, or - for standard input."`
	Order    simswap.DateOrder `name:"date-order" enum:",day-first,month-first" default:"" help:"How to read 01/02/2026: day-first or month-first."`
	Encoding string            `help:"For a file that is not in Unicode, such as windows-1252."`
}

func (simSwapImportCommand) Help() string {
	return "Swaps add to those already known. Once a feed is in use, import one at least every risk.feed_life, even with only its header: " +
		"after that every SIM counts as unknown, which closes the secret question's route.\n\nExample: trigate-bank sim-swap import swaps.csv"
}

func (c simSwapImportCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		swaps, err := readInput(ctx, c.File, func(r io.Reader) ([]simswap.Swap, error) {
			return simswap.ReadFeed(r, simswap.FeedOptions{Region: b.Settings.PhoneRegion, Zone: b.Zone, Now: time.Now(), Order: c.Order, Encoding: c.Encoding})
		})
		if err != nil {
			return fmt.Errorf("%w\nNothing was imported", err)
		}
		kept, err := b.Fraud.ImportSwaps(ctx, swaps)
		return done(err, fmt.Sprintf("Swaps read: %d. Numbers swapped in the last 100 days: %d.", len(swaps), kept))
	})
}

type simSwapTestCommand struct {
	BankFlag
	Number string `arg:"" help:"A mobile number that you may check, such as your own."`
}

func (simSwapTestCommand) Help() string {
	return "This makes a real request, for which the carrier may charge. It stores nothing, and exits 0 only if the carrier says yes or no.\n\n" +
		"Example: trigate-bank sim-swap test +919876543210"
}

func (c simSwapTestCommand) Run(ctx context.Context) error {
	s, err := c.load()
	if err != nil {
		return err
	}
	mobile, err := phone.Read(c.Number, s.PhoneRegion)
	if err != nil {
		return err
	}
	carrier, err := simswap.Open(s.Risk.SIMSwap)
	if err != nil {
		return err
	}
	if carrier == nil {
		return errors.New("no carrier is set up; fill in [risk.sim_swap] in the settings")
	}
	defer carrier.Close()
	window, began := s.Risk.SwapWindow.Duration, time.Now()
	swapped, err := carrier.Swapped(ctx, mobile, window)
	if errors.Is(err, simswap.ErrNotCovered) {
		return fmt.Errorf("%w\nFor such a number the bank goes by the feed from trigate-bank sim-swap import", err)
	}
	return done(err, fmt.Sprintf("The carrier reports %s in the last %s. It answered in %s, and risk.sim_swap.timeout is %s.",
		either(swapped, "a SIM swap", "no SIM swap"), plain.Duration(window), plain.Duration(time.Since(began)), plain.Duration(s.Risk.SIMSwap.Timeout.Duration)))
}

type threatsCommand struct {
	Import threatsImportCommand `cmd:"" help:"Replace a threat list with a file's entries."`
	List   threatsListCommand   `cmd:"" help:"Show the lists in use."`
	Remove threatsRemoveCommand `cmd:"" help:"Remove a whole list."`
}

func (threatsCommand) Help() string { return "Example: trigate-bank threats import address drop.txt" }

type threatsListCommand struct{ BankFlag }

func (threatsListCommand) Help() string { return "Example: trigate-bank threats list" }

func (c threatsListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		lists, err := b.Fraud.ThreatLists(ctx)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "LIST\tKIND\tENTRIES\tIMPORTED")
		for _, l := range lists {
			fmt.Fprintf(table, "%s\t%s\t%d\t%s\n", plain.Line(l.Name), l.Kind, l.Entries, l.Imported.Format(time.DateTime))
		}
		return table.Flush()
	})
}

type threatsRemoveCommand struct {
	BankFlag
	List string `arg:"" help:"The list's name."`
}

func (threatsRemoveCommand) Help() string { return "Example: trigate-bank threats remove phishing" }

func (c threatsRemoveCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		err := b.Fraud.RemoveThreatList(ctx, commandLine, c.List)
		if errors.Is(err, database.ErrNotFound) {
			return fmt.Errorf("there is no threat list %q; see trigate-bank threats list", c.List)
		}
		return done(err, "Removed "+c.List+".")
	})
}
