package staff

import (
	"context"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Wrong sign-ins are counted for each user name at each place, which is a kiosk or a browser's IP address, and for
// the name at all places together. A stranger at one keyboard therefore shuts only that place, and only for a time.
// An unknown name is counted in the same way, and gets the same replies.

const (
	// triesAtPlace wrong sign-ins in a row pause a place. Each further pause there is twice as long as the last.
	triesAtPlace = 3
	firstPause   = 15 * time.Minute
	longestPause = 7 * 24 * time.Hour

	// mostWrong is NIST SP 800-63B's limit on wrong tries in a row. After mostWrongAnywhere of them, the rest are
	// kept for the member's usual places, so that a stranger with many addresses cannot use them up.
	mostWrong         = 100
	mostWrongAnywhere = 70
	// mostWrongTOTPs is far lower, because only someone who knows the password can add to that count.
	mostWrongTOTPs = 6

	// placeLife is how long a place stays usual after a sign-in there, and how long an unused record is kept.
	placeLife = 90 * 24 * time.Hour
	// mostRecords bounds the records of unknown names, and those of places where the member never signed in.
	mostRecords = 20_000
)

// tries is the record of one user name, as seen from one place.
type tries struct {
	total database.StaffFailures
	place database.StaffPlace
}

func placeOf(caller api.Caller) database.PlaceID {
	if caller.Kiosk != "" {
		return database.PlaceID(caller.Kiosk)
	}
	return database.PlaceID(caller.Address.String())
}

// readTries reads the locked user name's record. It returns a refusal while the place is paused.
func readTries(tx *txn.Tx, place database.PlaceID) (t tries, err error) {
	if t.place, err = tx.DB.StaffPlace(tx.Subject, place); err != nil {
		return t, fmt.Errorf("reading the wrong tries at the place: %w", err)
	}
	if wait := pauseLeft(t.place, tx.Now); wait > 0 {
		return t, txn.RefuseWith(paused(wait))
	}
	if t.total, err = tx.DB.StaffFailures(tx.Subject); err != nil {
		return t, fmt.Errorf("reading the wrong tries: %w", err)
	}
	return t, nil
}

func (t tries) save(tx *txn.Tx, isMember bool) error {
	if err := tx.DB.SaveStaffPlace(tx.Subject, t.place); err != nil {
		return fmt.Errorf("counting the try at the place: %w", err)
	}
	if err := tx.DB.SetStaffFailures(tx.Subject, isMember, t.total, tx.Now); err != nil {
		return fmt.Errorf("counting the try: %w", err)
	}
	return nil
}

// pauseLeft returns how long a place stays shut. It is zero for one that is open.
func pauseLeft(place database.StaffPlace, now time.Time) time.Duration {
	if place.Wrong == 0 || place.Wrong%triesAtPlace != 0 {
		return 0
	}
	pause := firstPause
	for range place.Wrong/triesAtPlace - 1 {
		pause = min(2*pause, longestPause)
	}
	return max(0, place.Changed.Add(pause).Sub(now))
}

// hasGuessLeft reports whether a password may still be judged at this place. If not, even the right one counts as wrong.
func (t tries) hasGuessLeft(now time.Time) bool {
	if isUsual := now.Before(t.place.SignedIn.Add(placeLife)); isUsual {
		return t.total.Wrong < mostWrong
	}
	return t.total.Wrong < mostWrongAnywhere
}

// afterRight counts a right sign-in. Other places keep their counts, so a stranger's next pause is still a longer one.
func (t tries) afterRight(now time.Time) tries {
	return tries{place: database.StaffPlace{ID: t.place.ID, SignedIn: now, Changed: now}}
}

// afterWrong counts a wrong sign-in.
func (t tries) afterWrong(rightPassword bool, now time.Time) tries {
	if t.hasGuessLeft(now) {
		t.total.Wrong++
	}
	if rightPassword {
		t.total.WrongTOTPs++
	}
	t.place.Wrong++
	t.place.Changed = now
	return t
}

// refusal answers the wrong sign-in that was counted last. It reads nothing that depends on whether the
// password was right, the name is a member's or the place is usual, and so reveals none of that.
func (t tries) refusal(now time.Time) *wire.Problem {
	if wait := pauseLeft(t.place, now); wait > 0 {
		return paused(wait)
	}
	if t.total.Wrong >= mostWrongAnywhere {
		return &wire.Problem{Cause: wire.StaffLocked,
			Message: "that is wrong, or locked here; try where you last signed in, or ask the bank to run trigate-bank staff unlock"}
	}
	refusal := wire.Refuse(wire.WrongStaffSignIn)
	refusal.TriesLeft = triesAtPlace - t.place.Wrong%triesAtPlace
	return refusal
}

func paused(wait time.Duration) *wire.Problem {
	return &wire.Problem{Cause: wire.StaffLocked,
		Message: fmt.Sprintf("after wrong tries, that user name is locked here for %s; wait, or sign in somewhere else", roundedUp(wait))}
}

func roundedUp(wait time.Duration) string {
	switch minutes := int((wait + time.Minute - 1) / time.Minute); {
	case minutes == 1:
		return "a minute"
	case minutes <= 120:
		return fmt.Sprint(minutes, " minutes")
	default:
		return fmt.Sprint((minutes+59)/60, " hours")
	}
}

// newLock describes, for the audit log, the widest lock that a wrong sign-in has caused. It is empty if there is none.
func newLock(before, after tries, now time.Time) string {
	crossed := func(was, is, limit int) bool { return was < limit && is >= limit }
	switch {
	case crossed(before.total.WrongTOTPs, after.total.WrongTOTPs, mostWrongTOTPs):
		return fmt.Sprintf("everywhere, after %d wrong TOTPs with the right password", mostWrongTOTPs)
	case crossed(before.total.Wrong, after.total.Wrong, mostWrong):
		return fmt.Sprintf("everywhere, after %d wrong tries in a row", mostWrong)
	case crossed(before.total.Wrong, after.total.Wrong, mostWrongAnywhere):
		return fmt.Sprintf("except at their usual places, after %d wrong tries in a row", mostWrongAnywhere)
	case pauseLeft(after.place, now) > 0:
		return "at this place for " + roundedUp(pauseLeft(after.place, now))
	}
	return ""
}

// clearTries gives the locked user name all its tries back.
func clearTries(tx *txn.Tx) error {
	if err := tx.DB.SetFailures(tx.Subject, auth.Failures{}, tx.Now); err != nil {
		return fmt.Errorf("clearing a lock of release 1: %w", err)
	}
	if err := tx.DB.ClearStaffPlaces(tx.Subject); err != nil {
		return fmt.Errorf("clearing the wrong tries at each place: %w", err)
	}
	return tx.DB.SetStaffFailures(tx.Subject, true, database.StaffFailures{}, tx.Now)
}

// startAfresh is clearTries for new credentials. It also forgets the usual places, since a thief may have signed in at one.
func startAfresh(tx *txn.Tx) error {
	if err := tx.DB.ForgetStaffPlaces(tx.Subject); err != nil {
		return fmt.Errorf("forgetting the member's places: %w", err)
	}
	return clearTries(tx)
}

// Lock says how far wrong tries keep a member out, in words for the list of staff.
type Lock string

// The locks, from none to the widest.
const (
	NotLocked        Lock = ""
	LockedAtAPlace   Lock = "paused at some places"
	LockedIfUnusual  Lock = "locked except at usual places"
	LockedEverywhere Lock = "locked"
)

func lockOf(db database.Tx, subject database.Subject, now time.Time) (Lock, error) {
	released, err := db.Failures(subject)
	if err != nil {
		return NotLocked, err
	}
	total, err := db.StaffFailures(subject)
	if err != nil {
		return NotLocked, err
	}
	places, err := db.StaffPlaces(subject)
	if err != nil {
		return NotLocked, err
	}
	switch {
	case released.Locked(), total.Wrong >= mostWrong, total.WrongTOTPs >= mostWrongTOTPs:
		return LockedEverywhere, nil
	case total.Wrong >= mostWrongAnywhere:
		return LockedIfUnusual, nil
	case slices.ContainsFunc(places, func(p database.StaffPlace) bool { return pauseLeft(p, now) > 0 }):
		return LockedAtAPlace, nil
	}
	return NotLocked, nil
}

// Prune deletes old counts, and bounds those that strangers can create. It never deletes a member's total.
func (s *Service) Prune(ctx context.Context) error {
	return s.DB.UpdateRetryingDeadlocks(ctx, func(db database.Tx) error {
		if err := db.Lock("prune"); err != nil {
			return err
		}
		return db.PruneStaffFailures(s.Now().Add(-placeLife), mostRecords)
	})
}
