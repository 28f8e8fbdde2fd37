package bank_test

import (
	"testing"
	"time"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

func TestAskingForThePayeesDoesNotKeepASessionAlive(t *testing.T) {
	rig, v := start(t)
	list := func() (wire.PayeeList, error) {
		return bankclient.Call[wire.PayeeList](t.Context(), v.Kiosk.Client, wire.GetPayees, v.Token, bankclient.None{})
	}
	v.Reach(wire.StepOTP, sum)
	wantCause(t, problem(list()), wire.OutOfOrder)
	v.Do(wire.DeleteTransfer, nil)

	rig.AddPayee("sample1", "Sample Shop", "900800701")
	rig.Clock.Advance(rig.Settings.Sessions.Idle.Duration - time.Minute)
	if got, err := list(); err != nil || len(got.Payees) != 2 {
		t.Fatalf("got %+v, %v", got, err)
	}
	rig.Clock.Advance(time.Minute)
	wantCause(t, problem(list()), wire.NoSession)
}
