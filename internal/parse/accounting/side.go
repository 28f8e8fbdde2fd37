// Package accounting reads the marks with which a bank's export qualifies an amount: its side, its sign,
// its scale and its currency. Package money parses the figure that is left.
package accounting

import (
	"regexp"
	"strings"

	"golang.org/x/text/width"

	"trigate/internal/parse/plain"
	"trigate/internal/parse/table"
)

// Side says whether an amount is a debit or a credit. It is empty if nothing says.
type Side string

// The sides.
const (
	Debit  Side = "debit"
	Credit Side = "credit"
)

var (
	debitWord  = regexp.MustCompile(`^(d|(in)?(dr|db|dbt|dbit|deb|debit)(bal|balance)?|overdrawn|नामे|डेबिट)$`)
	creditWord = regexp.MustCompile(`^(c|(in)?(cr|crd|cdt|crdt|cred|credit)(bal|balance)?|जमा|क्रेडिट)$`)

	// SideHeading matches the table.BareName of a column that gives each amount's side, such as "Dr/Cr" or "CR_DR_IND".
	SideHeading = regexp.MustCompile(`^(opening|closing|op|cl)?(balance|bal|amount|amt|txn|tran|trans|transaction)?` +
		`((dr|db|dbt|debit)(or)?(cr|cdt|credit)|(cr|cdt|credit)(or)?(dr|db|dbt|debit)|d(or)?c|c(or)?d|नामेजमा|जमानामे)` +
		`(flag|flg|ind|indicator|type|code|mark|sign|status)?$`)
)

// SideOf returns the side that a word such as "Dr." or "credit" names.
func SideOf(word string) Side {
	switch bare := table.BareName(width.Fold.String(word)); {
	case debitWord.MatchString(bare):
		return Debit
	case creditWord.MatchString(bare):
		return Credit
	}
	return ""
}

// Marked is an amount as it is written, taken apart.
type Marked struct {
	// Figure is the amount without its side or sign. It keeps any currency symbol.
	Figure string
	Side   Side
	// Negative is set by a minus sign at either end, or by brackets.
	Negative bool
	// MayBeCrore is set if the side is a "Cr" after the figure, which is also how crores are written.
	MayBeCrore bool
}

const (
	word  = `(?:\(([\pL\pM]+)\.?\)|([\pL\pM]+)\.?)`
	minus = `[-−‐‑‒–—]`
)

var (
	wordBefore = regexp.MustCompile(`^` + word + `:? ?(.*\d.*)$`)
	wordAfter  = regexp.MustCompile(`^(.*\d.*?) ?` + word + `$`)
	negative   = regexp.MustCompile(`^([^\d(<]*)[(<](.*\d.*)[)>](\D*)$|^([^\d(]*?)` + minus + `(.*\d.*)$|^(.*\d) ?` + minus + `$`)
)

// Split takes the side and the sign off an amount such as "1,500.00 Cr", "Dr. 500", "(500)" or "500-".
func Split(text string) Marked {
	if strings.Trim(text, "0123456789,.") == "" {
		return Marked{Figure: text}
	}
	m := Marked{Figure: plain.Tidy(plain.ASCIIDigits(width.Fold.String(text)))}
	m.cutSide()
	if m.Negative = negative.MatchString(m.Figure); m.Negative {
		m.Figure = strings.TrimSpace(negative.ReplaceAllString(m.Figure, "$1$2$3$4$5$6"))
	}
	if m.Negative && m.Side == "" { // as in (500 Dr)
		m.cutSide()
	}
	return m
}

func (m *Marked) cutSide() {
	if parts := wordAfter.FindStringSubmatch(m.Figure); parts != nil {
		mark := strings.ToLower(parts[2] + parts[3])
		if m.Side = SideOf(mark); mark == "od" {
			m.Side = Debit
		}
		if m.Side != "" {
			m.Figure, m.MayBeCrore = parts[1], mark == "cr"
			return
		}
	}
	if parts := wordBefore.FindStringSubmatch(m.Figure); parts != nil {
		if m.Side = SideOf(parts[1] + parts[2]); m.Side != "" {
			m.Figure = parts[3]
		}
	}
}

// SideCount tells from a column's values whether it gives sides, whatever its heading is.
type SideCount struct {
	Debits, Credits int
	filled          int
	// spelt holds the sides that were written with more than one letter.
	speltDebit, speltCredit bool
}

// longestSide is the length in bytes beyond which a value is not looked at as a side.
const longestSide = 24

// Note counts a value, and returns its side. Dashes, which stand for no value, are not counted.
func (c *SideCount) Note(text string) Side {
	if table.IsRule(text) {
		return ""
	}
	c.filled++
	if len(text) > longestSide {
		return ""
	}
	side := SideOf(text)
	switch side {
	case Debit:
		c.Debits++
		c.speltDebit = c.speltDebit || len(text) > 1
	case Credit:
		c.Credits++
		c.speltCredit = c.speltCredit || len(text) > 1
	}
	return side
}

// notSides matches the headings under which "Dr", "D" or "Debit" means something else.
var notSides = regexp.MustCompile(`title|salutation|prefix|honorific|initial|card|grade`)

// GivesSides reports whether most of the values are sides, or both sides are spelt out among them.
func (c SideCount) GivesSides(heading string) bool {
	return !notSides.MatchString(table.BareName(heading)) && (2*(c.Debits+c.Credits) > c.filled || c.speltDebit && c.speltCredit)
}
