package database

import (
	"encoding/json"
	"errors"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// Assessment is one stored decision of the risk engine.
type Assessment struct {
	ID       wire.AssessmentID
	At       time.Time
	Customer wire.CustomerID
	Occasion wire.Occasion
	Device   DeviceKey
	Address  string
	Position *risk.Position
	Payee    wire.AccountNumber
	Amount   money.Amount
	// Transfer is set for a transfer at a kiosk.
	Transfer wire.TransferID
	Score    int
	Action   risk.Action
	Findings []risk.Finding
	Reason   string
	// Outcome is empty until it is known.
	Outcome wire.Outcome
	// Pending is another channel's encrypted evidence, which is learned from if its outcome is good.
	Pending secrets.Ciphertext
	// Expected is where the customer was last known to be, for a location mismatch only.
	Expected *risk.Position

	// These are set only on reading.
	Username, SourceName string
	Handling
}

const (
	assessmentColumns = `id, at, customer, occasion, source, device, address, latitude, longitude, payee, amount, score, action, findings, reason, outcome, pending,
		expected_latitude, expected_longitude, transfer`
	shownAssessmentColumns = assessmentColumns + `, mark, marked_by, mark_reason, marked_at,
		(SELECT username FROM customers WHERE customers.id = customer), ` + sourceName
	selectAssessments = `SELECT ` + shownAssessmentColumns + ` FROM assessments `
)

func scanAssessment(row Row) (a Assessment, err error) {
	var at int64
	var place, expected coordinates
	var findings []byte
	if err := row.Scan(&a.ID, &at, &a.Customer, &a.Occasion, &a.Device.Source, &a.Device.Name, &a.Address, &place.latitude, &place.longitude,
		&a.Payee, &a.Amount, &a.Score, &a.Action, &findings, &a.Reason, &a.Outcome, &a.Pending, &expected.latitude, &expected.longitude,
		&a.Transfer, &a.Mark, &a.Staff, &a.Note, instant{&a.Handled}, &a.Username, &a.SourceName); err != nil {
		return a, err
	}
	a.At, a.Position, a.Expected = time.UnixMilli(at), place.position(), expected.position()
	return a, json.Unmarshal(findings, &a.Findings)
}

// AddAssessment stores an assessment.
func (tx Tx) AddAssessment(a Assessment) error {
	findings, err := json.Marshal(a.Findings)
	if err != nil {
		return err
	}
	place, expected := coordinatesOf(a.Position), coordinatesOf(a.Expected)
	return tx.Exec(`INSERT INTO assessments (`+assessmentColumns+`, raised) VALUES (`+placeholders(1, 21)+`)`,
		a.ID, a.At.UnixMilli(), a.Customer, a.Occasion, a.Device.Source, a.Device.Name, a.Address, place.latitude, place.longitude,
		a.Payee, a.Amount, a.Score, a.Action, string(findings), a.Reason, a.Outcome, a.Pending, expected.latitude, expected.longitude, a.Transfer, raisedBits(a.Findings))
}

// Assessment reads one assessment.
func (tx Tx) Assessment(id wire.AssessmentID) (Assessment, error) {
	return scanAssessment(tx.Row(selectAssessments+`WHERE id = $1`, id))
}

// CloseAssessment stores an outcome, unless there is one already, and deletes the evidence.
// It returns the analyst's mark, if the assessment has one.
func (tx Tx) CloseAssessment(id wire.AssessmentID, outcome wire.Outcome) (Mark, error) {
	mark, err := Value[Mark](tx.Row(`UPDATE assessments SET outcome = CASE outcome WHEN '' THEN $2 ELSE outcome END, pending = ''
		WHERE id = $1 RETURNING mark`, id, outcome))
	if errors.Is(err, ErrNotFound) {
		return "", nil
	}
	return mark, err
}

// LastAssessments lists assessments, newest first. An empty customer means everyone.
func (tx Tx) LastAssessments(customer wire.CustomerID, blockedOnly bool, count int) ([]Assessment, error) {
	where, args := `WHERE TRUE`, []any{count}
	if customer != "" {
		where, args = where+` AND customer = $2`, append(args, customer)
	}
	if blockedOnly {
		where += ` AND action = 'block'`
	}
	return All(tx, scanAssessment, selectAssessments+where+` ORDER BY id DESC LIMIT $1`, args...)
}
