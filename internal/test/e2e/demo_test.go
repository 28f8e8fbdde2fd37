package e2e

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
)

const demoPayee = "Sample Landlord"

// demo is "trigate demo", known only through its screen and demo.json.
type demo struct {
	*terminal
	manifest struct {
		APIURL     string `json:"api_url"`
		CAFile     string `json:"ca_file"`
		CertFile   string `json:"cert_file"`
		KeyFile    string `json:"key_file"`
		BankConfig string `json:"bank_config"`
		Logins     []struct{ Username, Password, Answer string }
	}
}

var demoTemplateMade sync.Once

// preparedDemoState returns a new copy of a demo's state. A first start enrols the samples and invents a month of
// history, which takes several times as long as a later one.
func preparedDemoState(t testing.TB) string {
	t.Helper()
	template := filepath.Join(scratch, "demo")
	demoTemplateMade.Do(func() { startDemo(t, template).quit() })
	state := filepath.Join(t.TempDir(), "demo")
	if out, err := exec.Command("cp", "-a", template, state).CombinedOutput(); err != nil {
		t.Fatalf("copying the demo's state: %v\n%s", err, out)
	}
	return state
}

func startDemo(t testing.TB, state string, flags ...string) *demo {
	t.Helper()
	d := &demo{terminal: startTerminal(t, append([]string{"demo", "--state", state, "--camera", "head"}, flags...)...)}
	d.waitFor("DEMO", "Press Enter to start")
	check(t, json.Unmarshal([]byte(readFile(t, filepath.Join(state, "demo.json"))), &d.manifest))
	return d
}

// reachThirdFactor reads the code from the panel's phone. Each amount must be new to the phone.
func (d *demo) reachThirdFactor(amount string) {
	d.t.Helper()
	d.signIn(d.manifest.Logins[0].Username, d.manifest.Logins[0].Password)
	d.reachAmount(demoPayee)
	d.confirmAmount(amount)
	d.waitFor("seconds left")
	d.press(d.find(`\b(\d{6}) is your code to send Rs `+amount), enter)
}

func (d *demo) quit() {
	d.t.Helper()
	d.press(ctrlQ)
	d.waitUntil("the demo to end", func(string) bool { return d.hasEnded() })
}

func (d *demo) wantBalance(balance string) {
	d.t.Helper()
	for phrase, args := range map[string][]string{
		"Balance " + balance:  {"customer", "show", d.manifest.Logins[0].Username},
		"The ledger balances": {"ledger", "check"},
	} {
		out, err := program(d.t, "trigate-bank", append(args, "--config", d.manifest.BankConfig)...).CombinedOutput()
		check(d.t, err)
		wantOutput(d.t, oneLine(string(out)), phrase)
	}
}

func TestDemoPaysByFaceThenRestartsAndPaysByQuestion(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	d := startDemo(t, state)
	login := d.manifest.Logins[0]
	d.waitFor(login.Username, login.Password, login.Answer)
	d.resize(130, 30)
	time.Sleep(3 * time.Second) // the panel asks for news each second
	if d.everPrinted("score") {
		t.Errorf("a decision of the demo's own set-up shows:\n%s", d.screen())
	}
	d.resize(80, 24)
	d.reachThirdFactor("500")
	d.press(f3)
	d.waitFor("A stranger is at the camera")
	d.chooseFace()
	d.followPrompts(left, right)
	d.waitFor("face check did not pass")
	d.press(f3, escape)
	d.choose("Look at the camera")
	d.followPrompts(left, right)
	d.waitForReceipt("Rs 1,49,500.00")
	d.quit()

	d = startDemo(t, state)
	d.reachThirdFactor("250")
	d.waitFor("Look at the camera")
	d.press(f6)
	d.waitFor("The modem is unplugged")
	d.reachQuestion()
	d.press(login.Answer, enter)
	d.waitFor("Enter the second code", "[gateway SMS]")
	d.press(d.find(`\b([A-Z0-9]{8}) is your code`), enter)
	d.waitForReceipt("Rs 1,49,250.00")
	d.wantBalance("Rs 1,49,250.00")
	d.waitFor("[gateway SMS, mail, push] Your Rs 250.00")

	m := d.manifest
	script := newCaller(t, kioskfile.Bank{URL: m.APIURL, CA: m.CAFile, Certificate: m.CertFile, Key: m.KeyFile})
	for _, login := range m.Logins {
		script.must(wire.PostSignIn, wire.SignIn{Username: login.Username, Password: wire.Secret(login.Password)})
	}
}

