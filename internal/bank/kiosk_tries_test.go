package bank_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// shippedKioskTries undoes banktest's lifting of a kiosk's allowance of failed sign-ins.
func shippedKioskTries(s *config.Settings) {
	s.Kiosks.FailedSignInsPerHour = config.Defaults().Kiosks.FailedSignInsPerHour
}

func TestAKioskThatGuessesAcrossNamesIsSlowedAndOpensOneCase(t *testing.T) {
	rig, v := start(t, shippedKioskTries)
	doors := []*banktest.Kiosk{v.Kiosk, rig.Instance().Kiosk(v.Kiosk)}
	guess := func(i int) wire.Problem {
		return problem(doors[i%2].TrySignIn(t.Context(), fmt.Sprint("name", i), "a guess"))
	}
	for i := range 20 {
		wantCause(t, guess(i), wire.WrongPassword)
	}
	v.Kiosk.SignIn(t, "sample1") // a right password clears nothing
	wantCounts(t, together(25, func(i int) wire.Problem { return guess(100 + i) }), map[wire.Cause]int{wire.WrongPassword: 10, wire.KioskSlowed: 15})

	rig.Clock.Advance(30 * time.Second)
	for _, password := range []wire.Secret{banktest.Password, "a guess", "a guess", "a guess"} {
		got := problem(v.Kiosk.TrySignIn(t.Context(), "sample1", password))
		if got.Cause != wire.KioskSlowed || got.Wait.Duration() != 90*time.Second || !strings.Contains(got.Message, "try again in 2 min") {
			t.Fatalf("at a slowed kiosk: %+v", got)
		}
	}
	if got := problem(rig.Kiosk().TrySignIn(t.Context(), "sample1", "a guess")); got.TriesLeft != 2 {
		t.Errorf("the slowed sign-ins cost tries, or slowed another kiosk: %+v", got)
	}
	rig.Clock.Advance(90 * time.Second)
	v.Kiosk.SignIn(t, "sample1")
	wantCause(t, guess(200), wire.WrongPassword)
	wantCause(t, guess(201), wire.KioskSlowed)

	cases, _, err := rig.DB.Read(t.Context()).Cases(database.CaseFilter{}, database.Cursor{}, 10)
	must(t, err)
	if len(cases) != 1 || cases[0].Kind != database.CaseKioskSlowed || cases[0].Name != v.Kiosk.Name || cases[0].Times != 2 {
		t.Errorf("the cases are %+v", cases)
	}
}

func TestLockedNamesAndStaffSignInsCountAgainstTheKioskToo(t *testing.T) {
	rig, v := start(t, banktest.WithPages, func(s *config.Settings) { s.Kiosks.FailedSignInsPerHour = 5 })
	lock(t, v.Kiosk, "nobody")
	wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), "nobody", "a guess")), wire.Locked)
	asStaff := wire.StaffSignIn{Username: "nobody", Password: "a guess", Code: "000000"}
	wantCause(t, problem(v.Try(wire.PostStaffSession, asStaff)), wire.WrongStaffSignIn)
	wantCause(t, problem(v.Try(wire.PostStaffSession, asStaff)), wire.KioskSlowed)
	wantCause(t, problem(v.Try(wire.PostRecovery, wire.Recovery{Username: "nobody"})), wire.KioskSlowed)

	cases, _, err := rig.DB.Read(t.Context()).Cases(database.CaseFilter{}, database.Cursor{}, 1)
	must(t, err)
	analyst, path := rig.Dashboard(wire.Analyst), "alerts/"+string(cases[0].ID)
	if page := analyst.Read(path); !strings.Contains(page, v.Kiosk.Name) || !strings.Contains(page, "each new one must wait") {
		t.Errorf("the case's page reads %s", page)
	}
	analyst.Do(path+"/close", "mark", string(database.FalseAlarm))
	wantCases(t, rig, database.CaseKioskSlowed, 0)
}

// TestABusyHonestKioskIsNeverSlowed has a customer each minute for two hours. One in four mistypes once, and one in thirty is locked.
func TestABusyHonestKioskIsNeverSlowed(t *testing.T) {
	rig, v := start(t, shippedKioskTries)
	for minute := range 120 {
		rig.Clock.Advance(time.Minute)
		if minute%4 == 0 {
			wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), fmt.Sprint("mistyped", minute), "a slip")), wire.WrongPassword)
		}
		if minute%30 == 0 {
			lock(t, v.Kiosk, fmt.Sprint("forgetful", minute))
		}
	}
	wantCases(t, rig, database.CaseKioskSlowed, 0)
}
