package kiosk

import (
	"slices"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
)

// replyLost has the core post a payment, and drop the link before it replies.
const replyLost = "drop-after@payment:1"

// wantBeingChecked waits for the screen of a payment whose outcome is open.
func (r *rig) wantBeingChecked() {
	r.t.Helper()
	r.WaitFor("The bank is checking your payment", "do not send the money again", "follow by SMS")
	r.WantNo("dropped", "oney has moved", "not made")
}

// settle has staff record the outcome of the one payment that is under enquiry.
func (r *rig) settle(action wire.PaymentAction) {
	r.t.Helper()
	opened := stationtest.Sent[wire.NewTransfer](r.kiosk.Line, wire.PostTransfer)
	at := slices.IndexFunc(opened, func(transfer wire.NewTransfer) bool {
		payment, err := r.bank.BackOffice.Payment(r.t.Context(), transfer.ID)
		return err == nil && payment.Status == wire.PaymentUnderEnquiry
	})
	if at < 0 {
		r.t.Fatal("no payment is under enquiry")
	}
	r.correct(opened[at].ID, action)
}

// correct has an operator propose an action on a payment, and a supervisor confirm it.
func (r *rig) correct(id wire.TransferID, action wire.PaymentAction) {
	r.t.Helper()
	proposed := banktest.Must[wire.PaymentRecord](r.bank.Console(r.desk, wire.Operator), wire.PostProposal,
		wire.NewProposal{Payment: id, Action: action, Reason: "as the books show"})
	banktest.Must[wire.PaymentRecord](r.bank.Console(r.desk, wire.Supervisor), wire.PostProposalDecision,
		wire.ProposalDecision{Payment: id, Proposal: proposed.Proposal.ID, Approve: true})
}

func (r *rig) awaitCore() {
	r.t.Helper()
	r.WaitUntil("the link to the core", func() bool { return !r.bank.Accounts.CoreAway() })
}

func TestAPaymentThatIsBeingCheckedShowsItsOutcomeToACustomerWhoWaits(t *testing.T) {
	r := startOnCore(t, core.Scenario{})
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.reachCamera()
	r.bank.Core.Fail("drop-before@payment:1")
	r.startFaceCheck()
	r.wantBeingChecked()
	r.settle(wire.SettleAsUnpaid)
	r.WaitFor("How much", "The transfer was not made")
	r.Press("*", "/")
	r.WaitFor("Your balance " + opening)

	r.awaitCore()
	r.confirmAmount("100")
	r.Press(r.nextOTP(), enter)
	otp := r.reachSecondOTP()
	r.bank.Core.Fail(replyLost)
	r.Press(otp, enter)
	r.wantBeingChecked()
	r.settle(wire.SettleAsPaid)
	r.wantPaid("Rs 49,900.00")
}

func TestACustomerWhoLeavesAPaymentThatIsBeingCheckedIsRemindedAndThenTold(t *testing.T) {
	r := startOnCore(t, core.Scenario{})
	otp := r.reachLastFactor()
	r.bank.Core.Fail(replyLost)
	r.kiosk.Line.CutDuring(wire.PostOTP, stationtest.ReplyLost)
	r.Press(otp, enter)
	r.WaitFor("The line to the bank dropped")
	r.kiosk.Line.SetDown(false)
	r.wantBeingChecked()
	r.Press(esc)
	r.WaitFor("its outcome will follow by SMS")
	r.kiosk.Modem.Next("is being checked")

	r.awaitCore()
	r.signIn()
	r.WaitFor("Your account", "A payment is still being checked")
	r.bank.Core.Fail("result=91@enquiry:1")
	r.Choose("Mini statement")
	r.WaitFor("Being checked To Sample Payee Rs 100.00 ending 0700", "cannot reach its accounts")
	r.Press(esc)
	r.Choose("Send money")
	r.Choose(banktest.PayeeName)
	r.confirmAmount("100")
	r.WaitFor("Check the transfer", "Please do not send it again")
	r.WantNo("oney has moved", "not made")

	r.kiosk.Line.Inject(wire.PostTransfer, stationtest.Refused(wire.Declined))
	r.Press(enter)
	r.WaitFor("Please see our staff")
	r.WantNo("oney has moved")
	r.settle(wire.SettleAsPaid)
	r.kiosk.AdvanceUntil(time.Second, "the outcome by SMS", func() bool { return r.kiosk.Modem.Has("was sent") })
}

func TestEachOfTheCoresRefusalsIsPutInACustomersWords(t *testing.T) {
	r := startOnCore(t, core.Scenario{})
	r.reachAmount()
	for _, c := range []struct{ code, screen, words string }{
		{"51", "How much", "too little money free for that. Please try a smaller amount"},
		{"61", "How much", "over a limit on your account"},
		{"57", "Your account", "cannot do that for this account"},
	} {
		r.confirmAmount("100")
		r.Press(r.nextOTP(), enter)
		otp := r.reachSecondOTP()
		r.bank.Core.Fail("result=" + c.code + "@payment:1")
		r.Press(otp, enter)
		r.WaitFor(c.screen, "The transfer was not made.", c.words)
	}
}

func TestACoreThatIsAwayIsReportedBeforeAnyOTP(t *testing.T) {
	r := startOnCore(t, core.Scenario{})
	r.reachAmount()
	r.bank.Core.Stop()
	r.confirmAmount("100")
	r.WaitFor("Check the transfer", "cannot reach its accounts")
	if sent := r.kiosk.Modem.Tries(); sent != 0 {
		t.Errorf("%d messages were sent", sent)
	}
	r.leave()
	r.WaitFor("nobody can sign in")
	r.Press(enter)
	r.WantNo("User name")

	r.bank.Core.Resume()
	r.reachPassword()
	r.bank.Core.Stop()
	r.Press(password, enter)
	r.WaitFor("Sign in", "cannot reach its accounts")
}
