package modem

import (
	"slices"
	"strings"
	"time"
)

// This file implements the serial interface of ITU-T V.250: echo, line editing and
// the framing of replies.

const (
	backspace = 0x08
	ctrlZ     = 0x1A
	escape    = 0x1B
	maxInput  = 1024
	noise     = "\xf8\x80x\xfe"
)

// receive handles bytes from the client. It drops the rest of them if the modem reboots.
func (f *firmware) receive(data []byte) {
	if f.ratesDiffer() {
		f.trace(true, noise)
		f.write(noise)
		return
	}
	for boots := f.boots; len(data) > 0 && f.boots == boots; {
		// Take one line at a time, so that echo does not run ahead of the reply to an
		// earlier line.
		end := len(data)
		if i := slices.IndexFunc(data, func(b byte) bool { return b == '\r' || b == ctrlZ || b == escape }); i >= 0 {
			end = i + 1
		}
		f.trace(true, string(data[:end]))
		if f.echo {
			f.write(string(data[:end]))
		}
		for _, b := range data[:end] {
			f.handleByte(b)
		}
		data = data[end:]
	}
}

func (f *firmware) ratesDiffer() bool { return f.config.Baud != 0 && !f.line.runsAt(f.config.Baud) }

// handleByte handles one input byte, of a command line or of a message at the prompt.
func (f *firmware) handleByte(b byte) {
	take, typed := f.atPrompt, string(f.input)
	inText := take != nil && f.textMode
	switch {
	case take != nil && b == escape:
		f.input, f.atPrompt = nil, nil
		f.finish(ok)
	case take != nil && b == ctrlZ:
		f.input, f.atPrompt = nil, nil
		take(typed)
	case take == nil && b == '\r':
		f.input = nil
		f.commandLine(typed)
	case b == backspace:
		f.input = f.input[:max(0, len(f.input)-1)]
	case inText && b == '\n' && (typed == "" || strings.HasSuffix(typed, "\n")): // the second half of CR LF
	case len(f.input) > maxInput:
	case inText && b == '\r':
		f.input = append(f.input, '\n')
		f.write("\r\n> ")
	case inText, b >= ' ':
		f.input = append(f.input, b)
	}
}

// commandLine runs one command line. It ignores anything before "AT".
func (f *firmware) commandLine(text string) {
	start := strings.Index(text, "AT")
	if lower := strings.Index(text, "at"); lower >= 0 && (start < 0 || lower < start) {
		start = lower
	}
	if start < 0 {
		return
	}
	if f.config.OnCommand != nil {
		f.config.OnCommand(text[start:])
	}
	switch {
	case f.faults.triggers(Silent):
	case f.faults.triggers(Sluggish) && !f.delay():
	case f.faults.triggers(Autobaud):
		f.write(noise)
	case len(text) > maxInput:
		f.finish(errSyntax)
	default:
		f.finish(f.execute(text[start+2:]))
	}
}

// prompt shows the "> " prompt, and arranges for take to be called with what is typed there.
func (f *firmware) prompt(take func(typed string)) result {
	if !f.faults.triggers(DroppedPrompt) {
		f.atPrompt = take
	}
	f.writeChatter()
	switch {
	case f.faults.triggers(NoPrompt):
	case f.faults.triggers(BarePrompt):
		f.write("\r\n>\r\n")
	default:
		f.write("\r\n> ")
	}
	return pending
}

// writeLine writes one line of a response.
func (f *firmware) writeLine(text string) {
	f.writeChatter()
	f.write("\r\n" + text + "\r\n")
}

// writeChatter writes an unsolicited line, if the Chatter fault triggers.
func (f *firmware) writeChatter() {
	if f.faults.triggers(Chatter) {
		f.write(chatter[f.chatterAt%len(chatter)])
		f.chatterAt++
	}
}

func (f *firmware) write(text string) {
	if !f.plugged {
		return
	}
	if f.ratesDiffer() {
		text = noise
	}
	f.trace(false, text)
	if f.faults.triggers(Fragments) {
		for size := 1; len(text) > size && f.line.write(text[:size]); size = size%5 + 1 {
			text = text[size:]
			time.Sleep(50 * time.Microsecond)
		}
	}
	f.line.write(text)
}

func (f *firmware) trace(toModem bool, text string) {
	if f.config.OnTraffic != nil {
		f.config.OnTraffic(Traffic{toModem, text})
	}
}