func TestDemoMovesToACoreAndReversesALostReplyAt80By24(t *testing.T) {
	t.Parallel()
	d := startDemo(t, preparedDemoState(t), "--core", "sim")
	d.waitFor(strings.ToLower(d.scan()), "F8 Core")
	d.press(f8)
	d.signIn(d.manifest.Logins[0].Username, d.manifest.Logins[0].Password)
	d.reachAmount("Sample Customer Two")
	d.confirmAmount("500")
	d.waitFor("Call me", "Press * for a new code") // until then it is too soon
	d.press("#")
	d.waitFor("Enter the code from our call", "seconds left")
	d.press(strings.ReplaceAll(d.find(`your code is ((?:\d, ){5}\d)`), ", ", ""), enter)
	d.reachQuestion()
	d.press(d.manifest.Logins[0].Answer, enter)
	d.waitFor("Enter the second code", "seconds left")
	d.press(d.find(`\b([A-Z0-9]{8}) is your code`), enter)
	d.waitFor("Rs 500.00: pending > reversing > reversed")
	out, err := program(t, "trigate-bank", "customer", "show", d.manifest.Logins[0].Username, "--config", d.manifest.BankConfig).CombinedOutput()
	check(t, err)
	wantOutput(t, string(out), "is reversed")
}

// signInStaff reads the app's code from the panel.
func (d *demo) signInStaff(username string) {
	d.t.Helper()
	d.waitFor("Code from app")
	password := d.find(username + ` / (\S+) / `)
	d.press(username, enter, password, enter, d.find(password+` / (\d{6})`), enter)
}

// The stranger is enrolled, so that only the new enrolment can explain the match.
func TestDemoEnrolsWhoeverIsAtTheCamera(t *testing.T) {
	t.Parallel()
	d := startDemo(t, preparedDemoState(t))
	d.waitFor("No messages yet")
	d.press(f2)
	d.choose("Sign in")
	d.signInStaff("operator")
	d.findCustomer(d.manifest.Logins[0].Username)
	d.choose("Replace the face")
	d.consent(func() string { return d.find(`(\d{6}) is your code to confirm`) })
	d.press(f3)
	d.takeDemoFace()
	d.choose("A supervisor signs in now")
	d.signInStaff("supervisor")
	d.choose("Agree")
	d.waitFor("The face is enrolled")
	d.press(f2)
	d.reachThirdFactor("500")
	d.press(f3)
	d.waitFor("A stranger is at the camera")
	d.chooseFace()
	d.followPrompts(left, right)
	d.waitForReceipt("Rs 1,49,500.00")
	d.wantBalance("Rs 1,49,500.00")
}

func TestDemoRefusesAPhotoAndAWrongTurn(t *testing.T) {
	t.Parallel()
	state := preparedDemoState(t)
	d := startDemo(t, state)
	d.reachThirdFactor("500")
	d.chooseFace()
	d.followPrompts(right, left)
	d.waitFor("face check did not pass")
	d.press(f5)
	d.waitFor("A flat photo")
	d.followPrompts(left, right)
	d.wantBalance("Rs 1,50,000.00")
	wantOutput(t, readFile(t, filepath.Join(state, "demo.log")), `reason="wrong move"`)

	d.press(f5)
	d.followPrompts(left, right)
	d.waitForReceipt("Rs 1,49,500.00")
}
