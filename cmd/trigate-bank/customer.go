package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type customerCommand struct {
	Add           customerAddCommand    `cmd:"" help:"Add a customer and open their account, or link the one that they have at the core."`
	Show          customerShowCommand   `cmd:"" help:"Show a customer's details, payees and latest security events."`
	List          customerListCommand   `cmd:"" help:"List customers, as a table or in CSV."`
	Edit          customerEditCommand   `cmd:"" help:"Change a customer's name, user name, mail address, calls or language."`
	Freeze        freezeCommand         `cmd:"" help:"Block everything that a customer tries."`
	Unfreeze      unfreezeCommand       `cmd:"" help:"Lift a freeze."`
	Close         customerCloseCommand  `cmd:"" help:"Close a customer, and keep only their history."`
	Reopen        customerReopenCommand `cmd:"" help:"Let a closed customer enrol and be paid again."`
	EraseFace     eraseFaceCommand      `cmd:"" help:"Erase a customer's face data everywhere."`
	ResetPassword resetPasswordCommand  `cmd:"" help:"Stop a customer's password, and send one that works once."`
}

type customerAddCommand struct {
	BankFlag
	Username string `arg:"" help:"What the customer signs in as."`
	Name     string `required:"" help:"The customer's full name."`
	Mobile   string `required:"" help:"The number that gets the OTPs, in the bank's phone region or starting with +."`
	Email    string `help:"A mail address for notifications."`
	Calls    bool   `help:"Also speak notifications in a phone call, for a customer who does not read texts."`
	Account  string `required:"" help:"The account number."`
	Balance  string `default:"0" help:"The opening balance. A bank with a core takes none."`
	Question string `help:"A secret question. Without one, the third factor is the face or a passkey."`
	Kiosk    string `placeholder:"NAME" help:"The kiosk at the customer's own branch. Without one, it is where they enrol a face or first send money."`
}

func (customerAddCommand) Help() string {
	return "Asks for the password, and the answer if there is a question, without showing them. " +
		"If standard input is not a terminal, reads them from it, one to a line.\n\n" +
		`Example: trigate-bank customer add sample --name "Sample Customer" --mobile "81234 56789" --account 100200300 --balance 50,000 --question "My first school?"`
}

func (c customerAddCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		balance, err := b.Settings.Currency.Parse(c.Balance)
		if err != nil {
			return fmt.Errorf("--balance: %w", err)
		}
		customer := customers.New{Username: c.Username, Name: c.Name, Mobile: c.Mobile, Email: c.Email, WantsCalls: c.Calls,
			Account: c.Account, Balance: balance, Question: c.Question, Kiosk: c.Kiosk}
		if err := b.Customers.Check(ctx, customer); err != nil {
			return err
		}
		prompt := newSecretInput()
		if customer.Password, err = prompt.ask(ctx, "password"); err != nil {
			return err
		}
		if c.Question != "" {
			if customer.Answer, err = prompt.ask(ctx, "answer"); err != nil {
				return err
			}
		}
		id, err := b.Customers.Add(ctx, customer)
		if err != nil {
			return err
		}
		fmt.Printf("Added %s as customer %s%s.\n", plain.Line(c.Username), id, either(b.Settings.HasCore(), ", linked to their account at the core", ""))
		scored, err := b.Fraud.Latest(ctx, id, false, 1)
		if len(scored) > 0 && scored[0].Score > 0 {
			fmt.Fprintf(os.Stderr, "Take care: the risk score is %d: %s.\n", scored[0].Score, plain.Line(scored[0].Reason))
		}
		return err
	})
}

type customerShowCommand struct{ CustomerArg }

func (customerShowCommand) Help() string { return "Example: trigate-bank customer show sample" }

func (c customerShowCommand) Run(ctx context.Context) error {
	return c.withAnyCustomer(ctx, func(b *bank.Bank, customer database.Customer) error {
		profile, err := b.Customers.Profile(ctx, customer.ID)
		if err != nil {
			return err
		}
		table := newTable()
		row := func(label, text string) { fmt.Fprintf(table, "%s\t%s\n", label, plain.Line(text)) }
		showDetails(row, profile, b)
		showLists(row, profile, b)
		return table.Flush()
	})
}

