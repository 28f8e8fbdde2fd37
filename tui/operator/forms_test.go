package operator

import (
	"testing"

	"trigate/internal/wire"
	"trigate/tui/internal/screentest"
)

func TestTheEnrolmentFormListsEveryFaultWithTheCursorOnTheFirst(t *testing.T) {
	r := startSignedIn(t)
	r.Choose("Enrol a new customer")
	r.Press("Sample Newcomer", enter, r.username, enter, "12345", enter, enter, "5k", enter, "no address", enter)
	r.WaitFor("Please correct 5 details", "is taken", "! Mobile number", "! Account number Please fill this in", "not an amount", "! Mail", "► User name")

	for _, text := range []string{"newcomer", "90000 00001", "100000000002", "", ""} {
		r.Press(screentest.ClearField, text, enter)
	}
	r.consentAndProveNumber("I agree, but not to the face")
	r.WaitFor("Suggest a question")
	r.Press("\x0e", "\x0e")
	r.WaitFor(suggestedQuestions[1])
}

func TestTheMenuCountsWhatWaitsAndEscAsksBeforeSigningOut(t *testing.T) {
	r := start(t)
	r.bank.AddPayee(r.username, "Sample Tailor", "111222333")
	r.bank.AddPayee(r.username, "Sample Cobbler", "444555666")
	r.signInAs(wire.Operator)
	r.WaitFor("Approve payees 2 waiting")
	r.Press(esc)
	r.WaitFor("Sign out?")
	r.Press(esc)
	r.WaitFor("What would you like to do", "Sample Staff")
	r.Press(esc)
	r.Choose("Yes, sign out")
	r.WaitFor("Staff only")
}

func TestARecordListsTheCustomersPayments(t *testing.T) {
	r := startSignedIn(t)
	customer := r.bank.Customer()
	r.bank.Kiosk().SignIn(t, customer.Username).Reach(wire.StepPaid, 250_00)
	r.search(customer.Username)
	r.Choose("Their latest payments")
	r.Choose("Rs 250.00 to Sample Payee")
	r.WaitFor("Status Paid")
}
