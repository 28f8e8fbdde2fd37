package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"sync/atomic"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/config"
	"trigate/internal/bank/corebank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/holder"
	"trigate/internal/bank/input"
	"trigate/internal/money"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

type coreCommand struct {
	Check coreCheckCommand `cmd:"" help:"Sign on to the core, echo and read one balance. It posts nothing."`
	Adopt coreAdoptCommand `cmd:"" help:"Move the embedded ledger's customers to the core, and freeze those in doubt."`
}

func (coreCommand) Help() string { return "Example: trigate-bank core check" }

type coreCheckCommand struct {
	BankFlag
	Account string `arg:"" optional:"" help:"An account at the core; unless given, that of the newest customer."`
}

func (coreCheckCommand) Help() string {
	return "Shows each message field by field, with accounts masked, and names the fix if a step fails. " +
		"It opens the database only to choose an account.\n\nExample: trigate-bank core check 100000000001"
}

func (c coreCheckCommand) Run(ctx context.Context) error {
	s, err := c.load()
	if err != nil {
		return err
	}
	if !s.HasCore() {
		return errors.New("this bank has no core, and keeps its accounts in the embedded ledger; to connect one, set address and acquirer_id under [core] in its settings")
	}
	account, err := c.account(ctx)
	if err != nil {
		return err
	}
	client, err := signOn(ctx, s)
	if err != nil {
		return err
	}
	defer client.close()
	if err := client.Echo(ctx); err != nil {
		return failed("echo", err, enquiryFix(err))
	}
	passed("echo", "the host answers")
	if account == "" {
		return failed("balance", errors.New("the bank has no customer whose account could be read"), "name an account, as in: trigate-bank core check 100000000001")
	}
	return checkEnquiries(ctx, client.Client, s, corebank.Account(account))
}

// account returns the account to ask about. It is empty if none was named and the bank has no customers.
func (c coreCheckCommand) account(ctx context.Context) (account wire.AccountNumber, err error) {
	if c.Account != "" {
		return input.Account(c.Account)
	}
	err = c.with(ctx, func(b *bank.Bank) error {
		account, err = b.DB.Read(ctx).NewestAccount()
		return err
	})
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return "", fmt.Errorf("cannot choose an account: %w; name one, and the check needs no database", err)
	}
	return account, nil
}

// shownClient is a client whose messages are printed.
type shownClient struct {
	*corebank.Client
	closing atomic.Bool
}

func (c *shownClient) show(outgoing bool, message corebank.Description) {
	if !c.closing.Load() {
		fmt.Printf("%s %s", either(outgoing, "Sent", "Received"), message)
	}
}

// close signs off without showing it, so that the verdict stays last.
func (c *shownClient) close() {
	c.closing.Store(true)
	c.Close()
}

// signOn makes one attempt to bring the link up.
func signOn(ctx context.Context, s config.Settings) (*shownClient, error) {
	zone, err := time.LoadLocation(s.TimeZone)
	if err != nil {
		return nil, err
	}
	// The client connects again after any failure, so a second call of Dial marks the end of the first attempt.
	attempt, endAttempt := context.WithTimeout(ctx, 2*(s.Core.ConnectTimeout.Duration+s.Core.ReplyTimeout.Duration)+time.Second)
	defer endAttempt()
	var dialled atomic.Bool
	dialOnce := func(ctx context.Context, network, address string) (net.Conn, error) {
		if !dialled.Swap(true) {
			return (&net.Dialer{}).DialContext(ctx, network, address)
		}
		endAttempt()
		<-ctx.Done()
		return nil, ctx.Err()
	}
	client := &shownClient{}
	fmt.Fprintf(os.Stderr, "Connecting to %s over %s, in the dialect %s.\n", plain.Line(s.Core.Address), either(s.Core.TLS, "TLS", "plain TCP"), plain.Line(s.Core.Dialect))
	if client.Client, err = corebank.New(s.Core, corebank.Options{Zone: zone, OnMessage: client.show, Dial: dialOnce}); err != nil {
		return nil, err
	}
	if err := checkCurrency(client.Dialect().Currency(), s); err != nil {
		client.close()
		return nil, err
	}
	if err := client.WaitUp(attempt); err != nil {
		client.close()
		if ctx.Err() != nil {
			return nil, errors.New("interrupted")
		}
		return nil, failed("sign-on", err, linkFix(ctx, s.Core, err))
	}
	passed("sign-on", "the link is up")
	return client, nil
}

func checkCurrency(dialects money.Currency, s config.Settings) error {
	if dialects != s.Currency {
		return fmt.Errorf("core.dialect is in %s, but the bank's currency is %s; copy the dialect's file and change its currency", dialects, s.Currency)
	}
	return nil
}

func checkEnquiries(ctx context.Context, client *corebank.Client, s config.Settings, account corebank.Account) error {
	balance, err := client.Balance(ctx, account)
	if err != nil {
		return failed("balance", fmt.Errorf("account %v: %w", account, err), enquiryFix(err))
	}
	passed("balance", fmt.Sprintf("account %v has %s available", account, s.Currency.Format(balance.Available)))

	name, err := client.Name(ctx, corebank.Payee{Account: account})
	nameErr := optional("name enquiry", err, "offered; the holder is "+holder.Mask(name), "payees at this bank are checked by a balance enquiry, and most show no holder")
	entries, err := client.Statement(ctx, account)
	statementErr := optional("mini statement", err, fmt.Sprintf("offered; entries: %d", len(entries)), "a kiosk lists only the transfers that were made at kiosks")
	if nameErr != nil || statementErr != nil {
		return errCoreCheck
	}
	if name != "" {
		if err := checkReadsIFSC(ctx, client, account); err != nil {
			return err
		}
	}
	fmt.Println("The core is ready. Nothing was posted.")
	return nil
}

// checkReadsIFSC asks for a known account under the IFSC of no bank. A host that finds it ignores the field,
// and would credit a payment for another bank to any account of its own that has the same number.
func checkReadsIFSC(ctx context.Context, client *corebank.Client, account corebank.Account) error {
	const noBank corebank.IFSC = "ZZZZ0000000"
	if _, err := client.Name(ctx, corebank.Payee{Account: account, IFSC: noBank}); err == nil {
		return failed("IFSC", fmt.Errorf("the host found account %v under %s, so it does not read the IFSC", account, noBank),
			"in a copy of the dialect's file, put {ifsc} in the field that the host reads it from")
	}
	passed("IFSC", "the host does not take another bank's account for its own")
	return nil
}

// optional reports on an enquiry that a host need not offer. without says what the bank then does.
func optional(step string, err error, offered, without string) error {
	switch {
	case err == nil:
		passed(step, offered)
	case errors.Is(err, corebank.ErrUnsupported):
		passed(step, "not offered, so "+without)
	default:
		return failed(step, err, "correct that request in a copy of the dialect's file, or take it out if the host lacks it")
	}
	return nil
}

var errCoreCheck = errors.New("the core is not ready; apply the fix above, and check again")

func passed(step, detail string) { fmt.Printf("ok    %s: %s\n\n", step, plain.Line(detail)) }

func failed(step string, cause error, fix string) error {
	fmt.Printf("FAIL  %s: %s\nFix:  %s\n", step, plain.Line(cause.Error()), plain.Line(fix))
	return errCoreCheck
}
