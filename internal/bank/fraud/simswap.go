package fraud

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/simswap"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// SIMSwapResult is the mobile carrier's answer to a SIM-swap check. The zero value means that no check was made.
type SIMSwapResult struct {
	mobile  wire.Mobile
	reading risk.Reading
	// notCovered is set if the carrier does not cover the number. The feed then decides, if there is one.
	notCovered bool
}

// CheckSIMSwap asks the mobile carrier about a number. Call it outside any transaction. A caller who hangs up cannot cut it short.
func (s *Service) CheckSIMSwap(ctx context.Context, mobile wire.Mobile) SIMSwapResult {
	if s.Carrier == nil {
		return SIMSwapResult{mobile: mobile, reading: risk.Reading{Status: risk.Unused, Reason: "the bank has no source of SIM swaps"}}
	}
	swapped, err := s.Carrier.Swapped(context.WithoutCancel(ctx), mobile, s.Settings.Risk.SwapWindow.Duration)
	if errors.Is(err, simswap.ErrNotCovered) {
		const reason = "the operator does not cover this number, and the bank imports no feed of SIM swaps"
		return SIMSwapResult{mobile: mobile, reading: risk.Reading{Status: risk.Unknown, Reason: reason}, notCovered: true}
	}
	if err != nil {
		s.Log.Warn("the SIM swap check failed", "error", err)
		return SIMSwapResult{mobile: mobile, reading: risk.Reading{Status: risk.Unknown, Reason: "the SIM swap check failed: " + err.Error()}}
	}
	return s.CarrierAnswer(mobile, swapped)
}

// CarrierAnswer returns the result of a check that the carrier answered.
func (s *Service) CarrierAnswer(mobile wire.Mobile, swapped bool) SIMSwapResult {
	if swapped {
		return SIMSwapResult{mobile: mobile, reading: raised("the operator reports a SIM swap " + s.withinSwapWindow())}
	}
	return SIMSwapResult{mobile: mobile, reading: risk.Reading{Status: risk.Clean, Reason: "the operator reports no recent SIM swap"}}
}

func (s *Service) withinSwapWindow() string {
	return fmt.Sprintf("within %.0f h", s.Settings.Risk.SwapWindow.Hours())
}

func raised(reason string) risk.Reading { return risk.Reading{Status: risk.Raised, Reason: reason} }

// simSwapSignal combines the carrier's answer, the imported feed and the bank's own records.
func (s *Service) simSwapSignal(tx *txn.Tx, result SIMSwapResult, facts database.RiskFacts) (risk.Reading, error) {
	isRecent := func(at time.Time) bool { return s.Settings.Risk.InSwapWindow(at, tx.Now) }
	reading := result.reading
	isOwnNumber := result.mobile == tx.Customer.Mobile // it is not when a new number is being checked
	if reading.Status != risk.Raised && isRecent(facts.Swapped) {
		reading = raised("the feed lists a SIM swap " + s.withinSwapWindow())
	}
	switch {
	case reading.Status == risk.Raised && isOwnNumber:
		return reading, s.recordSwap(tx)
	case reading.Status == risk.Raised:
		return reading, nil
	case isRecent(tx.Customer.MobileChanged):
		return raised("the mobile number was changed " + s.withinSwapWindow()), nil
	case reading.Status == risk.Unknown && isOwnNumber && isRecent(tx.Customer.SwapSeen):
		return raised("a SIM swap was reported " + s.withinSwapWindow() + ", and cannot be checked now"), nil
	case reading.Status != risk.Unused && !result.notCovered, facts.FeedImported.IsZero():
		return reading, nil
	case tx.Now.Sub(facts.FeedImported) > s.Settings.Risk.FeedLife.Duration:
		return risk.Reading{Status: risk.Unknown, Reason: "the SIM swap feed is out of date"}, nil
	}
	return risk.Reading{Status: risk.Clean, Reason: "the feed lists no recent SIM swap"}, nil
}

// recordSwap notes that the customer's SIM was swapped, and tells them once for each swap.
func (s *Service) recordSwap(tx *txn.Tx) error {
	alreadyTold := s.Settings.Risk.InSwapWindow(tx.Customer.SwapSeen, tx.Now)
	tx.Customer.SwapSeen = tx.Now
	if err := tx.DB.NoteSwap(tx.Customer.ID, tx.Now); err != nil || alreadyTold {
		return err
	}
	return s.Notifications.Notify(tx, notifications.Notice{Kind: message.SIMSwapped})
}

// ImportSwaps takes in a carrier's feed, which then counts as complete up to now.
// It returns how many numbers were swapped recently enough to keep.
func (s *Service) ImportSwaps(ctx context.Context, swaps []simswap.Swap) (int, error) {
	now := s.Now()
	oldest := now.Add(-config.MaxSwapWindow)
	latest := map[wire.Mobile]time.Time{}
	for _, swap := range swaps {
		if swap.At.After(latest[swap.Mobile]) && swap.At.After(oldest) {
			latest[swap.Mobile] = swap.At
		}
	}
	// Swaps are facts, so a batch that is stored before a fault does no harm.
	for mobiles := range slices.Chunk(slices.Sorted(maps.Keys(latest)), importBatch) {
		batch := make(map[wire.Mobile]time.Time, len(mobiles))
		for _, mobile := range mobiles {
			batch[mobile] = latest[mobile]
		}
		if err := s.RunBatch(ctx, func(db database.Tx) error { return db.AddSwaps(batch) }); err != nil {
			return 0, err
		}
	}
	return len(latest), s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		tx.Audit(database.ListChanged, fmt.Sprintf("SIM swap feed, %d numbers", len(latest)))
		return tx.DB.NoteSwapImport(now, oldest)
	})
}
