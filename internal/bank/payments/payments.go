// Package payments keeps customers' payees, and makes their payments in the embedded ledger or through a core.
// Whether a transfer may be paid is decided above it, by package session. Package paystate decides what follows each answer of the core.
//
// With a core, one transaction records the payment as pending, the core is called with no transaction open, and
// a second transaction records its answer. Service.FinishDue, on any instance, does what is left after a crash or a silence.
package payments

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/payments/paystate"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Service moves money.
type Service struct {
	*txn.Runner
	Accounts      *accounts.Service
	Notifications *notifications.Service

	// sending counts the payments that wait for the core's answer.
	sending sync.WaitGroup
}

// Open records the transfer that a session has just begun.
func (s *Service) Open(tx *txn.Tx, session database.Session) error {
	if err := tx.DB.OpenTransfer(session, tx.Now); err != nil {
		return fmt.Errorf("opening the transfer: %w", err)
	}
	tx.Audit(database.Opened, s.describe(session.State.Transfer))
	return nil
}

// Cancel records that an open transfer will never be paid.
func (s *Service) Cancel(tx *txn.Tx, id wire.TransferID, reason string) error {
	if err := tx.DB.CancelTransfer(id); err != nil {
		return fmt.Errorf("cancelling the transfer: %w", err)
	}
	tx.Audit(database.Cancelled, fmt.Sprintf("%s: %s", id, reason))
	return nil
}

// Pay makes the payment for an open transfer of the transaction's customer. proof is the third factor that approved it.
// The embedded ledger posts it at once. A core is sent it after the commit, which then waits a while for the answer.
func (s *Service) Pay(tx *txn.Tx, transfer wire.Transfer, payee database.Payee, proof wire.Proof) error {
	p := database.Payment{ID: transfer.ID, Payee: payee, Amount: transfer.Amount, Remark: transfer.Remark, Proof: proof, At: tx.Now, From: tx.Customer.Account}
	p.State = s.machine(p).Begin(tx.Now)
	if s.Accounts.HasCore() {
		return s.payThroughCore(tx, p)
	}
	return s.payInLedger(tx, p)
}

func (s *Service) payInLedger(tx *txn.Tx, p database.Payment) (err error) {
	to := p.Payee.Account
	if p.Payee.OtherBank {
		to = ledger.Clearing
	}
	if p.Opening, err = ledger.Pay(tx.DB, ledger.Payment{ID: p.ID, From: p.From, To: to, Amount: p.Amount, At: p.At}); err != nil {
		return fmt.Errorf("posting the payment: %w", err)
	}
	out := s.machine(p).Apply(p.State, tx.Now, paystate.Answer{Result: paystate.Approved})
	p.State = out.State
	if err := tx.DB.AddPayment(p); err != nil {
		return fmt.Errorf("recording the payment: %w", err)
	}
	return s.report(tx, p, out.Notice)
}

func (s *Service) machine(p database.Payment) paystate.Machine {
	return paystate.Machine{Timeout: s.Settings.Core.ReplyTimeout.Duration, OtherBank: p.Payee.OtherBank, Embedded: p.Embedded()}
}

// apply decides an event for one of the locked customer's payments, stores the result, and tells whoever must know.
// If the state machine refuses the event, it returns that *wire.Problem.
func (s *Service) apply(tx *txn.Tx, p *database.Payment, event paystate.Event) (paystate.Outcome, error) {
	before := p.Status
	out := s.machine(*p).Apply(p.State, tx.Now, event)
	if out.Refusal != nil {
		return out, out.Refusal
	}
	p.State = out.State
	if err := tx.DB.SavePayment(*p); err != nil {
		return out, fmt.Errorf("saving the payment: %w", err)
	}
	if p.Status == before {
		return out, nil
	}
	return out, s.report(tx, *p, out.Notice)
}

// withPayment runs work on a payment that was found without a lock, as it stands under its payer's lock.
func (s *Service) withPayment(ctx context.Context, by txn.Actor, found database.Payment, work func(*txn.Tx, *database.Payment) error) error {
	return s.ForCustomer(ctx, by, found.Payer(), func(tx *txn.Tx) error {
		locked, err := tx.DB.Payment(found.ID)
		if err != nil {
			return fmt.Errorf("reading the payment: %w", err)
		}
		return work(tx, &locked)
	})
}

// Receipt returns a posted payment's receipt, in the bank's time zone.
func (s *Service) Receipt(p database.Payment) wire.Receipt {
	transfer := p.Shown(p.At)
	transfer.Payee.Approved, transfer.Payee.PayableIn = true, 0 // as it was then
	return wire.Receipt{Transfer: transfer, Opening: p.Opening, Closing: p.Opening - p.Amount, Paid: p.At.In(s.Zone)}
}

// Refusal returns what a customer is told of a payment that is not posted, and nil for one that is.
func Refusal(p database.Payment) *wire.Problem {
	switch {
	case p.Status == wire.PaymentPosted:
		return nil
	case p.Status.Unsettled():
		return wire.BeingChecked()
	}
	return wire.Refuse(cmp.Or(p.Cause, wire.NotPaid))
}

// CheckLedger reports every way in which the embedded ledger is wrong.
func (s *Service) CheckLedger(ctx context.Context) error { return ledger.Check(s.DB.Read(ctx)) }

func (s *Service) describe(t wire.Transfer) string {
	return fmt.Sprintf("%s: %s to account ending %s", t.ID, s.Settings.Currency.Format(t.Amount), t.Payee.AccountEnding)
}
