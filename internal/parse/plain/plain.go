// Package plain makes untrusted text safe to print, and normalises what people type.
package plain

import (
	"strconv"
	"strings"
	"unicode"
)

// Line escapes, as in \x1b, every character that could control a terminal, break the
// line or reorder it.
func Line(text string) string {
	var out strings.Builder
	for _, r := range text {
		if Printable(r) {
			out.WriteRune(r)
			continue
		}
		out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
	}
	return out.String()
}

// Lines is like Line, but keeps line breaks.
func Lines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Line(line)
	}
	return strings.Join(lines, "\n")
}

// Printable reports whether r is safe to print. The two zero-width joiners are,
// because Indian scripts and emoji are spelled with them.
func Printable(r rune) bool { return unicode.IsGraphic(r) || IsJoiner(r) }

// IsJoiner reports whether r is the zero-width joiner or non-joiner.
func IsJoiner(r rune) bool { return r == '\u200c' || r == '\u200d' }
