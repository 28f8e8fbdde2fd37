package kiosk

import (
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// stopClock stops the screens' clock, and returns a function that moves it on.
func (r *rig) stopClock() (pass func(time.Duration)) {
	now := time.Now()
	r.screens.UseClock(func() time.Time { return now })
	return func(d time.Duration) { now = now.Add(d) }
}

func (r *rig) reachReceipt() {
	r.t.Helper()
	r.Press(r.reachLastFactor(), enter)
	r.WaitFor("Amount sent Rs 100.00")
}

func TestAReceiptSignsOutInTwentySecondsUnlessAskedForLonger(t *testing.T) {
	r := start(t)
	pass := r.stopClock()
	r.reachReceipt()
	pass(15 * time.Second)
	r.Press("x") // a stray key buys no time
	r.WaitFor("Signing out in 5 seconds")
	pass(5 * time.Second)
	r.WaitFor("You have been signed out")
	r.WantNo("Sample Customer")
	r.Press(enter)
	r.WaitFor("Make sure that nobody can see you type")
	r.Press(esc)

	r.reachReceipt()
	r.Press("*")
	pass(59 * time.Second)
	r.WaitFor("Signing out in 1 second")
	r.Choose("Make another transfer")
	pass(time.Minute)
	r.Choose(banktest.PayeeName)
	r.WaitFor("How much")
}

func TestAListenerHearsHowToKeepTheReceiptAndThatTheyAreSignedOut(t *testing.T) {
	r := start(t)
	wantHeard := r.listen()
	pass := r.stopClock()
	r.reachReceipt()
	wantHeard("Your payment has been accepted. This screen signs you out soon. Press Star for more time. Amount sent")
	r.WaitFor("Signing out in 40 seconds")
	pass(40 * time.Second)
	wantHeard("You have been signed out")
}

func TestTheBalanceShowsOnlyOnRequest(t *testing.T) {
	r := start(t, func(s *config.Settings) {
		s.Limits.Transfer.Amount, s.Limits.Daily.Amount, s.Question.DailyLimit.Amount = 2*banktest.Balance, 2*banktest.Balance, 2*banktest.Balance
	})
	r.signIn()
	r.WaitFor("Your account")
	r.WantNo(opening)
	r.wantBalance(opening)
	r.Choose("Send money")
	r.Choose(banktest.PayeeName)
	r.Press("50000.01", enter)
	r.WaitFor("Your balance is too low")
	r.WantNo(opening)
	r.Press("/")
	r.WaitFor("Your balance " + opening)
	r.confirmAmount("100")
	r.Press(r.nextOTP(), enter)
	r.Press(r.reachSecondOTP(), enter)
	r.WaitFor("Amount sent")
	r.WantNo(opening, "49,900")
	r.Press("/")
	r.WaitFor("Opening balance "+opening, "New balance Rs 49,900.00")
}

func TestOnlyThePasswordResumesAnIdleSession(t *testing.T) {
	r := start(t)
	pass := r.stopClock()
	goIdle := func() {
		t.Helper()
		pass(75 * time.Second)
		r.WaitFor("Are you still there?", "type your password")
		r.Press(enter)
		r.WaitFor("Type your password to carry on")
		r.WantNo("Sample Customer", banktest.PayeeName)
	}
	r.reachAmount()
	r.Press("250")
	goIdle()
	r.Press("left half typed")
	goIdle()
	r.WantNo("•")
	r.Press("not the password", enter)
	r.WaitFor("2 tries left")
	r.kiosk.Line.SetDown(true)
	r.Press(password, enter)
	r.WaitFor("Type your password to carry on", "cannot reach the bank")
	r.kiosk.Line.SetDown(false)
	r.Press(password, enter)
	r.WaitFor("How much", "Two hundred")

	goIdle()
	r.Press("not the password", enter, "nor this one", enter)
	r.WaitFor("You have been signed out", "1 try is left")
	r.signIn() // its Enter is the first key at the farewell
	r.WaitFor("Your account")
	goIdle()
	r.Press("-", enter)
	r.WaitFor("Welcome", "You have been signed out")
}

func TestAPasswordThatWasLeftOnTheSignInScreenIsDropped(t *testing.T) {
	r := start(t)
	pass := r.stopClock()
	r.reachPassword()
	r.Press(password)
	pass(75 * time.Second)
	r.WaitFor("Are you still there?")
	r.Press(enter)
	r.WaitFor("Make sure that nobody can see you type")
	r.WantNo("•", r.username)
}

// TestARegularsTransferTakesEightScreens counts each titled page from the welcome until the welcome shows again.
// It counts as keys all but the user name, the password and the answer, whose lengths are the customer's own.
func TestARegularsTransferTakesEightScreens(t *testing.T) {
	r := start(t)
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.reachCamera()
	r.startFaceCheck()
	r.WaitFor("Amount sent")
	r.leave()

	var titles []string
	see := func(phrase string) {
		t.Helper()
		r.WaitUntil(phrase, func() bool {
			title, _, _ := strings.Cut(ansi.Strip(r.screens.Screen().Page(widget.Size{Width: 68, Height: 17}).Title), "  ")
			if title != "" && (len(titles) == 0 || title != titles[len(titles)-1]) {
				titles = append(titles, title)
			}
			return strings.Contains(r.Text(), phrase)
		})
	}
	keys := 0
	press := func(texts ...string) {
		t.Helper()
		for _, text := range texts {
			if text != r.username && text != password {
				keys += len(text)
			}
			r.Press(text)
			see("")
		}
	}
	see("Press Enter to start")
	press(enter, r.username, enter, password, enter)
	see("2 The same as last time Rs 100.00 to Sample Payee")
	press("2")
	see("Check the transfer")
	press(enter)
	press(r.nextOTP(), enter)
	see("Your face is in view")
	press(enter)
	see("Amount sent Rs 100.00")
	r.Press(enter)
	keys++
	r.WaitFor("Welcome", "You have been signed out")
	if len(titles) != 8 || keys != 14 {
		t.Errorf("it took %d keys and %d screens: %q", keys, len(titles), titles)
	}
	for _, route := range []wire.Route{wire.PostSignIn, wire.PostOTP, wire.PostFace} {
		if sent := r.kiosk.Line.Count(route); sent != 2 {
			t.Errorf("two transfers made %d requests to %s", sent, route)
		}
	}
}

func TestTheUsualThirdFactorComesFirstAndStillWaitsForEnter(t *testing.T) {
	r := start(t)
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.reachCamera()
	r.startFaceCheck()
	r.Choose("Make another transfer")
	r.Choose(banktest.PayeeName)
	r.confirmAmount("200")
	before := r.kiosk.Camera.Frames()
	r.Press(r.nextOTP(), enter)
	const plenty = 20 // a check takes three frames
	r.WaitUntil("the preview to run on", func() bool { return r.kiosk.Camera.Frames() > before+plenty })
	r.WaitFor("Press Enter to check and send", "Another way")
	r.Press("-")
	r.Choose("Answer your secret question")
	r.WaitFor("Your answer", "Sending Rs 200.00")
}

func TestARemovedPayeeIsNotOfferedAgain(t *testing.T) {
	r := start(t)
	r.reachReceipt()
	r.Choose("Make another transfer")
	r.Choose("Remove a payee")
	r.Choose(banktest.PayeeName)
	r.Choose("Remove the payee")
	r.Press(esc)
	r.WaitFor("Your account")
	r.WantNo("The same as last time")
	r.Choose("Send money")
	r.WaitFor("Number again") // there is nothing else to choose
	r.Press(esc)
	r.WaitFor("Your account")
}

func TestAKioskThatCannotCheckTheOnlyProofSaysSoAndTicksNoOTP(t *testing.T) {
	r := start(t, func(s *config.Settings) { s.Question.Enabled = false })
	r.enrolFace()
	r.kiosk.Faces.Unusable.Store(true)
	r.reachAmount()
	r.Press("100", enter)
	r.WaitFor("How much", "this kiosk cannot check")
	if opened := r.kiosk.Line.Count(wire.PostTransfer); opened != 0 {
		t.Errorf("the bank was asked for %d transfers", opened)
	}
	r.Press(esc, esc)
	r.Choose("Change your password")
	r.WaitFor("One more check", "● SMS code")
}
