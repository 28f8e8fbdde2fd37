package bank_test

import (
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/wire"
)

func tryPresence(t *testing.T, v *banktest.Session, password wire.Secret) wire.Problem {
	t.Helper()
	return problem(v.Try(wire.PostPresence, wire.Presence{Password: password}))
}

func TestThePasswordAfterIdlingCountsAsATryAndCannotLockTheCustomer(t *testing.T) {
	w := newWorld(t)
	v := w.signIn(w.home, nil).Reach(wire.StepOTP, 100_00)
	otp := v.RightOTP()
	for range 2 { // a right one gives the tries back
		if got := tryPresence(t, v, "not the password"); got.Cause != wire.WrongPassword || got.TriesLeft != 2 {
			t.Fatalf("a wrong password got %+v", got)
		}
		wantCause(t, tryPresence(t, v, banktest.Password), "")
	}
	v.Do(wire.PostOTP, otp) // the transfer is where it was

	wantCause(t, tryPresence(t, v, "not the password"), wire.WrongPassword)
	wantCause(t, tryPresence(t, v, "nor this one"), wire.WrongPassword)
	wantCause(t, tryPresence(t, v, "nor a third"), wire.NoSession)
	wantCause(t, tryPresence(t, v, banktest.Password), wire.NoSession)
	if _, err := w.home.TrySignIn(t.Context(), w.username, "the last try"); wire.CauseOf(err) != wire.Locked {
		t.Errorf("the third wrong password got %v", err)
	}
}

func TestASessionFromATemporaryPasswordTakesOnlyThatOneAfterIdling(t *testing.T) {
	w := newWorld(t)
	w.payAsUsual(w.home)
	wantCause(t, w.failOTP(9000_00), wire.PasswordReplaced)
	once := w.temporaryPassword()
	v := w.home.SignInWith(t, wire.SignIn{Username: w.username, Password: once})
	wantCause(t, tryPresence(t, v, banktest.Password), wire.WrongPassword)
	wantCause(t, tryPresence(t, v, once), "")
}
