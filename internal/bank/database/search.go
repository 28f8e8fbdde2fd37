package database

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"trigate/internal/wire"
	"trigate/models/risk"
)

// SignalBits is the order of the bits in assessments.raised, so it can only grow.
var SignalBits = []risk.Signal{risk.SIMSwap, risk.Device, risk.Place, risk.Behaviour, risk.Threat, risk.Habit, risk.Cooling}

func bitOf(signal risk.Signal) int { return 1 << (slices.Index(SignalBits, signal) + 1) >> 1 }

func raisedBits(findings []risk.Finding) (bits int) {
	for _, f := range findings {
		if f.Status == risk.Raised {
			bits |= bitOf(f.Signal)
		}
	}
	return bits
}

// DecisionFilter chooses assessments. A field that is zero matches all.
type DecisionFilter struct {
	Period
	Customer wire.CustomerID
	Source   Source
	Action   risk.Action
	Occasion wire.Occasion
	Signal   risk.Signal
	Mark     Mark
	// HideQuiet leaves out the sign-ins that were allowed, raised no signal and have no mark.
	HideQuiet bool
	// Reach is how many assessments one page looks through, so that a filter which few meet takes no longer than any other.
	Reach int
}

// split returns the condition that an index can seek by, and then the rest. Those are
// written as expressions, which keeps both databases to that one index.
func (f DecisionFilter) split() (seek conditions, rest func(conditions) conditions) {
	switch {
	case f.Mark != "":
		seek, f.Mark = seek.and(`mark <> '' AND mark = ?`, f.Mark), ""
	case f.Customer != "":
		seek, f.Customer = seek.and(`customer = ?`, f.Customer), ""
	case f.Source != "":
		seek, f.Source = seek.and(`source = ?`, f.Source), ""
	case f.Action != "":
		seek, f.Action = seek.and(`action = ?`, f.Action), ""
	}
	return seek, func(c conditions) conditions {
		return c.andIf(f.Customer != "", `customer || '' = ?`, f.Customer).andIf(f.Source != "", `source || '' = ?`, f.Source).
			andIf(f.Action != "", `action || '' = ?`, f.Action).andIf(f.Occasion != "", `occasion = ?`, f.Occasion).
			andIf(f.Signal != "", `raised & ? <> 0`, bitOf(f.Signal)).
			andIf(f.HideQuiet, `(occasion <> 'sign_in' OR action <> 'allow' OR raised <> 0 OR mark <> '')`)
	}
}

// Decisions returns a page of assessments, newest first, and the cursor of the next page, which is zero after the last.
// A page is short although another follows if the search stopped at its Reach.
func (tx Tx) Decisions(f DecisionFilter, after Cursor, count int) (page []Assessment, next Cursor, err error) {
	seek, rest := f.split()
	chosen := seek.within(f.Period, after)
	if rest(conditions{}).where != "" {
		if next.At, err = tx.reachOf(chosen, f.Reach); err != nil {
			return nil, next, err
		}
		if !next.At.IsZero() {
			f.From = next.At
		}
		// The cursor's own time may have no assessment left, so one more is needed.
		times, err := tx.timesOf(rest(seek.within(f.Period, after)), count+2)
		if err != nil || len(times) == 0 {
			return nil, next, err
		}
		chosen = rest(seek).and(fmt.Sprintf(`at IN (%s) AND at BETWEEN %s AND %s`, strings.Join(times, ", "), times[len(times)-1], times[0]))
	}
	ending, args := chosen.after(after).newestFirst(count)
	if page, err = All(tx, scanAssessment, selectAssessments+ending, args...); len(page) > count {
		page, next = page[:count], page[count-1].Cursor()
	}
	return page, next, err
}

// reachOf returns the time of the assessment that is reach places back. It is zero if there are fewer, or if reach is zero.
func (tx Tx) reachOf(c conditions, reach int) (at time.Time, err error) {
	if reach == 0 {
		return at, nil
	}
	err = tx.Row(fmt.Sprintf(`SELECT at FROM assessments %s ORDER BY at DESC LIMIT 1 OFFSET %d`, c.clause(), reach), c.args...).Scan(instant{&at})
	if errors.Is(err, ErrNotFound) {
		err = nil
	}
	return at, err
}

// timesOf lists the latest times of matching assessments. It selects only indexed columns, or PostgreSQL would read each
// row that it rejects.
func (tx Tx) timesOf(c conditions, count int) ([]string, error) {
	return All(tx, func(row Row) (string, error) {
		millis, err := Value[int64](row)
		return strconv.FormatInt(millis, 10), err
	}, fmt.Sprintf(`SELECT DISTINCT at FROM assessments %s ORDER BY at DESC LIMIT %d`, c.clause(), count), c.args...)
}

// Cursor returns the place just after the assessment.
func (a Assessment) Cursor() Cursor { return Cursor{a.At, string(a.ID)} }

// Mismatches lists the latest assessments that were made far from where the customer was expected.
func (tx Tx) Mismatches(since time.Time, count int) ([]Assessment, error) {
	return All(tx, scanAssessment, selectAssessments+`WHERE expected_latitude IS NOT NULL AND at >= $1 ORDER BY at DESC LIMIT $2`, since.UnixMilli(), count)
}

// NamedSource is a kiosk or a channel.
type NamedSource struct {
	ID      Source
	Name    string
	IsKiosk bool
}

// Sources lists the channels, then the kiosks.
func (tx Tx) Sources() ([]NamedSource, error) {
	return All(tx, func(row Row) (s NamedSource, err error) {
		err = row.Scan(&s.ID, &s.Name, &s.IsKiosk)
		return s, err
	}, `SELECT id, name, FALSE FROM channels UNION ALL SELECT id, name, TRUE FROM kiosks ORDER BY 3, 2`)
}

// AuditEntriesBefore lists a subject's audit entries below a number, newest first. It leaves out blocks and opened
// transfers, which only repeat an assessment. hideSignIns leaves out those too.
func (tx Tx) AuditEntriesBefore(subject Subject, number int64, hideSignIns bool, count int) ([]AuditEntry, error) {
	c := conditions{}.and(`subject = ? AND number < ? AND event NOT IN (?, ?)`, subject, number, Blocked, Opened).andIf(hideSignIns, `event <> ?`, SignedIn)
	return All(tx, scanEntry, `SELECT `+entryColumns+` FROM audit `+c.clause()+`ORDER BY number DESC LIMIT `+placeholders(len(c.args)+1, 1), append(c.args, count)...)
}
