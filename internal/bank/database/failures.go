package database

import (
	"errors"
	"time"

	"trigate/internal/bank/auth"
)

// Subject is whose tries are counted: a customer's id, or the keyed hash of any other user name.
type Subject string

// LockSubject is LockCustomer for a subject that has no customer's row.
func (tx Tx) LockSubject(subject Subject, now time.Time) error {
	return tx.Exec(`INSERT INTO failures (subject, changed_at) VALUES ($1, $2)
		ON CONFLICT (subject) DO UPDATE SET changed_at = failures.changed_at`, subject, now.UnixMilli())
}

// Failures reads a subject's counts.
func (tx Tx) Failures(subject Subject) (f auth.Failures, err error) {
	err = tx.Row(`SELECT password, first_code, second_code, face, answer FROM failures WHERE subject = $1`, subject).
		Scan(&f.Password, &f.FirstOTP, &f.SecondOTP, &f.Face, &f.Answer)
	if errors.Is(err, ErrNotFound) {
		return auth.Failures{}, nil
	}
	return f, err
}

// SetFailures stores a subject's counts.
func (tx Tx) SetFailures(subject Subject, f auth.Failures, now time.Time) error {
	return tx.Exec(`INSERT INTO failures (subject, password, first_code, second_code, face, answer, changed_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (subject) DO UPDATE
		SET password = $2, first_code = $3, second_code = $4, face = $5, answer = $6, changed_at = $7`,
		subject, f.Password, f.FirstOTP, f.SecondOTP, f.Face, f.Answer, now.UnixMilli())
}

// ReservationID names one try that is being hashed.
type ReservationID string

// ReserveTry takes a try, unless limit tries at that factor are taken already.
func (tx Tx) ReserveTry(id ReservationID, subject Subject, factor auth.Factor, limit int, now, expires time.Time) (bool, error) {
	// An expired reservation is deleted, not just ignored, so that ReleaseTry fails for it.
	if err := tx.Exec(`DELETE FROM reservations WHERE subject = $1 AND expires_at <= $2`, subject, now.UnixMilli()); err != nil {
		return false, err
	}
	taken, err := Value[int](tx.Row(`SELECT COUNT(*) FROM reservations WHERE subject = $1 AND factor = $2`, subject, factor))
	if err != nil || taken >= limit {
		return false, err
	}
	return tx.Changed(`INSERT INTO reservations (id, subject, factor, expires_at) VALUES ($1, $2, $3, $4)`,
		id, subject, factor, expires.UnixMilli())
}

// ReleaseTry ends a reservation, and reports whether it was still held.
func (tx Tx) ReleaseTry(id ReservationID) (bool, error) {
	return tx.Changed(`DELETE FROM reservations WHERE id = $1`, id)
}
