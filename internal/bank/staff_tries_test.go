package bank_test

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/staff"
	"trigate/internal/wire"
)

// staffDoor tries sign-ins to the dashboard, from addresses that it only names.
type staffDoor struct {
	*banktest.Rig
	t      *testing.T
	member banktest.Member
}

func newStaffDoor(t *testing.T) staffDoor {
	t.Parallel()
	rig := banktest.Start(t)
	return staffDoor{rig, t, rig.Member(wire.Supervisor)}
}

func (d staffDoor) try(place int, in wire.StaffSignIn) wire.Problem {
	return problem(d.Staff.SignIn(d.t.Context(), api.Caller{Address: netip.AddrFrom4([4]byte{127, 0, 0, byte(place)})}, in))
}

func (d staffDoor) right(place int) wire.Problem {
	d.Clock.Advance(30 * time.Second)
	return d.try(place, d.member.SignIn(0))
}

// guess makes one wrong try under the member's name and one under an unknown name, whose replies must be the same.
func (d staffDoor) guess(place int) wire.Problem {
	d.t.Helper()
	known := d.try(place, wire.StaffSignIn{Username: d.member.Username, Password: "a wrong guess"})
	if unknown := d.try(place, wire.StaffSignIn{Username: "nobody", Password: "a wrong guess"}); known != unknown {
		d.t.Fatalf("a member gets %+v, and an unknown name %+v", known, unknown)
	}
	return known
}

// setWrong stands for that many guesses at both names, from other places.
func (d staffDoor) setWrong(count int) {
	d.Update(func(db database.Tx) error {
		for _, name := range []string{d.member.Username, "nobody"} {
			must(d.t, db.SetStaffFailures(database.Subject(d.Key.Digest("staff", name)), name != "nobody", database.StaffFailures{Wrong: count}, d.Clock.Now()))
		}
		return nil
	})
}

func (d staffDoor) wantLock(want staff.Lock) {
	d.t.Helper()
	list, err := d.Staff.List(d.t.Context())
	if must(d.t, err); list[0].Lock != want {
		d.t.Fatalf("the lock is %q, want %q", list[0].Lock, want)
	}
}

func TestAStrangerAtOneKioskShutsOnlyThatKioskForATime(t *testing.T) {
	d := newStaffDoor(t)
	lobby, office := d.Kiosk(), d.Kiosk()
	guess := wire.StaffSignIn{Username: d.member.Username, Password: "a wrong guess"}
	for _, pause := range []time.Duration{15 * time.Minute, 30 * time.Minute} {
		wantCounts(t, together(5, func(int) wire.Problem { return problem(beginStaffSession(t, lobby, guess)) }),
			map[wire.Cause]int{wire.WrongStaffSignIn: 2, wire.StaffLocked: 3})
		wantCause(t, problem(beginStaffSession(t, office, d.member.SignIn(0))), "")
		d.wantLock(staff.LockedAtAPlace)
		d.Clock.Advance(pause - time.Millisecond)
		wantCause(t, problem(beginStaffSession(t, lobby, d.member.SignIn(0))), wire.StaffLocked)
		d.Clock.Advance(time.Millisecond)
	}
	wantCause(t, problem(beginStaffSession(t, lobby, d.member.SignIn(0))), "")
	wantAudited(t, d.Rig, database.StaffLocked, "")
}

func TestManyAddressesGetAHundredGuessesAndCannotShutAUsualPlace(t *testing.T) {
	d := newStaffDoor(t)
	const desk = 200
	wantCause(t, d.right(desk), "")
	d.setWrong(68)
	wantCause(t, d.guess(1), wire.WrongStaffSignIn)
	wantCause(t, d.guess(2), wire.StaffLocked)
	wantCause(t, d.right(3), wire.StaffLocked)
	wantCause(t, d.guess(desk), wire.StaffLocked)
	wantCause(t, d.right(desk), "")
	wantCause(t, d.right(4), "")

	d.setWrong(99)
	d.guess(5)
	d.wantLock(staff.LockedIfUnusual)
	d.guess(desk)
	wantCause(t, d.right(desk), wire.StaffLocked)
	d.Clock.Advance(400 * 24 * time.Hour)
	must(t, d.Staff.Prune(t.Context()))
	d.wantLock(staff.LockedEverywhere)
	must(t, d.Staff.Unlock(t.Context(), d.member.Username))
	wantCause(t, d.right(1), "")
}

func TestGuessingTOTPsWithThePasswordLocksEverywhereAndShowsNothing(t *testing.T) {
	d := newStaffDoor(t)
	wantCause(t, d.right(100), "")
	for place := range 7 {
		if place == 5 {
			d.wantLock(staff.NotLocked)
		}
		withPassword := d.try(place, d.member.SignIn(time.Hour))
		if without := d.guess(place + 10); withPassword != without {
			t.Fatalf("the right password gets %+v, and a wrong one %+v", withPassword, without)
		}
	}
	d.wantLock(staff.LockedEverywhere)
	wantCause(t, d.right(100), wire.StaffLocked)
}

func TestAStaffLockOfRelease1StaysUntilItIsLifted(t *testing.T) {
	d := newStaffDoor(t)
	d.Update(func(db database.Tx) error {
		return db.SetFailures(database.Subject(d.Key.Digest("staff", d.member.Username)), auth.Failures{Password: 3}, d.Clock.Now())
	})
	must(t, d.Staff.Prune(t.Context()))
	wantCause(t, d.right(1), wire.StaffLocked)
	must(t, d.Staff.Unlock(t.Context(), d.member.Username))
	wantCause(t, d.right(1), "")
}

func TestTheCountsOfUnknownStaffNamesAreBounded(t *testing.T) {
	d := newStaffDoor(t)
	wantCause(t, d.right(100), "")
	for n := range 8 {
		d.Clock.Advance(time.Second)
		d.try(n, wire.StaffSignIn{Username: fmt.Sprint("nobody", n), Password: "a wrong guess"})
	}
	d.Update(func(db database.Tx) error { return db.PruneStaffFailures(time.Time{}, 3) })
	for table, want := range map[string]int{"failures": 0, "staff_failures": 3 + 1, "staff_places": 3 + 1} {
		got, err := database.Value[int](d.DB.Read(t.Context()).Row(`SELECT COUNT(*) FROM ` + table))
		if must(t, err); got != want {
			t.Errorf("%s has %d rows, want %d", table, got, want)
		}
	}
}
