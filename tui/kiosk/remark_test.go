package kiosk

import (
	"strings"
	"testing"

	"trigate/internal/wire"
)

func TestANoteIsTypedAtTheConfirmationAndSurvivesAChange(t *testing.T) {
	r := start(t)
	r.reachAmount()
	r.Press("100", enter)
	r.WaitFor("To add a note")
	r.Press(strings.Repeat("x", wire.MaxRemark+1), enter)
	r.WaitFor("at most 40 characters")
	r.Press("*", "Rent - May", esc)
	r.confirmAmount("200")
	r.nextOTP()
	r.Press(esc)
	r.confirmAmount("300")
	r.Press(r.nextOTP(), enter)
	r.payByQuestion("Rs 49,700.00")
	r.WaitFor("Note Rent - May")
	r.Choose("Make another transfer")
	r.Press(esc)
	r.Choose("Mini statement")
	r.WaitFor("Note: Rent - May")
}
