package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type auditCommand struct {
	Verify  auditVerifyCommand  `cmd:"" help:"Find entries that were edited, removed, reordered or cut off."`
	List    auditListCommand    `cmd:"" help:"List the latest entries."`
	Archive auditArchiveCommand `cmd:"" help:"Move old entries from the database to a file."`
	Anchor  auditAnchorCommand  `cmd:"" help:"Begin an anchor in place of a lost one."`
}

func (auditCommand) Help() string { return "Example: trigate-bank audit verify" }

type auditVerifyCommand struct {
	BankFlag
	Archives []string `arg:"" optional:"" help:"Archives to check against the log. With an old one, name every later one too."`
}

func (auditVerifyCommand) Help() string {
	return "Checks every entry's signature and place, and the log's end against files.audit_anchor. " +
		"It also lists each restore and new anchor, and says which entries have been archived.\n\nExample: trigate-bank audit verify"
}

func (c auditVerifyCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		report, err := b.Audit.Verify(ctx)
		if err != nil {
			return err
		}
		archives, err := b.Audit.VerifyArchives(ctx, report, c.Archives)
		if err != nil {
			return err
		}
		archiveFaults := printArchives(os.Stdout, archives, report.Archived)
		printBreaks(os.Stdout, report.Breaks)
		if report.Faults != nil {
			return fmt.Errorf("the audit log failed its check; keep the database and the anchor as they are, and compare with a backup:\n%w", report.Faults)
		}
		if archiveFaults != nil {
			return archiveFaults
		}
		fmt.Printf("The audit log is intact. Entries checked: %d.\n", report.Entries)
		return nil
	})
}

func printBreaks(out io.Writer, breaks []database.AuditEntry) {
	for _, e := range breaks {
		fmt.Fprintf(out, "Entry %d, %s, %s: %s.\n", e.Number, e.At.Format(time.DateTime), e.Event, plain.Line(e.Detail))
	}
}

type auditListCommand struct {
	BankFlag
	Username string `arg:"" optional:"" help:"A customer's user name. Without one, all entries."`
	Last     uint16 `default:"50" help:"How many to list."`
	Archive  string `placeholder:"FILE" help:"List from this archive, and not from the database."`
}

func (auditListCommand) Help() string { return "Example: trigate-bank audit list sample --last 20" }

func (c auditListCommand) Run(ctx context.Context) error {
	return c.withOptionalCustomer(ctx, c.Username, func(b *bank.Bank, customer wire.CustomerID) error {
		entries, err := c.entries(ctx, b, customer)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "ENTRY\tTIME\tEVENT\tCUSTOMER\tKIOSK\tSTAFF\tDETAIL")
		for _, e := range entries {
			fmt.Fprintf(table, "%d\t%s", e.Number, e.At.Format(time.DateTime))
			for _, text := range []string{string(e.Event), e.Username, e.KioskName, e.Staff, e.Detail} {
				fmt.Fprint(table, "\t", either(text == "", "-", plain.Line(text)))
			}
			fmt.Fprintln(table)
		}
		return table.Flush()
	})
}

func (c auditListCommand) entries(ctx context.Context, b *bank.Bank, customer wire.CustomerID) ([]database.NamedAuditEntry, error) {
	if c.Archive != "" {
		return b.Audit.LatestIn(ctx, c.Archive, customer, int(c.Last))
	}
	return b.Audit.Latest(ctx, customer, int(c.Last))
}

type auditAnchorCommand struct{ BankFlag }

func (auditAnchorCommand) Help() string {
	return "Entries that were cut off before now will not show, and audit verify will always say so. " +
		"An anchor that exists is never replaced.\n\nExample: trigate-bank audit anchor"
}

func (c auditAnchorCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Audit.BeginAnchor(ctx), "Began the anchor "+b.Settings.Files.AuditAnchor+".")
	})
}
