package staff

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/pquerna/otp/hotp"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// A staff session is tied to the kiosk where it began. A dashboard session has no kiosk,
// so its token does not work at a console, nor a console's on the dashboard.

const (
	sessionIdle    = 15 * time.Minute
	sessionLongest = 8 * time.Hour
	// totpStepSeconds is how often an authenticator app shows a new TOTP (RFC 6238).
	totpStepSeconds = 30
)

// SignIn begins a staff session. The password and the TOTP are judged as one try, so a refusal never says which was wrong.
// A caller with no kiosk is the dashboard, and must have the browser's address.
func (s *Service) SignIn(ctx context.Context, caller api.Caller, in wire.StaffSignIn) (session wire.StaffSession, err error) {
	username, err := input.Username(in.Username)
	if err != nil {
		return session, err
	}
	password, err := input.Password(in.Password)
	if err != nil {
		return session, err
	}
	var checkedHash secrets.Hash
	err = s.Try(ctx, txn.Try{
		By:     txn.Actor{Kiosk: caller.Kiosk},
		Target: s.target(username),
		Factor: auth.Password,
		Secret: password,
		Admit: func(tx *txn.Tx, failures auth.Failures) (secrets.Hash, error) {
			if failures.Locked() { // by release 1, whose locks stay until staff unlock
				return "", txn.Refuse(wire.StaffLocked)
			}
			if _, err := readTries(tx, placeOf(caller)); err != nil {
				return "", err
			}
			member, err := activeMember(tx, username)
			checkedHash = cmp.Or(member.Password, s.Hasher.Decoy())
			return checkedHash, err
		},
		Judge: func(tx *txn.Tx, right bool) error {
			member, err := activeMember(tx, username)
			if err != nil {
				return err
			}
			// The password can have been reset while it was being hashed.
			if err := s.judge(tx, caller, member, right && member.Password == checkedHash, in.Code); err != nil {
				return err
			}
			session, err = s.beginSession(tx, member)
			return err
		},
	})
	return session, err
}

// activeMember returns the zero member for a user name that is unknown or disabled.
func activeMember(tx *txn.Tx, username string) (database.Staff, error) {
	member, err := tx.DB.Staff(username)
	if errors.Is(err, database.ErrNotFound) || member.Disabled {
		return database.Staff{}, nil
	}
	return member, err
}

// judge counts a try, and returns a refusal unless the member may sign in here. It spends the TOTP.
func (s *Service) judge(tx *txn.Tx, caller api.Caller, member database.Staff, rightPassword bool, typedTOTP wire.Secret) error {
	before, err := readTries(tx, placeOf(caller)) // a parallel try may have paused the place
	if err != nil {
		return err
	}
	rightPassword = rightPassword && before.hasGuessLeft(tx.Now)
	var step int64
	if rightPassword {
		if step, err = s.totpStep(member, typedTOTP, tx.Now); err != nil {
			return err
		}
	}
	switch {
	case step == 0:
		return s.countWrong(tx, caller, member, before, rightPassword)
	case before.total.WrongTOTPs >= mostWrongTOTPs: // shown only now, or it would tell a guesser that a password was right
		return refuse(tx, caller, member, wire.Refuse(wire.StaffLocked))
	case step <= member.LastStep:
		return txn.Refuse(wire.TOTPUsed)
	case member.Role == wire.Analyst && caller.Kiosk != "":
		return refuse(tx, caller, member, wire.Refuse(wire.WrongRole))
	}
	if err := before.afterRight(tx.Now).save(tx, true); err != nil {
		return err
	}
	member.LastStep = step
	return tx.DB.SaveStaff(member)
}

// countWrong counts a wrong try, audits any lock that it causes, and returns its refusal.
func (s *Service) countWrong(tx *txn.Tx, caller api.Caller, member database.Staff, before tries, rightPassword bool) error {
	after, isMember := before.afterWrong(rightPassword, tx.Now), member.Username != ""
	if err := after.save(tx, isMember); err != nil {
		return err
	}
	if lock := newLock(before, after, tx.Now); lock != "" && isMember {
		s.Log.Warn("a member of staff is locked", "staff", member.Username, "lock", lock, "kiosk", caller.Kiosk, "address", caller.Address)
		tx.Audit(database.StaffLocked, member.Username+": "+lock+browserOf(caller))
	}
	return refuse(tx, caller, member, after.refusal(tx.Now))
}

// refuse audits a refused sign-in, and returns its refusal.
func refuse(tx *txn.Tx, caller api.Caller, member database.Staff, refusal *wire.Problem) error {
	tx.Audit(database.StaffRefused, cmp.Or(member.Username, "an unknown user name")+": "+string(refusal.Cause)+browserOf(caller))
	return txn.RefuseWith(refusal)
}

// browserOf names the address of a sign-in to the dashboard, for an audit entry. Every entry names its kiosk already.
func browserOf(caller api.Caller) string {
	if caller.Kiosk != "" {
		return ""
	}
	return ", from " + caller.Address.String()
}

// totpStep returns the time step of a TOTP, or zero if it is wrong. It allows the phone's clock one step either way.
func (s *Service) totpStep(member database.Staff, typed wire.Secret, now time.Time) (int64, error) {
	secret, err := s.Key.Decrypt(authenticatorPlace(member.Username), member.Authenticator)
	if err != nil {
		return 0, err
	}
	current := now.Unix() / totpStepSeconds
	for step := current + 1; step >= current-1; step-- {
		if hotp.Validate(plain.Compact(string(typed)), uint64(step), string(secret)) {
			return step, nil
		}
	}
	return 0, nil
}

func (s *Service) beginSession(tx *txn.Tx, member database.Staff) (wire.StaffSession, error) {
	session := member.Shown()
	session.Token = wire.Secret(rand.Text())
	if err := tx.DB.AddStaffSession(s.TokenHash(session.Token), member.Username, tx.By.Kiosk, tx.Now, tx.Now.Add(sessionIdle)); err != nil {
		return session, fmt.Errorf("storing the staff session: %w", err)
	}
	tx.By.Staff = member.Username
	tx.Audit(database.StaffSignedIn, "as "+string(member.Role))
	return session, nil
}

// Authenticate returns the member whose session the caller holds, and counts the request as activity.
func (s *Service) Authenticate(ctx context.Context, caller api.Caller) (member database.Staff, err error) {
	err = s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		username, err := tx.DB.ExtendStaffSession(s.TokenHash(caller.Token), caller.Kiosk, tx.Now.Add(-sessionLongest), tx.Now, tx.Now.Add(sessionIdle))
		if err != nil {
			return err
		}
		member, err = tx.DB.Staff(username)
		return err
	})
	return member, txn.OrRefuse(err, wire.NoStaffSession)
}

// Peek is Authenticate for a request that a browser makes by itself. It does not keep the session alive.
func (s *Service) Peek(ctx context.Context, caller api.Caller) (database.Staff, error) {
	now := s.Now()
	member, err := s.DB.Browse(ctx).StaffInSession(s.TokenHash(caller.Token), caller.Kiosk, now.Add(-sessionLongest), now)
	return member, txn.OrRefuse(err, wire.NoStaffSession)
}

// Current describes the caller's session.
func (s *Service) Current(_ context.Context, caller api.Caller) (wire.StaffSession, error) {
	return caller.Staff.Shown(), nil
}

// SignOut ends the caller's session.
func (s *Service) SignOut(ctx context.Context, caller api.Caller) (wire.Done, error) {
	return wire.Done{}, s.DB.Update(ctx, func(db database.Tx) error { return db.EndStaffSession(s.TokenHash(caller.Token)) })
}
