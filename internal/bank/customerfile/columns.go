package customerfile

import (
	"regexp"

	"trigate/internal/parse/accounting"
	"trigate/internal/parse/table"
)

// Column identifies one of the columns that are read from a file.
type Column int

// The columns, in the order of a clean file.
const (
	Username Column = iota
	Name
	Mobile
	Account
	Balance
	Email
	columnCount
)

func (c Column) String() string {
	return [...]string{"username", "name", "mobile", "account", "balance", "email"}[c]
}

// qualifiedBalance matches a heading that also gives the balances a side or a unit. readHeading reads or refuses it.
var qualifiedBalance = regexp.MustCompile(creditHeading.String() +
	`|^(opening|closing|current|ledger|available|account)?(balance|bal|शेषराशि)(amount|amt)?(in)?(rs|inr|rupees)?(in)?(drcr|crdr|` + accounting.UnitPattern + `)(में)?$`)

// columnsFor returns the header names that are accepted for each column. Only whole
// names match, since a near match could take "Minimum balance" or "Nominee mobile"
// for the real column.
func columnsFor(o Options) []table.Column {
	var (
		owner  = []string{"", "customer", "customer's", "cust", "client"}
		number = []string{"", "no", "nr", "num", "nbr", "number"}
		unit   = append(table.Combinations([]string{"", "in"}, o.Currency.Names()), "")
	)
	return []table.Column{
		Username: {
			Name:      Username.String(),
			Also:      append(table.Combinations([]string{"login", "log on", "sign in"}, []string{"", "id", "name"}), "user", "user id", "uname", "user login", "उपयोगकर्ता नाम"),
			Otherwise: table.Combinations(owner[1:], []string{"username", "user id", "login", "login id"}),
		},
		Name: {
			Name: Name.String(),
			Also: append(table.Combinations(owner, []string{"name", "full name"}),
				"name of customer", "name of the customer", "name of account holder", "name of the account holder", "नाम", "ग्राहक का नाम"),
			Otherwise: append(table.Combinations([]string{"account holder", "account holder's", "a/c holder", "holder", "customer", "client"}, []string{"", "name"}),
				"account name", "a/c name"),
		},
		Mobile: {
			Name: Mobile.String(),
			Also: append(table.Combinations(append(owner, "registered"), []string{"mobile", "mob", "mobile phone", "cell", "cell phone"}, number),
				"msisdn", "mobile (+91)", "मोबाइल", "मोबाइल नंबर"),
			Otherwise: table.Combinations(owner, []string{"phone", "ph", "telephone", "tel", "contact"}, number),
		},
		Account: {
			Name:      Account.String(),
			Also:      append(table.Combinations([]string{"", "bank", "customer", "savings", "sb"}, []string{"account", "acct", "acc", "a/c"}, number), "खाता संख्या"),
			Otherwise: []string{"iban", "account id"},
		},
		Balance: {
			Name:      Balance.String(),
			Also:      append(table.Combinations([]string{"", "opening", "op", "initial", "starting"}, []string{"balance", "bal", "balance amount"}, unit), "शेष राशि"),
			Otherwise: append(table.Combinations([]string{"account", "a/c", "current", "closing", "available", "ledger"}, []string{"balance", "bal"}, unit), table.Combinations([]string{"amount"}, unit)...),
			Lastly:    qualifiedBalance,
			Optional:  o.IgnoreBalances,
		},
		Email: {
			Name:     Email.String(),
			Also:     append(table.Combinations(owner, []string{"email"}, []string{"", "id", "address", "addr"}, []string{"", "optional", "if any"}), "mail", "mail id", "ईमेल"),
			Optional: true,
		},
	}
}
