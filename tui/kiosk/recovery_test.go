package kiosk

import (
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/station/stationtest"
)

func TestALockedCustomerUnlocksWithACodeAndTheirFace(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.Kiosks.FailedSignInsPerHour = 5 })
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.desk.SignIn(t, r.username)
	r.reachPassword()
	for _, shown := range []string{"2 tries left", "1 try left", "press 1 to unlock it"} {
		r.Press("not the password", enter)
		r.WaitFor(shown)
	}
	r.Press("1")
	otp := r.nextOTP()
	r.WaitFor("If no code comes")
	r.Press(anotherOTP(otp), enter)
	r.WaitFor("That code is not right")
	r.Press(otp, enter)
	r.WaitFor("After this you can sign in again")
	r.WantNo("Sample Customer")
	r.startFaceCheck()
	r.WaitFor("Your account is unlocked")

	// The kiosk has one failure left in its allowance.
	r.Press(r.username, enter, "not the password", enter)
	r.WaitFor("2 tries left")
	r.Press(password, enter)
	r.WaitFor("Too many sign-ins have failed at this kiosk", "Please wait 12 min")
	r.bank.Clock.Advance(12 * time.Minute)
	r.Press(password, enter)
	r.wantBalance(opening)
}

func TestACoolingPeriodShowsItsLimitAndThePasskeysToReview(t *testing.T) {
	r, _ := startWithPasskey(t)
	r.bank.Clock.Advance(time.Hour)
	r.must(r.bank.ForCustomer(t.Context(), txn.Actor{}, r.customer, r.bank.Fraud.StartCooling))
	r.signIn()
	r.WaitFor("Are these passkeys yours?", "Keep these passkeys")
	r.Choose("Remove the one of 4 Mar 2030, 12:00")
	r.Choose("Remove it")
	r.WaitFor("The passkey is removed", "a low limit applies until 7 Mar 2030, 13:00")
	r.Choose("Send money")
	r.Choose(banktest.PayeeName)
	r.Press("5000.01", enter)
	r.WaitFor("You can send up to Rs 5,000.00 now", "the amount that you typed from 7 Mar 2030, 13:00")
}
