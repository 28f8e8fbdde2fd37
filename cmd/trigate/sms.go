package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"trigate/device/modem"
	"trigate/device/sms"
	"trigate/internal/parse/plain"
	"trigate/internal/process/cli"
)

// unknownOutcomeStatus is the exit status which tells a script that sending again may duplicate the message.
const unknownOutcomeStatus = 3

type smsCommand struct {
	Send  smsSendCommand  `cmd:"" help:"Send one SMS through the kiosk's modem driver."`
	Probe smsProbeCommand `cmd:"" help:"Check a modem step by step, and say what to fix."`
}

func (smsCommand) Help() string { return "Example: trigate sms probe --port /dev/ttyUSB2" }

// modemFlags match kiosk.toml's [modem] table.
type modemFlags struct {
	Port          string `required:"" placeholder:"PATH" help:"The modem's serial port."`
	Baud          int    `default:"115200" help:"The port's rate."`
	PIN           string `name:"pin" env:"TRIGATE_SIM_PIN" help:"The SIM's PIN. Prefer the variable, which other users cannot see."`
	State         string `placeholder:"DIR" help:"Where a rejected PIN is remembered (default: ~/.local/state/trigate)."`
	ServiceCentre string `placeholder:"NUMBER" help:"The SMS service centre, in place of the SIM's."`
}

func (f modemFlags) config() modem.Config {
	return modem.Config{Port: f.Port, Baud: f.Baud, PIN: f.PIN, StateDir: f.State, ServiceCentre: f.ServiceCentre}
}

// sendError returns the error for a result that is not Sent, with its exit status.
func sendError(result modem.Result) error {
	switch result.Outcome {
	case modem.Sent:
		return nil
	case modem.Failed:
		return fmt.Errorf("not sent: %s", result.Reason)
	default:
		return cli.ExitError{Status: unknownOutcomeStatus, Err: fmt.Errorf("outcome unknown: %s", result.Reason)}
	}
}

type smsSendCommand struct {
	modemFlags
	To   string `required:"" placeholder:"NUMBER" help:"The recipient, best with + and the country code."`
	Text string `arg:"" help:"The message, in any script, up to ten SMS parts."`
}

func (smsSendCommand) Help() string {
	return `Exits 0 when the modem accepted every part, 1 when the message was not sent, and 3 when it may or may not arrive.

Example:

  trigate sms send --port /dev/ttyUSB2 --to +12025550123 'Test from the kiosk'`
}

func (c smsSendCommand) Run(ctx context.Context) error {
	m, err := modem.Open(c.config())
	if err != nil {
		return err
	}
	defer m.Close()
	if err := sendError(m.Send(ctx, modem.Message{To: c.To, Text: c.Text})); err != nil {
		return err
	}
	fmt.Println("sent")
	return nil
}

type smsProbeCommand struct {
	modemFlags
	To   string        `placeholder:"NUMBER" help:"End with a test message to this number. Without it nothing is sent."`
	Wait time.Duration `default:"30s" help:"How long to wait for the test message's delivery report."`
}

func (smsProbeCommand) Help() string {
	return `Tries --baud first and then every other rate. Exits 0 if the modem is fit to send, unless the network reports that the test message failed. Stop the kiosk first: it locks the port.

Example:

  trigate sms probe --port /dev/ttyUSB2 --to +12025550123`
}

func (c smsProbeCommand) Run(ctx context.Context) error {
	if c.Wait < 0 {
		return errors.New("--wait cannot be negative; give a time such as 30s, or 0 not to wait")
	}
	baud, err := modem.Probe(ctx, c.config(), printFinding)
	if errors.Is(err, modem.ErrUnfit) {
		return fmt.Errorf("%w; mend each step marked FAIL, and probe again", err)
	}
	if err != nil || c.To == "" {
		return err
	}
	c.Baud = baud
	return c.sendTest(ctx)
}

// sendTest sends the test message, and waits for its delivery report.
func (c smsProbeCommand) sendTest(ctx context.Context) error {
	m, err := modem.Open(c.config())
	if err != nil {
		return err
	}
	defer m.Close()
	result := m.Send(ctx, modem.Message{To: c.To, Text: "A test message from a Trigate kiosk."})
	if err := sendError(result); err != nil {
		return fmt.Errorf("the test message: %w", err)
	}
	if result.Reports == nil || c.Wait == 0 {
		printFinding(modem.Finding{Step: "Test message", Detail: "the network took it; check that it reaches the phone"})
		return nil
	}
	printFinding(modem.Finding{Step: "Test message", Detail: fmt.Sprintf("the network took it; waiting up to %g seconds for its report", c.Wait.Seconds())})
	grade, detail := awaitDelivery(ctx, result.Reports, c.Wait)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	printFinding(modem.Finding{Step: "Delivery", Grade: grade, Detail: detail})
	if grade == modem.Bad {
		return errors.New("the test message was not delivered")
	}
	return nil
}

// awaitDelivery waits for a message's final report, and says what became of the message.
func awaitDelivery(ctx context.Context, reports <-chan sms.Status, wait time.Duration) (modem.Grade, string) {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	latest := "no report came, and some networks send none; check the phone, or give a longer --wait"
	for {
		select {
		case status := <-reports:
			if status.Delivered() {
				return modem.Good, status.Meaning()
			}
			if status.Final() {
				return modem.Bad, "not delivered: " + status.Meaning() + "; check the number and the phone, then ask the carrier"
			}
			latest = "the network is still trying: " + status.Meaning() + "; check that the phone is on"
		case <-ctx.Done():
			return modem.Warning, latest
		}
	}
}

var gradeLabels = map[modem.Grade]string{modem.Good: "ok", modem.Warning: "WARN", modem.Bad: "FAIL"}

func printFinding(f modem.Finding) {
	fmt.Printf("%-4s  %-16s  %s\n", gradeLabels[f.Grade], f.Step, plain.Line(f.Detail))
}
