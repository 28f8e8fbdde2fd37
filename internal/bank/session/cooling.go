package session

import (
	"context"
	"fmt"
	"slices"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// noteCooling does what an outcome means for the customer's cooling period. A payment counts against the period's
// limit. A password that follows a temporary one begins the period anew, so that it cannot have run out unseen.
func (t *Tx) noteCooling(before auth.State, out auth.Outcome) error {
	switch {
	case out.PayBy != "" && t.Now.Before(t.service.Fraud.CoolingEnds(t.Tx)):
		if err := t.DB.MarkCooling(out.State.Transfer.ID); err != nil {
			return fmt.Errorf("counting the payment against the cooling period: %w", err)
		}
	case before.Purpose == wire.PurposeForcedPasswordChange && out.State.Step == wire.StepAccount:
		if err := t.service.Fraud.RestartCooling(t.Tx); err != nil {
			return err
		}
		return t.reloadFacts()
	}
	return nil
}

// owesPasskeyReview reports whether the customer has yet to review a passkey that dates from before the end of their latest cooling period.
func (t *Tx) owesPasskeyReview() bool {
	ends := t.service.Fraud.CoolingEnds(t.Tx)
	isOlder := func(p database.Passkey) bool { return !p.Added.After(ends) }
	return !t.facts.PasskeysReviewed && slices.ContainsFunc(t.facts.Passkeys, isOlder)
}

// FinishPasskeyReview records that the customer has seen their passkeys, and keeps those that are left.
func (s *Service) FinishPasskeyReview(ctx context.Context, caller api.Caller) (wire.Reply, error) {
	return s.Do(ctx, caller, func(t *Tx) error {
		if err := t.Apply(auth.ManageAccount{}); err != nil {
			return err
		}
		if !t.owesPasskeyReview() {
			return nil
		}
		if err := t.DB.NotePasskeysReviewed(t.Customer.ID); err != nil {
			return fmt.Errorf("recording the review of passkeys: %w", err)
		}
		t.facts.PasskeysReviewed = true
		t.Audit(database.PasskeysReviewed, fmt.Sprintf("%d kept", len(t.facts.Passkeys)))
		return nil
	})
}
