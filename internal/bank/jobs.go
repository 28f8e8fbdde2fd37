package bank

import (
	"context"
	"sync"
	"time"
)

// startJobs starts the work that every instance does in the background until ctx ends.
func (b *Bank) startJobs(ctx context.Context, background *sync.WaitGroup) {
	background.Go(func() {
		b.keepHouse(ctx, time.Minute, []chore{
			{"sessions", b.Sessions.Prune},
			{"enrolments", b.Enrol.Prune},
			{"staff's wrong tries", b.Staff.Prune},
			{"tallies", b.Fraud.Tally},
			{"deleted faces", b.DB.ScrubIfDue},
			{"expired records", b.pruneExpired},
		})
	})
	background.Go(func() { b.keepHouse(ctx, day, []chore{{"old records", b.PruneOld}}) })
	background.Go(func() { b.Audit.KeepAnchored(ctx) })
	if b.Accounts.HasCore() {
		background.Go(func() { b.Payments.FinishDue(ctx) })
	}
	for channel := range b.Notifications.Senders {
		background.Go(func() { b.Notifications.Deliver(ctx, channel) })
	}
}

// chore is one job of tidying up. No refusal depends on it, and nor does another chore.
type chore struct {
	name string
	run  func(context.Context) error
}

// keepHouse does the chores at once, and then after each pause.
func (b *Bank) keepHouse(ctx context.Context, pause time.Duration, chores []chore) {
	for {
		for _, chore := range chores {
			if err := chore.run(ctx); err != nil && ctx.Err() == nil {
				b.Log.Error("cannot prune old records", "job", chore.name, "error", err)
			}
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
	}
}
