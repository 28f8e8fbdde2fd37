// Package at sends AT commands to a modem and reads the replies. It separates each
// reply from command echo, unsolicited result codes (URCs) and line noise. Its errors
// never quote what was sent.
package at

import (
	"context"
	"errors"
	"strings"
	"time"

	"trigate/device/modem/internal/port"
)

// These errors, like any other that is not a Refusal, leave commands and replies out
// of step. Call Sync before the next command.
var (
	ErrLost      = errors.New("the modem was disconnected")
	ErrSilent    = errors.New("the modem did not answer in time")
	ErrRestarted = errors.New("the modem restarted")
)

const (
	cancelKey = "\x1b"
	submitKey = "\x1a"
	eraseKey  = "\b"
	maxKept   = 64 // the most reply lines, and the most delivery reports, that are kept
	strayWait = 300 * time.Millisecond
)

// Conn is an AT command connection to one modem. It is not safe for concurrent use.
type Conn struct {
	port     *port.Port
	timeout  time.Duration
	silences Silences
	split    splitter
	unread   []string

	inReport bool // after +CDS, before its PDU
	reports  []string
	echoed   bool // the modem echoed the latest command
	echoOff  bool
	reset    bool
	// omitsOK holds the queries whose last answer had no OK after it.
	omitsOK map[string]bool
}

// New returns a connection over p. An ordinary command has timeout to finish.
func New(p *port.Port, timeout time.Duration, silences Silences) *Conn {
	return &Conn{port: p, timeout: timeout, silences: silences, omitsOK: map[string]bool{}}
}

// Input returns the channel of the port's incoming bytes. Between commands, the
// caller should pass what arrives to Overhear.
func (c *Conn) Input() <-chan []byte { return c.port.Input() }

// Overhear processes bytes that arrived outside any command, such as a delivery
// report or a boot banner.
func (c *Conn) Overhear(data []byte) {
	for _, line := range append(c.unread, c.split.feed(data)...) {
		c.note(line)
	}
	c.unread = nil
}

// TakeReports returns the delivery reports seen since the last call. Each is a PDU in
// hexadecimal, or the values of a text-mode +CDS.
func (c *Conn) TakeReports() []string {
	reports := c.reports
	c.reports = nil
	return reports
}

// WasReset reports whether the modem may have lost its settings since Sync.
func (c *Conn) WasReset() bool { return c.reset }

// note records any delivery report or sign of a restart in a line. It sees every
// line, whether or not the line is a reply.
func (c *Conn) note(line string) {
	switch values, isReport := strings.CutPrefix(line, "+CDS:"); {
	case isReport && strings.Contains(values, ","):
		c.keepReport(values)
	case isReport:
		c.inReport = true
	case c.inReport && isHex(line):
		c.inReport = false
		c.keepReport(line)
	case isPowerOn(line), isStartUp(line):
		c.reset = true
	case strings.HasPrefix(line, "AT+"):
		// If the modem prints no boot banner, the return of echo is the only sign
		// that it restarted.
		c.echoed = true
		c.reset = c.reset || c.echoOff
	}
}

func (c *Conn) keepReport(report string) {
	if len(c.reports) < maxKept {
		c.reports = append(c.reports, report)
	}
}

