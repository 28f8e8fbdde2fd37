package database

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/wire"
)

// Enrolment is one enrolment's record. It is kept when the enrolment is over, as the record of consent.
type Enrolment struct {
	enrolstate.State
	Customer wire.CustomerID
	// Kiosk is where it began.
	Kiosk KioskID
}

const progressVersion = 1

type storedProgress struct {
	Version int `json:"version"`
	enrolstate.Progress
}

const selectEnrolments = `SELECT e.id, e.customer, e.kiosk, e.staff, e.stage, e.started_at, e.progress FROM enrolments e `

func scanEnrolment(row Row) (e Enrolment, err error) {
	var text []byte
	if err := row.Scan(&e.ID, &e.Customer, &e.Kiosk, &e.Staff, &e.Stage, instant{&e.Started}, &text); err != nil {
		return e, err
	}
	var stored storedProgress
	err = json.Unmarshal(text, &stored)
	if stored.Version > progressVersion {
		err = fmt.Errorf("enrolment %s is in format %d, but this program reads up to %d; upgrade Trigate", e.ID, stored.Version, progressVersion)
	}
	e.Progress = stored.Progress
	return e, err
}

// AddEnrolment stores an enrolment, and reports false if the id is taken.
func (tx Tx) AddEnrolment(e Enrolment) (bool, error) {
	progress, err := json.Marshal(storedProgress{progressVersion, e.Progress})
	if err != nil {
		return false, err
	}
	return tx.Changed(`INSERT INTO enrolments (id, customer, kiosk, staff, stage, started_at, progress) VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT DO NOTHING`, e.ID, e.Customer, e.Kiosk, e.Staff, e.Stage, e.Started.UnixMilli(), string(progress))
}

// SaveEnrolment stores an enrolment's stage and progress.
func (tx Tx) SaveEnrolment(e Enrolment) error {
	progress, err := json.Marshal(storedProgress{progressVersion, e.Progress})
	if err != nil {
		return err
	}
	return tx.Exec(`UPDATE enrolments SET stage = $2, progress = $3 WHERE id = $1`, e.ID, e.Stage, string(progress))
}

// Enrolment reads one enrolment.
func (tx Tx) Enrolment(id wire.EnrolmentID) (Enrolment, error) {
	return scanEnrolment(tx.Row(selectEnrolments+`WHERE id = $1`, id))
}

// Enrolments lists a customer's enrolments, oldest first.
func (tx Tx) Enrolments(customer wire.CustomerID) ([]Enrolment, error) {
	return All(tx, scanEnrolment, selectEnrolments+`WHERE customer = $1 ORDER BY started_at`, customer)
}

// AppliedAtConsole reports whether an operator ever began to enrol the customer as a new one, and so typed their
// account's number. The bank's own commands and imports do not count.
func (tx Tx) AppliedAtConsole(customer wire.CustomerID) (bool, error) {
	enrolments, err := tx.Enrolments(customer)
	return slices.ContainsFunc(enrolments, func(e Enrolment) bool { return e.Purpose == wire.ForNew }), err
}

// EnrolmentsAt lists the enrolments at a stage that began before a time.
func (tx Tx) EnrolmentsAt(stage wire.Stage, before time.Time) ([]Enrolment, error) {
	return All(tx, scanEnrolment, selectEnrolments+`WHERE stage = $1 AND started_at < $2`, stage, before.UnixMilli())
}

// UnfinishedEnrolments lists a kiosk's enrolments that are not over.
func (tx Tx) UnfinishedEnrolments(kiosk KioskID) ([]Enrolment, error) {
	return All(tx, scanEnrolment, selectEnrolments+`WHERE kiosk = $1 AND stage NOT IN ($2, $3)`, kiosk, wire.StageDone, wire.StageStopped)
}

// UnfinishedEnrolmentsBy lists the enrolments that a member of staff began, and that are not over.
func (tx Tx) UnfinishedEnrolmentsBy(staff string) ([]Enrolment, error) {
	return All(tx, scanEnrolment, selectEnrolments+`WHERE staff = $1 AND stage NOT IN ($2, $3)`, staff, wire.StageDone, wire.StageStopped)
}

// AwaitingChecker lists a branch's enrolments that need a checker, oldest first.
func (tx Tx) AwaitingChecker(branch string, count int) ([]Enrolment, error) {
	return All(tx, scanEnrolment, selectEnrolments+`JOIN kiosks k ON k.id = e.kiosk WHERE e.stage = $1 AND k.branch = $2
		ORDER BY e.started_at LIMIT $3`, wire.StageChecker, branch, count)
}

// CountEnrolmentsBy counts the enrolments that a member of staff has begun since a time. The count holds until the transaction ends.
func (tx Tx) CountEnrolmentsBy(staff string, since time.Time) (int, error) {
	if err := tx.Lock("enrolments by " + staff); err != nil {
		return 0, err
	}
	return Value[int](tx.Row(`SELECT COUNT(*) FROM enrolments WHERE staff = $1 AND started_at > $2`, staff, since.UnixMilli()))
}
