package backoffice

import (
	"context"
	"fmt"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const week = 7 * 24 * time.Hour

// Unlock gives a customer back all their tries, and resets their count of OTPs. If the face route has to stay
// closed, it does the rest and returns wire.FaceStaysClosed.
func (s *Service) Unlock(ctx context.Context, by txn.Actor, id wire.CustomerID) error {
	return s.ForCustomer(ctx, by, id, func(tx *txn.Tx) error {
		failures, err := tx.DB.Failures(tx.Subject)
		if err != nil {
			return fmt.Errorf("reading the wrong tries: %w", err)
		}
		failures.Face = 0 // the allowance of face tries has its own bound
		if failures != (auth.Failures{}) {
			if err := s.countUnlock(tx); err != nil {
				return err
			}
		}
		if err := tx.DB.SetFailures(tx.Subject, auth.Failures{}, tx.Now); err != nil {
			return fmt.Errorf("clearing the wrong tries: %w", err)
		}
		if err := tx.DB.ForgetOTPsOf(id); err != nil {
			return fmt.Errorf("clearing the count of OTPs: %w", err)
		}
		tx.Audit(database.Unlocked, "by staff")
		return s.restoreFaceTries(tx)
	})
}

// countUnlock counts an unlock that gives guesses back, whether or not the customer was locked, and tells them of it.
// Past the cap it opens a case and returns a txn.Refusal. The command line has no cap, since whoever runs it holds the bank's key.
func (s *Service) countUnlock(tx *txn.Tx) error {
	count, since := tx.Customer.Unlocks, tx.Customer.UnlocksSince
	if tx.Now.Sub(since) >= week {
		count, since = 0, tx.Now
	}
	if tx.By.Staff != "" && count >= s.Settings.Limits.UnlocksPerWeek {
		tx.Audit(database.UnlockRefused, fmt.Sprintf("there have been %d this week", count))
		if err := fraud.OpenCase(tx, database.CaseLock, "staff tried to unlock the customer more often than a week allows"); err != nil {
			return err
		}
		return txn.Refuse(wire.TooManyUnlocks)
	}
	if err := tx.DB.SetUnlocks(tx.Customer.ID, count+1, since); err != nil {
		return fmt.Errorf("counting the unlock: %w", err)
	}
	return s.Sessions.Notifications.Notify(tx, notifications.Notice{Kind: message.Unlocked})
}
