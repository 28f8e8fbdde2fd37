package customerfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"trigate/internal/parse/accounting"
	"trigate/internal/parse/table"
)

// role is what a column that is not imported says about a row's balance or account.
type role uint8

const (
	noRole role = iota
	// sideRole is a Dr/Cr column by its heading, and likelySideRole one by its values alone.
	sideRole
	likelySideRole
	// signRole holds + or -.
	signRole
	// debitRole holds a debit balance, or a yes for one. creditRole holds a credit balance, or a no for a debit one.
	debitRole
	creditRole
	currencyRole
	// scaleRole holds a multiplier or a number of implied decimals.
	scaleRole
	// unitRole may hold a multiplier, or be a part of the bank or of an address.
	unitRole
	// statusRole says in words whether the account is in use, and activeRole with a yes or a no.
	statusRole
	activeRole
	// restrictionRole is filled in for an account that is closed, frozen or under a lien.
	restrictionRole
	// productRole names the kind of account, which may be a loan.
	productRole
)

// The parts of headings, as table.BareName gives them.
const (
	ofAccount = `(account|acct|acc|ac|customer|cust|record)?`
	ofBalance = `(opening|closing|op|cl|current|ledger|available|net)?(balance|bal|amount|amt)?`
	asFlag    = `(flag|flg|ind|indicator|yn|code|status)?`
	asAmount  = `(balance|bal)?(amount|amt)?(in)?(rs|rupees|` + accounting.UnitPattern + `)?`
)

var (
	creditHeading = regexp.MustCompile(`^` + ofBalance + `(credit|cr|जमा)` + asAmount + `$`)

	// roleHeadings are tried in order.
	roleHeadings = []struct {
		role    role
		heading *regexp.Regexp
	}{
		{sideRole, accounting.SideHeading},
		{sideRole, regexp.MustCompile(`^(opening|closing)?(balance|bal)(type|ind|indicator|side|nature|flag)$|^natureofbalance$`)},
		{signRole, regexp.MustCompile(`^` + ofBalance + `sign$`)},
		{debitRole, regexp.MustCompile(`^(is|in)?` + ofBalance + `(debit|dr|overdrawn|overdraft|od|negative|नामे)(used|utili[sz]ed)?` + asAmount + asFlag + `$`)},
		{creditRole, regexp.MustCompile(`^(is|in)(credit|cr)$|^(credit|cr)(flag|flg|ind|indicator|yn)$`)},
		{currencyRole, accounting.CurrencyHeading},
		{scaleRole, regexp.MustCompile(`^` + ofBalance + `(scale|scalefactor|multiplier|divisor|exponent|(implied)?decimals|decimalplaces)$|^(balance|bal|amount|amt)units?$`)},
		{unitRole, regexp.MustCompile(`^(units?|denomination|uom)$`)},
		{statusRole, regexp.MustCompile(`^` + ofAccount + `(status|stat|स्थिति)(code|flag|desc|description)?$|^(account|acct|ac)state$`)},
		{activeRole, regexp.MustCompile(`^(is)?` + ofAccount + `(active|operative)` + asFlag + `$`)},
		{restrictionRole, regexp.MustCompile(`^(is|dateof)?` + ofAccount +
			`(closed?|closure|cls|frozen|freeze|frez|blocked|dormant|inactive|inoperative|deceased|lien|hold)(date|dt|on|amount|amt)?` + asFlag + `$`)},
		{productRole, regexp.MustCompile(`^` + ofAccount + `(type|product|scheme|schm)(type|code|name)?$|^typeofaccount$`)},
	}

	yesWords    = []string{"y", "yes", "t", "true", "1", "हाँ", "हां"}
	noWords     = []string{"n", "no", "f", "false", "0", "नहीं"}
	emptyWords  = []string{"", "na", "nan", "nil", "none", "null"}
	activeWords = []string{"a", "o", "active", "act", "open", "opened", "operative", "operational", "normal", "regular", "live", "ok", "valid", "enabled",
		"new", "approved", "verified", "सक्रिय", "चालू"}
	loanProduct = regexp.MustCompile(`(?i)\b(loans?|overdraft|od|oda|cc|cca|kcc|laa|cash credit|credit card)\b`)
	multiplier  = regexp.MustCompile(`^1?000+$`)
	zeroFigure  = regexp.MustCompile(`^\D*0[0., ]*\D*$`)
)

func roleOf(heading string) role {
	bare := table.BareName(heading)
	for _, known := range roleHeadings {
		if known.heading.MatchString(bare) {
			return known.role
		}
	}
	return noRole
}

// ErrOtherColumn matches a fault that comes from a column that is not imported. A command that sets
// Options.IgnoreColumns can test for it, and name its flag.
var ErrOtherColumn = errors.New("another column changes what the row means")

// otherColumnError says what another column holds, and why the row cannot be imported with it.
type otherColumnError struct {
	label, text string
	cause       error
}

func (e otherColumnError) Error() string {
	if e.text == "" {
		return fmt.Sprintf("%s is empty, and %v", e.label, e.cause)
	}
	return fmt.Sprintf("%s has %s, and %v", e.label, table.Quote(e.text), e.cause)
}

