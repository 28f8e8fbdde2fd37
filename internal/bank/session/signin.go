package session

import (
	"context"
	"crypto/rand"
	"fmt"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// SignIn checks the first factor, and begins a session. An unknown name or number takes the same path
// as a known one, with its own count of tries and a decoy hash, so that the two cannot be told apart.
func (s *Service) SignIn(ctx context.Context, caller api.Caller, in wire.SignIn) (reply wire.Reply, err error) {
	if in, err = readSignIn(in); err != nil {
		return reply, err
	}
	customer, target, err := s.identify(ctx, in.Username)
	if err != nil {
		return reply, err
	}
	var sim fraud.SIMSwapResult
	var balance accounts.Reading
	err = s.Try(ctx, txn.Try{
		By:     txn.Actor{Kiosk: caller.Kiosk},
		Target: target,
		Factor: auth.Password,
		Secret: in.Password,
		Admit: func(tx *txn.Tx, failures auth.Failures) (secrets.Hash, error) {
			customer = tx.Customer
			return s.passwordHash(tx, failures)
		},
		Prepare: func(right bool) {
			if right || s.isValidTemporaryPassword(customer, in.Password, s.Now()) {
				sim = s.Fraud.CheckSIMSwap(ctx, customer.Mobile)
				balance = s.Accounts.Read(ctx, customer.Account)
			}
		},
		Judge: func(tx *txn.Tx, right bool) (err error) {
			right = right || s.isValidTemporaryPassword(tx.Customer, in.Password, tx.Now)
			// The password can have been replaced while it was being hashed.
			unchanged := tx.Customer.PasswordSerial == customer.PasswordSerial
			if err := s.judgePassword(tx, target.Other, right && unchanged); err != nil {
				return err
			}
			reply, err = s.begin(tx, caller, in, sim, balance)
			return err
		},
	})
	if err != nil {
		return reply, err
	}
	if reply.Session.Purpose() == wire.PurposeBanking && s.Hasher.NeedsRehash(customer.Password) {
		if err := s.rehash(ctx, customer, in.Password); err != nil {
			s.Log.Warn("a password stays at its old cost", "customer", customer.ID, "error", err)
		}
	}
	return reply, nil
}

// refuseSignIn returns a wrong password's refusal. A lock says whether the bank offers recovery, which is the same for every user name.
func (s *Service) refuseSignIn(refusal *wire.Problem) error {
	refusal.MayRecover = refusal.Cause == wire.Locked && s.offersRecovery()
	return txn.RefuseWith(refusal)
}

// readSignIn validates a request, and normalises its user name and password.
func readSignIn(in wire.SignIn) (_ wire.SignIn, err error) {
	if in.Username, err = input.Username(in.Username); err != nil {
		return in, err
	}
	if in.Password, err = input.Password(in.Password); err != nil {
		return in, err
	}
	if err := input.CheckTimings("typing_gaps_ms", in.Typing); err != nil {
		return in, err
	}
	if err := input.CheckPosition(in.Position); err != nil {
		return in, err
	}
	return in, input.CheckLanguage(in.Language)
}

// passwordHash returns the hash to check a sign-in against. It is the decoy for an unknown user name, for a customer
// who has not enrolled, and for one who has a temporary password, which is checked separately.
func (s *Service) passwordHash(tx *txn.Tx, failures auth.Failures) (secrets.Hash, error) {
	if failures.Locked() {
		tx.Audit(database.SignInRefused, "locked")
		return "", s.refuseSignIn(wire.Refuse(wire.Locked))
	}
	if !tx.Customer.Enrolled() || tx.Customer.TemporaryPassword != "" {
		return s.Hasher.Decoy(), nil
	}
	return tx.Customer.Password, nil
}

// judgePassword counts the try, and returns a refusal unless it passes. name stands for what was typed as the user name.
func (s *Service) judgePassword(tx *txn.Tx, name database.Subject, right bool) error {
	before, err := tx.DB.Failures(tx.Subject)
	if err != nil {
		return fmt.Errorf("reading the wrong tries: %w", err)
	}
	after, refusal := before.After(auth.Password, right)
	var wrong auth.Factor
	if refusal != nil {
		wrong = auth.Password
	}
	if err := s.RecordTry(tx, before, after, wrong); err != nil {
		return err
	}
	if refusal == nil {
		return tx.DB.SetRecovered(tx.Customer.ID, false)
	}
	if refusal.Cause == wire.WrongPassword {
		if refusal.TriesLeft, err = countUnderName(tx, name, before.Password); err != nil {
			return err
		}
	}
	return s.refuseSignIn(refusal)
}

// begin starts the session that follows a right password, unless the risk engine blocks it or the core gave no balance.
func (s *Service) begin(tx *txn.Tx, caller api.Caller, in wire.SignIn, sim fraud.SIMSwapResult, balance accounts.Reading) (wire.Reply, error) {
	isTemporary := tx.Customer.TemporaryPassword != ""
	if isTemporary && tx.Customer.TemporaryPasswordVia == caller.Kiosk {
		return wire.Reply{}, refuseAtSender(tx)
	}
	if isTemporary {
		in.Typing = nil // it is not the rhythm of any password that the customer chose
	}
	t, err := s.newSession(tx, caller, in, auth.SignedIn())
	if err != nil {
		return wire.Reply{}, err
	}
	verdict, err := t.assessSignIn(sim)
	if err != nil {
		return wire.Reply{}, err
	}
	if err := balance.Store(tx); err != nil {
		return wire.Reply{}, err
	}
	if err := t.reloadFacts(); err != nil {
		return wire.Reply{}, err
	}
	if isTemporary {
		if err := t.spendTemporaryPassword(verdict.Requirements()); err != nil {
			return wire.Reply{}, err
		}
	}
	token, err := t.store(database.SignedIn, database.PasswordSessionLabel)
	if err != nil {
		return wire.Reply{}, err
	}
	if err := payments.SuspendWarned(tx, t.facts.Payees); err != nil {
		return wire.Reply{}, err
	}
	shown, err := t.show()
	return wire.Reply{Session: shown, Token: token}, err
}

// spendTemporaryPassword turns a new session into a forced change of password. If no third factor could
// serve here, it refuses and leaves the temporary password for another kiosk or a later try.
func (t *Tx) spendTemporaryPassword(required auth.Requirements) error {
	state, refusal := t.service.Machine.Rules.ForcedPasswordChange(required, t.authFacts())
	if refusal != nil {
		return txn.RefuseWith(refusal)
	}
	t.Session.State = state
	if err := t.DB.SpendTemporaryPassword(t.Customer.ID); err != nil {
		return fmt.Errorf("spending the temporary password: %w", err)
	}
	return nil
}

// newSession returns a session that is not stored yet, and has no facts. It holds the sign-in's evidence for the
// risk engine. The position that a kiosk reports is used only if the kiosk is registered as moving.
func (s *Service) newSession(tx *txn.Tx, caller api.Caller, in wire.SignIn, state auth.State) (*Tx, error) {
	kiosk, err := tx.DB.Kiosk(caller.Kiosk)
	if err != nil {
		return nil, fmt.Errorf("reading the kiosk: %w", err)
	}
	evidence := fraud.Evidence{Address: caller.Address, Position: kiosk.Position, Typing: in.Typing}
	if kiosk.Moves {
		evidence.Position = fraud.ToRiskPosition(in.Position)
	}
	t := &Tx{Tx: tx, service: s, Session: database.Session{
		ID:       database.NewID[auth.SessionID](),
		Kiosk:    caller.Kiosk,
		Customer: tx.Customer.ID,
		State:    state,
		Started:  tx.Now,
		Expires:  s.expiry(tx.Now, tx.Now),
		Language: in.Language,
	}}
	return t, t.setEvidence(evidence)
}

// store adds a new session, and returns its token. The audit entry's detail is the label and then the session's id.
func (t *Tx) store(event database.Event, label string) (wire.Secret, error) {
	token := wire.Secret(rand.Text())
	if err := t.DB.AddSession(t.Session, t.service.TokenHash(token)); err != nil {
		return "", fmt.Errorf("storing the session: %w", err)
	}
	t.Audit(event, label+string(t.Session.ID))
	return token, nil
}

// rehash brings a password's hash up to the cost in the settings, which is also the decoy's.
func (s *Service) rehash(ctx context.Context, customer database.Customer, password wire.Secret) error {
	fresh, err := s.Hasher.Hash(ctx, password)
	if err != nil {
		return err
	}
	return s.DB.Update(ctx, func(db database.Tx) error { return db.Rehash(customer.ID, customer.Password, fresh) })
}
