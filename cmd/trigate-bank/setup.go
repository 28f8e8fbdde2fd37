package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"

	"trigate/internal/bank"
	"trigate/internal/bank/config"
	"trigate/internal/parse/plain"
	"trigate/internal/process/settings"
)

type initCommand struct {
	Dir      string   `help:"The folder for the bank's files; unless given, this one, or /var/lib/trigate-bank for the user trigate-bank."`
	Name     string   `help:"The bank's name, as customers see it."`
	Host     []string `help:"A name or IP address by which kiosks reach the bank; repeat for more. Without one, only this machine can."`
	Listen   string   `placeholder:"ADDRESS" help:"Where to listen; port 8443 unless given."`
	Database string   `placeholder:"URL" help:"An empty PostgreSQL database, as postgres://user@host/name, with its password in ~/.pgpass. Without one, SQLite."`
}

func (initCommand) Help() string {
	return `Example: trigate-bank init --dir bank --name "Sample Bank" --host bank.example`
}

func (c initCommand) Run() error {
	var named string
	if c.Dir != "" {
		named = filepath.Join(c.Dir, config.FileName)
	}
	path, err := settings.Bank.FindNew(named)
	if err != nil {
		return err
	}
	if err := bank.Init(filepath.Dir(path), bank.InitOptions{Name: c.Name, Hosts: c.Host, Listen: c.Listen, Database: c.Database}); err != nil {
		return err
	}
	fmt.Printf("Made a bank, with its settings in %s.\n", plain.Line(path))
	fmt.Fprintln(os.Stderr, "Back up bank.key, faces.key and ca-key.pem. Then see trigate-bank kiosk invite, and trigate-bank staff add.")
	return nil
}

type serveCommand struct{ BankFlag }

func (serveCommand) Help() string {
	return "Logs to standard error. On Ctrl-C or SIGTERM it finishes the requests under way.\n\n" +
		"Example: trigate-bank serve --config bank/bank.toml"
}

func (c serveCommand) Run(ctx context.Context) error {
	s, err := c.load()
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", s.Listen)
	if err != nil {
		return fmt.Errorf("%w; stop whatever holds that address, or change listen in the settings", err)
	}
	return bank.Run(ctx, s, bank.Options{Log: newLog(s)}, listener.(*net.TCPListener))
}

type ledgerCommand struct {
	Check ledgerCheckCommand `cmd:"" help:"Check that postings balance and agree with the accounts and transfers."`
}

type ledgerCheckCommand struct{ BankFlag }

func (ledgerCheckCommand) Help() string { return "Example: trigate-bank ledger check" }

func (c ledgerCheckCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		if err := b.Payments.CheckLedger(ctx); err != nil {
			return fmt.Errorf("the ledger failed its check:\n%w", err)
		}
		fmt.Println("The ledger balances.")
		return nil
	})
}
