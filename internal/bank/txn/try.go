package txn

import (
	"context"
	"errors"
	"fmt"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

const (
	// reservationLife outlasts any request, so only the reservations of a bank that crashed expire.
	reservationLife = 40 * time.Second
	shortestPause   = 10 * time.Millisecond
	longestPause    = 200 * time.Millisecond
)

var errAllReserved = errors.New("every remaining try is being checked")

// Try is one attempt at a hashed secret: a password or the answer to a secret question.
//
// Hashing is too slow for a transaction, so a try is reserved in one transaction and judged in
// another. Reservations and failures together never exceed the allowance, so parallel guesses gain
// nothing. A reservation is not a failure, so parallel right tries lock no one.
// A sign-in at a kiosk counts in the same way against the KioskTries.
type Try struct {
	By     Actor
	Target Target
	Factor auth.Factor
	Secret wire.Secret
	// Admit returns the hash to check the secret against, or a Refusal.
	Admit func(tx *Tx, failures auth.Failures) (secrets.Hash, error)
	// Prepare is optional. It does any slow work that Judge needs, outside a transaction.
	Prepare func(right bool)
	// Judge counts the try and acts on its result.
	Judge func(tx *Tx, right bool) error
}

// Try makes an attempt. One that is not judged costs no try, and reveals nothing.
func (r *Runner) Try(ctx context.Context, try Try) error {
	id := database.NewID[database.ReservationID]()
	hash, err := r.reserve(ctx, try, id)
	if err != nil {
		return err
	}
	right, err := r.Hasher.Matches(ctx, hash, try.Secret)
	if err == nil {
		err = ctx.Err()
	}
	// From here on, a caller who hangs up cannot keep the try from being released or counted.
	ctx = context.WithoutCancel(ctx)
	if err != nil {
		return errors.Join(err, r.release(ctx, id))
	}
	try.Judge = r.judgeAndRefresh(ctx, try, hash)
	if try.Prepare != nil {
		try.Prepare(right)
	}
	return r.ForTarget(ctx, try.By, try.Target, func(tx *Tx) error {
		if try.isSignInAtKiosk() {
			return r.judgeAtKiosk(tx, try, id, right)
		}
		return try.releaseAndJudge(tx, id, right)
	})
}

func (try Try) releaseAndJudge(tx *Tx, id database.ReservationID, right bool) error {
	if err := releaseOne(tx, id); err != nil {
		return err
	}
	return try.Judge(tx, right)
}

// reserve takes a try. If other requests hold every try that is left, it waits for their outcome.
func (r *Runner) reserve(ctx context.Context, try Try, id database.ReservationID) (hash secrets.Hash, err error) {
	giveUp := time.After(r.Settings.Hashing.Wait.Duration)
	for pause := shortestPause; ; pause = min(2*pause, longestPause) {
		err = r.ForTarget(ctx, try.By, try.Target, func(tx *Tx) (err error) {
			if try.isSignInAtKiosk() {
				hash, err = r.reserveAtKiosk(tx, try, id)
			} else {
				hash, err = try.admitAndReserve(tx, id)
			}
			return err
		})
		if !errors.Is(err, errAllReserved) {
			return hash, err
		}
		select {
		case <-time.After(pause):
		case <-giveUp:
			return "", secrets.ErrBusy
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
}

func (try Try) admitAndReserve(tx *Tx, id database.ReservationID) (secrets.Hash, error) {
	failures, err := tx.DB.Failures(tx.Subject)
	if err != nil {
		return "", fmt.Errorf("reading the wrong tries: %w", err)
	}
	hash, err := try.Admit(tx, failures)
	if err != nil {
		return "", err
	}
	return hash, reserveOne(tx, id, tx.Subject, try.Factor, failures.Left(try.Factor))
}

// reserveOne takes one of the tries that a subject has left, or returns errAllReserved.
func reserveOne(tx *Tx, id database.ReservationID, subject database.Subject, factor auth.Factor, left int) error {
	reserved, err := tx.DB.ReserveTry(id, subject, factor, left, tx.Now, tx.Now.Add(reservationLife))
	if err != nil {
		return fmt.Errorf("reserving the try: %w", err)
	}
	if !reserved {
		return errAllReserved
	}
	return nil
}

// releaseOne ends a reservation that is about to be judged. It fails if the reservation has expired.
func releaseOne(tx *Tx, id database.ReservationID) error {
	held, err := tx.DB.ReleaseTry(id)
	if err != nil {
		return fmt.Errorf("releasing the try: %w", err)
	}
	if !held {
		return secrets.ErrBusy
	}
	return nil
}

// release gives back a try that was never judged.
func (r *Runner) release(ctx context.Context, id database.ReservationID) error {
	return r.DB.Update(ctx, func(db database.Tx) error {
		if _, err := db.ReleaseTry(kioskReservation(id)); err != nil {
			return err
		}
		_, err := db.ReleaseTry(id)
		return err
	})
}
