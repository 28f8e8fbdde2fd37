package at

import (
	"context"
	"errors"
	"strings"
	"time"
)

var errAmbiguous = errors.New("the modem's answer was neither a clear yes nor a clear no")

// Submission is what it takes to send one SMS.
type Submission struct {
	// Setup is the commands that select the mode and its parameters.
	Setup []string
	// Argument is that of AT+CMGS: a PDU's length, or in text mode the quoted recipient.
	Argument string
	// Body is typed at the prompt. It must hold no control character but a line feed.
	Body string
	// Literal means that Body is the text itself, and not hexadecimal.
	Literal bool
}

// Prompt sets the modem up for a submission, sends AT+CMGS, and waits for the ">" prompt.
// On success, call Submit or Cancel next. On any error, no message has been sent.
func (c *Conn) Prompt(ctx context.Context, s Submission) error {
	for _, command := range s.Setup {
		if err := c.Run(ctx, command); err != nil {
			return err
		}
	}
	if err := c.write("AT+CMGS=" + s.Argument + "\r"); err != nil {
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

// Submit writes the body, and returns its message reference. Only +CMGS counts as success,
// and OK must follow unless the modem is known to leave that out. After an error that is not
// a Refusal, the message may or may not have been sent.
func (c *Conn) Submit(ctx context.Context, s Submission, wait Wait) (byte, error) {
	if err := c.write(s.Body + submitKey); err != nil {
		return 0, err
	}
	reference, err := c.awaitVerdict(ctx, wait)
	if err != nil && s.Literal {
		// If the modem had left its prompt, the text now lies in its command line, and the next
		// CR would run any "AT" in it. Backspaces erase it. A failed write means that the modem has gone.
		_ = c.write(strings.Repeat(eraseKey, len(s.Body+submitKey)))
	}
	return reference, err
}

func (c *Conn) awaitVerdict(ctx context.Context, wait Wait) (byte, error) {
	okOptional := len(c.omitsOK) > 0
	deadline, extension := time.Now().Add(wait.Usual), wait.Longest-wait.Usual
	var reference int
	var accepted, restarted, doubtful bool
	for {
		line, err := c.next(ctx, deadline)
		if accepted && okOptional && errors.Is(err, ErrSilent) {
			return byte(reference), nil
		}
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
			if accepted && okOptional {
				deadline = sooner(deadline, strayWait)
			}
		}
		if line == "OK" && accepted {
			return byte(reference), nil
		}
		if isStartUp(line) && !restarted {
			restarted = true
			deadline = sooner(deadline, c.timeout)
		}
	}
}
