package at

import (
	"context"
	"errors"
	"fmt"
	"time"

	"trigate/device/sms"
)

var errAmbiguous = errors.New("the modem's answer was neither a clear yes nor a clear no")

// Prompt sends AT+CMGS for a PDU, and waits for the ">" prompt. On success, call
// Submit or Cancel next. On any error, no message has been sent.
func (c *Conn) Prompt(ctx context.Context, pdu sms.PDU) error {
	if err := c.write(fmt.Sprintf("AT+CMGS=%d\r", pdu.TPDULength())); err != nil {
		return err
	}
	deadline := time.Now().Add(c.timeout)
	for {
		line, err := c.next(ctx, deadline)
		if err != nil {
			c.Cancel()
			return err
		}
		if refusal, ok := parseRefusal(line); ok {
			return refusal
		}
		if line == prompt {
			return nil
		}
	}
}

// Cancel leaves the prompt without sending. Modems differ in how they answer, so call Sync next.
func (c *Conn) Cancel() { _ = c.write(cancelKey) }

// Wait says how long Submit waits for the modem's verdict.
type Wait struct {
	Usual, Longest time.Duration
	// Overdue is called once, if Usual passes and Submit goes on waiting.
	Overdue func()
}

// Submit writes the PDU, and returns its message reference. Only +CMGS followed by OK
// counts as success. After an error that is not a Refusal, the message may or may not
// have been sent.
func (c *Conn) Submit(ctx context.Context, pdu sms.PDU, wait Wait) (byte, error) {
	if err := c.write(pdu.Hex() + submitKey); err != nil {
		return 0, err
	}
	deadline, extension := time.Now().Add(wait.Usual), wait.Longest-wait.Usual
	var reference int
	var accepted, restarted, doubtful bool
	for {
		line, err := c.next(ctx, deadline)
		if restarted && errors.Is(err, ErrSilent) {
			return 0, ErrRestarted
		}
		if extension > 0 && errors.Is(err, ErrSilent) {
			wait.Overdue()
			deadline, extension = deadline.Add(extension), 0
			continue
		}
		if err != nil {
			return 0, err
		}
		if refusal, ok := parseRefusal(line); ok {
			if doubtful || restarted {
				return 0, errAmbiguous
			}
			return 0, refusal
		}
		if fields, ok := fieldsOf(line, "+CMGS"); ok {
			reference, accepted = fields.Int(0)
			doubtful = true
		}
		if line == "OK" && accepted {
			return byte(reference), nil
		}
		if isStartUp(line) && !restarted {
			restarted = true
			deadline = time.Now().Add(min(c.timeout, time.Until(deadline)))
		}
	}
}
