package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/txn"
	"trigate/internal/parse/plain"
)

type kioskInviteCommand struct{ NewKioskArg }

func (kioskInviteCommand) Help() string {
	return "Give the line that this prints to trigate join on the kiosk. A kiosk that was revoked can be invited again.\n\n" +
		`Example: trigate-bank kiosk invite main-road-1 --branch "Main Road" --at 12.9716,77.5946`
}

func (c kioskInviteCommand) Run(ctx context.Context) error {
	site, err := c.site()
	if err != nil {
		return err
	}
	return c.with(ctx, func(b *bank.Bank) error {
		invitation, err := b.Fleet.InviteKiosk(ctx, c.Name, site)
		if err != nil {
			return err
		}
		fmt.Println(string(invitation.Token()))
		fmt.Fprintf(os.Stderr, "Keep that line secret. It admits one kiosk, by trigate join, within %.0f hours.\n", fleet.InvitationLife.Hours())
		return nil
	})
}

type kioskRevokeCommand struct {
	BankFlag
	Name string `arg:"" help:"The kiosk's name."`
}

func (kioskRevokeCommand) Help() string {
	return "It holds from the kiosk's next request, on every instance.\n\nExample: trigate-bank kiosk revoke main-road-1"
}

func (c kioskRevokeCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		kiosk, err := txn.KioskNamed(b.DB.Read(ctx), c.Name)
		if err != nil {
			return err
		}
		return done(b.Fleet.RevokeKiosk(ctx, commandLine, kiosk.ID), "Revoked "+c.Name+".")
	})
}

type kioskListCommand struct{ BankFlag }

func (kioskListCommand) Help() string { return "Example: trigate-bank kiosk list" }

func (c kioskListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		kiosks, err := b.Fleet.Kiosks(ctx)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "KIOSK\tPLACE\tBRANCH\tSTATE")
		for _, kiosk := range kiosks {
			place := either(kiosk.Moves, "moves", "unknown")
			if at := kiosk.Position; at != nil {
				place = fmt.Sprintf("%g,%g", at.Latitude, at.Longitude)
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", plain.Line(kiosk.Name), place, plain.Line(kiosk.Branch), stateOf(kiosk))
		}
		return table.Flush()
	})
}

func stateOf(k database.Kiosk) string {
	state := k.State(time.Now())
	words := strings.ReplaceAll(string(state), "_", " ")
	if state == database.Revoked || k.Seen.IsZero() {
		return words
	}
	return fmt.Sprintf("%s, seen %s ago: camera %s, modem %s, outbox %d", words, plain.Duration(time.Since(k.Seen)), k.Health.Camera, k.Health.Modem, k.Health.Outbox)
}
