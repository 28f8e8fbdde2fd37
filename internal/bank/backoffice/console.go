package backoffice

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Console answers the routes of the operator's console, apart from enrolments. It only adapts them to the Service.
type Console struct{ Office *Service }

// Search finds customers.
func (c Console) Search(ctx context.Context, caller api.Caller, in wire.Search) (wire.Found, error) {
	return c.Office.Search(ctx, enrol.ConsoleActor(caller), in.Text)
}

// Record shows a customer.
func (c Console) Record(ctx context.Context, caller api.Caller, in wire.CustomerRef) (wire.Record, error) {
	record, err := c.record(ctx, in.Customer)
	if err != nil {
		return wire.Record{}, err
	}
	return record, c.Office.AuditView(ctx, enrol.ConsoleActor(caller), record.Username)
}

// CustomerAction is a method of Service that acts on one customer.
type CustomerAction func(context.Context, txn.Actor, wire.CustomerID) error

// Do returns the handler of a route that runs an action, and replies with the customer's record as it then stands.
func (c Console) Do(action CustomerAction) func(context.Context, api.Caller, wire.CustomerRef) (wire.Record, error) {
	return func(ctx context.Context, caller api.Caller, in wire.CustomerRef) (wire.Record, error) {
		if err := action(ctx, enrol.ConsoleActor(caller), in.Customer); err != nil {
			return wire.Record{}, txn.OrRefuse(err, wire.UnknownCustomer)
		}
		return c.record(ctx, in.Customer)
	}
}

// Reset begins a reset for a console that does not know it as an enrolment. If it has to wait for a checker, the reply is a refusal that says so.
func (c Console) Reset(ctx context.Context, caller api.Caller, in wire.CustomerRef) (wire.Record, error) {
	reset, err := c.Office.Enrol.Begin(ctx, caller, wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForReset, Customer: in.Customer})
	if err != nil {
		return wire.Record{}, err
	}
	if reset.Stage != wire.StageDone {
		return wire.Record{}, wire.Refuse(wire.NeedsChecker)
	}
	return c.record(ctx, in.Customer)
}

// SetSlowFace sets or clears a customer's slower face check.
func (c Console) SetSlowFace(ctx context.Context, caller api.Caller, in wire.FacePace) (wire.Record, error) {
	if err := c.Office.SetSlowFace(ctx, enrol.ConsoleActor(caller), in.Customer, in.Slow); err != nil {
		return wire.Record{}, txn.OrRefuse(err, wire.UnknownCustomer)
	}
	return c.record(ctx, in.Customer)
}

// Waiting lists the oldest payees that wait for approval, the enrolments at the caller's branch
// that wait for a checker, and the latest payments that are unsettled or wait for one.
func (c Console) Waiting(ctx context.Context, caller api.Caller) (wire.Waiting, error) {
	waiting := wire.Waiting{Payees: []wire.PayeeRecord{}, Enrolments: []wire.Enrolment{}}
	db := c.Office.DB.Read(ctx)
	kiosk, err := db.Kiosk(caller.Kiosk)
	if err != nil {
		return waiting, err
	}
	enrolments, err := db.AwaitingChecker(kiosk.Branch, wire.MaxWaiting)
	if err != nil {
		return waiting, err
	}
	for _, e := range enrolments {
		waiting.Enrolments = append(waiting.Enrolments, c.Office.Enrol.Show(e))
	}
	payees, err := c.Office.WaitingPayees(ctx, "", wire.MaxWaiting)
	if err != nil {
		return waiting, err
	}
	for _, p := range payees {
		waiting.Payees = append(waiting.Payees, p.Record())
	}
	waiting.Payments, _, err = c.Office.ListPayments(ctx, database.PaymentFilter{Open: true}, database.Cursor{}, wire.MaxWaiting)
	return waiting, err
}

// DecidePayee approves or declines a payee.
func (c Console) DecidePayee(ctx context.Context, caller api.Caller, decision wire.PayeeDecision) (wire.Done, error) {
	err := c.Office.DecidePayee(ctx, enrol.ConsoleActor(caller), decision)
	return wire.Done{}, txn.OrRefuse(err, wire.UnknownPayee)
}

// RemovePayee removes a payee.
func (c Console) RemovePayee(ctx context.Context, caller api.Caller, in wire.PayeeRef) (wire.Done, error) {
	err := c.Office.RemovePayee(ctx, enrol.ConsoleActor(caller), in.Payee)
	return wire.Done{}, txn.OrRefuse(err, wire.UnknownPayee)
}

// Propose asks for a correction to a payment.
func (c Console) Propose(ctx context.Context, caller api.Caller, in wire.NewProposal) (wire.PaymentRecord, error) {
	return c.Office.Propose(ctx, enrol.ConsoleActor(caller), in)
}

// DecideProposal confirms or drops a correction.
func (c Console) DecideProposal(ctx context.Context, caller api.Caller, in wire.ProposalDecision) (wire.PaymentRecord, error) {
	return c.Office.DecideProposal(ctx, enrol.ConsoleActor(caller), in)
}
