package database

import (
	"strings"
	"time"
)

// applicantMark, followed by the id and a bracket, is part of an applicant's stored user name and account.
const applicantMark = "(APPLICANT "

// CutApplicantMark returns a stored user name as it was typed, and reports whether it is an applicant's.
func CutApplicantMark(stored string) (username string, isApplicant bool) {
	username, _, isApplicant = strings.Cut(stored, " "+applicantMark)
	return username, isApplicant
}

// AddApplicant stores someone who is not a customer yet. Their user name and account stay free for others,
// since the row holds them in a form that nobody can type.
func (tx Tx) AddApplicant(c Customer, now time.Time) error {
	mark := applicantMark + string(c.ID) + ")"
	return tx.Exec(`INSERT INTO customers (`+newCustomerColumns+`, added_at, applicant) VALUES ($1, $2, $3, $4, $5, FALSE, $6, '', '', '', $7, TRUE)`,
		c.ID, c.Username+" "+mark, c.Name, c.Mobile, c.Email, mark+" "+string(c.Account), now.UnixMilli())
}

// AdmitApplicant makes an applicant a customer, with their real user name and account. It reports false if either is taken.
func (tx Tx) AdmitApplicant(c Customer, now time.Time) (bool, error) {
	if err := tx.Lock("admitting an applicant"); err != nil {
		return false, err
	}
	return tx.Changed(`UPDATE customers SET username = $2, account = $3, added_at = $4, applicant = FALSE WHERE id = $1 AND applicant
		AND NOT EXISTS (SELECT 1 FROM customers other WHERE other.username = $2 OR other.account = $3)`, c.ID, c.Username, c.Account, now.UnixMilli())
}
