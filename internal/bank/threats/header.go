package threats

import (
	"regexp"
	"slices"
	"strings"

	"trigate/internal/parse/table"
)

// columnNames holds the header names of each kind, in order of preference. Plurals match too.
var columnNames = map[Kind][]string{
	Address: {
		"cidr", "ip address", "ip addr", "ip", "address", "ip range", "network", "netblock", "subnet", "prefix", "range", "dst ip", "ipv4", "ipv6",
		"ip prefix", "ipv4 prefix", "ipv6 prefix",
	},
	Device: {"device id", "device", "device fingerprint", "fingerprint", "imei"},
	Host:   {"host", "host name", "fqdn", "url", "domain", "domain name", "phishing url", "website", "site"},
	Account: {
		"payee account", "beneficiary account", "mule account", "account number", "account no", "account", "acct no", "acc no", "a/c no", "iban",
	},
}

var generalNames = []string{"indicator", "ioc", "ioc value", "value", "entry"}

// findHeader returns how many lines come before the list. For a CSV file, the list
// starts at its header, and column names the column to read.
func findHeader(head []table.Line, kind Kind) (skip int, column string) {
	for i, line := range head {
		if isJSON(line.Text) || kind == Host && isMarkedRule(table.Trim(line.Text)) {
			return 0, ""
		}
		cells := cellsOf(line.Text)
		name := bestColumn(cells, kind)
		switch commented := withoutComment(line.Text, kind) == ""; {
		case commented && name != "" && len(cells) > 1 && startsRows(head[i+1:], kind, len(cells)):
			return i, name
		case commented, name != "" && startsWithHeader(head[i+1:], kind): // a title, such as "Hosts, March"
		case name != "" && len(cells) > 1:
			return i, name
		case name != "":
			return i + 1, ""
		case isEntry(line.Text, kind):
			return 0, ""
		}
	}
	return 0, ""
}

// cellsOf splits a line at every separator. It ignores quoting, which is enough to recognise a header.
func cellsOf(line string) []string {
	return strings.FieldsFunc(table.Trim(line), func(r rune) bool { return strings.ContainsRune(separators, r) })
}

func bestColumn(cells []string, kind Kind) (best string) {
	for _, cell := range cells {
		bare := table.BareName(cell)
		// A dot marks an entry, such as web.site.
		if rank := rankOf(bare, kind); rank >= 0 && (kind != Host || !strings.Contains(cell, ".")) && (best == "" || rank < rankOf(best, kind)) {
			best = bare
		}
	}
	return best
}

// bareNames holds the table.BareName of each name that a column or a field of a kind can have, in order of preference.
var bareNames = func() map[Kind][]string {
	names := map[Kind][]string{}
	for kind, own := range columnNames {
		for _, name := range slices.Concat(own, generalNames) {
			names[kind] = append(names[kind], table.BareName(name))
		}
	}
	return names
}()

// rankOf returns the place of a table.BareName among a kind's names, or -1.
func rankOf(bare string, kind Kind) int {
	return slices.IndexFunc(bareNames[kind], func(name string) bool {
		ending, found := strings.CutPrefix(bare, name)
		return found && (ending == "" || ending == "s" || ending == "es")
	})
}

// startsWithHeader reports whether the first line with content is a header. A row
// that names its entry's type, as in "domain,a.example", is not one.
func startsWithHeader(lines []table.Line, kind Kind) bool {
	for _, line := range lines {
		if text := withoutComment(line.Text, kind); table.BareName(text) != "" {
			hasEntry := strings.ContainsAny(text, digits) || kind == Host && strings.Contains(text, ".")
			return !hasEntry && bestColumn(cellsOf(text), kind) != ""
		}
	}
	return false
}

// startsRows reports whether CSV rows of about the given width follow. It tells a
// header inside a comment, as abuse.ch writes it, from prose with commas.
func startsRows(lines []table.Line, kind Kind, width int) bool {
	for _, line := range lines {
		if withoutComment(line.Text, kind) != "" {
			return !isEntry(line.Text, kind) && len(cellsOf(line.Text)) > width/2
		}
	}
	return false
}

// titleWords matches prose. It could pass for a device or an account, but above a
// header it is a title.
var titleWords = regexp.MustCompile(`^[^#;]*(\pL{3} +\pL{3}|\p{Ll}{3}:? +[^#; ])|^"?sep=`)

func isEntry(line string, kind Kind) bool {
	if (kind == Device || kind == Account) && titleWords.MatchString(line) {
		return false
	}
	entry, err := entryOn(line, kind)
	if err != nil || entry == "" {
		return false
	}
	if kind == Host {
		if r, err := new(ruleSet).read(entry); err != nil || len(r.hosts) > 0 {
			return true
		}
	}
	_, err = valuesOf(entry, kind)
	return err == nil
}
