package dashboard

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/parse/plain"
)

const (
	// MaxExportRows is the most rows in one file.
	MaxExportRows = 100_000
	exportBatch   = 1000
)

// export streams a list a batch at a time, and so holds no connection while the browser reads.
func export[Record any](r *request, what string, f *filter, header []string, row func(Record) []string,
	page func(after database.Cursor) ([]Record, database.Cursor, error)) error {
	records, next, err := page(database.Cursor{})
	if err != nil {
		return err
	}
	by, err := r.actorWithReason()
	if err != nil {
		return err
	}
	if err := r.bank.Office.AuditExport(r.Context(), by, fmt.Sprintf("%s, filtered by %q", what, f.Chosen())); err != nil {
		return err
	}
	r.w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	r.w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="%s-%s.csv"`, what, r.Now().In(r.Zone).Format(time.DateOnly)))
	// The byte order mark is for spreadsheets. A fault in writing shows later, in file.Error.
	_, _ = r.w.Write([]byte("\uFEFF"))
	file := csv.NewWriter(r.w)
	_ = file.Write(header)
	for left := MaxExportRows; err == nil; records, next, err = page(next) {
		for _, record := range records[:min(len(records), left)] {
			cells := row(record)
			for i := range cells {
				cells[i] = plain.Cell(cells[i])
			}
			_ = file.Write(cells)
		}
		left -= len(records)
		cut := left < 0 || left == 0 && !next.At.IsZero()
		if cut {
			_ = file.Write(append([]string{fmt.Sprintf("Cut short at %d rows. Export the rest with an earlier last day.", MaxExportRows)}, make([]string, len(header)-1)...))
		}
		if file.Flush(); cut || next.At.IsZero() || file.Error() != nil {
			return nil //nolint:nilerr // after a fault in writing there is no browser to tell
		}
	}
	// Breaking the connection keeps part of a file from passing for the whole.
	r.Log.Error("an export failed", "error", err)
	panic(http.ErrAbortHandler)
}

func (r *request) stamp(at time.Time) string { return at.In(r.Zone).Format(time.RFC3339) }

func (r *request) exportDecisions() error {
	f, wanted, err := r.decisionFilter()
	if err != nil {
		return err
	}
	if _, err := r.hideQuietIfAsked(f, &wanted, showQuiet); err != nil {
		return err
	}
	header := []string{"time", "id", "user_name", "event", "source", "device", "address", "position", "payee", "amount", "score", "decision", "reason", "outcome", "mark", "marked_by", "mark_reason"}
	return export(r, "decisions", f, header, func(a database.Assessment) []string {
		place, amount := "", ""
		if a.Position != nil {
			place = position(*a.Position)
		}
		if a.Amount > 0 {
			amount = a.Amount.Decimal()
		}
		return []string{r.stamp(a.At), string(a.ID), a.Username, string(a.Occasion), a.SourceName, a.Device.Name, a.Address, place, string(a.Payee), amount,
			strconv.Itoa(a.Score), string(a.Action), a.Reason, string(a.Outcome), string(a.Mark), a.Staff, a.Note}
	}, func(after database.Cursor) ([]database.Assessment, database.Cursor, error) {
		return r.db.Decisions(wanted, after, exportBatch)
	})
}

func (r *request) exportCases() error {
	f, wanted := r.caseFilter()
	if f.fault != nil {
		return f.fault
	}
	header := []string{"time", "id", "user_name", "name", "kind", "reason", "times", "first_time", "decision_id", "mark", "staff", "note"}
	return export(r, "alerts", f, header, func(i database.Case) []string {
		return []string{r.stamp(i.At), string(i.ID), i.Username, i.Name, string(i.Kind), i.Reason, strconv.Itoa(i.Times), r.stamp(i.First),
			string(i.Assessment), string(i.Mark), i.Staff, i.Note}
	}, func(after database.Cursor) ([]database.Case, database.Cursor, error) {
		return r.db.Cases(wanted, after, exportBatch)
	})
}
