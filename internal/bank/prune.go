package bank

import (
	"context"
	"errors"
	"fmt"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/handoff"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/session"
)

const (
	day = 24 * time.Hour
	// unknownNamesKept is long, because forgetting the tries at a user name shows that it is no customer's.
	unknownNamesKept = 365 * day
	// eventIDsKept is how long a kiosk's event counts once, however often it is sent.
	eventIDsKept = 90 * day
	// faceChangesKept is how long a kiosk can be away and still sync from where it was.
	faceChangesKept = 365 * day
)

// retention says how long some rows are kept.
type retention struct {
	rows database.Expiry
	kept time.Duration
	// audited is set for records, whose deletion the audit log must show.
	audited bool
}

// pruneExpired prunes the short-lived rows that can no longer affect a decision.
func (b *Bank) pruneExpired(ctx context.Context) error {
	return b.pruneAll(ctx, []retention{
		{rows: database.OldUnknownNames, kept: unknownNamesKept},
		{rows: database.OldOTPs, kept: session.OTPWindow},
		{rows: database.OldPayeeRequests, kept: payments.RequestWindow},
		{rows: database.OldEvidence, kept: fraud.OutcomeWithin},
		{rows: database.OldStaffSessions},
		{rows: database.OldHandoffs, kept: handoff.Retention},
		{rows: database.OldReservations},
		{rows: database.LateNotifications},
		{rows: database.OldNotifications, kept: notifications.Retention},
	})
}

// PruneOld prunes the long-lived rows, and the records for which the bank has set a retention. A serving bank calls it daily.
func (b *Bank) PruneOld(ctx context.Context) error {
	all := []retention{
		{rows: database.UndatedEventIDs},
		{rows: database.OldEventIDs, kept: eventIDsKept},
		{rows: database.OldDevices},
		{rows: database.OldFaceChanges, kept: faceChangesKept},
	}
	chosen := b.Settings.Retention
	for _, records := range []struct {
		rows database.Expiry
		days int
	}{
		{database.OldCases, chosen.CaseDays}, // before the decisions, which a case holds back
		{database.OldAssessments, chosen.DecisionDays},
		{database.OldCancelledTransfers, chosen.CancelledTransferDays},
	} {
		if records.days > 0 {
			all = append(all, retention{rows: records.rows, kept: time.Duration(records.days) * day, audited: true})
		}
	}
	return b.pruneAll(ctx, all)
}

// pruneAll goes on after a failure, so that one table cannot hold up the rest.
func (b *Bank) pruneAll(ctx context.Context, all []retention) error {
	var faults []error
	for _, r := range all {
		if err := b.prune(ctx, r); err != nil {
			faults = append(faults, fmt.Errorf("pruning %s: %w", r.rows.Name, err))
		}
	}
	return errors.Join(faults...)
}

// prune works in batches. Like txn.Runner.RunBatch, it rests between them so that kiosks get a turn.
func (b *Bank) prune(ctx context.Context, r retention) error {
	before := b.Now().Add(-r.kept)
	for {
		var count int64
		began := time.Now()
		err := b.DB.UpdateRetryingDeadlocks(ctx, func(db database.Tx) (err error) {
			count, err = db.Prune(r.rows, before)
			if count > 0 && r.audited {
				detail := fmt.Sprintf("%s from before %s: %d", r.rows.Name, before.UTC().Format(time.RFC3339), count)
				db.Audit(database.AuditEntry{At: b.Now(), Event: database.RecordsDeleted, Detail: detail})
			}
			return err
		})
		if err != nil || count < database.PruneBatch {
			return err
		}
		time.Sleep(time.Since(began))
	}
}
