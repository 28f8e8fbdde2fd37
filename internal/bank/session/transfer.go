package session

import (
	"context"
	"fmt"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// OpenTransfer begins a transfer in place of any open one. It assesses the risk, and issues the first OTP unless that is waived.
func (s *Service) OpenTransfer(ctx context.Context, caller api.Caller, in wire.NewTransfer) (wire.Reply, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return wire.Reply{}, err
	}
	sim := s.checkSIM(ctx, found)
	// This is the last look at the core before the OTP, so nobody types one for a core that is away.
	var balance accounts.Reading
	if found.State.Step != wire.StepEnded {
		balance = s.Accounts.Read(ctx, found.Account)
	}
	return s.doIn(ctx, found, func(t *Tx) error {
		if err := input.CheckID("a transfer's", in.ID); err != nil {
			return err
		}
		remark, err := readRemark(in.Remark)
		if err != nil {
			return err
		}
		used, err := t.DB.TransferUsed(in.ID)
		if err != nil {
			return fmt.Errorf("checking the transfer's id: %w", err)
		}
		if used {
			return wire.Refuse(wire.TransferUsed)
		}
		if err := balance.Store(t.Tx); err != nil {
			return err
		}
		event := auth.Open{ID: in.ID, Payee: in.Payee, Amount: in.Amount, Remark: remark}
		// A transfer that the state machine will refuse anyway is not assessed.
		if t.Session.State.Purpose == wire.PurposeBanking && s.Machine.Rules.Payable(t.authFacts(), in.Payee, in.Amount) {
			if event.Requirements, err = t.assessTransfer(in, sim); err != nil {
				return err
			}
		}
		return t.Apply(event)
	})
}

// BeginTouchFree starts a session for a transfer that a passkey has signed, and leaves it waiting for the customer's face.
// The caller holds the customer's lock, and has checked that the transfer's id is unused and stored a fresh balance.
func (s *Service) BeginTouchFree(tx *txn.Tx, caller api.Caller, order wire.NewTransfer, position *wire.Position, sim fraud.SIMSwapResult) (database.Session, wire.Reply, error) {
	begun, err := s.newSession(tx, caller, wire.SignIn{Position: position}, auth.TouchFree())
	if err != nil {
		return database.Session{}, wire.Reply{}, err
	}
	token, err := begun.store(database.SignedIn, "by passkey, visit ")
	if err != nil {
		return database.Session{}, wire.Reply{}, err
	}
	reply, err := s.Within(tx, begun.Session.ID, func(t *Tx) error {
		requirements, err := t.assessTransfer(order, sim)
		if err != nil {
			return err
		}
		return t.Apply(auth.OpenSigned{ID: order.ID, Payee: order.Payee, Amount: order.Amount, Requirements: requirements})
	})
	reply.Token = token
	return begun.Session, reply, err
}

// recordTransfer cancels, opens or pays a transfer, as the outcome says.
func (t *Tx) recordTransfer(out auth.Outcome, cancelReason string) error {
	if out.Cancelled != "" {
		if err := t.service.Payments.Cancel(t.Tx, out.Cancelled, cancelReason); err != nil {
			return err
		}
	}
	switch {
	case out.Opened:
		return t.service.Payments.Open(t.Tx, t.Session)
	case out.PayBy != "":
		return t.pay(out.PayBy)
	}
	return nil
}
