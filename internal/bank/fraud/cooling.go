package fraud

import (
	"fmt"
	"time"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/models/risk"
)

// StartCooling begins a cooling period for the locked customer, after one of their factors
// has been replaced. If they have passkeys, it asks them to review those.
func (s *Service) StartCooling(tx *txn.Tx) error {
	if err := s.RestartCooling(tx); err != nil {
		return err
	}
	passkeys, err := tx.DB.Passkeys(tx.Customer.ID)
	if err != nil {
		return fmt.Errorf("reading the passkeys: %w", err)
	}
	if len(passkeys) == 0 {
		return nil
	}
	// One change can replace several factors, and the customer is asked once.
	about := fmt.Sprint(tx.Customer.ID, " ", tx.Now.UnixMilli())
	return s.Notifications.Notify(tx, notifications.Notice{Kind: message.ReviewPasskeys, About: about})
}

// RestartCooling is StartCooling without the notification. A passkey that was waiting now waits until the new period ends.
func (s *Service) RestartCooling(tx *txn.Tx) error {
	if err := tx.DB.StartCooling(tx.Customer.ID, tx.Now); err != nil {
		return fmt.Errorf("starting the cooling period: %w", err)
	}
	tx.Customer.CoolingSince = tx.Now
	if err := tx.DB.DelayWaitingPasskeys(tx.Customer.ID, tx.Now, s.CoolingEnds(tx)); err != nil {
		return fmt.Errorf("delaying the waiting passkeys: %w", err)
	}
	return nil
}

// CoolingEnds returns when the customer's latest cooling period ends. It is zero if they have had none.
func (s *Service) CoolingEnds(tx *txn.Tx) time.Time {
	return tx.Customer.CoolingEnds(s.Settings.Limits.Cooling.Duration)
}

// assess scores an attempt. At the customer's own kiosks a cooling period adds its points, but does not by itself
// rule out the secret question. A customer with no other third factor could otherwise not even choose a new password.
func (s *Service) assess(r Request, attempt risk.Attempt, history risk.History) risk.Assessment {
	assessment := s.Settings.Risk.Assess(attempt, history)
	if attempt.Cooling && r.Device.IsKiosk() && attempt.Device != risk.NewDevice && assessment.Action != risk.Block {
		attempt.Cooling = false
		assessment.NeedsStrongProof = s.Settings.Risk.Assess(attempt, history).NeedsStrongProof
	}
	return assessment
}
