package e2e

import (
	"strings"
	"testing"
	"time"
)

// Keys that come in one read have no timings, so each is pressed only once the one before has shown.
func TestKeystrokeTimingsReachTheRiskEngine(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newKiosk()
	k.reachSignIn()
	k.press(username, enter)
	k.waitFor(username)
	for i, key := range password {
		time.Sleep(100 * time.Millisecond) // a person's pace, as the bank ignores a machine's
		k.press(string(key))
		k.waitFor(strings.Repeat("•", i+1))
	}
	k.press(enter)
	k.waitFor("Your account")
	wantOutput(t, k.branch.staff("risk", "decisions", "--last", "1", "--signals"), "behaviour unknown 0 no typing learned yet")
}

func TestDemoShowsAllowStepUpAndBlock(t *testing.T) {
	t.Parallel()
	d := startDemo(t, preparedDemoState(t))
	login := d.manifest.Logins[0]
	d.signIn(login.Username, login.Password)
	d.waitFor("Your account", "Allow, score 0")
	d.leave()

	d.press(f7)
	d.signIn(login.Username, login.Password)
	d.reachAmount(demoPayee)
	d.confirmAmount("500")
	d.waitFor("seconds left", "Step up, score 40")
	d.press(d.find(`\b(\d{6}) is your code`), enter)
	d.waitFor("Press Enter to check and send")
	d.press(escape)
	d.waitFor("The secret question cannot be used")
	d.leave()

	d.press(f7)
	d.signIn(login.Username, login.Password)
	d.waitFor("Please see our staff", "Block, score 70", "We stopped an attempt")
}
