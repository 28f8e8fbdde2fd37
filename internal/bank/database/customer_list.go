package database

import (
	"strings"
	"time"

	"trigate/internal/bank/auth"
)

// CustomerFilter chooses customers. A field that is zero matches all.
type CustomerFilter struct {
	// Search matches as in FindCustomers.
	Search *CustomerSearch
	// Branch chooses those who have a trusted kiosk there.
	Branch string
}

// ListedCustomer is a customer, with what a list needs besides.
type ListedCustomer struct {
	Customer
	Added    time.Time
	Failures auth.Failures
}

func scanListedCustomer(row Row) (c ListedCustomer, err error) {
	f := &c.Failures
	c.Customer, err = scanCustomer(withColumns{row, []any{instant{&c.Added}, &f.Password, &f.FirstOTP, &f.SecondOTP, &f.Face, &f.Answer}})
	return c, err
}

// CustomersAfter lists the chosen customers by user name, from just after one. An empty name starts at the first.
func (tx Tx) CustomersAfter(f CustomerFilter, after string, count int) ([]ListedCustomer, error) {
	c := conditions{}.and(`NOT applicant AND username > ?`, after).andIf(f.Branch != "",
		`EXISTS (SELECT 1 FROM devices d JOIN kiosks k ON k.id = d.source WHERE d.customer = customers.id AND d.trusted AND k.branch = ?)`, f.Branch)
	if f.Search != nil {
		c = c.matching(*f.Search)
	}
	return All(tx, scanListedCustomer, `SELECT `+customerColumns+`, added_at,
		COALESCE(f.password, 0), COALESCE(f.first_code, 0), COALESCE(f.second_code, 0), COALESCE(f.face, 0), COALESCE(f.answer, 0)
		FROM customers LEFT JOIN failures f ON f.subject = customers.id `+c.clause()+`ORDER BY username LIMIT `+placeholders(len(c.args)+1, 1),
		append(c.args, count)...)
}

// matching limits a query on customers to those who match a search.
func (c conditions) matching(search CustomerSearch) conditions {
	holding := func(text string) string {
		return "%" + strings.NewReplacer("!", "!!", "%", "!%", "_", "!_").Replace(text) + "%"
	}
	named, args := "TRUE", []any{search.Mobile, search.Account, holding(search.Username)}
	for _, word := range search.Name {
		named += " AND LOWER(name) LIKE LOWER(?) ESCAPE '!'"
		args = append(args, holding(word))
	}
	return c.and(`(mobile = ? OR account = ? OR username LIKE ? ESCAPE '!' OR (`+named+`))`, args...)
}

// SetDetails stores a customer's user name, name, mail address, wish for calls and language.
func (tx Tx) SetDetails(c Customer) error {
	return tx.Exec(`UPDATE customers SET username = $2, name = $3, email = $4, wants_calls = $5, language = $6 WHERE id = $1`,
		c.ID, c.Username, c.Name, c.Email, c.WantsCalls, c.Language)
}
