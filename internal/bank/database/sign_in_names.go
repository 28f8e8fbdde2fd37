package database

import (
	"strings"

	"trigate/internal/wire"
)

// SignInNumber is what was typed at a sign-in, in the form of each column that it could match.
type SignInNumber struct {
	Username string
	Account  wire.AccountNumber
	// Mobile is empty if it is no mobile number.
	Mobile wire.Mobile
	// Long and Short are its capital letters and digits, without leading zeros. They differ
	// only for a mobile number of the bank's own country, whose code is in Long alone.
	Long, Short string
}

// The forms of a user name and an account that are compared with Long and Short. Each has an index.
const (
	bareUsername = `ltrim(replace(replace(replace(username, '-', ''), ' ', ''), '+', ''), '0')`
	bareAccount  = `ltrim(account, '0')`
)

const selectByNumber = `SELECT ` + customerColumns + `,
		CASE WHEN username = $1 THEN 1 WHEN account = $2 THEN 2 WHEN mobile = $3 AND password_hash <> '' THEN 3 ELSE 4 END AS fit
	FROM customers WHERE closed_at = 0 AND NOT applicant AND id IN (
		SELECT id FROM customers WHERE username = $1
		UNION ALL SELECT id FROM customers WHERE mobile = $3 AND mobile <> '' AND password_hash <> ''
		UNION ALL SELECT id FROM customers WHERE ` + bareAccount + ` IN ($4, $5)
		UNION ALL SELECT id FROM customers WHERE ` + bareUsername + ` IN (lower($4), lower($5)))
	ORDER BY fit LIMIT 2`

// CustomerWithNumber finds the customer whom a number fits best: as their user name, then their account, then the mobile
// number of one who has enrolled, and then as another spelling of a user name or account. It returns ErrNotFound if two fit equally well.
func (tx Tx) CustomerWithNumber(n SignInNumber) (Customer, error) {
	type match struct {
		customer Customer
		fit      int
	}
	scan := func(row Row) (m match, err error) {
		m.customer, err = scanCustomer(withColumns{row, []any{&m.fit}})
		return m, err
	}
	best, err := All(tx, scan, selectByNumber, n.Username, n.Account, n.Mobile, n.Long, n.Short)
	if err != nil {
		return Customer{}, err
	}
	if len(best) == 0 || len(best) > 1 && best[0].fit == best[1].fit {
		return Customer{}, ErrNotFound
	}
	return best[0].customer, nil
}

// WrongPasswordNames lists the keyed hash of the name under which each of a subject's latest wrong passwords was given.
// The subject must have a wrong try. Clearing the count does not clear the list.
func (tx Tx) WrongPasswordNames(subject Subject) (names []Subject, err error) {
	list, err := Value[string](tx.Row(`SELECT password_names FROM failures WHERE subject = $1`, subject))
	return splitWords[Subject](list), err
}

// SetWrongPasswordNames stores what WrongPasswordNames lists.
func (tx Tx) SetWrongPasswordNames(subject Subject, names []Subject) error {
	return tx.Exec(`UPDATE failures SET password_names = $2 WHERE subject = $1`, subject, joinWords(names))
}

// joinWords makes one column of values that hold no space, and splitWords reads it.
func joinWords[Word ~string](words []Word) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, " ")
}

func splitWords[Word ~string](list string) (words []Word) {
	for word := range strings.FieldsSeq(list) {
		words = append(words, Word(word))
	}
	return words
}
