package at

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	prompt = ">"
	// maxLine is the longest line that is kept. It is well above the longest PDU in hexadecimal.
	maxLine = 1024
	minPDU  = 30
)

// splitter assembles bytes, in fragments of any size, into lines and prompts. It
// drops line noise, and the text of incoming messages, which anyone could write to
// look like a reply.
type splitter struct {
	line   []byte
	inText bool // in the line after a text-mode +CMT
}

func (s *splitter) feed(data []byte) (lines []string) {
	for _, b := range data {
		switch {
		case b == '\r' || b == '\n':
			if line := s.endLine(); line != "" {
				lines = append(lines, line)
			}
		case b < ' ' || b > '~', b == ' ' && len(s.line) == 0:
		case b == '>' && len(s.line) == 0 && !s.inText:
			lines = append(lines, prompt)
		case len(s.line) <= maxLine:
			s.line = append(s.line, b)
		}
	}
	return lines
}

// endLine returns the line collected so far, or "" if it is to be dropped.
func (s *splitter) endLine() string {
	line, tooLong := strings.TrimSpace(string(s.line)), len(s.line) > maxLine
	s.line = s.line[:0]
	if line == "" {
		return ""
	}
	wasText := s.inText
	// Only a text-mode header is followed by text. A PDU-mode header has one field or
	// two, and the hexadecimal after it is harmless.
	s.inText = !wasText && strings.HasPrefix(line, "+CMT:") && strings.Count(line, ",") > 1 && strings.Contains(line, "/")
	if wasText || tooLong {
		return ""
	}
	return line
}

// Fields are the comma-separated values of a reply line, with any quotes left on.
type Fields []string

// fieldsOf returns the values of a line such as `+CSQ: 20,0` if it has that name.
func fieldsOf(line, name string) (Fields, bool) {
	values, ok := strings.CutPrefix(line, name+":")
	if !ok {
		return nil, false
	}
	return SplitFields(values), true
}

// SplitFields splits values at every comma, even one between quotes.
func SplitFields(values string) Fields {
	fields := strings.Split(values, ",")
	for i := range fields {
		fields[i] = strings.TrimSpace(fields[i])
	}
	return fields
}

// Text returns field i without its quotes, or "" if there is no such field.
func (f Fields) Text(i int) string {
	if i >= len(f) {
		return ""
	}
	return strings.Trim(f[i], `"`)
}

// Int returns field i, and whether it is an unquoted number that is not negative.
func (f Fields) Int(i int) (int, bool) {
	if i >= len(f) {
		return 0, false
	}
	n, err := strconv.Atoi(f[i])
	return n, err == nil && n >= 0
}

// isPowerOn reports whether the line is one that a modem prints only as it boots.
// Huawei's ^BOOT is not one: it comes every few seconds.
func isPowerOn(line string) bool {
	return slices.Contains([]string{"RDY", "START", "^SYSSTART", "*ATREADY: 1"}, strings.ToUpper(line))
}

// isStartUp reports whether the line is one that follows a boot or a SIM unlock. It
// may come many seconds later, so it does not prove that a command was lost.
func isStartUp(line string) bool {
	return slices.Contains([]string{
		"SMS READY", "CALL READY", "SMS DONE", "PB DONE", "+QIND: SMS DONE", "+QIND: PB DONE", "APP RDY", "+PBREADY",
	}, strings.ToUpper(line))
}

// isPlainText reports whether a line could be a free-text reply. Echo, result codes,
// PDUs and the usual unsolicited lines cannot.
func isPlainText(line string) bool {
	startsWithWord := unicode.In(rune(line[0]), unicode.Letter, unicode.Digit)
	isEcho := strings.HasPrefix(line, "AT+")
	isResult := slices.Contains([]string{"OK", "RING", "NO CARRIER"}, line)
	isPDU := len(line) >= minPDU && isHex(line)
	return startsWithWord && !isEcho && !isResult && !isPDU && !isStartUp(line)
}

// ImitatesModem reports whether the echo of a text could be taken for a reply, a report or a restart.
func ImitatesModem(text string) bool {
	return slices.ContainsFunc(new(splitter).feed([]byte(text+"\n")), func(line string) bool {
		_, refusal := parseRefusal(line)
		named := strings.HasPrefix(line, "+") && strings.Contains(line, ":")
		return refusal || named || strings.HasPrefix(line, "AT+") || isPowerOn(line) || isStartUp(line)
	})
}

func isHex(line string) bool { return strings.Trim(line, "0123456789ABCDEFabcdef") == "" }
