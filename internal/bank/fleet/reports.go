package fleet

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// Limits on what a kiosk can add to the audit log.
const (
	// reportsPerPeriod is far more than an honest kiosk has to say, even after days without the bank.
	reportsPerPeriod = 1000
	reportPeriod     = 24 * time.Hour
	// A report can name a customer for presenceLife after they proved to be at the kiosk, which allows for an outbox that is late.
	presenceLife    = 7 * 24 * time.Hour
	reportsPerProof = 10
)

var eventKind = regexp.MustCompile(`^[a-z_]{1,32}$`)

// recordHealth stores a kiosk's report on itself, if it sent one.
func (s *Service) recordHealth(ctx context.Context, kiosk database.KioskID, health *wire.Health) error {
	if health == nil {
		return nil
	}
	conditions := []wire.Condition{wire.Working, wire.Failing, wire.Absent, wire.Untried}
	if !slices.Contains(conditions, health.Camera) || !slices.Contains(conditions, health.Modem) || health.Outbox < 0 {
		return wire.Invalid("a condition is one of %q, and the outbox is a count", conditions)
	}
	return s.DB.Update(ctx, func(db database.Tx) error { return db.NoteHealth(kiosk, *health, s.Now()) })
}

// AuditEvents adds what only the kiosk saw to the audit log. Each event is added once, however often it is sent.
// An event that is over a limit is dropped, or loses its customer. It is never refused, since that would jam the kiosk's outbox.
func (s *Service) AuditEvents(ctx context.Context, caller api.Caller, in wire.Events) (wire.Done, error) {
	isMalformed := func(e wire.Event) bool {
		return !eventKind.MatchString(string(e.Kind)) || input.CheckID("an event's", e.ID) != nil
	}
	if len(in.Events) > wire.MaxEvents || slices.ContainsFunc(in.Events, isMalformed) {
		return wire.Done{}, wire.Invalid("send at most %d events, each with a kind of small letters and an id like a transfer's", wire.MaxEvents)
	}
	return wire.Done{}, s.Run(ctx, txn.Actor{Kiosk: caller.Kiosk}, func(tx *txn.Tx) error {
		if err := tx.DB.Lock("reports of " + string(caller.Kiosk)); err != nil {
			return fmt.Errorf("locking the kiosk's reports: %w", err)
		}
		batch := reportBatch{tx: tx, zone: s.Zone, named: map[wire.CustomerID]int{}}
		for _, event := range in.Events {
			if err := batch.audit(event); err != nil {
				return fmt.Errorf("auditing a kiosk's event: %w", err)
			}
		}
		return nil
	})
}

// reportBatch audits the events of one request.
type reportBatch struct {
	tx   *txn.Tx
	zone *time.Location
	// named counts the batch's entries about each customer, since a transaction cannot read its own.
	named map[wire.CustomerID]int
}

// audit dates the entry by the bank's clock, and only quotes the kiosk's.
func (b reportBatch) audit(event wire.Event) error {
	tx := b.tx
	tx.Subject = ""
	repeated, err := tx.DB.HasEvent(tx.By.Kiosk, event.ID)
	if err != nil || repeated {
		return err
	}
	allowed, err := countReport(tx)
	if err != nil || !allowed {
		return err
	}
	if _, err := tx.DB.NoteEvent(tx.By.Kiosk, event.ID); err != nil {
		return err
	}
	mayName, err := b.mayName(event.Customer)
	if err != nil {
		return err
	}
	when := "at " + event.At.In(b.zone).Format(time.RFC3339)
	if mayName {
		tx.Subject = database.Subject(event.Customer)
		b.named[event.Customer]++
	} else if event.Customer != "" {
		when = "customer left out, " + when
	}
	detail := fmt.Sprintf("%s %.*s", when, wire.MaxEventDetail, plain.Line(event.Detail))
	tx.Audit(database.Reported(event.Kind), plain.Tidy(detail))
	return nil
}

// mayName reports whether the customer has lately proved to be at the kiosk, and has not had their share of its reports.
func (b reportBatch) mayName(customer wire.CustomerID) (bool, error) {
	_, err := b.tx.DB.Customer(customer)
	if errors.Is(err, database.ErrNotFound) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	presence, err := b.tx.DB.PresenceAt(b.tx.By.Kiosk, customer, b.tx.Now.Add(-presenceLife))
	if err != nil {
		return false, err
	}
	return presence.Reports+b.named[customer] < presence.Proofs*reportsPerProof, nil
}

// countReport counts an audit entry that the transaction's kiosk asks for, and reports whether it may have it.
// In place of the first that it may not, it audits that the rest are dropped.
func countReport(tx *txn.Tx) (bool, error) {
	count, err := tx.DB.CountReport(tx.By.Kiosk, tx.Now, reportPeriod)
	if err != nil {
		return false, fmt.Errorf("counting the kiosk's reports: %w", err)
	}
	if count == reportsPerPeriod+1 {
		tx.Audit(database.ReportsDropped, fmt.Sprintf("over %d in %.0f hours; the rest of those hours' reports are dropped", reportsPerPeriod, reportPeriod.Hours()))
	}
	return count <= reportsPerPeriod, nil
}
