package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/skip2/go-qrcode"
	"golang.org/x/term"

	"trigate/internal/bank"
	"trigate/internal/bank/input"
	"trigate/internal/bank/staff"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type staffCommand struct {
	Add     staffAddCommand     `cmd:"" help:"Add a member of staff, and set up their authenticator app."`
	List    staffListCommand    `cmd:"" help:"List the staff."`
	Role    staffRoleCommand    `cmd:"" help:"Change a member's role."`
	Link    staffLinkCommand    `cmd:"" help:"Record that a customer is the member themselves, so that they cannot act on that record."`
	Unlink  staffUnlinkCommand  `cmd:"" help:"Undo a link to a customer."`
	Unlock  staffUnlockCommand  `cmd:"" help:"Give a locked member their tries back, at every place."`
	Reset   staffResetCommand   `cmd:"" help:"Give a member a new password and authenticator."`
	Disable staffDisableCommand `cmd:"" help:"Sign a member out, and keep them out until a reset."`
}

func (staffCommand) Help() string { return "Example: trigate-bank staff list" }

// StaffArg names the member of staff that a command works on.
type StaffArg struct {
	BankFlag
	Username string `arg:"" help:"Their user name."`
}

const credentialsHelp = "The member types their own password, which is not shown; if standard input is not a terminal, it is read from there. " +
	"The link for the authenticator app is printed once.\n\n"

type staffAddCommand struct {
	StaffArg
	Name     string    `required:"" help:"Their full name."`
	Role     wire.Role `default:"operator" enum:"operator,supervisor,analyst" help:"An operator works the console. An analyst works the dashboard. A supervisor does both, can be the checker in maker-checker, and alone can lift a freeze."`
	Customer []string  `sep:"none" placeholder:"NAME" help:"Their user name as a customer of the bank, if they are one. It can be repeated."`
}

func (staffAddCommand) Help() string {
	return credentialsHelp + `Example: trigate-bank staff add sample-staff --name "Sample Supervisor" --role supervisor`
}

func (c staffAddCommand) Run(ctx context.Context) error {
	return c.withCredentials(ctx, func(b *bank.Bank, password wire.Secret) (staff.Authenticator, error) {
		return b.Staff.Add(ctx, staff.NewMember{Username: c.Username, Name: c.Name, Role: c.Role, Password: password, Customers: c.Customer})
	})
}

type staffResetCommand struct{ StaffArg }

func (staffResetCommand) Help() string {
	return credentialsHelp + "Example: trigate-bank staff reset sample-staff"
}

func (c staffResetCommand) Run(ctx context.Context) error {
	return c.withCredentials(ctx, func(b *bank.Bank, password wire.Secret) (staff.Authenticator, error) {
		return b.Staff.Reset(ctx, c.Username, password)
	})
}

func (a StaffArg) withCredentials(ctx context.Context, give func(*bank.Bank, wire.Secret) (staff.Authenticator, error)) error {
	return a.with(ctx, func(b *bank.Bank) error {
		password, err := newSecretInput().ask(ctx, "password")
		if err != nil {
			return err
		}
		app, err := give(b, password)
		if err != nil {
			return err
		}
		if code, err := qrcode.New(string(app.Link), qrcode.Low); err == nil && term.IsTerminal(int(os.Stderr.Fd())) {
			fmt.Fprint(os.Stderr, code.ToSmallString(false))
		}
		fmt.Println(string(app.Link))
		fmt.Fprintln(os.Stderr, "Give that link, or the secret in it, to their authenticator app now. Then clear this screen.")
		return nil
	})
}

type staffListCommand struct{ BankFlag }

func (staffListCommand) Help() string { return "Example: trigate-bank staff list" }

func (c staffListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		members, err := b.Staff.List(ctx)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "USER NAME\tROLE\tSTATUS\tNAME\tCUSTOMER")
		for _, s := range members {
			status := either(s.Disabled, "disabled", cmp.Or(string(s.Lock), "active"))
			customers := cmp.Or(strings.Join(s.Customers, ", "), "-")
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", plain.Line(s.Username), s.Role, status, plain.Line(s.Name), plain.Line(customers))
		}
		return table.Flush()
	})
}

type staffRoleCommand struct {
	StaffArg
	Role wire.Role `arg:"" enum:"operator,supervisor,analyst" help:"operator, supervisor or analyst."`
}

func (staffRoleCommand) Help() string {
	return "It also signs them out.\n\nExample: trigate-bank staff role sample-staff operator"
}

func (c staffRoleCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Staff.SetRole(ctx, c.Username, c.Role), fmt.Sprintf("The role of %s is now %s.", c.Username, c.Role))
	})
}

// StaffLinkArgs name a member of staff and their own customer record.
type StaffLinkArgs struct {
	StaffArg
	Customer string `arg:"" help:"Their user name as a customer."`
}

type staffLinkCommand struct{ StaffLinkArgs }

func (staffLinkCommand) Help() string {
	return "The member can then take no action on that customer, nor approve or correct what is paid to that account. " +
		"A member can have several links, such as to their family's records.\n\nExample: trigate-bank staff link sample-staff sample"
}

func (c staffLinkCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Staff.Link(ctx, c.Username, c.Customer), c.Username+" can no longer act on the customer "+c.Customer+".")
	})
}

type staffUnlinkCommand struct{ StaffLinkArgs }

func (staffUnlinkCommand) Help() string {
	return "Example: trigate-bank staff unlink sample-staff sample"
}

func (c staffUnlinkCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Staff.Unlink(ctx, c.Username, c.Customer), c.Username+" can act on the customer "+c.Customer+" again.")
	})
}

type staffUnlockCommand struct{ StaffArg }

func (staffUnlockCommand) Help() string { return "Example: trigate-bank staff unlock sample-staff" }

func (c staffUnlockCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		return done(b.Staff.Unlock(ctx, c.Username), "Unlocked "+c.Username+".")
	})
}

type staffDisableCommand struct{ StaffArg }

func (staffDisableCommand) Help() string { return "Example: trigate-bank staff disable sample-staff" }

func (c staffDisableCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		if err := b.Staff.Disable(ctx, c.Username); err != nil {
			return err
		}
		// Their enrolments cannot go on in any case. Stopping them now keeps a later reset from reviving them.
		return done(b.Enrol.StopBegunBy(ctx, input.Fold(c.Username)), "Disabled "+c.Username+".")
	})
}
