package payments

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/corebank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/payments/paystate"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const (
	// traceCounter numbers the payments of all instances.
	traceCounter = "core trace"
	// answerWait is how long a request waits for the core. It is shorter than a kiosk's time-out, so
	// that the kiosk hears "being checked" and not silence. The payment itself waits for core.reply_timeout.
	answerWait = 10 * time.Second
)

// declineCauses are what a customer is told of each reason. Any other is a fault of the link or the message.
var declineCauses = map[corebank.Reason]wire.Cause{
	corebank.ReasonInsufficientFunds: wire.CoreLowBalance,
	corebank.ReasonOverLimit:         wire.CoreLimit,
	corebank.ReasonNoSuchAccount:     wire.UnknownAccount,
	corebank.ReasonRefused:           wire.CoreRefused,
}

func (s *Service) payThroughCore(tx *txn.Tx, p database.Payment) error {
	number, err := tx.DB.Advance(traceCounter, 1)
	if err != nil {
		return fmt.Errorf("numbering the payment: %w", err)
	}
	trace := corebank.NewTrace(uint64(number), p.At)
	p.STAN, p.RRN, p.Opening = int64(trace.STAN), wire.RRN(trace.RRN), tx.Customer.CoreBalance
	ids := s.Settings.Core
	p.Sender = database.Sender{Acquirer: ids.AcquirerID, Terminal: ids.TerminalID, Bank: ids.BankID, Branch: ids.BranchID, Zone: s.Zone.String()}
	if err := tx.DB.AddPayment(p); err != nil {
		return fmt.Errorf("recording the payment: %w", err)
	}
	tx.Audit(database.PaymentChanged, fmt.Sprintf("%s, is %s: RRN %s, by %s", s.describe(p.Shown(tx.Now)), p.Status, p.RRN, p.Proof))
	by, deadline := tx.By, s.sendDeadline()
	tx.AfterCommit(func() {
		recorded := make(chan struct{})
		s.sending.Go(func() {
			defer close(recorded)
			s.record(by, p, s.send(deadline, func(ctx context.Context, core *corebank.Client) corebank.Result {
				return core.Transfer(ctx, original(p))
			}))
		})
		select {
		case <-recorded:
		case <-time.After(answerWait):
		}
	})
	return nil
}

// sendDeadline is taken before the commit. An instance that stalls past it sends nothing, since another may have taken over by then.
func (s *Service) sendDeadline() time.Time {
	return time.Now().Add(s.Settings.Core.ReplyTimeout.Duration)
}

// send makes one call. It goes on even if the caller hangs up or the bank is stopping, so that its answer is not lost.
func (s *Service) send(deadline time.Time, call func(context.Context, *corebank.Client) corebank.Result) corebank.Result {
	ctx, cancel := context.WithDeadlineCause(context.Background(), deadline, corebank.ErrTimeout)
	defer cancel()
	core, err := s.Accounts.Core(ctx)
	if err != nil {
		return corebank.Result{Outcome: corebank.NotSent, Err: err}
	}
	return call(ctx, core)
}

// original returns a payment exactly as the core is sent it.
func original(p database.Payment) corebank.Payment {
	return corebank.Payment{
		Trace:  corebank.Trace{STAN: corebank.STAN(p.STAN), RRN: corebank.RRN(p.RRN), Time: p.At.Truncate(time.Second)},
		From:   corebank.Account(p.From),
		To:     corebank.Payee{Account: corebank.Account(p.Payee.Account), IFSC: corebank.IFSC(p.Payee.IFSC)},
		Amount: p.Amount,
		Remark: p.Remark,
	}
}

// senderOf returns how the bank named itself when it sent a payment.
func (s *Service) senderOf(p database.Payment) corebank.Sender {
	zone, err := time.LoadLocation(p.Sender.Zone)
	if err != nil { // the system's database of zones has dropped the name
		zone = s.Zone
	}
	return corebank.Sender{Acquirer: p.Sender.Acquirer, Terminal: p.Sender.Terminal, Bank: p.Sender.Bank, Branch: p.Sender.Branch, Zone: zone}
}

// record stores the core's answer to a payment. If that fails, the payment falls due, and is treated as unknown.
func (s *Service) record(by txn.Actor, found database.Payment, result corebank.Result) {
	answer := answerOf(result)
	if answer.Result == paystate.Unknown || answer.Cause == wire.CoreAway {
		s.Log.Error("the core did not take a payment", "payment", found.ID, "rrn", found.RRN, "outcome", result.Outcome, "note", answer.Note)
	}
	err := s.withPayment(context.Background(), by, found, func(tx *txn.Tx, p *database.Payment) error {
		if p.Status == wire.PaymentPending && answer.Result == paystate.Approved {
			closing := tx.Customer.CoreBalance - p.Amount
			if result.Balance != nil {
				closing = result.Balance.Available
			}
			p.Opening = closing + p.Amount
			if err := accounts.StoreBalance(tx, closing); err != nil {
				return err
			}
		}
		_, err := s.apply(tx, p, answer)
		return err
	})
	if err != nil {
		s.Log.Error("cannot record the core's answer", "payment", found.ID, "rrn", found.RRN, "outcome", result.Outcome, "error", err)
	}
}

func answerOf(result corebank.Result) paystate.Answer {
	code := (&corebank.HostError{Code: result.Code, Reason: result.Reason}).Error()
	switch result.Outcome {
	case corebank.Approved:
		return paystate.Answer{Result: paystate.Approved, Note: code}
	case corebank.ApprovedInPart:
		return paystate.Answer{Result: paystate.ApprovedInPart, Note: code}
	case corebank.Declined:
		return paystate.Answer{Result: paystate.Declined, Cause: cmp.Or(declineCauses[result.Reason], wire.CoreAway), Note: code}
	case corebank.NotSent:
		return paystate.Answer{Result: paystate.Declined, Cause: wire.CoreAway, Note: fmt.Sprint("it was never sent: ", result.Err)}
	default:
		return paystate.Answer{Result: paystate.Unknown, Note: fmt.Sprint(result.Err)}
	}
}

// TakeLate records an answer that came after its time-out.
func (s *Service) TakeLate(late corebank.Late) {
	found, err := s.DB.Read(context.Background()).PaymentWithRRN(wire.RRN(late.Request.RRN))
	switch {
	case err != nil:
		s.Log.Error("cannot record a late answer of the core", "rrn", late.Request.RRN, "outcome", late.Result.Outcome, "error", err)
	case late.Request.Kind.IsPayment():
		s.record(txn.Actor{}, found, late.Result)
	case late.Result.Outcome == corebank.Approved:
		s.recordReversal(found, paystate.ReversalAnswer{Result: paystate.Acknowledged})
	}
}

// SkipTraces moves the numbers of payments far on, so that those used since a restored backup was taken are not used again soon.
func (s *Service) SkipTraces(ctx context.Context) error {
	return s.DB.Update(ctx, func(db database.Tx) error {
		_, err := db.Advance(traceCounter, int64(corebank.MaxPaymentSTAN/3))
		return err
	})
}

// Wait returns once no payment waits for the core.
func (s *Service) Wait() { s.sending.Wait() }
