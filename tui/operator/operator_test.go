package operator

import (
	"fmt"
	"testing"
	"time"

	"trigate/device/modem"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/fleet"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/face"
	"trigate/tui/internal/screentest"
)

const (
	enter = screentest.Enter
	esc   = screentest.Esc
)

// rig is a console beside one kiosk of a real bank, and a customer who has no face.
type rig struct {
	*screentest.Terminal
	t        *testing.T
	bank     *banktest.Rig
	kiosk    *stationtest.Kiosk
	console  *Console
	username string
	customer wire.CustomerID
	exits    int
}

func start(t *testing.T) *rig { return startAt(t, banktest.Start(t)) }

func startAt(t *testing.T, bank *banktest.Rig) *rig {
	r := &rig{t: t, bank: bank}
	customer, id := r.bank.Faceless()
	r.username, r.customer = customer.Username, id
	r.kiosk = stationtest.Start(t, r.bank.KioskAt(fleet.Site{Branch: "Main Road"}).Files)
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.console = New(r.kiosk.OpenConsole(), func() { r.exits++ })
	r.Terminal = screentest.Start(t, r.console)
	return r
}

func startSignedIn(t *testing.T) *rig {
	r := start(t)
	r.signInAs(wire.Operator)
	return r
}

func (r *rig) signInAs(role wire.Role) {
	r.t.Helper()
	r.Choose("Sign in")
	r.giveCredentials(r.bank.Member(role).SignIn(0))
	r.WaitFor("What would you like to do")
}

func (r *rig) giveCredentials(in wire.StaffSignIn) {
	r.t.Helper()
	r.WaitFor("Code from app")
	r.Press(in.Username, enter, string(in.Password), enter, string(in.Code), enter)
}

func (r *rig) search(text string) {
	r.t.Helper()
	r.Choose("Find a customer")
	r.Press(text, enter)
}

func (r *rig) typeNewCustomer(deposit string) {
	r.t.Helper()
	r.Choose("Enrol a new customer")
	r.Press("Sample Newcomer", enter, "newcomer", enter, "90000 00001", enter, "100000000002", enter, deposit, enter, enter)
}

func (r *rig) consentAndProveNumber(consent string) {
	r.t.Helper()
	r.Choose(consent)
	r.WaitFor("Prove the mobile number")
	r.Press(string(r.kiosk.Modem.NextOTP()), enter)
}

func (r *rig) typeSecrets(password, again string) {
	r.t.Helper()
	r.WaitFor("chooses their secrets")
	r.Press(password, enter, again, enter, screentest.ClearField, "Which street?", enter)
	r.Press(screentest.ClearField, "Marigold", enter, screentest.ClearField, "Marigold", enter)
}

// reachPoses begins to enrol the sample customer's face.
func (r *rig) reachPoses(choice string) {
	r.t.Helper()
	r.search(r.username)
	r.Choose(choice)
	r.consentAndProveNumber("I agree")
}

func (r *rig) takePoses() {
	r.t.Helper()
	for pose := 1; pose <= 5; pose++ {
		r.WaitFor(fmt.Sprintf("Pose %d of 5", pose), "Your face is in view")
		r.Press(enter)
	}
	r.WaitFor("Now a trial match")
}

func (r *rig) passTrial() {
	r.t.Helper()
	r.Press(enter)
	r.WaitFor("The trial matched")
}

func (r *rig) awaitRequests(route wire.Route, want int) {
	r.t.Helper()
	r.WaitUntil(fmt.Sprint(want, " of ", route), func() bool { return r.kiosk.Line.Count(route) == want })
}

func TestStaffSignIn(t *testing.T) {
	r := start(t)
	r.Choose("Sign in")
	r.Press(enter, enter, enter)
	r.WaitFor("Please fill in all three")

	in := r.bank.Member(wire.Operator).SignIn(0)
	r.Press(in.Username, enter, "a wrong password")
	r.WantNo("a wrong password")
	r.Press(enter, string(in.Code), enter)
	r.WaitFor("The user name, password or code is wrong")
	r.WantNo("•", string(in.Code))

	r.Press(string(in.Password), enter, string(in.Code), enter)
	r.WaitFor("What would you like to do", "Sample Staff, operator")
}

