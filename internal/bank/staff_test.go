package bank_test

import (
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/staff"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

func beginStaffSession(t *testing.T, kiosk *banktest.Kiosk, in wire.StaffSignIn) (wire.StaffSession, error) {
	return bankclient.Call[wire.StaffSession](t.Context(), kiosk.Client, wire.PostStaffSession, "", in)
}

func TestStaffNeedBothPasswordAndAFreshOTP(t *testing.T) {
	rig, v := start(t)
	member := rig.Member(wire.Operator)
	wrongPassword, unknown := member.SignIn(0), member.SignIn(0)
	wrongPassword.Password, unknown.Username = "another password", "nobody"
	for _, in := range []wire.StaffSignIn{wrongPassword, member.SignIn(time.Minute), unknown} {
		wantCause(t, problem(beginStaffSession(t, v.Kiosk, in)), wire.WrongStaffSignIn)
	}
	wantCause(t, problem(beginStaffSession(t, v.Kiosk, member.SignIn(-30*time.Second))), "")
	wantCounts(t, together(6, func(int) wire.Problem { return problem(beginStaffSession(t, v.Kiosk, member.SignIn(0))) }), map[wire.Cause]int{"": 1, wire.TOTPUsed: 5})

	rig.Clock.Advance(time.Minute)
	wantCounts(t, together(8, func(int) wire.Problem { return problem(beginStaffSession(t, v.Kiosk, member.SignIn(time.Hour))) }),
		map[wire.Cause]int{wire.WrongStaffSignIn: 2, wire.StaffLocked: 6})
	wantCause(t, problem(beginStaffSession(t, v.Kiosk, member.SignIn(0))), wire.StaffLocked)
	must(t, rig.Staff.Unlock(t.Context(), member.Username))
	wantCause(t, problem(beginStaffSession(t, v.Kiosk, member.SignIn(0))), "")

	wantCause(t, problem(beginStaffSession(t, v.Kiosk, rig.Member(wire.Analyst).SignIn(0))), wire.WrongRole)
	wantCause(t, problem(v.Kiosk.TrySignIn(t.Context(), member.Username, banktest.StaffPassword)), wire.WrongPassword)
	if strings.Contains(rig.Stored()+rig.Log(), string(banktest.StaffPassword)) {
		t.Error("a password is stored or logged")
	}
}

func TestWhatEndsAStaffSession(t *testing.T) {
	rig, v := start(t)
	ctx := t.Context()
	for name, end := range map[string]func(banktest.Console){
		"signing out": func(d banktest.Console) { banktest.Must[wire.Done](d, wire.DeleteStaffSession, bankclient.None{}) },
		"idling":      func(banktest.Console) { rig.Clock.Advance(15 * time.Minute) },
		"a new role":  func(d banktest.Console) { must(t, rig.Staff.SetRole(ctx, d.Username, wire.Analyst)) },
		"disabling":   func(d banktest.Console) { must(t, rig.Staff.Disable(ctx, d.Username)) },
		"a reset": func(d banktest.Console) {
			wantCause(t, problem(rig.Staff.Reset(ctx, d.Username, "another staff secret")), "")
		},
		"idling after a request": func(d banktest.Console) {
			banktest.Must[wire.StaffSession](d, wire.GetStaffSession, bankclient.None{})
			rig.Clock.Advance(15 * time.Minute)
		},
		"eight hours": func(d banktest.Console) {
			for range 47 {
				rig.Clock.Advance(10 * time.Minute)
				banktest.Must[wire.StaffSession](d, wire.GetStaffSession, bankclient.None{})
			}
			rig.Clock.Advance(10 * time.Minute)
		},
	} {
		desk := rig.Console(v.Kiosk, wire.Operator)
		if end(desk); problem(banktest.Try[wire.StaffSession](desk, wire.GetStaffSession, bankclient.None{})).Cause != wire.NoStaffSession {
			t.Errorf("the staff session outlasted %s", name)
		}
	}
	member := rig.Member(wire.Operator)
	must(t, rig.Staff.Disable(ctx, member.Username))
	wantCause(t, problem(beginStaffSession(t, v.Kiosk, member.SignIn(0))), wire.WrongStaffSignIn)
}

func TestSearchTakesWhatStaffType(t *testing.T) {
	rig, v := start(t)
	desk := rig.Console(v.Kiosk, wire.Operator)
	odd := banktest.Applicant(1)
	odd.Name, odd.Mobile = "Émile 100% O'Sample", "90000 00007"
	desk.Begin(odd).Give("a face")
	desk.Begin(banktest.Applicant(2)).Reach(wire.StageFace) // not a customer yet
	for text, want := range map[string]string{
		"SAMPLE1": "sample1", "customer sample": "sample1", "100 200 001": "sample1", "sample": "applicant1 sample1",
		"090000-00007": "applicant1", "o'sample": "applicant1", "Émile": "applicant1", "0%": "applicant1", "s%e": "", "s_mple": "", "1002": "",
	} {
		var got []string
		for _, c := range banktest.Must[wire.Found](desk, wire.PostSearch, wire.Search{Text: text}).Customers {
			got = append(got, c.Username)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q found %q, want %q", text, got, want)
		}
	}
}

func TestStaffActInTheirOwnName(t *testing.T) {
	rig, v := start(t)
	desk, whom := rig.Console(v.Kiosk, wire.Operator), wire.CustomerRef{Customer: v.Customer.ID}
	lock(t, v.Kiosk, "sample1")
	if !banktest.Must[wire.Record](desk, wire.PostRecord, whom).Locked || banktest.Must[wire.Record](desk, wire.PostUnlock, whom).Locked {
		t.Error("the record does not follow the lock")
	}
	profile, err := rig.Customers.Profile(t.Context(), rig.ID("sample1"))
	if must(t, err); profile.Events[0].Staff != desk.Username {
		t.Errorf("audited as %+v", profile.Events[0])
	}
	wantCause(t, problem(banktest.Try[wire.Record](desk, wire.PostUnlock, wire.CustomerRef{Customer: "no\x00body"})), wire.UnknownCustomer)
}

func TestAnApprovedPayeeCoolsAndADeclinedOneGoes(t *testing.T) {
	rig, v := start(t)
	rig.Settings.Limits.PayeeCooling.Duration = 4 * time.Minute
	rig.Restart()
	desk := rig.Console(v.Kiosk, wire.Operator)
	v.Do(wire.PostPayee, wire.NewPayee{Name: "Sample Kept", Account: "111222333"}).Do(wire.PostPayee, wire.NewPayee{Name: "Sample Declined", Account: "444555666"})
	for _, payee := range banktest.Must[wire.Waiting](desk, wire.GetWaiting, bankclient.None{}).Payees {
		banktest.Must[wire.Done](desk, wire.PostPayeeDecision, wire.PayeeDecision{Payee: payee.ID, Approve: payee.Account == "111222333"})
	}
	if v.Do(wire.GetSession, nil); len(v.Payees) != 2 || v.Payees[1].PayableIn.Duration() != 4*time.Minute {
		t.Fatalf("got %+v", v.Payees)
	}
	transfer := wire.NewTransfer{ID: wire.NewTransferID(), Payee: v.Payees[1].ID, Amount: 100}
	rig.Clock.Advance(4*time.Minute - time.Millisecond)
	wantCause(t, problem(v.Try(wire.PostTransfer, transfer)), wire.PayeeCooling)
	rig.Clock.Advance(time.Millisecond)
	v.Do(wire.PostTransfer, transfer)
}

func TestStaffCannotChooseAGuessablePassword(t *testing.T) {
	rig, _ := start(t)
	_, err := rig.Staff.Add(t.Context(), staff.NewMember{Username: "staff", Name: "Sample Staff", Role: wire.Operator, Password: "letmein123"})
	wantError(t, err, "many people use")
}
