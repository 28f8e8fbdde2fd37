package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"trigate/firmware-sim/modem"
	"trigate/internal/parse/plain"
	"trigate/internal/sim/scenario"
	"trigate/tui/tester"
)

type modemCommand struct {
	Link     string            `required:"" placeholder:"PATH" help:"Where the modem's serial port appears."`
	Log      string            `placeholder:"FILE" help:"Add a JSON line here for each whole message, in place of printing it."`
	Profile  modem.Profile     `placeholder:"MAKE" help:"The modem to resemble: generic, sim800, sim7600, ec25, huawei or wavecom."`
	Fault    []modem.Injection `placeholder:"NAME" help:"A fault to switch on: always (busy), for a few occasions (busy:3) or by chance (busy:10%). Repeatable."`
	Seed     *uint64           `placeholder:"N" help:"Picks the occasions of faults that strike by chance."`
	Scenario string            `placeholder:"FILE" help:"A script of settings, faults and timed events. Flags come before it."`
	PIN      string            `name:"pin" placeholder:"DIGITS" help:"Lock the SIM with this PIN."`
	Baud     int               `placeholder:"RATE" help:"Understand this rate only."`
	Position *modem.Position   `placeholder:"LAT,LON" help:"The satellite fix. Write --position=-33.9,18.4 for a southern one."`
	Delay    time.Duration     `placeholder:"10s" help:"How long slow-network, sluggish and late-report hold a reply."`
	NoScreen bool              `help:"Print messages, even in a terminal, in place of the tester's screen."`
}

func (modemCommand) Help() string {
	return `Runs until interrupted. No message reaches a real phone. In a terminal it shows the tester's screen.

Example:

  trigate-sim modem --link /tmp/modem --log /tmp/messages.jsonl --profile sim800 --fault busy:10%`
}

// script loads the scenario file, if there is one, and applies the flags over it.
func (c modemCommand) script() (s scenario.Scenario, err error) {
	if c.Scenario != "" {
		if s, err = scenario.Load(c.Scenario); err != nil {
			return s, err
		}
	}
	s.Profile = cmp.Or(c.Profile, s.Profile)
	s.PIN = cmp.Or(c.PIN, s.PIN)
	s.Baud = cmp.Or(c.Baud, s.Baud)
	s.Position = cmp.Or(c.Position, s.Position)
	s.Delay.Duration = cmp.Or(c.Delay, s.Delay.Duration)
	s.Faults = append(s.Faults, c.Fault...)
	if c.Seed != nil {
		s.Seed = *c.Seed
	}
	return s, nil
}

func (c modemCommand) Run(ctx context.Context) error {
	script, err := c.script()
	if err != nil {
		return err
	}
	onScreen, journal := !c.NoScreen && ownsTerminal(), &tester.Journal{}
	record, note := printMessage, func(text string) { fmt.Fprintln(os.Stderr, plain.Line(text)) }
	if onScreen {
		record, note = func(modem.Message) error { return nil }, journal.Note
	}
	if c.Log != "" {
		file, err := os.OpenFile(c.Log, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		if err != nil {
			return fmt.Errorf("cannot open the log: %w", err)
		}
		defer file.Close()
		record = func(msg modem.Message) error { return logMessage(file, msg) }
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	var recordErr error // written by the modem's goroutine, so read it only after Close
	config := script.Config(c.Link)
	config.OnTraffic = journal.Traffic
	config.OnMessage = func(msg modem.Message) {
		journal.Message(msg)
		if err := record(msg); err != nil {
			recordErr = fmt.Errorf("cannot record a message: %w", err)
			stop()
		}
	}
	sim, err := modem.Start(config)
	if err != nil {
		return err
	}
	note("A simulated modem is at " + c.Link + ". Ctrl-C unplugs it.")
	var playing sync.WaitGroup
	playing.Go(func() { script.Play(running, sim, func(e scenario.Event, err error) { note(describe(e, err)) }) })
	if onScreen {
		err = tester.Run(running, sim, c.Link, journal)
		stop()
	}
	<-running.Done()
	playing.Wait()
	err = errors.Join(err, sim.Close())
	return errors.Join(recordErr, err)
}

// ownsTerminal reports whether the program is in the foreground of a terminal. A
// background job would be stopped if it drew the screen.
func ownsTerminal() bool {
	foreground, err := unix.IoctlGetInt(int(os.Stdin.Fd()), unix.TIOCGPGRP)
	return err == nil && foreground == unix.Getpgrp() && term.IsTerminal(int(os.Stdout.Fd()))
}

func describe(event scenario.Event, err error) string {
	if err != nil {
		return fmt.Sprintf("At %v: %v failed: %v", event.At, event.Do, err)
	}
	return fmt.Sprintf("At %v: %v", event.At, event.Do)
}

func printMessage(msg modem.Message) error {
	_, err := fmt.Printf("%s  %s\n", msg.To, plain.Line(msg.Text))
	return err
}

type logLine struct {
	To    string    `json:"to"`
	Text  string    `json:"text"`
	Parts int       `json:"parts"`
	At    time.Time `json:"at"`
}

func logMessage(log io.Writer, msg modem.Message) error {
	encoder := json.NewEncoder(log)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(logLine{msg.To, msg.Text, msg.Parts, msg.At})
}