func TestCtrlCSignsOutAndThenCloses(t *testing.T) {
	r := startSignedIn(t)
	r.Press(screentest.CtrlC)
	r.WaitFor("Staff only")
	r.WantNo("Sample Staff")
	r.awaitRequests(wire.DeleteStaffSession, 1)
	if r.exits != 0 {
		t.Fatal("the first Ctrl-C closed the console")
	}
	r.Press(screentest.CtrlC)
	if r.exits != 1 {
		t.Error("the second Ctrl-C did not close the console")
	}
}

func TestAnOutageKeepsTheScreenAndAnEndedSessionDoesNot(t *testing.T) {
	r := startSignedIn(t)
	r.kiosk.Line.SetDown(true)
	r.Choose("Approve payees")
	r.WaitFor("What would you like to do", "The bank did not answer")

	r.kiosk.Line.SetDown(false)
	r.bank.Clock.Advance(time.Hour)
	r.Choose("Approve payees")
	r.WaitFor("Staff only", "sign in again")
}

func TestHealthShowsWithoutTheBankOrASignIn(t *testing.T) {
	r := start(t)
	r.kiosk.Line.SetDown(true)
	r.Choose("This kiosk's health")
	r.WaitFor("Camera ✓ Working", "Modem ✓ Working", "Bank ! Failing", "Outbox ! Failing")
	r.kiosk.Line.SetDown(false)
	r.Choose("Check again")
	r.WaitFor("Bank ✓ Working", "the faces are up to date")
}

func TestSearchListsSeveralAndOpensOne(t *testing.T) {
	r := startSignedIn(t)
	r.bank.Faceless()
	r.search("nobody")
	r.WaitFor("No customer or payment fits that")
	r.Press(screentest.ClearField, "sample cust", enter)
	r.WaitFor("Which customer?")
	r.Choose("Sample Customer 2")
	r.WaitFor("Sample Customer 2 (sample2)", "Status Active", "Face None")
}

func TestUnlockingNeedsAConfirmation(t *testing.T) {
	r := startSignedIn(t)
	counter := r.bank.Kiosk()
	for range 3 {
		if _, err := counter.TrySignIn(t.Context(), r.username, "a guess"); err == nil {
			t.Fatal("a wrong password signed in")
		}
	}
	r.search(r.username)
	r.Choose("Unlock")
	r.Press(enter) // a stray one
	r.WaitFor("Status Locked after 3 wrong passwords")
	r.Choose("Unlock")
	r.Choose("Yes, I have checked")
	r.WaitFor("Status Active", "The customer is unlocked")
	r.WantNo("Unlock", "Erase face data", "Their latest payments")
	counter.SignIn(t, r.username)
}

func TestResettingAPasswordAndErasingAFace(t *testing.T) {
	r := startSignedIn(t)
	r.kiosk.EnrolFace(r.bank, r.customer, stationtest.Customer)
	r.search(r.username)
	r.WaitFor("Enrolled at Main Road")
	r.Choose("Erase face data")
	r.Choose("Yes, I have checked")
	r.WaitFor("The face data is erased", "Face None")
	r.kiosk.Modem.Next("face data was erased")

	r.Choose("Reset the password")
	r.Choose("Yes, I have checked")
	r.WaitFor("it resets the password", "this kiosk's own modem")
	r.checkerAgrees()
	r.WaitFor("The password is reset", "at this kiosk")
	r.kiosk.Modem.Next("Sign in once with")
}

func (r *rig) checkerAgrees() {
	r.t.Helper()
	r.Choose("A supervisor signs in now")
	r.giveCredentials(r.bank.Member(wire.Supervisor).SignIn(0))
	r.Choose("Agree")
}

