package corebank

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"trigate/internal/money"
	"trigate/internal/parse/plain"
)

// variable is the name of a placeholder in a template.
type variable string

const (
	varAccount        variable = "account"
	varPayee          variable = "payee"
	varIFSC           variable = "ifsc"
	varAmount         variable = "amount"
	varPaidOut        variable = "paid_out"
	varReturned       variable = "returned"
	varCurrency       variable = "currency"
	varSTAN           variable = "stan"
	varRRN            variable = "rrn"
	varAcquirer       variable = "acquirer"
	varAcquirerLength variable = "acquirer_length"
	varTerminal       variable = "terminal"
	varBank           variable = "bank"
	varBranch         variable = "branch"
	varCause          variable = "cause"
	varOriginalType   variable = "original_type"
	varKind           variable = "kind"
	varSign           variable = "sign"
	varReference      variable = "reference"
	varText           variable = "text"
	varRemark         variable = "remark"
	varName           variable = "name"
	varUTC            variable = "utc"
	varLocal          variable = "local"
	// The fillers can stand in any template, and match anything when it is read.
	varZeros  variable = "zeros"
	varSpaces variable = "spaces"
)

// zeroFilled variables are padded with zeros on the left, and the others with spaces on the right.
var zeroFilled = []variable{varAmount, varPaidOut, varReturned, varSTAN, varAcquirer, varAcquirerLength, varZeros}

var (
	placeholder = regexp.MustCompile(`\{([^{}:]*)(?::([^{}]*))?\}`)
	timePattern = regexp.MustCompile(`^(YYYY|YY|MM|DD|hh|mm|ss)+$`)
	timeLayouts = strings.NewReplacer("YYYY", "2006", "YY", "06", "MM", "01", "DD", "02", "hh", "15", "mm", "04", "ss", "05")
)

// part is a piece of a template: literal text, or a placeholder.
type part struct {
	literal string
	name    variable
	width   int    // zero if the value takes as much as it needs
	layout  string // of a time, in Go's form
}

// key names the part's value. Each form of a time has a value of its own.
func (p part) key() variable { return p.name + variable(p.layout) }

// template is the layout of a field, such as "{bank:11}{branch:8}{account}". It both writes and reads.
type template []part

// values holds the text of each placeholder.
type values map[variable]string

// compileTemplate parses a template that may use the fillers and the allowed variables.
func compileTemplate(text string, allowed []variable) (template, error) {
	var t template
	for text != "" {
		at := placeholder.FindStringSubmatchIndex(text)
		if at == nil {
			at = []int{len(text)}
		}
		if at[0] > 0 {
			literal := text[:at[0]]
			if strings.ContainsAny(literal, "{}") {
				return nil, errors.New("a brace is out of place")
			}
			t, text = append(t, part{literal: literal, width: len(literal)}), text[at[0]:]
			continue
		}
		match := placeholder.FindStringSubmatch(text)
		p, err := compilePlaceholder(variable(match[1]), match[2], allowed)
		if err != nil {
			return nil, err
		}
		if len(t) > 0 && t[len(t)-1].width == 0 {
			return nil, fmt.Errorf("{%s} needs a width, as another placeholder follows it", t[len(t)-1].name)
		}
		t, text = append(t, p), text[at[1]:]
	}
	return t, nil
}

func compilePlaceholder(name variable, form string, allowed []variable) (part, error) {
	filler := name == varZeros || name == varSpaces
	switch {
	case !filler && !slices.Contains(allowed, name):
		return part{}, fmt.Errorf("{%s} is not known here; use one of %v", plain.Line(string(name)), allowed)
	case name == varUTC || name == varLocal:
		if !timePattern.MatchString(form) {
			return part{}, fmt.Errorf("{%s} needs a form made of YYYY, YY, MM, DD, hh, mm and ss", name)
		}
		return part{name: name, width: len(form), layout: timeLayouts.Replace(form)}, nil
	case form == "" && name == varRemark:
		return part{}, errors.New("{remark} needs a width, as in {remark:40}")
	case form == "" && !filler:
		return part{name: name}, nil
	}
	width, err := strconv.Atoi(form)
	if err != nil || width < 1 || width > 999 {
		return part{}, fmt.Errorf("the width of {%s} must be from 1 to 999", name)
	}
	return part{name: name, width: width}, nil
}

