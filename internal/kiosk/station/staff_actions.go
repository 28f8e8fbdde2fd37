package station

import (
	"context"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// Search finds customers by part of a name or user name, or by a whole mobile or account number,
// and payments by their reference, RRN or payee's account.
func (s *StaffSession) Search(ctx context.Context, text string) (wire.Found, error) {
	return staffRequest[wire.Found](ctx, s, wire.PostSearch, wire.Search{Text: text})
}

// Record returns what the console shows of a customer.
func (s *StaffSession) Record(ctx context.Context, id wire.CustomerID) (wire.Record, error) {
	return s.customerRequest(ctx, wire.PostRecord, id)
}

// Unlock gives a customer their tries back.
func (s *StaffSession) Unlock(ctx context.Context, id wire.CustomerID) (wire.Record, error) {
	defer s.station.expectNotification()
	return s.customerRequest(ctx, wire.PostUnlock, id)
}

// SetSlowFace gives a customer the slower face check, or takes it away.
func (s *StaffSession) SetSlowFace(ctx context.Context, pace wire.FacePace) (wire.Record, error) {
	return staffRequest[wire.Record](ctx, s, wire.PostSlowFace, pace)
}

// Freeze blocks everything that a customer tries, until the bank lifts it.
func (s *StaffSession) Freeze(ctx context.Context, id wire.CustomerID) (wire.Record, error) {
	return s.customerRequest(ctx, wire.PostFreeze, id)
}

// RemovePasskeys removes all of a customer's passkeys.
func (s *StaffSession) RemovePasskeys(ctx context.Context, id wire.CustomerID) (wire.Record, error) {
	defer s.station.expectNotification()
	return s.customerRequest(ctx, wire.PostStaffPasskeys, id)
}

// EraseFace erases a customer's face at the bank and at this kiosk. Other kiosks follow at their next sync.
func (s *StaffSession) EraseFace(ctx context.Context, id wire.CustomerID) (wire.Record, error) {
	record, err := s.customerRequest(ctx, wire.PostErasure, id)
	if err != nil {
		return record, err
	}
	s.station.syncBriefly(ctx)
	s.station.expectNotification()
	return record, nil
}

func (s *StaffSession) customerRequest(ctx context.Context, route wire.Route, id wire.CustomerID) (wire.Record, error) {
	return staffRequest[wire.Record](ctx, s, route, wire.CustomerRef{Customer: id})
}

// Waiting lists the payees, enrolments and payments that staff have yet to decide.
func (s *StaffSession) Waiting(ctx context.Context) (wire.Waiting, error) {
	return staffRequest[wire.Waiting](ctx, s, wire.GetWaiting, bankclient.None{})
}

// DecidePayee approves or declines a waiting payee.
func (s *StaffSession) DecidePayee(ctx context.Context, decision wire.PayeeDecision) error {
	defer s.station.expectNotification()
	_, err := staffRequest[wire.Done](ctx, s, wire.PostPayeeDecision, decision)
	return err
}

// RemovePayee takes a payee off their customer's list.
func (s *StaffSession) RemovePayee(ctx context.Context, id wire.PayeeID) error {
	defer s.station.expectNotification()
	_, err := staffRequest[wire.Done](ctx, s, wire.PostStaffPayeeRemoval, wire.PayeeRef{Payee: id})
	return err
}

// Propose asks for a correction to a payment, which then waits for a supervisor.
func (s *StaffSession) Propose(ctx context.Context, in wire.NewProposal) (wire.PaymentRecord, error) {
	return staffRequest[wire.PaymentRecord](ctx, s, wire.PostProposal, in)
}

// DecideProposal confirms or drops a correction.
func (s *StaffSession) DecideProposal(ctx context.Context, decision wire.ProposalDecision) (wire.PaymentRecord, error) {
	defer s.station.expectNotification()
	return staffRequest[wire.PaymentRecord](ctx, s, wire.PostProposalDecision, decision)
}

// Review gives the checker's decision on an enrolment that is under maker-checker.
func (s *StaffSession) Review(ctx context.Context, review wire.Review) (wire.Enrolment, error) {
	enrolment, err := staffRequest[wire.Enrolment](ctx, s, wire.PostReview, review)
	if err != nil {
		return enrolment, err
	}
	s.station.syncBriefly(ctx)
	s.station.expectNotification()
	return enrolment, nil
}
