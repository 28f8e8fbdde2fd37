package kiosk

import (
	"strings"
	"testing"
)

func TestSigningInByNumberAfterAWrongPassword(t *testing.T) {
	r := start(t)
	r.WaitFor("Press Enter to start")
	r.Press(enter)
	r.WaitFor("mobile number or account number", "Forgotten your password?")
	r.Press("81234 56789", enter, strings.ToUpper(password), enter)
	r.WaitFor("2 tries left", "Caps Lock", "Wrong tries add up")
	r.Press(password, enter)
	r.WaitFor("Send money")
}
