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
	from, to := p.From.UnixMilli(), p.To.UnixMilli()
	sumOf := func(condition string) string {
		return `COUNT(*) FILTER (WHERE ` + condition + `), CAST(COALESCE(SUM(amount) FILTER (WHERE ` + condition + `), 0) AS BIGINT)`
	}
	err = tx.Row(`SELECT `+sumOf(`t.status = 'paid'`)+`, `+sumOf(isUnsettled)+` FROM transfers t WHERE `+isPayment+` AND t.paid_at >= $1 AND t.paid_at < $2`, from, to).
		Scan(&s.Paid.Count, &s.Paid.Amount, &s.Unsettled.Count, &s.Unsettled.Amount)
	if err != nil {
		return s, err
	}
	// The condition is word for word that of the index assessments_summed.
	err = tx.Row(`SELECT `+sumOf(`action = 'block'`)+`, `+sumOf(`action <> 'block'`)+` FROM assessments WHERE at >= $1 AND at < $2
		AND amount > 0 AND (action || '' = 'block' OR device <> '' AND outcome IN ('verified', 'passed'))`, from, to).
		Scan(&s.Blocked.Count, &s.Blocked.Amount, &s.Reported.Count, &s.Reported.Amount)
	return s, err
}
