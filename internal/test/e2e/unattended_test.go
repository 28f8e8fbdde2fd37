package e2e

import (
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

func TestNoKeyEndsOrStopsTheKiosk(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newKiosk()
	k.waitFor("Press Enter to start")
	k.press(ctrlC, ctrlZ, ctrlBackslash, ctrlQ, ctrlC)
	code := k.openTransfer("100")
	k.press(code[:3], ctrlZ, ctrlBackslash, ctrlQ, code[3:], enter)
	k.waitFor("Your secret question")
	k.leave()
	k.signIn(username, password)
	k.waitFor("Your account")
	// The kernel ignores Ctrl-Z for a process with no shell above it, so also
	// check that the kiosk never gave the terminal back.
	if k.everPrinted("\x1b[?1049l") {
		t.Error("the kiosk left its screen")
	}
	k.branch.wantNothingLost()
}

func TestIdleVisitIsWarnedThenWiped(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newKiosk(`screen.idle_after = "4s"`, `screen.idle_warning = "4s"`)
	k.signIn(username, password)
	k.waitFor("Are you still there?")
	k.waitForNo(customerName)
	k.press("2") // only wakes the screen, though it is also a choice
	k.waitFor("Type your password to carry on")
	k.press(password, enter)
	k.waitFor(customerName, "Your account")
	k.waitFor("Are you still there?")
	k.waitFor("You have been signed out", "No key was pressed")
	k.reachSignIn()
	k.waitForNo(customerName, username)
}

func TestNamesWithEscapeSequencesPrintAsText(t *testing.T) {
	t.Parallel()
	b := newBranch(t)
	b.rename("Eve\x1b]0;title\a", "Shop\x1b[41m\u202e")
	k := b.newKiosk()
	k.signIn(username, password)
	k.waitFor(`Eve\x1b]0;title\a`)
	k.reachAmount(`Shop\x1b[41m\u202e`)
	k.confirmAmount("100")
	text := k.nextSMS()
	k.waitFor("seconds left", `Shop\x1b[41m\u202e`)
	k.press(otpIn(text), enter)
	k.payByQuestion("Rs 19,900.00")
	k.waitFor(`Shop\x1b[41m\u202e`)

	k.choose("Make another transfer")
	k.choose("Add a new payee")
	k.waitFor("Number again")
	k.press(pasted("Cafe\x1b]0;title\a"), enter, "300000009911", enter, "300000009911", enter)
	k.choose("Another bank")
	k.waitFor("Type the IFSC")
	k.press("SMPL0000001", enter)
	k.waitFor("Is this the right account?")
	k.press(enter)
	k.press(k.nextOTP("to your payees"), enter)
	k.waitFor("The payee was added", "Cafe]0;title")

	elsewhere := text + b.staff("customer", "show", username) + b.staff("payee", "list")
	for _, raw := range []string{"\x1b]0;title", "Shop\x1b[41m", "\u202e"} {
		if k.everPrinted(raw) || strings.Contains(elsewhere, raw) {
			t.Errorf("%q was passed on as it is", raw)
		}
	}
}

// Every branch checks its logs at the end. This case adds the screen, the other
// files, and a password typed in the wrong box.
func TestNoSecretIsKeptOrShown(t *testing.T) {
	t.Parallel()
	b := newBranch(t)
	k := b.newKiosk()
	const misplaced = "misplaced-pass-9273"
	b.keepSecret(misplaced)
	k.signIn(misplaced, username)
	k.waitFor("user name or password is not right", "2 tries left")
	k.press(escape)
	code := k.reachPayment("100")
	k.line.lose(reply, func() {}) // gives the kiosk something to log
	k.press(code, enter)
	k.wantPaid("Rs 19,900.00")
	k.stop()
	if k.everPrinted(password) || k.everPrinted(answer) {
		t.Error("the password or the answer was on the screen")
	}
	check(t, filepath.WalkDir(b.dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		content := strings.ToLower(readFile(t, path))
		for _, secret := range []string{password, misplaced, "marigold", strings.ToLower(code)} {
			if strings.Contains(content, secret) {
				t.Errorf("%s holds %q", path, secret)
			}
		}
		return nil
	}))
}
