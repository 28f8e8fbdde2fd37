package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/pki"
	"trigate/internal/parse/plain"
)

type certificateCommand struct {
	List  certificateListCommand  `cmd:"" help:"Show when every certificate expires."`
	Renew certificateRenewCommand `cmd:"" help:"Give this instance a new key and server certificate."`
}

func (certificateCommand) Help() string { return "Example: trigate-bank certificate list" }

type certificateListCommand struct{ BankFlag }

func (certificateListCommand) Help() string { return "Example: trigate-bank certificate list" }

func (c certificateListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		list, readErr := b.Monitor.Certificates(ctx)
		now, table := time.Now(), newTable()
		fmt.Fprintln(table, "KIND\tEXPIRES\tSTATE\tNAME")
		for _, e := range list {
			state := either(now.After(e.Expires), "expired", either(now.After(e.Due), "due", "valid"))
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", e.Kind, e.Expires.In(b.Zone).Format(time.DateOnly), state, plain.Line(e.Name))
		}
		if err := table.Flush(); err != nil {
			return err
		}
		return readErr
	})
}

type certificateRenewCommand struct {
	BankFlag
	Host []string `help:"A name or IP address by which kiosks reach the bank; repeat for more. These replace the present ones, which are kept unless given."`
}

func (certificateRenewCommand) Help() string {
	return "A serving bank uses it from its next connection, and kiosks need no change. Run it at each instance that has files of its own.\n\n" +
		"Example: trigate-bank certificate renew"
}

func (c certificateRenewCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		leaf, err := b.Fleet.RenewServer(ctx, c.Host)
		if err != nil {
			return err
		}
		fmt.Printf("The certificate for %s now lasts until %s.\n", plain.Line(strings.Join(pki.Hosts(leaf), ", ")), leaf.NotAfter.In(b.Zone).Format(time.DateOnly))
		if time.Until(leaf.NotAfter) < pki.LongLife-time.Hour {
			fmt.Fprintln(os.Stderr, "That is when its CA expires. Before then, roll the CA over with trigate-bank ca rotate.")
		}
		return nil
	})
}
