package enrol

import (
	"cmp"
	"context"
	"fmt"

	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/wire"
)

// readApplicant validates a request to enrol someone who is not a customer yet. A refusal names every faulty detail.
func (s *Service) readApplicant(ctx context.Context, in wire.NewEnrolment) (p enrolstate.Progress, err error) {
	c, faults, err := s.Customers.ReadApplicant(ctx, in)
	if err != nil {
		return p, err
	}
	if limit := s.Settings.Enrolment.MaxDeposit.Amount; in.Deposit < 0 || in.Deposit > limit {
		faults.Deposit = fmt.Sprintf("a deposit here can be at most %s (enrolment.max_deposit); leave it out, and take it at the counter", s.Settings.Currency.Format(limit))
	}
	if err := s.Customers.CheckOpening(in.Deposit); err != nil {
		faults.Deposit = err.Error()
	}
	var link string
	if faults.Account == "" {
		link, err = s.Customers.CheckLink(ctx, c.Account, 0)
		if wire.CauseOf(err) == wire.BadRequest {
			faults.Account = err.Error()
		} else if err != nil {
			return p, err
		}
	}
	if first := cmp.Or(faults.Name, faults.Username, faults.Mobile, faults.Account, faults.Deposit, faults.Email); first != "" {
		return p, &wire.Problem{Cause: wire.BadRequest, Message: first, Details: &faults}
	}
	applicant := &enrolstate.Applicant{Account: c.Account, Email: c.Email, Deposit: in.Deposit}
	p = enrolstate.Progress{Purpose: wire.ForNew, Summary: c.Summary(), Mobile: c.Mobile, Applicant: applicant}
	if link != "" {
		p.Doubts = []string{link}
	}
	return p, nil
}