func TestChangingTheSecretQuestionAndFreezing(t *testing.T) {
	r := startSignedIn(t)
	r.search(r.username)
	r.Choose("Change the secret question")
	r.consentAndProveNumber("I agree")
	r.WaitFor("chooses a new question")
	r.Press("My first bicycle?", enter, "Marigold", enter, "Marigolds", enter)
	r.WaitFor("The two answers differ")
	r.Press("Marigold", enter, "Marigold", enter)
	r.checkerAgrees()
	r.WaitFor("The secret question is changed")
	r.Choose("Finish")
	r.search(r.username)
	r.WaitFor("Active, with a low limit until 7 Mar 12:00")
	r.Choose("Freeze")
	r.Choose("Yes, I have checked")
	r.WaitFor("Status Frozen")
}

func TestAPasskeyTakesTheCustomersPasswordAndTheirSessionEndsWithTheScreen(t *testing.T) {
	r := startAt(t, banktest.Start(t, banktest.WithPages))
	r.signInAs(wire.Operator)
	r.typeNewCustomer("")
	r.consentAndProveNumber("I agree, but not to the face")
	r.typeSecrets(string(banktest.Password), string(banktest.Password))
	r.Choose("Make a passkey")
	r.Press("the operator's guess", enter)
	r.WaitFor("password is wrong")
	r.Press(string(banktest.Password), enter)
	r.WaitFor("camera at the code")
	r.Press(screentest.CtrlC)
	r.awaitRequests(wire.DeleteSession, 1)
}

func TestANewCustomerIsEnrolledWithoutAFace(t *testing.T) {
	r := startSignedIn(t)
	r.typeNewCustomer("5k")
	r.WaitFor("correct 1 detail", "not an amount")
	r.Press(screentest.ClearField, "1,500", enter, enter)
	r.consentAndProveNumber("I agree, but not to the face")
	r.typeSecrets(string(banktest.Password), "something else")
	r.WaitFor("The two passwords differ")
	r.typeSecrets("qwerty123", "qwerty123")
	r.WaitFor("many people use")
	r.WantNo("qwerty123", "Marigold")
	r.typeSecrets(string(banktest.Password), string(banktest.Password))
	r.WaitFor("The customer is enrolled", "with their secret question")
	if balance := r.bank.Kiosk().SignIn(t, "newcomer").Customer.Balance; balance != 1500*money.Unit {
		t.Errorf("the balance is %v", balance)
	}
	r.Press(enter) // which adds no payee
	r.WaitFor("What would you like to do")
}

func TestAnEnrolmentThatIsSentAgainKeepsItsIDUnlessItHasChanged(t *testing.T) {
	r := startSignedIn(t)
	r.kiosk.Line.SetDown(true)
	r.typeNewCustomer("")
	r.Press(enter)
	r.kiosk.Line.SetDown(false)
	r.Press("new@example.com", enter)
	r.WaitFor("Please read this")
	sent := stationtest.Sent[wire.NewEnrolment](r.kiosk.Line, wire.PostEnrolment)
	if len(sent) != 3 || sent[0].ID != sent[1].ID || sent[1].ID == sent[2].ID {
		t.Errorf("the requests are %+v", sent)
	}
}

func TestAnOTPThatWasNotSentIsReplaced(t *testing.T) {
	r := startSignedIn(t)
	r.kiosk.Modem.SetOutcome(modem.Failed)
	r.typeNewCustomer("")
	r.Choose("I agree")
	r.WaitFor("The code could not be sent")
	r.kiosk.Modem.SetOutcome(modem.Sent)
	r.bank.Clock.Advance(time.Minute)
	r.Press("*")
	r.WaitFor("We sent six digits")
	otp := string(r.kiosk.Modem.NextOTP())
	r.WantNo(otp)
	r.Press(otp, enter)
	r.WaitFor("chooses their secrets")
}

func TestStoppingOrSigningOutStopsAnUnfinishedEnrolment(t *testing.T) {
	r := startSignedIn(t)
	r.typeNewCustomer("")
	r.Press(esc)
	r.Choose("No, go back")
	r.Choose("I do not agree")
	r.Choose("Yes, stop it")
	r.WaitFor("The enrolment was stopped")
	r.awaitRequests(wire.PostEnrolmentStop, 1)

	r.typeNewCustomer("")
	r.WaitFor("Please read this")
	r.Press(screentest.CtrlC)
	r.awaitRequests(wire.PostEnrolmentStop, 2)
}

