package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/otp"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// A recovery lets a locked customer unlock their sign-in with an OTP and their face. It gives back their tries and no more,
// so they still need their password. The kiosk may be a thief's, and has shown no password, so until the OTP is right
// it gets the same replies for every user name. The OTP is thus kept with the kiosk, and a session begins only after it.

const (
	// recoveryWindow is the period over which the OTPs of a customer's recoveries are capped.
	recoveryWindow = 7 * 24 * time.Hour
	// recoveryPace is the least time that BeginRecovery takes. It hides the extra work for a customer who can recover.
	recoveryPace = 200 * time.Millisecond
)

// BeginRecovery sends the OTP if the customer can recover at this kiosk, and otherwise only seems to.
// Either way it counts as one of the kiosk's failed sign-ins.
func (s *Service) BeginRecovery(ctx context.Context, caller api.Caller, in wire.Recovery) (wire.RecoveryOTP, error) {
	username, err := input.Username(in.Username)
	if err != nil {
		return wire.RecoveryOTP{}, err
	}
	if err := input.CheckLanguage(in.Language); err != nil {
		return wire.RecoveryOTP{}, err
	}
	if !s.offersRecovery() {
		return wire.RecoveryOTP{}, wire.Refuse(wire.Locked)
	}
	paced := time.After(recoveryPace)
	defer func() { <-paced }()
	_, target, err := s.identify(ctx, username)
	if err != nil {
		return wire.RecoveryOTP{}, err
	}
	reply := wire.RecoveryOTP{Length: otp.Numeric.Length, ExpiresIn: wire.ToMillis(s.recoveryOTPLife())}
	err = s.ForTarget(ctx, txn.Actor{Kiosk: caller.Kiosk}, target, func(tx *txn.Tx) (err error) {
		if err := s.spendKioskTry(tx); err != nil {
			return err
		}
		reply.SMS, err = s.issueRecoveryOTP(tx, in.Language)
		return err
	})
	if err != nil {
		return wire.RecoveryOTP{}, err
	}
	return reply, nil
}

func (s *Service) offersRecovery() bool { return s.Settings.Limits.RecoveryOTPsPerWeek > 0 }

// recoveryOTPLife includes the time for delivery, since a report of that would show that an OTP was sent.
func (s *Service) recoveryOTPLife() time.Duration {
	return s.Settings.OTP.MaxDelivery.Duration + s.Settings.OTP.FirstWindow.Duration
}

func (s *Service) hasGateway() bool {
	return slices.Contains(s.Machine.Rules.Transports, wire.TransportGateway)
}

func (s *Service) spendKioskTry(tx *txn.Tx) error {
	tries, err := s.LockKioskTries(tx)
	if err != nil {
		return err
	}
	if err := tries.Admit(); err != nil {
		return err
	}
	return tries.Spend()
}

// issueRecoveryOTP replaces the kiosk's recovery with a real one or a decoy. It returns the SMS if the kiosk must send it.
func (s *Service) issueRecoveryOTP(tx *txn.Tx, language wire.Language) (*wire.SMS, error) {
	awaited := database.RecoveryOTP{Kiosk: tx.By.Kiosk, Expires: tx.Now.Add(s.recoveryOTPLife()), TriesLeft: auth.Tries}
	counts, allowed, err := s.mayRecover(tx)
	if err != nil {
		return nil, err
	}
	if !tx.Now.Before(counts.Since.Add(recoveryWindow)) {
		counts.OTPs, counts.Since = 0, tx.Now
	}
	if !allowed || counts.OTPs >= s.Settings.Limits.RecoveryOTPsPerWeek {
		return nil, tx.DB.SaveRecoveryOTP(awaited)
	}
	code, err := otp.Numeric.Generate(s.Machine.Random)
	if err != nil {
		return nil, err
	}
	awaited.Customer = tx.Customer.ID
	awaited.Digest = s.digestRecoveryOTP(awaited, code)
	if awaited.Earlier, err = earlierRecoveryOTPs(tx, counts.OTPs); err != nil {
		return nil, err
	}
	if err := tx.DB.SaveRecoveryOTP(awaited); err != nil {
		return nil, fmt.Errorf("storing the recovery: %w", err)
	}
	if err := tx.DB.SetRecoveryOTPs(tx.Customer.ID, counts.OTPs+1, counts.Since); err != nil {
		return nil, fmt.Errorf("counting the recovery's OTP: %w", err)
	}
	tx.Audit(database.RecoveryBegun, fmt.Sprintf("OTP %d of %d this week", counts.OTPs+1, s.Settings.Limits.RecoveryOTPsPerWeek))
	return s.sendRecoveryOTP(tx, code, language), nil
}

