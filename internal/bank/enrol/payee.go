package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/payments"
	"trigate/internal/wire"
)

// AddPayee adds a payee for a customer who is enrolling for the first time. The maker sees the holder's
// name, and can then approve the payee, who has the first-day limit in place of a cooling period.
func (s *Service) AddPayee(ctx context.Context, caller api.Caller, in wire.EnrolmentPayee) (record wire.PayeeRecord, err error) {
	found, err := s.findOwn(ctx, caller, in.EnrolmentRef)
	if err != nil {
		return record, err
	}
	if !found.TakesExtras(s.Now()) {
		return record, errNoMorePayees
	}
	lookup := s.Payments.LookUp(ctx, found.Customer, in.NewPayee)
	_, err = s.within(ctx, ConsoleActor(caller), found, func(t *enrolmentTx) error {
		t.noteCustomerPresent()
		// From then on, the customer has seen their list and would trust what is on it.
		hasSignedIn, err := t.DB.HasAuditEntry(t.Subject, database.SignedIn)
		if err != nil {
			return fmt.Errorf("looking for a sign-in: %w", err)
		}
		if hasSignedIn || !t.enrolment.TakesExtras(t.Now) {
			return errNoMorePayees
		}
		candidate, err := s.Payments.Admit(t.Tx, lookup)
		if err != nil {
			return err
		}
		payee, err := s.Payments.AddPayee(t.Tx, candidate, payments.Request{AtEnrolment: true})
		record = payee.Record()
		return err
	})
	return record, err
}

var errNoMorePayees = wire.Invalid("payees can be added here only once a first enrolment is approved, within its first hour, and until the customer signs in; they can add more at a kiosk")
