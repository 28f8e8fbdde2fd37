package kiosk

import (
	"regexp"
	"testing"

	"trigate/internal/bank/txn"
)

const newPassword = "lantern over water"

func TestACustomerChangesTheirPassword(t *testing.T) {
	r := start(t)
	r.signIn()
	r.Choose("Change your password")
	r.nextOTP()
	r.WaitFor("After this you will choose a new password", "● SMS code", "New password")
	r.Press(esc)
	r.WaitFor("Nothing was changed")

	r.Choose("Change your password")
	r.Press(r.nextOTP(), enter)
	r.Press(r.reachSecondOTP(), enter)
	r.WaitFor("Choose a new password", "Esc Cancel")
	r.Press(newPassword, enter, "something else", enter)
	r.WaitFor("The two differ")
	r.Press(newPassword, enter, newPassword, enter)
	r.WaitFor("Your new password is saved")
	r.leave()
	r.reachPassword()
	r.Press(newPassword, enter)
	r.WaitFor("Your account")
}

func TestATemporaryPasswordLeadsOnlyToANewOne(t *testing.T) {
	r := start(t)
	r.signIn()
	r.WaitFor("Your account")
	r.must(r.bank.Enrol.ResetNow(t.Context(), txn.Actor{}, r.customer))
	r.leave() // the kiosk then sends what is waiting
	temporary := regexp.MustCompile(`once with (\S+)`).FindStringSubmatch(r.kiosk.Modem.Next("once with").Text)[1]
	r.reachPassword()
	r.Press(temporary, enter, esc)
	r.WaitFor("One more check", "Leave without a new password")
	r.WantNo("SMS code")

	otp := r.reachSecondOTP()
	r.WaitFor("Enter the code from the SMS")
	r.Press(otp, enter, esc)
	r.WaitFor("Choose a new password")
	r.Press(newPassword, enter, newPassword, enter)
	r.WaitFor("Your new password is saved")
	r.wantBalance(opening)
}
