package txn

import (
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// KioskTries is a kiosk's allowance of failed sign-ins, over all user names. It is a leaky bucket:
// it holds an hour's failures, and forgives them one by one. Nothing else clears it.
type KioskTries struct {
	tx      *Tx
	perHour int
	// owed is how long it will take to forgive every failure.
	owed time.Duration
}

// LockKioskTries reads the allowance of the transaction's kiosk, and holds it until the commit.
func (r *Runner) LockKioskTries(tx *Tx) (*KioskTries, error) {
	forgiven, err := tx.DB.LockKioskFailures(tx.By.Kiosk)
	if err != nil {
		return nil, fmt.Errorf("reading the kiosk's failed sign-ins: %w", err)
	}
	return &KioskTries{tx: tx, perHour: r.Settings.Kiosks.FailedSignInsPerHour, owed: max(0, forgiven.Sub(tx.Now))}, nil
}

// each returns how long one failure takes to be forgiven. Times are stored in milliseconds.
func (k *KioskTries) each() time.Duration {
	return (time.Hour / time.Duration(k.perHour)).Truncate(time.Millisecond)
}

// room returns the part of the allowance that is free, as a time.
func (k *KioskTries) room() time.Duration { return time.Duration(k.perHour)*k.each() - k.owed }

func (k *KioskTries) left() int { return int(k.room() / k.each()) }

// Admit returns a problem, which rolls the transaction back, if the kiosk must wait before its next sign-in.
func (k *KioskTries) Admit() error {
	if k.left() > 0 {
		return nil
	}
	wait := k.each() - k.room()
	problem := wire.Refuse(wire.KioskSlowed)
	problem.Wait = wire.ToMillis(wait)
	problem.Message += fmt.Sprintf("; try again in %d min, or use another kiosk", (wait+time.Minute-1)/time.Minute)
	return problem
}

// Spend counts one failure. If that was the last, it opens a case about the kiosk, or counts a repeat of the open one.
func (k *KioskTries) Spend() error {
	tx := k.tx
	k.owed += k.each()
	if err := tx.DB.SetKioskFailures(tx.By.Kiosk, tx.Now.Add(k.owed)); err != nil {
		return fmt.Errorf("counting the kiosk's failed sign-in: %w", err)
	}
	if k.left() > 0 {
		return nil
	}
	reason := fmt.Sprintf("the kiosk has used up its allowance of %d failed sign-ins an hour", k.perHour)
	tx.DB.Audit(database.AuditEntry{At: tx.Now, Event: database.KioskSlowed, Kiosk: tx.By.Kiosk, Detail: reason})
	if err := tx.DB.OpenCase(database.Case{Kind: database.CaseKioskSlowed, Reason: reason, At: tx.Now}, string(tx.By.Kiosk)); err != nil {
		return fmt.Errorf("opening a case: %w", err)
	}
	return nil
}

// count spends a try if result refuses a sign-in as wrong or locked, and returns result unless that fails.
func (k *KioskTries) count(result error) error {
	failed := []wire.Cause{wire.WrongPassword, wire.Locked, wire.WrongStaffSignIn, wire.StaffLocked}
	if refusal := RefusalOf(result); refusal == nil || !slices.Contains(failed, refusal.Cause) {
		return result
	}
	if err := k.Spend(); err != nil {
		return err
	}
	return result
}

// isSignInAtKiosk reports whether the try also counts against its kiosk.
func (try Try) isSignInAtKiosk() bool { return try.Factor == auth.Password && try.By.Kiosk != "" }

// kioskReservation names the kiosk's reservation that goes with a subject's.
func kioskReservation(id database.ReservationID) database.ReservationID { return id + " at kiosk" }

// reserveAtKiosk is Try.admitAndReserve for a sign-in at a kiosk, which reserves one of the kiosk's tries too.
func (r *Runner) reserveAtKiosk(tx *Tx, try Try, id database.ReservationID) (secrets.Hash, error) {
	tries, err := r.LockKioskTries(tx)
	if err != nil {
		return "", err
	}
	if err := tries.Admit(); err != nil {
		return "", err
	}
	subject := database.Subject("sign-ins at " + try.By.Kiosk)
	if err := reserveOne(tx, kioskReservation(id), subject, try.Factor, tries.left()); err != nil {
		return "", err
	}
	hash, err := try.admitAndReserve(tx, id)
	if RefusalOf(err) == nil {
		return hash, err
	}
	if _, err := tx.DB.ReleaseTry(kioskReservation(id)); err != nil {
		return "", fmt.Errorf("releasing the kiosk's try: %w", err)
	}
	return "", tries.count(err)
}

// judgeAtKiosk is Try.releaseAndJudge for a sign-in at a kiosk.
func (r *Runner) judgeAtKiosk(tx *Tx, try Try, id database.ReservationID, right bool) error {
	tries, err := r.LockKioskTries(tx)
	if err != nil {
		return err
	}
	if err := releaseOne(tx, kioskReservation(id)); err != nil {
		return err
	}
	return tries.count(try.releaseAndJudge(tx, id, right))
}