// write fills the template in. Its times are at, in UTC or in at's own zone.
func (t template) write(v values, at time.Time) (string, error) {
	var out strings.Builder
	for _, p := range t {
		text := v[p.name]
		switch p.name {
		case "":
			text = p.literal
		case varUTC:
			text = at.UTC().Format(p.layout)
		case varLocal:
			text = at.Format(p.layout)
		case varRemark: // a note must never stop its payment
			text = text[:min(len(text), p.width)]
		default:
		}
		if p.width > 0 && len(text) > p.width {
			return "", fmt.Errorf("{%s} has %d characters, and there is room for %d", p.name, len(text), p.width)
		}
		out.WriteString(pad(text, p.width, slices.Contains(zeroFilled, p.name)))
	}
	return out.String(), nil
}

// read stores the placeholders' values in v, and reports whether the literal text is in place.
// It allows for a host that has trimmed the spaces from the end.
func (t template) read(text string, v values) bool {
	for i, p := range t {
		width := min(p.width, len(text))
		if p.width == 0 {
			width = len(text)
			if i+1 < len(t) {
				if width = strings.Index(text, t[i+1].literal); width < 0 {
					return false
				}
			}
		}
		piece := strings.TrimSpace(text[:width])
		cutShort := width < p.width && slices.Contains(zeroFilled, p.name)
		if cutShort || p.name == "" && piece != strings.TrimSpace(p.literal) {
			return false
		}
		v[p.key()], text = piece, text[width:]
	}
	return true
}

// width returns the length of what the template writes, or zero if that varies.
func (t template) width() int {
	total := 0
	for _, p := range t {
		if p.width == 0 {
			return 0
		}
		total += p.width
	}
	return total
}

// find returns the first placeholder that has one of the names.
func (t template) find(names ...variable) (part, bool) {
	for _, p := range t {
		if slices.Contains(names, p.name) {
			return p, true
		}
	}
	return part{}, false
}

func (t template) has(names ...variable) bool {
	_, found := t.find(names...)
	return found
}

// readTime parses the value of a time placeholder. One without a year gets the year that puts it nearest to now.
func (p part) readTime(v values, now time.Time) (time.Time, bool) {
	zone := now.Location()
	if p.name == varUTC {
		zone = time.UTC
	}
	at, err := time.ParseInLocation(p.layout, v[p.key()], zone)
	if err != nil || at.Year() != 0 {
		return at, err == nil
	}
	var nearest time.Time
	for year := now.Year() - 1; year <= now.Year()+1; year++ {
		guess := time.Date(year, at.Month(), at.Day(), at.Hour(), at.Minute(), at.Second(), 0, zone)
		if guess.Sub(now).Abs() < nearest.Sub(now).Abs() {
			nearest = guess
		}
	}
	return nearest, true
}

var (
	notForHost = regexp.MustCompile(`[^A-Za-z0-9]+`)
	// likeReversal matches the start of a narration that reconciliation could take for a reversal's.
	likeReversal = regexp.MustCompile(`(?i)^(imps|rev|rvsl)`)
)

// remarkForHost keeps only the ASCII letters and digits of a customer's note, which every encoding has and no host takes for a separator.
func remarkForHost(remark string) string {
	text := strings.TrimSpace(notForHost.ReplaceAllString(remark, " "))
	if likeReversal.MatchString(text) {
		return "Note " + text
	}
	return text
}

func pad(text string, width int, withZeros bool) string {
	missing := max(0, width-len(text))
	if withZeros {
		return strings.Repeat("0", missing) + text
	}
	return text + strings.Repeat(" ", missing)
}

// readNumber parses digits. It refuses a sign, and any number above the largest amount.
func readNumber(text string) (int64, bool) {
	number, err := strconv.ParseUint(strings.TrimSpace(text), 10, 63)
	return int64(number), err == nil && number <= uint64(money.Max)
}

func writeAmount(amount money.Amount) string { return strconv.FormatInt(int64(amount), 10) }