func (e otherColumnError) Is(target error) bool { return target == ErrOtherColumn }

var (
	errNoSide   = errors.New("the balance could be a debit; write Cr or Dr there")
	errScaled   = errors.New("the balance must be the full sum; export it unscaled")
	errCurrency = errors.New("the balance must be in the bank's currency; remove the row")
	errNotInUse = errors.New("the account would open active, with all its money free; remove the row")
	errLoan     = errors.New("the balance of such an account may be owed to the bank; remove the row, or mark the balance Cr")
)

// check applies a row's other cells to it. It replaces the balance's own fault, which may only follow from
// theirs. isZero says that the balance was read and is zero, and so has no side.
func (o *otherColumns) check(e rawRow, isZero bool, faults *Faults) {
	if len(e.others)+len(o.checked) == 0 {
		return
	}
	isCredit := e.cells[Balance].marks().Side == accounting.Credit || slices.ContainsFunc(e.others, func(cell otherCell) bool {
		role := o.byPlace[cell.place].role
		return (role == sideRole || role == likelySideRole) && accounting.SideOf(cell.text) == accounting.Credit
	})
	// The leftmost fault is the one that stays.
	for _, c := range slices.Backward(o.checked) {
		text := e.other(c.place)
		if err := c.accountFault(text); err != nil && faults[Account] == nil {
			faults[Account] = otherColumnError{c.label, text, err}
		}
		if err := o.balanceFault(c, text, isZero, isCredit); err != nil {
			faults[Balance] = otherColumnError{c.label, text, err}
			if c.role == sideRole && errors.Is(err, errNegative) { // heading and value agree, so nobody should be told to ignore it
				faults[Balance] = errors.New(faults[Balance].Error())
			}
		}
	}
	// These words mean the same under any heading.
	for _, cell := range e.others {
		switch label := o.byPlace[cell.place].label; {
		case isZero:
		case accounting.IsScale(cell.text):
			faults[Balance] = otherColumnError{label, cell.text, errScaled}
		case saysOverdrawn(cell.text):
			faults[Balance] = otherColumnError{label, cell.text, errNegative}
		}
	}
}

// givesDebit reports whether a row has a value in a column of debits.
func (o *otherColumns) givesDebit(e rawRow) bool {
	return slices.ContainsFunc(e.others, func(cell otherCell) bool { return o.byPlace[cell.place].role == debitRole })
}

func saysOverdrawn(text string) bool {
	bare := table.BareName(text)
	return bare == "overdrawn" || strings.Contains(bare, "bal") && accounting.SideOf(text) == accounting.Debit
}

func (o *otherColumns) balanceFault(c *otherColumn, text string, isZero, isCredit bool) error {
	bare := table.BareName(text)
	switch {
	case c.role == debitRole && !isNothing(text) && accounting.SideOf(text) != accounting.Credit:
		return errNegative
	case c.role == currencyRole && !table.IsRule(text) && !accounting.IsCurrency(text, o.options.Currency):
		return errCurrency
	case isZero:
		return nil
	case c.role == sideRole, c.role == likelySideRole, c.role == signRole:
		return c.sideFault(text)
	case c.role == creditRole && slices.Contains(noWords, bare):
		return errNegative
	case c.role == scaleRole && text != "" && text != "1" && !accounting.IsCurrency(text, o.options.Currency):
		return errScaled
	case c.role == unitRole && multiplier.MatchString(bare):
		return errScaled
	case c.role == productRole && accounting.SideOf(text) == accounting.Debit && len(bare) > 1:
		return errNegative
	case c.role == productRole && !isCredit && loanProduct.MatchString(text):
		return errLoan
	}
	return nil
}

// sideFault refuses a debit. Where the heading promises a side, it also refuses a value that is not one.
// An empty cell passes only if the column marks nothing but debits.
func (c *otherColumn) sideFault(text string) error {
	switch side := accounting.SideOf(text); {
	case side == accounting.Debit, strings.EqualFold(text, "od"), isMinus(text) && c.role != likelySideRole:
		return errNegative
	case side == accounting.Credit, text == "+", c.role == likelySideRole:
		return nil
	case text == "" && c.sides.Credits+c.pluses == 0:
		return nil
	}
	return errNoSide
}

func (c *otherColumn) accountFault(text string) error {
	bare := table.BareName(text)
	isActive := slices.Contains(emptyWords, bare) || slices.Contains(yesWords, bare) || slices.Contains(activeWords, bare) ||
		len(bare) > 1 && accounting.SideOf(text) == accounting.Credit // a C could be for closed
	if (c.role == statusRole || c.role == activeRole) && !isActive || c.role == restrictionRole && !isNothing(text) {
		return errNotInUse
	}
	return nil
}

// isNothing reports whether a flag or an amount is empty, no or zero.
func isNothing(text string) bool {
	bare := table.BareName(text)
	return slices.Contains(emptyWords, bare) || slices.Contains(noWords, bare) || zeroFigure.MatchString(text)
}

func isMinus(text string) bool { return text == "-" || text == "−" || text == "–" }
