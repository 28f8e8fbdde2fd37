package payments

import (
	"context"
	"errors"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/bank/payments/paystate"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Propose is the maker's half of a correction. by gives the reason. An actor with no member of staff is reconciliation.
func (s *Service) Propose(ctx context.Context, by txn.Actor, id wire.TransferID, action wire.PaymentAction) (wire.PaymentRecord, error) {
	return s.correct(ctx, by, id, func(tx *txn.Tx, p *database.Payment) error {
		if p.Embedded() && s.Accounts.HasCore() {
			return wire.Invalid("that payment was made before the bank had a core; correct it in the core")
		}
		proposal := wire.Proposal{ID: database.NewID[wire.ProposalID](), Action: action, Maker: by.Staff, Reason: by.Reason, At: tx.Now.In(s.Zone)}
		if _, err := s.apply(tx, p, paystate.Propose(proposal)); err != nil {
			return err
		}
		tx.Audit(database.Proposed, fmt.Sprintf("%s: %s", p.ID, action.Describe()))
		return nil
	})
}

// Decide is the checker's half.
func (s *Service) Decide(ctx context.Context, by txn.Actor, decision wire.ProposalDecision) (wire.PaymentRecord, error) {
	return s.correct(ctx, by, decision.Payment, func(tx *txn.Tx, p *database.Payment) error {
		proposal := p.Proposal
		event := paystate.Decide{Proposal: decision.Proposal, Approve: decision.Approve, Checker: by.Staff, Role: by.Role}
		if _, err := s.apply(tx, p, event); err != nil {
			return err
		}
		detail := fmt.Sprintf("%s: %s, proposed by %s", p.ID, proposal.Action.Describe(), proposal.Proposer())
		if !decision.Approve {
			tx.Audit(database.ProposalDropped, detail)
			return nil
		}
		tx.Audit(database.ProposalApproved, detail)
		if p.Embedded() {
			return s.reverseInLedger(tx, *p)
		}
		return nil
	})
}

func (s *Service) reverseInLedger(tx *txn.Tx, p database.Payment) error {
	if s.Accounts.HasCore() {
		return wire.Invalid("that payment was made before the bank had a core; drop the proposal, and correct it in the core")
	}
	err := ledger.Reverse(tx.DB, p.ID, tx.Now)
	if errors.Is(err, ledger.ErrOverdrawn) {
		return wire.Invalid("the payee's account no longer holds that much, so nothing was changed; try again when it does, or drop the proposal")
	}
	return err
}

func (s *Service) correct(ctx context.Context, by txn.Actor, id wire.TransferID, work func(*txn.Tx, *database.Payment) error) (record wire.PaymentRecord, err error) {
	found, err := s.DB.Read(ctx).Payment(id)
	if err != nil {
		return record, txn.OrRefuse(err, wire.UnknownPayment)
	}
	err = s.withPayment(ctx, by, found, func(tx *txn.Tx, p *database.Payment) error {
		if err := tx.RefuseOwnAccount(p.Payee.Account); err != nil {
			return err
		}
		if err := work(tx, p); err != nil {
			return err
		}
		record = s.Record(*p)
		return nil
	})
	return record, err
}

// Record returns what staff may see of a payment.
func (s *Service) Record(p database.Payment) wire.PaymentRecord {
	payer := wire.Summary{ID: p.Payer(), Username: p.Payee.Username, Name: p.PayerName, AccountEnding: p.From.Ending(), MobileEnding: p.PayerMobile.Ending()}
	record := wire.PaymentRecord{
		ID: p.ID, RRN: p.RRN, At: p.At.In(s.Zone), Customer: payer, Payee: p.Payee.Record(), Amount: p.Amount, Status: p.Status, Note: p.Note,
		Remark: p.Remark, From: p.From, Since: p.Since.In(s.Zone),
	}
	if p.Embedded() != s.Accounts.HasCore() {
		record.Actions = s.machine(p).Actions(p.State)
	}
	if p.Status.Unsettled() {
		record.UnsettledFor = max(1, wire.ToMillis(s.Now().Sub(p.Since)))
	}
	if p.Proposal.ID != "" {
		record.Proposal = &p.Proposal
	}
	return record
}
