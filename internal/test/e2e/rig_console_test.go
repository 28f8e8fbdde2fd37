package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/pquerna/otp/totp"
)

const staffPassword = "kettle moon river"

// member is one of the staff. As a TOTP works once, each signs in once.
type member struct{ username, secret string }

func (b *branch) hire(role string) member {
	b.t.Helper()
	b.hired++
	username := fmt.Sprint("staff", b.hired)
	link := b.staffTyping(staffPassword+"\n", "staff", "add", username, "--name", "Sample Staff", "--role", role)
	secret := regexp.MustCompile(`secret=(\w+)`).FindStringSubmatch(link)[1]
	b.keepSecret(secret)
	return member{username, secret}
}

func (m member) code() string {
	code, _ := totp.GenerateCode(m.secret, time.Now())
	return code
}

// openConsole runs "trigate operator" beside the kiosk, with someone at its camera.
func (k *kiosk) openConsole(p person) *terminal {
	k.t.Helper()
	return startTerminal(k.t, "operator", "--config", k.settings, "--camera", outOfStep(k.t, p.enrolling))
}

func (term *terminal) signInAs(m member) {
	term.t.Helper()
	term.choose("Sign in")
	term.giveCredentials(m)
	term.waitFor("What would you like to do")
}

func (term *terminal) giveCredentials(m member) {
	term.t.Helper()
	term.waitFor("Code from app")
	term.press(m.username, enter, staffPassword, enter, m.code(), enter)
}

func (term *terminal) checkerAgrees(supervisor member) {
	term.t.Helper()
	term.choose("A supervisor signs in now")
	term.giveCredentials(supervisor)
	term.choose("Agree")
}

// findCustomer opens the record of the one customer who fits the search.
func (term *terminal) findCustomer(search string) {
	term.t.Helper()
	term.choose("Find a customer")
	term.waitFor("Type part of a name")
	term.press(search, enter)
	term.waitFor("Status", "Change the mobile number")
}

// consent agrees to everything, and proves the number.
func (term *terminal) consent(code func() string) {
	term.t.Helper()
	term.waitFor("Please read this")
	term.choose("I agree")
	term.waitFor("Prove the mobile number")
	term.press(code(), enter)
	term.waitForNo("Prove the mobile number")
}

func (term *terminal) chooseSecrets(password string) {
	term.t.Helper()
	term.waitFor("chooses their secrets")
	term.press(password, enter, password, enter, clearField, "Which street was the sample on?", enter, answer, enter, answer, enter)
}

func (k *kiosk) enrolmentOTP() string {
	k.t.Helper()
	return otpIn(k.nextSMS("to confirm this number"))
}

// wantNotification waits for a notification with the phrase, and passes over any others.
func (k *kiosk) wantNotification(phrase string) {
	k.t.Helper()
	for giveUp := time.After(patience); ; {
		select {
		case text := <-k.notifications:
			if strings.Contains(text, phrase) {
				return
			}
		case <-giveUp:
			k.t.Fatalf("no notification said %q", phrase)
		}
	}
}
