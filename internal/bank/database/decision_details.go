package database

import (
	"slices"
	"time"

	"trigate/internal/wire"
	"trigate/models/risk"
)

// Decision is an assessment, with what staff need beside it to see who paid whom.
type Decision struct {
	Assessment
	// Name is the customer's, and IsClosed is set if they have been closed since.
	Name     string
	IsClosed bool
	// PayeeName is what the customer calls the account. It is empty if they have never had it as a payee.
	PayeeName string
	// Payment is the present status of the transfer's payment, and is empty if there is none.
	Payment wire.PaymentStatus
	// IsOpen is set while the transfer waits for its factors. IsLost is set if a restore cancelled it, so that it may have been paid.
	IsOpen, IsLost bool
}

// DecisionsWithIDs reads up to a page of decisions. It leaves out an id that no assessment has.
func (tx Tx) DecisionsWithIDs(ids ...wire.AssessmentID) (map[wire.AssessmentID]Decision, error) {
	if len(ids) == 0 {
		return map[wire.AssessmentID]Decision{}, nil
	}
	args := make([]any, len(ids))
	for i, id := range ids {
		args[i] = id
	}
	// The payee's account is an expression, so that the search is among the customer's few payees.
	const details = `, (SELECT name FROM customers c WHERE c.id = a.customer), (SELECT closed_at <> 0 FROM customers c WHERE c.id = a.customer),
		COALESCE((SELECT name FROM payees p WHERE p.customer = a.customer AND p.account || '' = a.payee ORDER BY p.added_at DESC LIMIT 1), ''),
		COALESCE((SELECT CASE proof WHEN '` + cancelledByRestore + `' THEN proof ELSE status END FROM transfers t
			WHERE t.id = a.transfer AND t.customer = a.customer AND t.amount = a.amount AND a.action <> 'block'), '')`
	found, err := All(tx, scanDecision, `SELECT `+shownAssessmentColumns+details+` FROM assessments a WHERE id IN (`+placeholders(1, len(ids))+`)`, args...)
	byID := make(map[wire.AssessmentID]Decision, len(found))
	for _, d := range found {
		byID[d.ID] = d
	}
	return byID, err
}

func scanDecision(row Row) (d Decision, err error) {
	var status wire.PaymentStatus
	d.Assessment, err = scanAssessment(withColumns{row, []any{&d.Name, &d.IsClosed, &d.PayeeName, &status}})
	d.IsOpen, d.IsLost = status == "open", status == cancelledByRestore
	if slices.Contains(wire.PaymentStatuses(), status) {
		d.Payment = status
	}
	return d, err
}

// AddressSeenAt returns the IP address of one of a customer's last few assessments before a time that was made at
// exactly that position. It returns "" if none was.
func (tx Tx) AddressSeenAt(customer wire.CustomerID, before time.Time, p risk.Position) (string, error) {
	return Value[string](tx.Row(`SELECT COALESCE(MAX(address), '') FROM (SELECT address, latitude, longitude FROM assessments
		WHERE customer = $1 AND at <= $2 ORDER BY at DESC LIMIT 20) latest WHERE latitude = $3 AND longitude = $4`,
		customer, before.UnixMilli(), p.Latitude, p.Longitude))
}
