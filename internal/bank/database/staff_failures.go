package database

import (
	"errors"
	"time"
)

// StaffFailures is the wrong sign-ins in a row under one staff user name, at all places together.
type StaffFailures struct {
	Wrong int
	// WrongTOTPs counts those of them that had the right password.
	WrongTOTPs int
}

// StaffFailures reads the counts under a staff user name. Lock the subject first.
func (tx Tx) StaffFailures(subject Subject) (f StaffFailures, err error) {
	err = tx.Row(`SELECT wrong, wrong_totps FROM staff_failures WHERE subject = $1`, subject).Scan(&f.Wrong, &f.WrongTOTPs)
	if errors.Is(err, ErrNotFound) {
		return StaffFailures{}, nil
	}
	return f, err
}

// SetStaffFailures stores the counts under a staff user name. A member's are never pruned.
func (tx Tx) SetStaffFailures(subject Subject, isMember bool, f StaffFailures, now time.Time) error {
	return tx.Exec(`INSERT INTO staff_failures (subject, is_member, wrong, wrong_totps, changed_at) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (subject) DO UPDATE SET is_member = $2, wrong = $3, wrong_totps = $4, changed_at = $5`,
		subject, isMember, f.Wrong, f.WrongTOTPs, now.UnixMilli())
}

// PlaceID is where staff sign in: a kiosk's id, or the IP address of a browser.
type PlaceID string

// StaffPlace is the record of one staff user name at one place.
type StaffPlace struct {
	ID PlaceID
	// Wrong counts the wrong sign-ins in a row there.
	Wrong int
	// SignedIn is the latest right sign-in, and Changed the latest of either kind. Each is zero for never.
	SignedIn, Changed time.Time
}

const selectStaffPlaces = `SELECT place, wrong, signed_in_at, changed_at FROM staff_places WHERE subject = $1 `

func scanStaffPlace(row Row) (p StaffPlace, err error) {
	err = row.Scan(&p.ID, &p.Wrong, instant{&p.SignedIn}, instant{&p.Changed})
	return p, err
}

// StaffPlace reads the record of a place. It is blank if there is none.
func (tx Tx) StaffPlace(subject Subject, id PlaceID) (StaffPlace, error) {
	place, err := scanStaffPlace(tx.Row(selectStaffPlaces+`AND place = $2`, subject, id))
	if errors.Is(err, ErrNotFound) {
		return StaffPlace{ID: id}, nil
	}
	return place, err
}

// StaffPlaces lists the records of a staff user name at every place.
func (tx Tx) StaffPlaces(subject Subject) ([]StaffPlace, error) {
	return All(tx, scanStaffPlace, selectStaffPlaces, subject)
}

// SaveStaffPlace stores the record of a place.
func (tx Tx) SaveStaffPlace(subject Subject, p StaffPlace) error {
	return tx.Exec(`INSERT INTO staff_places (subject, place, wrong, signed_in_at, changed_at) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (subject, place) DO UPDATE SET wrong = $3, signed_in_at = $4, changed_at = $5`,
		subject, p.ID, p.Wrong, millis(p.SignedIn), millis(p.Changed))
}

// ClearStaffPlaces clears the wrong sign-ins at every place, and keeps the record of the right ones.
func (tx Tx) ClearStaffPlaces(subject Subject) error {
	return tx.Exec(`UPDATE staff_places SET wrong = 0 WHERE subject = $1`, subject)
}

// ForgetStaffPlaces deletes the records of a staff user name at every place.
func (tx Tx) ForgetStaffPlaces(subject Subject) error {
	return tx.Exec(`DELETE FROM staff_places WHERE subject = $1`, subject)
}

// PruneStaffFailures deletes the counts of unknown names and the records of places that have not changed since a time.
// Of those that a stranger can create, it also keeps only the latest most of each kind.
func (tx Tx) PruneStaffFailures(since time.Time, most int) error {
	// These rows are what LockSubject leaves for each name that is tried. They hold no count.
	err := tx.Exec(`DELETE FROM failures WHERE password + first_code + second_code + face + answer = 0
		AND NOT EXISTS (SELECT 1 FROM customers WHERE customers.id = failures.subject)`)
	if err != nil {
		return err
	}
	err = tx.Exec(`DELETE FROM staff_failures WHERE NOT is_member AND (changed_at < $1
		OR changed_at <= (SELECT changed_at FROM staff_failures WHERE NOT is_member ORDER BY changed_at DESC LIMIT 1 OFFSET $2))`, since.UnixMilli(), most)
	if err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM staff_places WHERE changed_at < $1 OR signed_in_at = 0
		AND changed_at <= (SELECT changed_at FROM staff_places WHERE signed_in_at = 0 ORDER BY changed_at DESC LIMIT 1 OFFSET $2)`, since.UnixMilli(), most)
}