// next returns the next line. Unsolicited output does not extend the deadline.
func (c *Conn) next(ctx context.Context, deadline time.Time) (string, error) {
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	for len(c.unread) == 0 {
		if time.Now().After(deadline) {
			return "", ErrSilent
		}
		select {
		case data, open := <-c.port.Input():
			if !open {
				return "", ErrLost
			}
			c.unread = c.split.feed(data)
		case <-timer.C:
			return "", ErrSilent
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
	line := c.unread[0]
	c.unread = c.unread[1:]
	c.note(line)
	if isPowerOn(line) {
		return "", ErrRestarted
	}
	return line, nil
}

// write sends text. It first consumes whatever has already arrived, which cannot be the reply.
func (c *Conn) write(text string) error {
	c.Overhear(nil)
	for range len(c.port.Input()) {
		c.Overhear(<-c.port.Input())
	}
	if c.port.Write(text, c.timeout) != nil {
		return ErrLost
	}
	return nil
}

// Run sends a command and waits for OK.
func (c *Conn) Run(ctx context.Context, command string) error {
	return c.RunWithin(ctx, command, c.timeout)
}

// RunWithin is like Run, for a command that needs its own time limit.
func (c *Conn) RunWithin(ctx context.Context, command string, limit time.Duration) error {
	_, err := c.exchange(ctx, command, nil, limit, 0)
	return err
}

// Ask sends a query such as AT+CREG?, and returns every line that starts with the
// command's name. Some of them may be unsolicited. On success there is at least one.
func (c *Conn) Ask(ctx context.Context, command string) ([]Fields, error) {
	return c.exchange(ctx, command, matchByName(command), c.timeout, strayWait)
}

// AskText sends a query such as AT+CGMI, whose reply need not start with the
// command's name. Noise can be mistaken for the reply, so use it only for display.
func (c *Conn) AskText(ctx context.Context, command string) (string, error) {
	answers, err := c.exchange(ctx, command, func(line string) (Fields, bool) {
		if fields, ok := matchByName(command)(line); ok {
			return fields, true
		}
		return Fields{line}, isPlainText(line)
	}, c.timeout, strayWait)
	if err != nil {
		return "", err
	}
	return answers[len(answers)-1].Text(0), nil
}

// replyMatcher parses a line, and reports whether it answers the current command.
type replyMatcher func(line string) (Fields, bool)

// matchByName returns a matcher for lines that start with the command's name, as "+CREG:"
// does for AT+CREG?.
func matchByName(command string) replyMatcher {
	name, _, _ := strings.Cut(strings.TrimSuffix(strings.TrimPrefix(command, "AT"), "?"), "=")
	return func(line string) (Fields, bool) { return fieldsOf(line, name) }
}

// exchange runs one command. If the modem is known to ignore the command, it returns
// a Refusal without sending it.
func (c *Conn) exchange(ctx context.Context, command string, pick replyMatcher, limit, patience time.Duration) ([]Fields, error) {
	if c.silences.givenUp(command) {
		return nil, Refusal{text: "no answer"}
	}
	answers, err := c.collect(ctx, command, pick, limit, patience)
	c.silences.note(command, err)
	return answers, err
}

// collect sends a command and reads up to its final result code. If pick is not nil,
// it returns the lines that pick accepts. An OK that comes before any such line may
// belong to an earlier command, so collect waits up to patience for one to follow.
//
// Some modems end an answer without OK, as Wavecom's do for AT+CPIN?. A line that looks
// like the answer may be unsolicited, so the first such answer counts only once the whole
// limit has passed. After that, collect waits only strayWait for the OK.
func (c *Conn) collect(ctx context.Context, command string, pick replyMatcher, limit, patience time.Duration) ([]Fields, error) {
	if err := c.write(command + "\r"); err != nil {
		return nil, err
	}
	c.echoed = false
	var answers []Fields
	deadline, bareOK := time.Now().Add(limit), false
	for {
		line, err := c.next(ctx, deadline)
		if len(answers) > 0 && errors.Is(err, ErrSilent) {
			if !bareOK {
				c.omitsOK[command] = true
			}
			return answers, nil
		}
		if bareOK && errors.Is(err, ErrSilent) {
			return nil, Refusal{text: "an empty answer"}
		}
		if err != nil {
			return nil, err
		}
		if refusal, ok := parseRefusal(line); ok {
			return nil, refusal
		}
		if line == "OK" && (pick == nil || len(answers) > 0) {
			delete(c.omitsOK, command)
			return answers, nil
		}
		if pick == nil {
			continue
		}
		if fields, ok := pick(line); ok && len(answers) < maxKept {
			answers = append(answers, fields)
			if len(c.omitsOK) > 0 {
				deadline = sooner(deadline, strayWait)
			}
		}
		if line == "OK" && !bareOK {
			bareOK = true
			deadline = sooner(deadline, patience)
		}
	}
}

// sooner returns the deadline, or the end of wait if that comes first.
func sooner(deadline time.Time, wait time.Duration) time.Time {
	return time.Now().Add(min(wait, time.Until(deadline)))
}
