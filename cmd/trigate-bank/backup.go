package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/backup"
)

type backupCommand struct {
	BankFlag
	File string `arg:"" help:"The file to make. It must not exist."`
}

func (backupCommand) Help() string {
	return "The file is encrypted under bank.key. It holds no key, certificate or setting, so keep a copy of those elsewhere.\n\n" +
		"Example: trigate-bank backup monday.backup"
}

func (c backupCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		dump, err := b.Backups.Write(ctx, c.File)
		return done(err, fmt.Sprintf("Backed up %d rows to %s, and read them back.", dump.Rows, c.File))
	})
}

type restoreCommand struct {
	BankFlag
	File  string `arg:"" help:"A backup, from either kind of database."`
	Check bool   `help:"Only read the file through, touching no database."`
}

func (restoreCommand) Help() string {
	return "Stop every instance first. The database in the settings must be empty, or a SQLite file that is missing. " +
		"Customer sessions, staff sessions and temporary passwords end.\n\nExample: trigate-bank restore monday.backup"
}

func (c restoreCommand) Run(ctx context.Context) error {
	settings, err := c.load()
	if err != nil {
		return err
	}
	if c.Check {
		zone, err := time.LoadLocation(settings.TimeZone)
		if err != nil {
			return err
		}
		dump, err := backup.Check(settings.Files, c.File)
		return done(err, fmt.Sprintf("%s is whole: %d rows, as of %s.", c.File, dump.Rows, dump.Taken.In(zone).Format(time.DateTime+" MST")))
	}
	audit, err := c.prepareAudit(ctx, settings)
	if err != nil {
		return err
	}
	entry, err := bank.Restore(ctx, settings, c.File, bank.Options{Log: slog.New(slog.NewTextHandler(os.Stderr, nil))})
	if err != nil {
		return err
	}
	return c.withAudit(ctx, settings, audit, func(*bank.Bank) error {
		fmt.Fprintln(os.Stderr, "Before serving, repeat any revocation, erasure or password change made since the backup.")
		return done(nil, "Restored "+entry.Detail+". The ledger balances.")
	})
}
