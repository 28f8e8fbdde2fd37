package session

import (
	"context"
	"fmt"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/otp"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// EnterRecoveryOTP tries the OTP of the kiosk's latest recovery. A right one begins a session at the face check.
func (s *Service) EnterRecoveryOTP(ctx context.Context, caller api.Caller, in wire.RecoveryEntry) (reply wire.Reply, err error) {
	if err := input.CheckPosition(in.Position); err != nil {
		return reply, err
	}
	by := txn.Actor{Kiosk: caller.Kiosk}
	var id wire.CustomerID
	err = s.Run(ctx, by, func(tx *txn.Tx) (err error) {
		id, err = s.judgeRecoveryOTP(tx, in.Code)
		return err
	})
	if err != nil {
		return reply, err
	}
	customer, err := s.FindCustomer(ctx, id)
	if err != nil {
		return reply, err
	}
	sim := s.Fraud.CheckSIMSwap(ctx, customer.Mobile)
	err = s.ForCustomer(ctx, by, id, func(tx *txn.Tx) (err error) {
		reply, err = s.beginRecoverySession(tx, caller, in.Position, sim)
		return err
	})
	return reply, err
}

// beginRecoverySession scores the recovery as a sign-in, and starts its session unless that is blocked.
func (s *Service) beginRecoverySession(tx *txn.Tx, caller api.Caller, position *wire.Position, sim fraud.SIMSwapResult) (wire.Reply, error) {
	_, allowed, err := s.mayRecover(tx)
	if err != nil {
		return wire.Reply{}, err
	}
	mayHaveGoneToOldNumber := tx.Customer.MobileChanged.After(tx.Now.Add(-s.recoveryOTPLife()))
	if !allowed || mayHaveGoneToOldNumber {
		return wire.Reply{}, txn.Refuse(wire.Locked)
	}
	t, err := s.newSession(tx, caller, wire.SignIn{Position: position}, auth.State{})
	if err != nil {
		return wire.Reply{}, err
	}
	verdict, err := t.assessSignIn(sim)
	if err != nil {
		return wire.Reply{}, err
	}
	t.Session.State = auth.Recovery(verdict.Requirements())
	token, err := t.store(database.RecoveryOTPPassed, "visit ")
	if err != nil {
		return wire.Reply{}, err
	}
	if err := t.reloadFacts(); err != nil {
		return wire.Reply{}, err
	}
	shown, err := t.show()
	return wire.Reply{Session: shown, Token: token}, err
}

// judgeRecoveryOTP counts a try, and returns whose recovery it is if the OTP is right. The OTP is then spent.
// It does the same work for a decoy, which no OTP matches.
func (s *Service) judgeRecoveryOTP(tx *txn.Tx, typed wire.Secret) (wire.CustomerID, error) {
	awaited, err := tx.DB.LockRecoveryOTP(tx.By.Kiosk)
	if err != nil {
		return "", txn.OrRefuse(err, wire.OTPExpired)
	}
	expected := otp.Expected{
		Format: otp.Numeric, Digest: awaited.Digest, Expires: awaited.Expires, Earlier: (*otp.Earlier)(&awaited.Earlier),
		DigestOf: func(code wire.Secret) secrets.Digest { return s.digestRecoveryOTP(awaited, code) },
	}
	right, refusal := expected.Check(typed, tx.Now)
	if refusal != nil {
		if err := tx.DB.SaveRecoveryOTP(awaited); err != nil {
			return "", fmt.Errorf("storing the recovery: %w", err)
		}
		return "", txn.RefuseWith(refusal)
	}
	awaited.TriesLeft--
	if right || awaited.TriesLeft == 0 {
		awaited.Expires = time.Time{}
	}
	if err := tx.DB.SaveRecoveryOTP(awaited); err != nil {
		return "", fmt.Errorf("counting the try: %w", err)
	}
	switch {
	case right:
		return awaited.Customer, nil
	case awaited.TriesLeft == 0:
		return "", txn.Refuse(wire.Locked)
	}
	refusal = wire.Refuse(wire.WrongOTP)
	refusal.TriesLeft = awaited.TriesLeft
	return "", txn.RefuseWith(refusal)
}

// finishRecovery follows the match that gave back the customer's tries. It ends their other recoveries, and
// allows no new one until their password has been right, so a kiosk that lies about faces gains three guesses and no more.
func (t *Tx) finishRecovery() error {
	if err := t.DB.SetRecovered(t.Customer.ID, true); err != nil {
		return fmt.Errorf("recording the recovery: %w", err)
	}
	t.Audit(database.Recovered, "with an OTP and the face")
	isOtherRecovery := func(other database.Session) bool {
		return other.State.Purpose == wire.PurposeRecovery && other.ID != t.Session.ID
	}
	if err := t.service.End(t.Tx, "the customer recovered", isOtherRecovery); err != nil {
		return err
	}
	return t.service.Notifications.Notify(t.Tx, notifications.Notice{Kind: message.Recovered})
}
