package kiosk

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/bank/banktest"
	"trigate/internal/wire"
)

func (r *rig) pressKey(key tea.KeyType) { r.screens.Update(tea.KeyMsg{Type: key}) }

func TestHelpAndLanguageWorkFromAKeypadAndKeepWhatWasTyped(t *testing.T) {
	t.Setenv("LC_ALL", "C.UTF-8")
	t.Setenv("TERM", "xterm")
	r := start(t)
	r.WaitFor("F9/. Help", "F12 हिन्दी")
	r.reachPassword()
	r.Press(".", "-", "+", "/")
	r.WaitFor("••••")
	r.Press(clearField, ".", enter)
	r.WaitFor("Then type your password", "2 हिन्दी")
	r.Press(enter, password[:4])
	r.pressKey(tea.KeyF12)
	r.WaitFor("पासवर्ड", "F12 English")
	r.WantNo("Password")
	r.pressKey(tea.KeyF12)
	r.Press(password[4:], enter)
	if sent := r.kiosk.Line.Count(wire.PostSignIn); sent != 1 {
		t.Errorf("%d sign-ins were tried", sent)
	}

	r.Choose("Send money")
	r.Choose(banktest.PayeeName)
	r.Press(".")
	r.WaitFor("Type the amount in digits")
	r.Press("2")
	r.WaitFor("राशि (Rs)")
	r.WaitUntil("the bank to hear", func() bool { return r.kiosk.Line.Count(wire.PostLanguage) == 1 })
	r.Press("1", ".", "5", "0")
	r.pressKey(tea.KeyF9)
	r.WaitFor("राशि अंकों में लिखें")
	r.Press(enter, enter, enter)
	if sms := r.kiosk.Modem.Next("Rs 1.50").Text; !strings.Contains(sms, "कोड") {
		t.Errorf("the OTP's SMS is not in Hindi: %s", sms)
	}
}