func showDetails(row func(label, text string), p customers.Profile, b *bank.Bank) {
	f, s := p.Failures, b.Settings
	row("User name", p.Username)
	row("Id", string(p.ID))
	row("Name", p.Name)
	row("Mobile", string(p.Mobile))
	row("Mail", cmp.Or(p.Email, "none"))
	row("Alerts by call", either(p.WantsCalls, "yes", "no"))
	row("Language", cmp.Or(string(p.Language), "not chosen"))
	row("Account", string(p.Account))
	row("Balance", s.Currency.Format(p.Balance)+either(s.HasCore(), ", as the core gave it in their last session; zero before their first", ""))
	row("Question", either(p.Question != "", "set", "none"))
	row("Status", customerStatus(p, b.Zone))
	if until := p.CoolingEnds(s.Limits.Cooling.Duration); b.Now().Before(until) {
		row("Cooling", "until "+until.In(b.Zone).Format(time.DateTime+" MST"))
	}
	row("Face", either(p.Face.InForce() != 0, "enrolled at "+p.Face.Branch, "none"))
	row("Face tries", faceTries(p.FaceTries))
	row("Slow face", either(p.SlowFace, "yes", "no"))
	row("Wrong tries", fmt.Sprintf("password %d, code %d, face %d, answer %d", f.Password, f.FirstOTP+f.SecondOTP, f.Face, f.Answer))
}

func faceTries(tries *wire.FaceTries) string {
	switch {
	case tries == nil:
		return "none, as there is no face"
	case tries.Closed():
		return fmt.Sprintf("closed after %d with no match; trigate-bank unlock opens it", tries.Spent)
	}
	return fmt.Sprintf("%d left", tries.Left)
}

func customerStatus(p customers.Profile, zone *time.Location) string {
	if p.IsClosed() {
		return "closed on " + p.Closed.In(zone).Format(time.DateOnly)
	}
	status := "active"
	if p.Failures.Locked() {
		status = "locked"
	} else if !p.Enrolled() {
		status = "not enrolled yet"
	}
	if p.Frozen {
		status = "frozen; otherwise " + status
	}
	if p.TemporaryPassword != "" {
		status += ", must choose a new password"
	}
	return status
}

func showLists(row func(label, text string), p customers.Profile, b *bank.Bank) {
	for _, payee := range p.Payees {
		details := []string{payee.Describe(), "holder " + cmp.Or(payee.Holder, "not checked")}
		if payee.Approved && payee.Payable.After(b.Now()) {
			details = append(details, "payable "+payableFrom(b, payee))
		}
		if payee.Warning() != "" {
			details = append(details, payee.Warning())
		}
		row("Payee", fmt.Sprintf("%s  %s  %s  (%s)", payee.Account, either(payee.Record().Approved, "approved", "waiting"), payee.Name, strings.Join(details, "; ")))
	}
	for _, device := range p.Devices {
		token := either(device.Expires.After(time.Now()), "token until "+device.Expires.In(b.Zone).Format(time.DateOnly), "no token")
		row("Device", fmt.Sprintf("%s %s %s%s", device.SourceName, device.Name, either(device.Trusted, "trusted, ", ""), token))
	}
	for _, e := range p.Enrolments {
		if e.Consented.IsZero() {
			continue
		}
		witnesses := e.Staff + either(e.Checker != "", " and "+e.Checker, "")
		row("Consent", fmt.Sprintf("%s  %s, %s, face %s, before %s: %q",
			e.Consented.In(b.Zone).Format(time.DateTime), e.Purpose, e.Stage, either(e.WithFace, "yes", "no"), witnesses, e.Notice))
	}
	for _, event := range p.Events {
		row("Event", fmt.Sprintf("%s  %s  %s", event.At.Format(time.DateTime), event.Event, event.Detail))
	}
}
