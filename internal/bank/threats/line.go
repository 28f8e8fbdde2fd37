package threats

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"trigate/internal/parse/table"
)

const separators = ",;\t|"

// entryOn returns the entry or the rule on one line of a plain list. It returns "" for a comment.
func entryOn(line string, kind Kind) (string, error) {
	if text := table.Trim(line); kind == Host && isMarkedRule(text) {
		text, _, _ = strings.Cut(strings.ReplaceAll(text, "\t", " "), " #")
		return strings.TrimRight(text, ",; "), nil
	}
	text := table.Trim(strings.TrimRight(withoutComment(line, kind), separators+" "))
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		text = withoutComment(text[1:len(text)-1], kind)
	}
	fields := strings.Fields(text)
	switch {
	case len(fields) == 0:
		return "", nil
	case kind == Address && len(fields) == 2 && strings.Trim(fields[1], digits) == "":
		return fields[0], nil // the second field is how often it was reported
	case holdsSeveral(text, fields, kind):
		return "", fmt.Errorf("%s is not one entry; put each on a line of its own, or add a header with a column named %s", table.Quote(text), kind)
	}
	return text, nil
}

// isMarkedRule reports whether text is a rule in which #, ; and | have a meaning of their own.
func isMarkedRule(text string) bool {
	return isAnchoredRule(text) || isDnsmasqRule(text) || isHidingRule(text)
}

func holdsSeveral(text string, fields []string, kind Kind) bool {
	switch kind {
	case Device:
		return strings.ContainsAny(text, separators+`<>"`) && !strings.HasPrefix(text, `="`)
	case Account:
		return strings.ContainsAny(text, ";\t|")
	default:
		return slices.ContainsFunc(fields[1:], func(field string) bool { return strings.Contains(field, "/") && scheme.MatchString(refang(field)) })
	}
}

func withoutComment(line string, kind Kind) string {
	line = table.Trim(line)
	if table.IsFence(line) || strings.HasPrefix(line, "// ") || kind == Host && (strings.HasPrefix(line, "!") || isFilterHeader(line)) {
		return ""
	}
	// With no space before it, # or ; may be part of an id or a URL, or a CSV file's separator.
	mayTouch := kind != Device && !strings.Contains(line, "//") && !isHidingRule(line)
	previous := ' '
	for i, r := range line {
		switch {
		case r != '#' && r != ';':
		case unicode.IsSpace(previous), mayTouch && (r == '#' || kind != Account && !strings.ContainsAny(line[i:], ".:")):
			return table.Trim(line[:i])
		}
		previous = r
	}
	return line
}
