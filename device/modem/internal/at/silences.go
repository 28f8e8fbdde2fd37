package at

import (
	"errors"
	"strings"
)

// givenUpAfter is how many consecutive time-outs show that a modem ignores a command.
// A single one may be a lost line.
const givenUpAfter = 2

// Silences counts, for each command, how many times in a row the modem did not
// answer. Some modems stay silent, in place of ERROR, on a command that they do not
// know. The counts outlive a Conn, so that the next one does not stall on the same
// command.
type Silences map[string]int

func (s Silences) givenUp(command string) bool { return s[command] >= givenUpAfter }

// note updates a command's count with the result of running it.
func (s Silences) note(command string, err error) {
	switch {
	case errors.Is(err, ErrLost), errors.Is(err, ErrRestarted):
		clear(s) // the modem that comes back may answer
	case !errors.Is(err, ErrSilent):
		delete(s, command)
	case !isEssential(command):
		s[command]++
	}
}

// isEssential reports whether no SMS can be sent without the command. Such a command is
// never given up on.
func isEssential(command string) bool {
	return !strings.HasPrefix(command, "AT+") || strings.HasPrefix(command, "AT+CMGF=") ||
		strings.HasPrefix(command, "AT+CPIN") || strings.HasPrefix(command, "AT+CFUN=")
}
