package database

import (
	"time"

	"trigate/internal/wire"
)

// CaseID names a case.
type CaseID string

// CaseKind is what a case is about.
type CaseKind string

// The kinds.
const (
	CaseBlock     CaseKind = "blocked"
	CaseLock      CaseKind = "locked"
	CaseLookalike CaseKind = "lookalike"
	CaseClone     CaseKind = "cloned_passkey"
	// CaseFaceClosed is an allowance of face tries that ran out, and CaseFaceRestored one that staff restored repeatedly.
	CaseFaceClosed   CaseKind = "face_closed"
	CaseFaceRestored CaseKind = "face_tries_restored"
	// CaseKioskSlowed is about a kiosk, and has no customer.
	CaseKioskSlowed CaseKind = "kiosk_slowed"
)

// Case is something for an analyst to look at. The dashboard calls it an alert. It is new until it has Staff, and open
// until it has a Mark.
type Case struct {
	ID       CaseID
	Customer wire.CustomerID
	Kind     CaseKind
	// Assessment is the first assessment behind a block.
	Assessment wire.AssessmentID
	Reason     string
	// At is the latest of Times occurrences.
	First, At time.Time
	Times     int
	Handling

	// These are set only on reading. Name is the kiosk's if there is no customer.
	Username, Name string
	// Kiosk is set if there is no customer, and IsClosed if the customer has been closed.
	Kiosk    KioskID
	IsClosed bool
}

const selectCases = `SELECT id, customer, kind, assessment, reason, first_at, at, times, mark, staff, note, handled_at,
	COALESCE((SELECT username FROM customers c WHERE c.id = customer), ''),
	COALESCE((SELECT name FROM customers c WHERE c.id = customer), (SELECT name FROM kiosks k WHERE k.id = about), ''),
	CASE customer WHEN '' THEN about ELSE '' END, COALESCE((SELECT closed_at <> 0 FROM customers c WHERE c.id = customer), FALSE) FROM incidents `

func scanCase(row Row) (i Case, err error) {
	err = row.Scan(&i.ID, &i.Customer, &i.Kind, &i.Assessment, &i.Reason, instant{&i.First}, instant{&i.At}, &i.Times,
		&i.Mark, &i.Staff, &i.Note, instant{&i.Handled}, &i.Username, &i.Name, &i.Kiosk, &i.IsClosed)
	return i, err
}

// OpenCase stores a case. If an open one has the same customer, kind and about, it counts a repeat of that instead.
func (tx Tx) OpenCase(i Case, about string) error {
	return tx.Exec(`INSERT INTO incidents (id, customer, kind, about, assessment, reason, first_at, at) VALUES ($1, $2, $3, $4, $5, $6, $7, $7)
		ON CONFLICT (customer, kind, about) WHERE mark = '' DO UPDATE SET at = $7, times = incidents.times + 1`,
		NewID[CaseID](), i.Customer, i.Kind, about, i.Assessment, i.Reason, i.At.UnixMilli())
}

// Case reads one case.
func (tx Tx) Case(id CaseID) (Case, error) {
	return scanCase(tx.Row(selectCases+`WHERE id = $1`, id))
}

// HandleCase stores who has a case in hand, or how they closed it.
func (tx Tx) HandleCase(id CaseID, h Handling) error {
	return tx.Exec(`UPDATE incidents SET mark = $2, staff = $3, note = $4, handled_at = $5 WHERE id = $1`, id, h.Mark, h.Staff, h.Note, h.Handled.UnixMilli())
}

// CaseFilter chooses the cases that have one mark. The zero filter chooses all that are open.
type CaseFilter struct {
	Period
	Mark Mark
	Kind CaseKind
}

// Cases returns a page of cases, latest first, and the cursor of the next page, which is zero after the last.
func (tx Tx) Cases(f CaseFilter, after Cursor, count int) (page []Case, next Cursor, err error) {
	ending, args := conditions{}.and(`mark = ?`, f.Mark).andIf(f.Kind != "", `kind = ?`, f.Kind).within(f.Period, after).after(after).newestFirst(count)
	if page, err = All(tx, scanCase, selectCases+ending, args...); len(page) > count {
		page, next = page[:count], Cursor{page[count-1].At, string(page[count-1].ID)}
	}
	return page, next, err
}

// CountOpenCases counts the open cases, up to most.
func (tx Tx) CountOpenCases(most int) (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM (SELECT 1 FROM incidents WHERE mark = '' LIMIT $1) few`, most))
}