func TestAFaceIsSavedOnlyAfterFiveGoodPosesAndATrialMatch(t *testing.T) {
	r := startSignedIn(t)
	r.kiosk.Camera.SetBroken(true)
	r.reachPoses("Enrol a face")
	r.WaitFor("The camera is not working", "unplugged")

	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer, Hint: face.HintTooDark})
	r.kiosk.Camera.SetBroken(false)
	r.WaitFor("Too dark. Face the light")
	r.Press(enter)
	r.WaitFor("Pose 1 of 5", "put more light")

	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.takePoses()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Stranger})
	r.Press(enter)
	r.WaitFor("It did not match", "Enter: Try it")

	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.passTrial()
	r.Press(enter)
	r.checkerAgrees()
	r.WaitFor("The face is enrolled")
	r.WantNo("Add a payee")
	r.WaitUntil("the camera to go off", func() bool { return !r.kiosk.Camera.IsOn() })
}

func TestAFaceSavedThroughACutLineOutlivesSigningOut(t *testing.T) {
	r := startSignedIn(t)
	r.reachPoses("Enrol a face")
	r.takePoses()
	r.passTrial()
	r.kiosk.Line.SetDown(true)
	r.Press(enter)
	r.WaitFor("The face is saved", "outbox")

	r.Press(screentest.CtrlC)
	r.awaitRequests(wire.DeleteStaffSession, 1)
	r.awaitRequests(wire.PostEnrolmentStop, 0)
	r.kiosk.Line.SetDown(false)
	if err := r.kiosk.Sync(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.bank.ApproveWaiting()
	r.signInAs(wire.Operator)
	r.search(r.username)
	r.WaitFor("Enrolled at Main Road")
}

func TestALookalikeWaitsForASupervisorWhoIsThenSignedOut(t *testing.T) {
	r := startSignedIn(t)
	_, twin := r.bank.Faceless()
	r.kiosk.EnrolFace(r.bank, twin, stationtest.Customer)
	r.awaitRequests(wire.DeleteStaffSession, 1)
	r.reachPoses("Enrol a face")
	r.takePoses()
	r.passTrial()
	r.Press(enter)
	r.WaitFor("A second person must agree", "matches the face of sample2")

	r.Choose("A supervisor signs in now")
	r.giveCredentials(r.bank.Member(wire.Operator).SignIn(0))
	r.Choose("Agree")
	r.WaitFor("Only a supervisor")
	r.Press(esc)
	r.Choose("A supervisor signs in now")
	r.giveCredentials(r.bank.Member(wire.Supervisor).SignIn(0))
	r.Choose("Refuse")
	r.WaitFor("The second person refused it", "Sample Staff, operator")
	r.awaitRequests(wire.DeleteStaffSession, 3)
}

func TestANewNumberWaitsForASupervisorWhoSignsInLater(t *testing.T) {
	r := startSignedIn(t)
	r.search(r.username)
	r.Choose("Change the mobile number")
	r.Press("90000 00002", enter)
	r.Choose("I agree")
	sms := r.kiosk.Modem.Next("is your code")
	if sms.To != "+919000000002" {
		t.Fatalf("the OTP went to %s", sms.To)
	}
	r.Press(sms.Text[:6], enter)
	r.WaitFor("A second person must agree")
	r.Press(screentest.CtrlC)
	r.awaitRequests(wire.DeleteStaffSession, 1)

	r.signInAs(wire.Supervisor)
	r.Choose("Be the second person")
	r.Choose("Sample Customer 1")
	r.WaitFor("New number ending 0002")
	r.Choose("Agree")
	r.WaitFor("The number is changed")
	if told := r.kiosk.Modem.Next("mobile number was changed"); told.To != string(banktest.Mobile) {
		t.Errorf("the notification went to %s", told.To)
	}
}
