package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"trigate/internal/bank"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
)

// unaudited lists the commands that change nothing and show no customer's data. Every other
// command that opens the bank is audited, so a new one needs no code for that.
var unaudited = []string{
	"kiosk list", "staff list", "threats list", "ledger check", "audit verify", "core check",
	"certificate list", "ca status", "key status",
}

// invocation is the command that was typed.
type invocation struct {
	// name is the command without its arguments, such as "kiosk revoke".
	name string
	// line adds the arguments and the names of the flags. It leaves out account numbers and flags' values,
	// because nothing can be erased from the audit log.
	line string
}

func invocationOf(parsed *kong.Context) invocation {
	var name, line []string
	for _, step := range parsed.Path {
		switch {
		case step.Command != nil:
			name = append(name, step.Command.Name)
			line = append(line, step.Command.Name)
		case step.Positional != nil && step.Positional.Name != "account":
			line = append(line, fmt.Sprintf("%.100q", fmt.Sprint(step.Positional.Target)))
		case step.Flag != nil && step.Flag.Name != "reason" && step.Flag.Name != "config":
			line = append(line, "--"+step.Flag.Name)
		}
	}
	return invocation{name: strings.Join(name, " "), line: strings.Join(line, " ")}
}

// commandAudit is what the audit log is to say of a command. The zero value is for one that is not audited.
type commandAudit struct {
	by     txn.Command
	detail string
}

// prepareAudit finds out who runs the command and why. It fails if the settings need a reason and there is none.
func (f BankFlag) prepareAudit(ctx context.Context, s config.Settings) (commandAudit, error) {
	if slices.Contains(unaudited, f.typed.name) {
		return commandAudit{}, nil
	}
	reason, err := findReason(ctx, f.Reason, s.Commands.NeedReason)
	if err != nil {
		return commandAudit{}, err
	}
	user := currentSystemUser()
	audit := commandAudit{by: txn.Command{User: user.short(), Reason: reason}, detail: f.typed.line + "; " + user.String()}
	if reason == "" {
		audit.detail += "; no reason was given"
	}
	return audit, nil
}

// record audits the command before its work begins, and has every entry of that work name the same user and reason.
func (a commandAudit) record(ctx context.Context, b *bank.Bank) error {
	if a == (commandAudit{}) {
		return nil
	}
	b.Command = a.by
	return b.Run(ctx, commandLine, func(tx *txn.Tx) error {
		tx.Audit(database.CommandRun, a.detail)
		return nil
	})
}
