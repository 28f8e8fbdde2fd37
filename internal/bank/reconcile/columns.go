package reconcile

import (
	"regexp"

	"trigate/internal/money"
	"trigate/internal/parse/accounting"
	"trigate/internal/parse/table"
)

// The columns that are read from a file.
const (
	rrnColumn = iota
	referenceColumn
	stanColumn
	terminalColumn
	dateColumn
	valueDateColumn
	timeColumn
	amountColumn
	debitColumn
	creditColumn
	sideColumn
	typeColumn
	narrationColumn
	statusColumn
	codeColumn
	accountColumn
	payeeColumn
	currencyColumn
)

// amountInUnit matches a heading such as "Amount (paise)", so that checkHeadings can say what is wrong with it.
var amountInUnit = regexp.MustCompile(`^(txn|tran|trans|transaction)?(amount|amt)(in)?(rs|inr)?(in)?` + accounting.UnitPattern + `$`)

// columnsFor returns the header names that are accepted for each column. Only the reference is required of every file.
func columnsFor(currency money.Currency) []table.Column {
	var (
		txn     = []string{"", "txn", "tran", "trans", "transaction"}
		number  = []string{"", "no", "num", "number"}
		amount  = []string{"", "amount", "amt"}
		unit    = append(table.Combinations([]string{"", "in"}, currency.Names()), "")
		account = table.Combinations([]string{"account", "acct", "acc", "a/c"}, number)
		names   = table.Combinations
	)
	columns := []table.Column{
		rrnColumn: {
			Name: "rrn", Also: names([]string{"rrn", "txn rrn", "bank rrn", "retrieval ref", "retrieval reference"}, number),
			Otherwise: append(names(append(txn, "chq", "cheque", "payment"), []string{"ref", "reference"}, append(number, "id")), "ref no/cheque no", "utr", "utr no"),
		},
		referenceColumn: {Name: "reference"},
		stanColumn:      {Name: "stan", Also: names([]string{"stan", "trace", "system trace audit"}, number)},
		terminalColumn:  {Name: "terminal", Also: []string{"terminal id", "term id", "tid"}},
		dateColumn: {
			Name: "txn date", Also: append(names(txn, []string{"date", "dt", "date time", "date and time", "timestamp"}), "दिनांक"),
			Otherwise: names([]string{"post", "posting", "posted", "entry"}, []string{"date", "dt", "at", "on"}),
		},
		valueDateColumn: {Name: "value date", Also: []string{"value dt"}},
		timeColumn:      {Name: "time", Also: names(txn, []string{"time"}), Otherwise: []string{"post time", "posting time"}},
		amountColumn:    {Name: "amount", Also: append(names(txn, amount[1:], unit), "राशि"), Lastly: amountInUnit},
		debitColumn:     {Name: "debit", Also: names([]string{"debit", "debits", "dr", "withdrawal", "withdrawals"}, amount, unit)},
		creditColumn:    {Name: "credit", Also: names([]string{"credit", "credits", "cr", "deposit", "deposits"}, amount, unit)},
		sideColumn:      {Name: "dr/cr", Also: names([]string{"dr/cr", "cr/dr", "d/c", "debit/credit", "credit/debit"}, []string{"", "flag", "ind", "indicator"}), Lastly: accounting.SideHeading},
		typeColumn:      {Name: "type", Also: names(txn, []string{"type"}), Otherwise: []string{"mti", "message type"}},
		narrationColumn: {Name: "narration", Also: names(txn, []string{"description", "particulars", "details"}), Otherwise: names(txn, []string{"remarks"})},
		statusColumn:    {Name: "status", Also: names(txn, []string{"status"}), Otherwise: []string{"result"}},
		codeColumn:      {Name: "response code", Also: []string{"resp code", "rc", "result code"}},
		accountColumn:   {Name: "account", Also: names([]string{"from", "payer", "debit", "dr", "remitter", "customer"}, account), Otherwise: account},
		payeeColumn:     {Name: "payee account", Also: names([]string{"to", "payee", "credit", "cr", "beneficiary", "benef", "bene"}, account)},
		currencyColumn:  {Name: "currency", Also: names(txn[1:], []string{"currency", "ccy"}, []string{"", "code"}), Otherwise: []string{"ccy", "currency code"}},
	}
	for i := range columns {
		columns[i].Optional = i != rrnColumn
	}
	return columns
}
