package main

import (
	"context"
	"errors"
	"log/slog"
	"os"

	"github.com/alecthomas/kong"

	"trigate/internal/bank"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

// commandLine is the actor of every staff action that a command takes.
var commandLine txn.Actor

// BankFlag names the bank that a command works on.
type BankFlag struct {
	Config string `env:"TRIGATE_BANK_CONFIG" placeholder:"FILE" help:"The bank's settings; unless given, ./bank.toml or else /var/lib/trigate-bank/bank.toml."`
	Reason string `env:"TRIGATE_REASON" placeholder:"TEXT" help:"Why, for the audit log, if the command changes something or shows customers' data. Unless given, a terminal is asked."`

	typed invocation
}

// AfterApply is called by the parser, for the command that embeds the flag.
func (f *BankFlag) AfterApply(parsed *kong.Context) error { //nolint:unparam // the parser demands the result
	f.typed = invocationOf(parsed)
	return nil
}

func (f BankFlag) load() (config.Settings, error) {
	path, err := settings.Bank.Find(f.Config)
	if err != nil {
		return config.Settings{}, err
	}
	return config.Load(path)
}

// with opens the bank, audits the command, runs work and closes the bank.
func (f BankFlag) with(ctx context.Context, work func(*bank.Bank) error) error {
	s, err := f.load()
	if err != nil {
		return err
	}
	audit, err := f.prepareAudit(ctx, s)
	if err != nil {
		return err
	}
	return f.withAudit(ctx, s, audit, work)
}

// withAudit is the second half of with, for a command that has work to do before the bank can be opened.
func (f BankFlag) withAudit(ctx context.Context, s config.Settings, audit commandAudit, work func(*bank.Bank) error) error {
	b, err := bank.Open(ctx, s, bank.Options{Log: newLog(s)})
	if err != nil {
		return err
	}
	err = audit.record(ctx, b)
	// A full disk is when a backup is most needed. The backup itself warns that it is not audited.
	if err == nil || f.typed.name == "backup" && errors.Is(err, database.ErrFull) {
		err = work(b)
	}
	return errors.Join(err, b.Close())
}

func newLog(s config.Settings) *slog.Logger {
	if s.Monitor.LogFormat == config.LogJSON {
		return slog.New(slog.NewJSONHandler(os.Stderr, nil))
	}
	return slog.New(slog.NewTextHandler(os.Stderr, nil))
}

// withCustomer is with for a command on one customer.
func (f BankFlag) withCustomer(ctx context.Context, username string, work func(*bank.Bank, database.Customer) error) error {
	return f.with(ctx, func(b *bank.Bank) error {
		customer, err := b.CustomerNamed(ctx, username)
		if err != nil {
			return err
		}
		return work(b, customer)
	})
}

// withOptionalCustomer is withCustomer for a list that is everyone's unless a user name is given. The id is then empty.
func (f BankFlag) withOptionalCustomer(ctx context.Context, username string, work func(*bank.Bank, wire.CustomerID) error) error {
	if username == "" {
		return f.with(ctx, func(b *bank.Bank) error { return work(b, "") })
	}
	return f.withCustomer(ctx, username, func(b *bank.Bank, customer database.Customer) error { return work(b, customer.ID) })
}
