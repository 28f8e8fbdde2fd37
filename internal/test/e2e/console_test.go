package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestANewCustomerIsEnrolledAndTheirLookalikeWaits(t *testing.T) {
	t.Parallel()
	b := newBranch(t)
	k := b.newKiosk()
	console := k.openConsole(strangerHead())
	console.signInAs(b.hire("operator"))
	enrol := func(username, account string) {
		console.choose("Enrol a new customer")
		console.waitFor("A new customer's details")
		console.press("Sample Newcomer", enter, username, enter, "90000 00001", enter, account, enter, "1,500", enter, enter)
		console.consent(k.enrolmentOTP)
		console.chooseSecrets(password)
		console.takeFace(func(int) {})
	}
	enrol("newcomer", "100000000002")
	console.choose("Finish")
	wantOutput(t, b.staff("customer", "show", "newcomer"), "Balance Rs 1,500.00", "Face enrolled at Main Road", "new, done, face yes, before staff1")

	enrol("double", "100000000003")
	console.waitFor("A second person must agree", "matches the face of newcomer")
	if out, err := b.command("customer", "show", "double").CombinedOutput(); err == nil {
		t.Errorf("the applicant is a customer already: %s", out)
	}
	console.choose("A supervisor signs in now")
	console.giveCredentials(b.hire("supervisor"))
	console.choose("Refuse")
	console.waitFor("The second person refused it")
}

func TestAnImportedCustomerEnrolsAtAConsoleWithNoKioskRunning(t *testing.T) {
	t.Parallel()
	b := newBranch(t)
	check(t, os.WriteFile(b.path("list.csv"), []byte("username,name,mobile,account,balance,email\nlisted,Sample Listed,"+mobile+",100000000009,750,\n"), 0o600))
	b.staff("import", b.path("list.csv"))
	k := b.newKiosk()
	k.waitFor("Press Enter to start")
	k.stop()
	console := k.openConsole(customerHead())
	console.signInAs(b.hire("operator"))
	console.findCustomer("100 000 000 009")
	console.choose("Enrol")
	console.choose("I agree, but not to the face")
	console.waitFor("Prove the mobile number")
	console.press(k.enrolmentOTP(), enter)
	console.chooseSecrets(password)
	console.checkerAgrees(b.hire("supervisor"))
	console.waitFor("The customer is enrolled", "with their secret question")
	console.choose("Add a payee")
	console.waitFor("A payee's details")
	console.press("Sample Tailor", enter, "200000005555", enter, "smpl0000001", enter)
	console.waitFor("could not be checked", "IFSC SMPL0000001")
	console.choose("Approve")
	console.waitFor("They can be paid at once")

	k.start()
	k.signIn("listed", password)
	k.choose("Show the balance")
	k.waitFor("Balance Rs 750.00")
	k.press(enter)
	k.reachAmount("Sample Tailor")
}

func TestAKioskJoinsRenewsAndIsRevoked(t *testing.T) {
	t.Parallel()
	b := newBranch(t, `kiosks.certificate_life = "1h"`)
	invitation, _, _ := strings.Cut(b.staff("kiosk", "invite", "joined"), " ")
	b.keepSecret(invitation[len(invitation)-26:])
	file := b.path("joined", "kiosk.toml")
	join := program(t, "trigate", "join", "-", "--config", file)
	join.Stdin = strings.NewReader(strings.Replace(invitation, "127.0.0.1:0", b.bankAddress(), 1) + "\r\n")
	out, err := join.CombinedOutput()
	wantOutput(t, string(out), `Joined as the kiosk "joined"`)
	check(t, err)
	writeSettings(t, file, []string{`bank.url = "https://` + b.bankAddress() + `"`, `modem.port = ""`})
	certificate := filepath.Join(filepath.Dir(file), "kiosk.pem")
	first := readFile(t, certificate)

	k := startTerminal(t, "kiosk", "--config", file)
	k.signIn(username, password)
	k.waitFor("Your account")
	if !eventually(func() bool { return readFile(t, certificate) != first }) {
		t.Error("a certificate near its end was not renewed")
	}
	out, _ = program(t, "trigate", "kiosk", "--config", file).CombinedOutput()
	wantOutput(t, string(out), "another kiosk is running")
	b.staff("kiosk", "revoke", "joined")
	k.choose("Send money")
	k.waitFor("out of service")
}
