package session

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/wire"
)

// ListPayees returns the customer's payees, for a kiosk that is waiting for one to be approved.
// It applies no event, so the session is not saved, and times out as if it had not been asked.
func (s *Service) ListPayees(ctx context.Context, caller api.Caller) (wire.PayeeList, error) {
	reply, err := s.Do(ctx, caller, func(t *Tx) error {
		if step := t.Session.State.Step; step != wire.StepAccount && step != wire.StepPaid {
			return wire.Refuse(wire.OutOfOrder)
		}
		return nil
	})
	return wire.PayeeList{Payees: reply.Session.Payees}, err
}
