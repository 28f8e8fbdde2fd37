package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"trigate/internal/bank"
	"trigate/internal/bank/threats"
	"trigate/internal/parse/plain"
)

type threatsImportCommand struct {
	BankFlag
	Kind threats.Kind `arg:"" enum:"address,device,host,account" help:"What the file lists: address, device, host or account."`
	File string       `arg:"" help:"A list with one entry or blocking rule a line, CSV or JSON, or - for standard input."`
	List string       `placeholder:"NAME" help:"The list to replace; the file's name unless given."`

	Check        bool `help:"Import nothing, and print each entry as read. Needs no bank."`
	SkipBadLines bool `help:"Leave out and count the lines that give no entry, in place of refusing the list."`
	KeepPrivate  bool `help:"Also list private, loopback and other reserved addresses, which the bank's own kiosks may have."`
}

func (threatsImportCommand) Help() string {
	return "Example: trigate-bank threats import host feed-2030-03-04.txt --list phishing"
}

func (c threatsImportCommand) Run(ctx context.Context) error {
	if c.Check {
		return c.check(ctx)
	}
	if c.File == "-" && c.List == "" {
		return errors.New("name the list with --list")
	}
	name := cmp.Or(c.List, filepath.Base(c.File))
	return c.with(ctx, func(b *bank.Bank) error {
		keys, err := c.read(ctx)
		if err != nil {
			return fmt.Errorf("%w\nNothing was imported", err)
		}
		return done(b.Fraud.ImportThreats(ctx, commandLine, name, c.Kind, keys), fmt.Sprintf("Entries now in the list %s: %d.", name, len(keys)))
	})
}

func (c threatsImportCommand) check(ctx context.Context) error {
	keys, err := c.read(ctx)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	for _, key := range keys {
		fmt.Fprintln(out, plain.Line(key.Value))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "Entries read: %d.\n", len(keys))
	return nil
}

// read returns the file's keys, of which there is at least one. It prints a note on all that it left out.
func (c threatsImportCommand) read(ctx context.Context) ([]threats.Key, error) {
	options := threats.Options{SkipBadLines: c.SkipBadLines}
	if c.KeepPrivate {
		options.Private = threats.KeepPrivate
	}
	list, err := readInput(ctx, c.File, func(r io.Reader) (threats.List, error) { return threats.ReadList(r, c.Kind, options) })
	if _, hasBadLines := errors.AsType[*threats.BadLinesError](err); hasBadLines {
		return nil, fmt.Errorf("%w\nTo import the other lines, add --skip-bad-lines", err)
	}
	if err != nil {
		return nil, err
	}
	noteLines("bad lines that were skipped: %d.", list.Skipped)
	noteLines("lines whose private or reserved addresses were left out: %d. To list those too, add --keep-private.", list.Private)
	if list.Excepted > 0 {
		fmt.Fprintf(os.Stderr, "Note: hosts that were left out because an exception lets them through: %d.\n", list.Excepted)
	}
	if len(list.UnreadFields) > 0 {
		fmt.Fprintf(os.Stderr, "Note: lists in the JSON that were ignored: %s.\n", strings.Join(list.UnreadFields, ", "))
	}
	if len(list.Keys) == 0 {
		return nil, fmt.Errorf("%s has no entries; to empty a list, use trigate-bank threats remove", c.File)
	}
	return list.Keys, nil
}

// noteLines prints a note that counts some lines, and then names them. It prints nothing if there are none.
func noteLines(format string, lines threats.Lines) {
	if lines.Count == 0 {
		return
	}
	fmt.Fprintf(os.Stderr, "Note: "+format+"\n", lines.Count)
	for _, sentence := range lines.Describe() {
		fmt.Fprintln(os.Stderr, "  "+plain.Line(sentence))
	}
}
