package database

import "trigate/internal/money"

// Sum is a number of transfers, and their amounts added up.
type Sum struct {
	Count  int64
	Amount money.Amount
}

// MoneySums says what became of the money in a period's transfers.
type MoneySums struct {
	// Paid and Unsettled are the kiosks' payments, by their present status.
	Paid, Unsettled Sum
	// Reported is the transfers that other channels reported as passed. They do not report payments.
	Reported Sum
	// Blocked counts every attempt, at a kiosk or on another channel.
	Blocked Sum
}

// MoneySums adds up a period that has both its ends. It is not stored with the tallies, because a status or an outcome can change later.
func (tx Tx) MoneySums(p Period) (s MoneySums, err error) {
	// Each search is worded to suit one index. The expressions keep both databases from choosing another.
	for _, part := range []struct {
		sum    *Sum
		search string
	}{
		{&s.Paid, `transfers t WHERE ` + isPayment + ` AND t.paid_at >= $1 AND t.paid_at < $2 AND t.status = 'paid'`},
		{&s.Unsettled, `transfers WHERE id IN (SELECT t.id FROM transfers t WHERE ` + isUnsettled + `) AND paid_at + 0 >= $1 AND paid_at + 0 < $2`},
		{&s.Reported, `assessments WHERE at >= $1 AND at < $2 AND amount > 0 AND device <> '' AND outcome IN ('verified', 'passed')`},
		{&s.Blocked, `assessments WHERE at >= $1 AND at < $2 AND amount > 0 AND action || '' = 'block'`},
	} {
		row := tx.Row(`SELECT COUNT(*), CAST(COALESCE(SUM(amount), 0) AS BIGINT) FROM `+part.search, p.From.UnixMilli(), p.To.UnixMilli())
		if err := row.Scan(&part.sum.Count, &part.sum.Amount); err != nil {
			return s, err
		}
	}
	return s, nil
}
