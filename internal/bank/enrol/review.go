package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/api"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/wire"
)

// Review takes the checker's decision. The checker is a supervisor at the same branch, who can see the customer.
func (s *Service) Review(ctx context.Context, caller api.Caller, in wire.Review) (wire.Enrolment, error) {
	if caller.Staff.Role != wire.Supervisor {
		return wire.Enrolment{}, &wire.Problem{Cause: wire.WrongRole, Message: "only a supervisor can be the second person"}
	}
	found, err := s.find(ctx, in.EnrolmentRef)
	if err != nil {
		return wire.Enrolment{}, err
	}
	return s.advance(ctx, ConsoleActor(caller), found, func(t *enrolmentTx) error {
		begunAt, err := t.DB.Kiosk(t.enrolment.Kiosk)
		if err != nil {
			return fmt.Errorf("reading the maker's kiosk: %w", err)
		}
		here, err := t.DB.Kiosk(caller.Kiosk)
		if err != nil {
			return fmt.Errorf("reading the checker's kiosk: %w", err)
		}
		if begunAt.Branch != here.Branch {
			return wire.Refuse(wire.UnknownEnrolment)
		}
		return s.apply(t, enrolstate.Review{Checker: caller.Staff.Username, Approve: in.Approve, KioskRevoked: !begunAt.Revoked.IsZero()})
	})
}
