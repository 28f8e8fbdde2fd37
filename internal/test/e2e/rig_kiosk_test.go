package e2e

import (
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"trigate/firmware-sim/modem"
)

var notificationWords = regexp.MustCompile(`was locked|tell us at once|You can pay|was sent\.|received Rs`)

// kiosk is "trigate kiosk" with its modem, and the phone that the modem reaches.
type kiosk struct {
	*terminal
	branch   *branch
	settings string
	line     *relay
	modem    *modem.Modem
	phone    chan modem.Message
	// notifications are kept apart, since they can come between any two sessions.
	notifications chan string
}

// newKiosk takes lines for kiosk.toml. The kiosk has a modem, but no camera yet.
func (b *branch) newKiosk(settings ...string) *kiosk {
	b.t.Helper()
	k := b.newIdleKiosk(settings...)
	k.start()
	return k
}

// newIdleKiosk is newKiosk for a kiosk that is not started yet.
func (b *branch) newIdleKiosk(settings ...string) *kiosk {
	b.t.Helper()
	k := &kiosk{branch: b, phone: make(chan modem.Message, 100), notifications: make(chan string, 100)}
	k.settings, k.line = b.register(settings...)
	k.plugModemIn()
	return k
}

// start takes changes to the environment, such as "TERM=linux".
func (k *kiosk) start(environment ...string) {
	command := program(k.branch.t, "trigate", "kiosk", "--config", k.settings)
	command.Env = append(command.Env, environment...)
	k.terminal = startCommand(k.branch.t, command)
}

func (k *kiosk) path(name string) string { return filepath.Join(filepath.Dir(k.settings), name) }

func (k *kiosk) plugModemIn() {
	sim, err := modem.Start(modem.Config{Link: k.path("modem"), OnMessage: func(m modem.Message) {
		if code := otpIn(m.Text); code != "" {
			k.branch.keepSecret(code)
		}
		if notificationWords.MatchString(m.Text) {
			k.notifications <- m.Text
		} else {
			k.phone <- m
		}
	}})
	check(k.branch.t, err)
	k.branch.t.Cleanup(func() { _ = sim.Close() })
	k.modem = sim
}

func otpIn(text string) string {
	if code, _, found := strings.Cut(text, " is your code"); found {
		return code
	}
	return ""
}

// anotherOTP is as well formed as code, and wrong.
func anotherOTP(code string) string {
	if code[0] == '2' {
		return "3" + code[1:]
	}
	return "2" + code[1:]
}

// nextSMS waits for an SMS, which must be to the customer and hold every phrase.
func (k *kiosk) nextSMS(phrases ...string) string {
	k.t.Helper()
	select {
	case message := <-k.phone:
		if message.To != mobile {
			k.t.Fatalf("an SMS went to %s", message.To)
		}
		wantOutput(k.t, message.Text, phrases...)
		return message.Text
	case <-time.After(patience):
		k.t.Fatalf("no SMS came, and the screen shows:\n%s", k.screen())
		return ""
	}
}

// nextOTP returns the OTP in the next SMS. It also waits for the countdown, after which the line to the bank is quiet.
func (k *kiosk) nextOTP(phrases ...string) string {
	k.t.Helper()
	code := otpIn(k.nextSMS(append(phrases, " is your code")...))
	k.waitFor("seconds left")
	return code
}

// openTransfer goes from the welcome screen to the first OTP, which it returns.
func (k *kiosk) openTransfer(amount string) string {
	k.t.Helper()
	k.signIn(username, password)
	k.reachAmount(payeeName)
	k.confirmAmount(amount)
	return k.nextOTP()
}

// reachSecondOTP goes from the choice of third factor to the second OTP, which it returns.
func (k *kiosk) reachSecondOTP() string {
	k.t.Helper()
	k.reachQuestion()
	k.press(answer, enter)
	k.waitFor("Enter the second code")
	return k.nextOTP()
}

// reachPayment goes from the welcome screen to where the OTP that it gives would pay.
func (k *kiosk) reachPayment(amount string) string {
	k.t.Helper()
	k.press(k.openTransfer(amount), enter)
	return k.reachSecondOTP()
}

// payByQuestion goes from the choice of third factor to the receipt.
func (k *kiosk) payByQuestion(newBalance string) {
	k.t.Helper()
	k.press(k.reachSecondOTP(), enter)
	k.wantPaid(newBalance)
}

// wantPaid holds the screen and the bank to the same balance.
func (k *kiosk) wantPaid(newBalance string) {
	k.t.Helper()
	k.waitForReceipt(newBalance)
	k.branch.wantBalance(newBalance)
}

// The steps below serve the demo too.

func (term *terminal) reachSignIn() {
	term.t.Helper()
	term.waitFor("Press Enter to start")
	term.press(enter)
	term.waitFor("User name")
}

func (term *terminal) signIn(username, password string) {
	term.t.Helper()
	term.reachSignIn()
	term.press(username, enter, password, enter)
}

func (term *terminal) reachAmount(payee string) {
	term.t.Helper()
	term.choose("Send money")
	term.choose(payee)
	term.waitFor("How much")
}

func (term *terminal) confirmAmount(amount string) {
	term.t.Helper()
	term.press(clearField, amount, enter)
	term.waitFor("Check the transfer")
	term.press(enter)
}

// reachProof goes to a third factor's screen, which shows the phrase, from the choice or from the way that the kiosk expected.
func (term *terminal) reachProof(label, phrase string) {
	term.t.Helper()
	const choice, otherProof = "check that it is you", "Another way"
	var shown string
	term.waitUntil("the third factor", func(text string) bool {
		shown = text
		return strings.Contains(text, phrase) || strings.Contains(text, choice) || strings.Contains(text, otherProof)
	})
	if strings.Contains(shown, phrase) {
		return
	}
	if !strings.Contains(shown, choice) {
		term.press(escape)
	}
	term.choose(label)
}

func (term *terminal) reachQuestion() {
	term.t.Helper()
	term.reachProof("Answer your secret question", "Your answer")
	term.waitFor("Your answer")
}

func (term *terminal) waitForReceipt(newBalance string) {
	term.t.Helper()
	term.waitFor("Amount sent")
	term.press("*", "/") // more time, and the balance
	term.waitFor("New balance " + newBalance)
}

// leave ends the session from any screen, and returns to the welcome.
func (term *terminal) leave() {
	term.t.Helper()
	term.press(ctrlC)
	term.waitFor("You have been signed out")
}

// name returns the kiosk's name at the bank.
func (k *kiosk) name() string { return filepath.Base(filepath.Dir(k.settings)) }