// earlierRecoveryOTPs returns the OTPs that a new one for the customer replaces at this kiosk. sent is how many they have had this week.
func earlierRecoveryOTPs(tx *txn.Tx, sent int) (otp.Earlier, error) {
	last, err := tx.DB.LockRecoveryOTP(tx.By.Kiosk)
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return nil, fmt.Errorf("reading the last recovery: %w", err)
	}
	if last.Customer != tx.Customer.ID || sent == 0 {
		return nil, nil
	}
	return otp.Earlier(last.Earlier).With(last.Digest), nil
}

// digestRecoveryOTP binds an OTP to its kiosk and customer.
func (s *Service) digestRecoveryOTP(awaited database.RecoveryOTP, code wire.Secret) secrets.Digest {
	return s.Key.Digest("recovery code", string(awaited.Kiosk), string(awaited.Customer), string(code))
}

// sendRecoveryOTP never falls back from the gateway to the modem, as the kiosk would then see the OTP.
func (s *Service) sendRecoveryOTP(tx *txn.Tx, code wire.Secret, language wire.Language) *wire.SMS {
	m := notify.Message{
		ID: database.NewID[wire.MessageID](), Kind: message.RecoveryOTP, To: string(tx.Customer.Mobile),
		Values: s.Notifications.Values(tx), At: tx.Now, Life: s.Settings.OTP.MaxDelivery.Duration,
	}
	m.Values[message.Secret] = string(code)
	m.Values[message.Language] = string(cmp.Or(tx.Customer.Language, language))
	if !s.hasGateway() {
		return s.Notifications.ForModem(m)
	}
	tx.AfterCommit(func() {
		s.sending.Go(func() {
			ctx, cancel := context.WithTimeout(context.Background(), m.Life)
			defer cancel()
			s.Notifications.SendOTP(ctx, message.SMS, m)
		})
	})
	return nil
}

// mayRecover reports whether the transaction's subject is a customer who can recover at its kiosk.
// The kiosk must already hold all that the recovery needs: the face template and, if its modem is to send the OTP, the number.
func (s *Service) mayRecover(tx *txn.Tx) (counts database.Recoveries, allowed bool, err error) {
	if !tx.Customer.Enrolled() || tx.Customer.Frozen || tx.Customer.IsClosed() {
		return counts, false, nil
	}
	facts, err := s.Facts(tx)
	if err != nil {
		return counts, false, err
	}
	counts, err = tx.DB.Recoveries(tx.Customer.ID)
	if err != nil {
		return counts, false, fmt.Errorf("reading the customer's recoveries: %w", err)
	}
	face, err := tx.DB.Face(tx.Customer.ID)
	if err != nil {
		return counts, false, fmt.Errorf("reading the face: %w", err)
	}
	kiosk, err := tx.DB.Kiosk(tx.By.Kiosk)
	if err != nil {
		return counts, false, fmt.Errorf("reading the kiosk: %w", err)
	}
	allowed = facts.MayRecover() && !counts.Recovered && face.Branch == kiosk.Branch
	if !allowed || s.hasGateway() {
		return counts, allowed, nil
	}
	allowed, err = tx.DB.SignedInAt(tx.Customer.ID, kiosk.ID, tx.Customer.MobileChanged)
	return counts, allowed, err
}
