package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"trigate/internal/bank/input"
	"trigate/internal/wire"
)

// reasonWait is how long the question waits, so that a script that was started from a terminal goes on by itself.
const reasonWait = time.Minute

// findReason returns the reason that was given, or else asks for one on a terminal. It is empty if there is none.
func findReason(ctx context.Context, given string, needed bool) (reason string, err error) {
	if input.Tidy(given) == "" && canAsk() {
		if given, err = askReason(ctx, needed); err != nil {
			return "", err
		}
	}
	if input.Tidy(given) != "" {
		return input.Line("reason", given, wire.MaxReason)
	}
	if needed {
		return "", errors.New("this bank audits a reason for each command (commands.need_reason), so nothing was done; give one with --reason or TRIGATE_REASON")
	}
	return "", nil
}

// canAsk reports whether the command is in a terminal's foreground. Reading from the background would stop it.
func canAsk() bool {
	foreground, err := unix.IoctlGetInt(unix.Stdin, unix.TIOCGPGRP)
	return err == nil && foreground == unix.Getpgrp() && term.IsTerminal(unix.Stderr)
}

// askReason reads one line from the terminal. It reads only once the line is there, so that no read
// is left waiting that could take a password typed later.
func askReason(ctx context.Context, needed bool) (string, error) {
	fmt.Fprint(os.Stderr, either(needed, "Reason, for the audit log: ", "Reason, for the audit log (Enter for none): "))
	const pollMillis, longestLine = 100, 4096
	for giveUp := time.Now().Add(reasonWait); time.Now().Before(giveUp) && ctx.Err() == nil; {
		ready, err := unix.Poll([]unix.PollFd{{Fd: int32(unix.Stdin), Events: unix.POLLIN}}, pollMillis)
		if err != nil && !errors.Is(err, unix.EINTR) {
			return "", fmt.Errorf("cannot read the reason: %w; give it with --reason", err)
		}
		if ready <= 0 {
			continue
		}
		line := make([]byte, longestLine)
		length, err := os.Stdin.Read(line)
		if err != nil && !errors.Is(err, io.EOF) {
			return "", fmt.Errorf("cannot read the reason: %w; give it with --reason", err)
		}
		return string(line[:length]), nil
	}
	fmt.Fprintln(os.Stderr)
	if ctx.Err() != nil {
		return "", errors.New("interrupted; nothing was changed")
	}
	// Half a reason would become the start of the next thing that is read.
	return "", unix.IoctlSetInt(unix.Stdin, unix.TCFLSH, unix.TCIFLUSH)
}
