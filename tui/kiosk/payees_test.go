package kiosk

import (
	"regexp"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
)

// typePayee goes from the list of payees to the choice of bank.
func (r *rig) typePayee(name, account string) {
	r.t.Helper()
	r.Choose("Add a new payee")
	r.Press(name, enter, account, enter, account, enter)
}

// reachPayeeOTP goes from the list of payees to the OTP that adds one at this bank, which it returns.
func (r *rig) reachPayeeOTP(name, account string) string {
	r.t.Helper()
	r.typePayee(name, account)
	r.Choose("This bank")
	r.WaitFor("Is this the right account?")
	r.Press(enter)
	return r.nextOTP()
}

func (r *rig) reachPayees() {
	r.t.Helper()
	r.signIn()
	r.Choose("Send money")
}

func TestAPayeeAtAnotherBankTakesAnIFSCAndAnOTPAndThenWaitsForApproval(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.Payees.NeedOTP = true })
	r.reachPayees()
	r.Choose("Add a new payee")
	r.Press("Sample Tailor", enter, "3000 0000 9911", enter, "300000009912", enter)
	r.WaitFor("The two account numbers differ")
	r.Press(enter, clearField, "300000009911", enter)
	r.Choose("This bank")
	r.WaitFor("account was not found", "3000 0000 9911")
	r.Press(enter, enter)
	r.Choose("Another bank")
	r.Press("SMPL1000002", enter)
	r.WaitFor("An IFSC has four letters")
	r.Press("*", ".19.13", "pl0", ".01.260002", enter)
	r.WaitFor("Account number 300000009911", "IFSC SMPL0AZ0002", "could not check whose account this is")
	if sent := r.kiosk.Modem.Tries(); sent != 0 {
		t.Errorf("%d messages were sent before the customer confirmed", sent)
	}

	r.Press(enter)
	replaced := r.nextOTP()
	r.WaitFor("Adding Sample Tailor, account ending 9911")
	r.Press("*")
	otp := r.nextOTP()
	r.Press(replaced, enter)
	r.WaitFor("That is the earlier code", "No try was used")
	r.Press(otp, enter)
	r.WaitFor("The payee was added", "must approve them first")
	r.WantNo("Pay them now")
	r.Choose("Back to your payees")
	r.Choose("Sample Tailor")
	r.WaitFor("has not approved this payee", "waiting for approval ending 9911, name not checked, IFSC SMPL0AZ0002")

	desk := r.bank.Console(r.bank.Kiosk(), wire.Operator)
	r.bank.ApprovePayee(banktest.Must[wire.Waiting](desk, wire.GetWaiting, wire.Done{}).Payees[0].ID)
	r.Press(esc)
	r.Choose("Send money")
	r.Choose("Sample Tailor")
	r.Press("100", enter)
	r.WaitFor("Check the transfer", "account ending 9911", "IFSC SMPL0AZ0002")
}

func TestANameCheckedPayeeIsPaidAtOnceUnderTheFirstDayLimit(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.Payees.ApproveChecked = true })
	payee := r.bank.Customer()
	r.reachPayees()
	r.typePayee(payee.Name, payee.Account)
	r.Choose("This bank")
	r.WaitFor("Account holder Sam*** C***", "Bank Sample Bank")
	r.Press(enter)
	r.Press(r.nextOTP(), enter)
	r.WaitFor("You can pay them now", "up to Rs 5,000.00")
	r.Choose("Pay them now")
	r.Press("5000.01", enter)
	r.WaitFor("How much", "! In a new payee's first day")
	r.confirmAmount("5000")
	r.Press(r.nextOTP(), enter)
	r.Press(r.reachSecondOTP(), enter)
	r.WaitFor("Your money has been sent", "Account holder Sam*** C***")
	r.Press("/")
	r.WaitFor("New balance Rs 45,000.00")
}

func TestGivingUpAPayeesOTPSaysWhetherTheyWereAdded(t *testing.T) {
	r := start(t)
	payee := r.bank.Customer()
	r.reachPayees()
	r.reachPayeeOTP("Sample Tailor", payee.Account)
	r.Press(esc)
	r.WaitFor("Who are you paying?", "The payee was not added")
	r.WantNo("Sample Tailor")

	otp := r.reachPayeeOTP("Sample Tailor", payee.Account)
	r.kiosk.Line.CutDuring(wire.PostOTP, stationtest.ReplyLost)
	r.Press(otp, enter)
	r.WaitFor("We cannot reach the bank") // and not an unknown outcome, since this OTP moves no money
	r.kiosk.Line.SetDown(false)
	r.Press(esc)
	r.WaitFor("The payee was added")
}

func TestAPayeeIsRemovedEvenAfterATransferWasCancelledOffline(t *testing.T) {
	r := start(t)
	r.reachOTP()
	r.kiosk.Line.SetDown(true)
	r.Press(esc)
	r.WaitFor("The transfer was cancelled")
	r.kiosk.Line.SetDown(false)
	r.Press(esc)
	r.Choose("Remove a payee")
	r.Choose(banktest.PayeeName)
	r.WaitFor("Remove this payee?", "account ending 0700")
	r.Choose("Remove the payee")
	r.WaitFor("The payee was removed", "1 Add a new payee")
}

func TestTwinsEndingsAreNeverCut(t *testing.T) {
	r := start(t)
	name, shared := strings.Repeat("W", wire.MaxName), strings.Repeat("7", wire.MaxAccount-1)
	for _, first := range []string{"1", "2"} {
		r.bank.ApprovePayee(r.bank.AddPayee(r.username, name, first+shared))
	}
	r.reachPayees()
	r.WaitFor("ending 1"+shared, "ending 2"+shared, "Remove a payee")
	r.Choose("WWW")
	ending := regexp.MustCompile(`ending [12]` + shared).FindString(r.Text())
	if ending == "" {
		t.Fatalf("the amount's screen cuts the ending:\n%s", r.View())
	}
	r.Press("100", enter)
	r.WaitFor("Check the transfer", ending, "Press Enter")
	r.Press(enter)
	otp := r.nextOTP()
	r.WaitFor(ending)
	r.Press(otp, enter)
	r.WaitFor("Your secret question", ending)
	r.Press(r.reachSecondOTP(), enter)
	r.Press("/")
	r.WaitFor(ending, "New balance", "Send this receipt by SMS")
}
