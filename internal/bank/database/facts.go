package database

import (
	"fmt"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/threats"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Facts is everything that a request in a customer session needs to know of the customer.
// One query reads it all.
type Facts struct {
	Failures auth.Failures
	// Face is the version in force, or zero if the customer has no face.
	Face wire.FaceVersion
	// Balance is that in the embedded ledger. It is zero if the account is at a core.
	Balance money.Amount
	OTPs    int
	// Debits is the payments since FactsQuery.DebitsSince that may have left the account, oldest first.
	Debits   []auth.Debit
	Payees   []Payee
	Passkeys []Passkey
	// PasskeysReviewed is false from the start of a cooling period until the customer has reviewed them.
	PasskeysReviewed bool
	// Recent is the latest posted payments, and Unsettled all that are. Both are newest first.
	Recent, Unsettled []Payment
	// Session is nil if none was asked for, or the customer has no such session.
	Session *Session
}

// FactsQuery says which session to read with the facts, and how far back each count goes.
type FactsQuery struct {
	Session                auth.SessionID
	OTPsSince, DebitsSince time.Time
	RecentCount            int
}

// factsQuery is the query of Tx.Facts. SQLite takes longer to compile it than to run it, so Open prepares it.
func (db *DB) factsQuery() string {
	const debitColumns = `t.paid_at, t.amount, t.proof = $5, t.paid_at < (SELECT first_day_until FROM payees WHERE id = t.payee), t.cooling`
	return `SELECT
		COALESCE(f.password, 0), COALESCE(f.first_code, 0), COALESCE(f.second_code, 0), COALESCE(f.face, 0), COALESCE(f.answer, 0),
		COALESCE((SELECT version FROM faces WHERE customer = $1 AND data <> ''), 0),
		COALESCE((SELECT balance FROM ledger_accounts WHERE number = owner.account), 0),
		(SELECT COUNT(*) FROM codes_sent WHERE customer = $1 AND sent_at > $3),
		owner.passkeys_reviewed_for = owner.cooling_since,
		` + db.nested(debitColumns, ` FROM transfers t WHERE t.customer = $1 AND t.paid_at > $4 AND `+mayBeDebited, `t.paid_at`) + `,
		` + db.nested(payeeColumns, fromPayees+`WHERE p.customer = $1 AND p.removed_at = 0`, `p.id`) + `,
		` + db.nested(passkeyColumns, ` FROM passkeys WHERE customer = $1`, `id`) + `,
		` + db.nested(paymentColumns, fromPayments+`WHERE t.customer = $1 AND t.status = 'paid'
			AND t.serial > (SELECT MAX(serial) FROM transfers WHERE customer = $1) - $6`, `t.serial DESC`) + `,
		` + db.nested(paymentColumns, fromPayments+`WHERE t.customer = $1 AND `+isUnsettled, `t.paid_at DESC`) + `,
		` + db.nested(sessionColumns, ` FROM visits WHERE id = $2 AND customer = $1`, `id`) + `
		FROM customers owner LEFT JOIN failures f ON f.subject = owner.id WHERE owner.id = $1`
}

// Facts reads a customer's facts. Lock the customer first, so that they hold until the commit.
func (tx Tx) Facts(customer wire.CustomerID, q FactsQuery) (f Facts, err error) {
	var sessions []Session
	row := tx.preparedRow(tx.db.facts, tx.db.factsQuery(), customer, q.Session, q.OTPsSince.UnixMilli(), q.DebitsSince.UnixMilli(), wire.ProofQuestion, q.RecentCount)
	err = row.Scan(&f.Failures.Password, &f.Failures.FirstOTP, &f.Failures.SecondOTP, &f.Failures.Face, &f.Failures.Answer,
		&f.Face, &f.Balance, &f.OTPs, &f.PasskeysReviewed, scanNested(&f.Debits, scanDebit),
		scanNested(&f.Payees, scanPayee), scanNested(&f.Passkeys, scanPasskey), scanNested(&f.Recent, scanPayment), scanNested(&f.Unsettled, scanPayment),
		scanNested(&sessions, scanSession))
	if len(sessions) > 0 {
		f.Session = &sessions[0]
	}
	return f, err
}

func scanDebit(row Row) (d auth.Debit, err error) {
	err = row.Scan(instant{&d.At}, &d.Amount, &d.ByQuestion, &d.FirstDay, &d.Cooling)
	return d, err
}

// Payee finds one of the customer's payees.
func (f Facts) Payee(id wire.PayeeID) (Payee, error) {
	for _, payee := range f.Payees {
		if payee.ID == id {
			return payee, nil
		}
	}
	return Payee{}, fmt.Errorf("payee %s: %w", id, ErrNotFound)
}

// RiskFacts is everything stored that bears on one risk assessment. One query reads it all.
type RiskFacts struct {
	// Profile holds the parts that were asked for, where they exist.
	Profile map[ProfilePart]secrets.Ciphertext
	// Device is a blank record if the customer has not used that device.
	Device Device
	// HasHadKiosk is set if any kiosk was ever on record for the customer.
	HasHadKiosk bool
	// SourceName is the name of the device's kiosk or channel.
	SourceName string
	// Swapped is the number's latest SIM swap in the feed, and FeedImported the feed's latest import. Each is zero if there is none.
	Swapped, FeedImported time.Time
	// ThreatKinds has the kind of each threat list.
	ThreatKinds []threats.Kind
}

// RiskFacts reads what is known of a customer, a device and a mobile number. It needs at least one part.
func (tx Tx) RiskFacts(customer wire.CustomerID, device DeviceKey, mobile wire.Mobile, parts ...ProfilePart) (RiskFacts, error) {
	args := []any{customer, device.Source, device.Name, mobile}
	wanted := placeholders(len(args)+1, len(parts))
	for _, part := range parts {
		args = append(args, part)
	}
	query := `SELECT
		` + tx.db.nested(`part, sealed`, ` FROM profiles WHERE customer = $1 AND part IN (`+wanted+`)`, `part`) + `,
		` + tx.db.nested(deviceColumns+`, ''`, ` FROM devices WHERE customer = $1 AND source = $2 AND name = $3`, `name`) + `,
		EXISTS (SELECT 1 FROM devices WHERE customer = $1 AND name = ''),
		COALESCE((SELECT name FROM kiosks WHERE id = $2), (SELECT name FROM channels WHERE id = $2), ''),
		COALESCE((SELECT swapped_at FROM sim_swaps WHERE mobile = $4), 0),
		COALESCE((SELECT MAX(imported_at) FROM sim_swap_imports), 0),
		` + tx.db.nested(`kind`, ` FROM threat_lists`, `name`)
	f := RiskFacts{Profile: map[ProfilePart]secrets.Ciphertext{}, Device: BlankDevice(device)}
	var records []ProfileRecord
	var devices []Device
	err := tx.Row(query, args...).Scan(scanNested(&records, scanProfileRecord), scanNested(&devices, scanDevice), &f.HasHadKiosk, &f.SourceName,
		instant{&f.Swapped}, instant{&f.FeedImported}, scanNested(&f.ThreatKinds, Value[threats.Kind]))
	for _, record := range records {
		f.Profile[record.Part] = record.Encrypted
	}
	if len(devices) > 0 {
		f.Device = devices[0]
	}
	return f, err
}
