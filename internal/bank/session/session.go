// Package session runs customer sessions at kiosks. For each request it locks the customer, reads their facts once,
// lets the state machine in package auth decide, and carries out the outcome in the same transaction.
//
// Start with Service.Do for the frame of a request, and Tx.step for what an outcome leads to.
package session

import (
	"context"
	"sync"
	"time"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/passkey"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Service runs customer sessions.
type Service struct {
	*txn.Runner
	Machine       auth.Machine
	Notifications *notifications.Service
	Fraud         *fraud.Service
	Faces         *faces.Service
	Accounts      *accounts.Service
	Payments      *payments.Service
	Passkeys      *passkey.Service

	// sending counts the OTPs that are on their way to an outside service.
	sending sync.WaitGroup
}

// Tx is a transaction on one customer session. It holds the customer's lock.
type Tx struct {
	*txn.Tx
	Session database.Session

	service *Service
	// facts is read once. Whatever changes a fact must update it, or call reloadFacts.
	facts database.Facts
	// sms and deviceToken go to the kiosk with the reply.
	sms         *wire.SMS
	deviceToken wire.Secret
	// faceMatched is set once this transaction has accepted a face.
	faceMatched bool
}

// Find looks up the caller's session without a lock, to learn whom to lock. Its state may be stale by then.
func (s *Service) Find(ctx context.Context, caller api.Caller) (database.FoundSession, error) {
	found, err := s.DB.Read(ctx).SessionWithToken(caller.Kiosk, s.TokenHash(caller.Token))
	return found, txn.OrRefuse(err, wire.NoSession)
}

// findAtAccount is Find for a request that asks the core about an account. It first makes sure that the session is live and at the account screen.
func (s *Service) findAtAccount(ctx context.Context, caller api.Caller) (database.FoundSession, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return found, err
	}
	_, err = s.doIn(ctx, found, func(t *Tx) error { return t.Apply(auth.ManageAccount{}) })
	return found, err
}

// Do runs work in the caller's session, and replies with the session as it then stands.
func (s *Service) Do(ctx context.Context, caller api.Caller, work func(*Tx) error) (wire.Reply, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return wire.Reply{}, err
	}
	return s.doIn(ctx, found, work)
}

// doWithSIMCheck is Do for work that assesses risk. It asks the mobile carrier first, outside the transaction.
func (s *Service) doWithSIMCheck(ctx context.Context, caller api.Caller, work func(*Tx, fraud.SIMSwapResult) error) (wire.Reply, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return wire.Reply{}, err
	}
	sim := s.checkSIM(ctx, found)
	return s.doIn(ctx, found, func(t *Tx) error { return work(t, sim) })
}

func (s *Service) checkSIM(ctx context.Context, found database.FoundSession) fraud.SIMSwapResult {
	if found.State.Step == wire.StepEnded {
		return fraud.SIMSwapResult{}
	}
	return s.Fraud.CheckSIMSwap(ctx, found.Mobile)
}

func (s *Service) doIn(ctx context.Context, found database.FoundSession, work func(*Tx) error) (wire.Reply, error) {
	reply, err := s.transact(ctx, found, work)
	if wire.IsBeingChecked(err) && found.State.Step != wire.StepPaying {
		// The work began a payment, and the commit has waited for the core. Its answer is usually there by now.
		return s.lookAfterPaying(ctx, found)
	}
	return reply, err
}

// lookAfterPaying replies with the payment's outcome, or with BeingChecked. A kiosk would take any other refusal,
// such as "busy" or the end of the session, to mean that no money has moved.
func (s *Service) lookAfterPaying(ctx context.Context, found database.FoundSession) (wire.Reply, error) {
	isPaying := false
	reply, err := s.transact(context.WithoutCancel(ctx), found, func(t *Tx) error {
		isPaying = t.Session.State.Step == wire.StepPaying
		return nil
	})
	if isPaying && (err == nil || wire.CauseOf(err) != "") {
		return reply, err
	}
	if err != nil {
		s.Log.Warn("cannot follow a payment in its session", "session", found.ID, "error", err)
	}
	return wire.Reply{}, wire.BeingChecked() // the kiosk then makes a status enquiry
}

func (s *Service) transact(ctx context.Context, found database.FoundSession, work func(*Tx) error) (reply wire.Reply, err error) {
	by := txn.Actor{Kiosk: found.Kiosk, SignedIn: found.State.Purpose != wire.PurposeRecovery}
	err = s.ForCustomer(ctx, by, found.Customer, func(tx *txn.Tx) (err error) {
		reply, err = s.Within(tx, found.ID, work)
		return err
	})
	return reply, err
}

// resume loads a session for a request. It refuses one that has ended or timed out, and otherwise counts the request as activity.
func (s *Service) resume(tx *txn.Tx, id auth.SessionID) (*Tx, error) {
	t, err := s.load(tx, id)
	if err != nil {
		return nil, err
	}
	if t.Session.State.Step != wire.StepEnded && !tx.Now.Before(t.Session.Expires) {
		if _, err := t.step(auth.End{}, timedOut); err != nil {
			return nil, err
		}
	}
	if t.Session.State.Step == wire.StepEnded {
		return nil, t.refuseEnded()
	}
	t.Session.Expires = s.expiry(t.Session.Started, tx.Now)
	return t, nil
}

// Within is Do inside a transaction that already holds the customer's lock.
func (s *Service) Within(tx *txn.Tx, id auth.SessionID, work func(*Tx) error) (wire.Reply, error) {
	t, err := s.resume(tx, id)
	if err != nil {
		return wire.Reply{}, err
	}
	if err := payments.SuspendWarned(tx, t.facts.Payees); err != nil {
		return wire.Reply{}, err
	}
	if err := work(t); err != nil {
		return wire.Reply{}, err
	}
	if t.Session.State.Step == wire.StepPaying {
		if err := t.followPayment(); err != nil {
			return wire.Reply{}, err
		}
	}
	supplements, err := t.supplements()
	if err != nil {
		return wire.Reply{}, err
	}
	shown, err := t.show()
	return wire.Reply{Session: shown, SMS: t.sms, DeviceToken: t.deviceToken, Supplements: supplements}, err
}

// expiry returns when a session that is active now will time out.
func (s *Service) expiry(started, now time.Time) time.Time {
	idle := now.Add(s.Settings.Sessions.Idle.Duration)
	longest := started.Add(s.Settings.Sessions.Longest.Duration)
	if longest.Before(idle) {
		return longest
	}
	return idle
}

// Apply runs one event in the caller's session. It serves the routes that need no work beyond the state machine's.
// If the event may send an OTP, the risk is scored again first.
func (s *Service) Apply(ctx context.Context, caller api.Caller, event auth.Event) (wire.Reply, error) {
	found, err := s.Find(ctx, caller)
	if err != nil {
		return wire.Reply{}, err
	}
	if !found.State.MaySendOTP(event) {
		return s.doIn(ctx, found, func(t *Tx) error { return t.Apply(event) })
	}
	sim := s.checkSIM(ctx, found)
	return s.doIn(ctx, found, func(t *Tx) error { return t.reassessAndApply(event, sim) })
}
