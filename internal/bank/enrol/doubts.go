package enrol

import (
	"context"
	"fmt"
	"slices"

	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/wire"
)

// These rules keep one operator from taking over a known customer. Each gives a reason to wait for a checker.

// importDoubts returns the doubts about giving an imported customer their first credentials, which are two factors or three.
func (s *Service) importDoubts(ctx context.Context, c database.Customer) ([]string, error) {
	earlier, err := s.DB.Read(ctx).Enrolments(c.ID)
	isUnapproved := func(e database.Enrolment) bool { return e.Purpose == wire.ForNew && e.Stage != wire.StageDone }
	switch {
	case err != nil:
		return nil, err
	case slices.ContainsFunc(earlier, isUnapproved): // release 1 opened an applicant's account before the checker had decided
		return []string{"an earlier enrolment opened this account, and was refused or never approved"}, nil
	case !s.Settings.Enrolment.ImportedAlone:
		return []string{"it gives a first password to an account that exists already"}, nil
	}
	return nil, nil
}

// replacesFactors reports whether an enrolment starts a cooling period. A first one does only if one operator did it for an imported customer.
func replacesFactors(e database.Enrolment) bool {
	return !e.Purpose.IsFirst() || e.Purpose == wire.ForImported && e.Checker == ""
}

// doubtSecondFactor doubts a change within a cooling period, and one by an operator who has ever replaced another of the customer's factors.
// Two enrolments cannot pass it side by side, since the first to finish stops the other.
func (s *Service) doubtSecondFactor(t *enrolmentTx) error {
	e := &t.enrolment
	if t.Now.Before(s.Fraud.CoolingEnds(t.Tx)) {
		e.AddDoubt("staff last changed this customer's sign-in on " + s.Notifications.FormatTime(t.Customer.CoolingSince))
		return nil
	}
	all, err := t.DB.Enrolments(e.Customer)
	if err != nil {
		return fmt.Errorf("listing the customer's enrolments: %w", err)
	}
	for _, earlier := range all {
		if earlier.Staff == e.Staff && earlier.Stage == wire.StageDone && earlier.Purpose != e.Purpose && replacesFactors(earlier) {
			e.AddDoubt("the same operator has changed another part of this customer's sign-in")
			break
		}
	}
	return nil
}

// doubtReset doubts a reset away from the customer's branch, and one whose temporary password only the asking kiosk could send.
func (s *Service) doubtReset(t *enrolmentTx) error {
	e := &t.enrolment
	kiosk, err := t.DB.Kiosk(e.Kiosk)
	if err != nil {
		return fmt.Errorf("reading the kiosk: %w", err)
	}
	atHome, err := fraud.AtOwnBranch(t.Tx, kiosk)
	if err != nil {
		return err
	}
	if !atHome {
		e.AddDoubt("this is not the customer's own branch")
	}
	_, hasRoute, err := s.Notifications.RouteAround(t.Tx, e.Kiosk)
	if err != nil {
		return err
	}
	if !hasRoute {
		e.AddDoubt("the temporary password would go through this kiosk's own modem")
	}
	return nil
}
