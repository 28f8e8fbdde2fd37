package accounting

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"trigate/internal/money"
	"trigate/internal/parse/table"
)

const (
	minorUnits = `paise|paisa|cents|pence|minor ?units?`
	scales     = `lakhs?|lacs?|crores?|thousands?|millions?|mn|billions?|000s?|` + minorUnits
	hindiScale = `लाख|करोड़?|हज़?ार|पैसे`
	// currencies are those that are recognised outside a column of currencies. Many other codes are also words.
	currencies = `inr|npr|pkr|lkr|bdt|usd|eur|gbp|aed|sar|qar|omr|kwd|sgd|aud|cad|chf|jpy|cny|hkd`

	// UnitPattern matches a scale or a currency in a table.BareName.
	UnitPattern = `(` + scales + `|` + hindiScale + `|` + currencies + `)`
)

var (
	// CurrencyHeading matches the table.BareName of a column that gives each amount's currency.
	CurrencyHeading = regexp.MustCompile(`^(account|acct|acc|ac|balance|bal|amount|txn|tran|transaction|iso)?(currency|ccy|curr|cur|crncy|मुद्रा)(code|cd|name|id)?$`)

	minorUnit    = regexp.MustCompile(`^(` + minorUnits + `|पैसे)$`)
	scaleValue   = regexp.MustCompile(`^(rs|inr|rupees)?(in)?(` + scales + `|` + hindiScale + `)$`)
	currencyCode = regexp.MustCompile(`^(?i)(` + currencies + `)$`)
	endsInUnit   = regexp.MustCompile(UnitPattern + `(में)?$`)
	statedScale  = regexp.MustCompile(`(?i)(?:\bin|\brs\.?|\binr|\brupees|₹|\b(?:units?|scale|amounts?|figures):?)[ ('’‘]*(` + scales + `|cr)\b|(` + hindiScale + `)(?: \S+)? में`)
	statedMoney  = regexp.MustCompile(`(?i)\b(?:in|currency|ccy)\b[ :=-]*(?:(` + currencies + `|dollars|euros|pounds)\b|(?:us ?)?(\p{Sc}|us dollars))`)

	// isoNumbers are the ISO 4217 numbers by which cores name the currencies that package money has names for.
	isoNumbers = map[money.Currency]string{money.INR: "356", "NPR": "524", "PKR": "586", "USD": "840", "EUR": "978", "GBP": "826"}
)

// IsCurrency reports whether text names the currency, by its code, number, symbol or name.
func IsCurrency(text string, c money.Currency) bool {
	text = strings.TrimSuffix(strings.ToLower(width.Fold.String(text)), ".")
	isName := func(name string) bool { return strings.EqualFold(name, text) }
	if slices.ContainsFunc(c.Names(), isName) || text != "" && text == isoNumbers[c] {
		return true
	}
	// The last word of Words is the currency's name, as in "two dollars".
	plural := strings.TrimPrefix(c.Words(2*money.Unit), "two ")
	name := strings.TrimPrefix(strings.TrimPrefix(text, "indian "), "us ")
	return name == plural || name+"s" == plural
}

// IsCurrencyCode reports whether text is the code of a well-known currency.
func IsCurrencyCode(text string) bool {
	return len(text) == len("INR") && currencyCode.MatchString(text)
}

// IsScale reports whether a cell says only that amounts are scaled, as "lakhs" and "in paise" do.
func IsScale(text string) bool {
	return strings.ContainsFunc(text, unicode.IsLetter) && scaleValue.MatchString(table.BareName(text))
}

// IsMinorUnit reports whether a unit that HeadingUnit or StatedUnit returned is a hundredth, such as paise.
func IsMinorUnit(unit string) bool { return minorUnit.MatchString(unit) }

// HeadingUnit returns the scale or the other currency that the heading of a column of amounts names.
// It returns "" if the amounts are in the main unit of c.
func HeadingUnit(heading string, c money.Currency) string {
	for _, r := range heading {
		if unicode.Is(unicode.Sc, r) && !IsCurrency(string(r), c) {
			return string(r)
		}
	}
	if parts := endsInUnit.FindStringSubmatch(table.BareName(heading)); parts != nil && !IsCurrency(parts[1], c) {
		return parts[1]
	}
	return ""
}

// StatedUnit is like HeadingUnit for the cells of a title or a footnote, such as "(Rs. in lakhs)".
func StatedUnit(cells []string, c money.Currency) string {
	for _, cell := range cells {
		if bare := table.BareName(cell); IsScale(cell) || IsCurrencyCode(bare) && !IsCurrency(bare, c) {
			return HeadingUnit(bare, c)
		}
	}
	text := strings.Join(cells, " ")
	if parts := statedScale.FindStringSubmatch(text); parts != nil {
		return strings.ToLower(parts[1] + parts[2])
	}
	if parts := statedMoney.FindStringSubmatch(text); parts != nil && !IsCurrency(parts[1]+parts[2], c) {
		return strings.ToLower(parts[1] + parts[2])
	}
	return ""
}
