package ledger

import (
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// Statement lists an account's latest entries, newest first. A credit names its payer, and a debit its payee.
func Statement(tx database.Tx, account wire.AccountNumber, count int) ([]wire.StatementLine, error) {
	// Entries of one millisecond go by the payer's own count of payments, with a reversal after its payment.
	return database.All(tx, scanLine, `SELECT e.posting, e.amount, e.posted_at, COALESCE(CASE WHEN payer.account = e.account THEN p.name ELSE payer.name END, ''),
		COALESCE(t.remark, '')
		FROM ledger_entries e
		LEFT JOIN transfers t ON t.id = replace(e.posting, '`+reversalPrefix+`', '')
		LEFT JOIN payees p ON p.id = t.payee
		LEFT JOIN customers payer ON payer.id = t.customer
		WHERE e.account = $1 ORDER BY e.posted_at DESC, COALESCE(t.serial, 0) DESC, length(e.posting) DESC LIMIT $2`, account, count)
}

func scanLine(row database.Row) (line wire.StatementLine, err error) {
	var posting string
	var posted int64
	if err := row.Scan(&posting, &line.Amount, &posted, &line.Text, &line.Remark); err != nil {
		return line, err
	}
	line.At = time.UnixMilli(posted)
	switch {
	case strings.HasPrefix(posting, openingPrefix):
		line.Kind = wire.EntryOpening
	case strings.HasPrefix(posting, reversalPrefix):
		line.Kind, line.Reference = wire.EntryReversal, strings.TrimPrefix(posting, reversalPrefix)
	default:
		line.Kind, line.Reference = wire.EntryTransfer, posting
	}
	return line, nil
}
