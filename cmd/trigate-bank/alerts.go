package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/notify"
	"trigate/internal/parse/plain"
)

type alertsCommand struct {
	List      alertsListCommand      `cmd:"" help:"List the latest notifications, and why any did not go."`
	Test      alertsTestCommand      `cmd:"" help:"Send a customer a test message on each channel that is set up."`
	Templates alertsTemplatesCommand `cmd:"" help:"Print the SMS templates to register under India's DLT rules."`
}

func (alertsCommand) Help() string { return "Example: trigate-bank alerts list --unsent" }

type alertsListCommand struct {
	BankFlag
	Unsent bool   `help:"Leave out those that were sent."`
	Last   uint16 `default:"50" help:"How many to list."`
}

func (alertsListCommand) Help() string { return "Example: trigate-bank alerts list --unsent" }

func (c alertsListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		alerts, err := b.Notifications.Latest(ctx, int(c.Last), c.Unsent)
		if err != nil {
			return err
		}
		table := newTable()
		fmt.Fprintln(table, "RAISED\tALERT\tCHANNEL\tTO\tSTATE\tTRIES\tREASON")
		for _, a := range alerts {
			fmt.Fprintf(table, "%s\t%s\t%s%s\t%s\t%s\t%d\t%s\n", a.Raised.Format(time.DateTime), a.Kind, a.Channel,
				either(a.Kiosk != "", " (modem)", ""), plain.Line(a.To), a.State, a.Tries, plain.Line(a.Reason))
		}
		return table.Flush()
	})
}

type alertsTestCommand struct {
	BankFlag
	Username string       `arg:"" help:"The customer's user name."`
	Kind     message.Kind `default:"test" help:"Send this message from [messages] with sample values: by SMS alone, or by voice if it is call."`
}

func (alertsTestCommand) Help() string {
	return "This sends real messages and makes a real call, so choose a customer whose phone you hold. For a kiosk's modem, use trigate sms probe.\n\n" +
		"Example: trigate-bank alerts test sample --kind paid"
}

func (c alertsTestCommand) Run(ctx context.Context) error {
	channels := notifications.TestChannels(c.Kind)
	if len(channels) == 0 {
		return fmt.Errorf("%q is no message to a customer; --kind takes %s or one of %v", c.Kind, message.Call, message.SMSKinds())
	}
	return c.withCustomer(ctx, c.Username, func(b *bank.Bank, customer database.Customer) error {
		results := b.Notifications.SendTest(ctx, customer, c.Kind)
		if len(results) == 0 {
			return errors.New("no channel reaches this customer; set one up under [notify] in the settings")
		}
		return printTestResults(channels, results)
	})
}

// printTestResults prints a line for each channel. It returns an error if a channel failed.
func printTestResults(channels []message.Channel, results map[message.Channel]notify.Result) error {
	table, failed := newTable(), false
	for _, channel := range channels {
		result, tried := results[channel]
		if !tried {
			fmt.Fprintf(table, "%s\tnot tried\tnot set up, or the customer has no address for it\n", channel)
			continue
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", channel, result.Outcome, plain.Line(result.Reason))
		failed = failed || result.Outcome != notify.Sent && result.Outcome != notify.Unchecked
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if answer := results[message.SMS].Answer; answer != "" {
		fmt.Fprintf(os.Stderr, "The gateway answered: %.500s\n", plain.Line(string(answer)))
	}
	if failed {
		return errors.New("a channel did not take the message; mend its settings and test again")
	}
	return nil
}

type alertsTemplatesCommand struct{ BankFlag }

func (alertsTemplatesCommand) Help() string {
	return "Each line has a message's name, its template with typed variables, and the gateway's field for each variable, separated by tabs.\n\n" +
		"Example: trigate-bank alerts templates > templates.tsv"
}

func (c alertsTemplatesCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(b *bank.Bank) error {
		fmt.Println("MESSAGE\tTEMPLATE\tVARIABLES")
		for _, kind := range message.SMSKinds() {
			template, variables := b.Notifications.Registration(kind)
			fmt.Printf("%s\t%s\t%s\n", kind, template, strings.Trim(fmt.Sprint(variables), "[]"))
		}
		if !b.Settings.Notify.Gateway.TypedVariables {
			fmt.Fprintln(os.Stderr, "The bank's texts match these only once typed_variables = true is set under [notify.gateway].")
		}
		return nil
	})
}
