package e2e

import (
	"strings"
	"testing"
)

func TestTwoTransfersInOneSession(t *testing.T) {
	t.Parallel()
	k := newBranch(t).newKiosk()
	k.signIn(username, password)
	k.waitFor(customerName, "Never share a code")
	k.reachAmount(payeeName)
	k.confirmAmount("1,250.50")
	code := k.nextOTP("Rs 1,250.50", "ending 4821", payeeName)
	k.press(code[:3], " ", code[3:], enter)
	k.reachQuestion()
	k.press("  marigold   LANE", enter)
	k.waitFor("Enter the second code")
	code = strings.ToLower(k.nextOTP("Rs 1,250.50"))
	k.press(code[:4], " ", code[4:], enter)
	k.wantPaid("Rs 18,749.50")
	k.waitFor("Opening balance "+opening, "Amount sent Rs 1,250.50")

	k.choose("Make another transfer")
	k.choose(payeeName)
	k.waitFor("How much")
	k.press("/")
	k.waitFor("Your balance Rs 18,749.50")
	k.confirmAmount("Rs 749.5")
	code = k.nextOTP("Rs 749.50")
	k.press(pasted(code[:5]), enter)
	k.waitFor("you typed 5", "No try was used")
	k.press(clearField, pasted(" "+code+"\r\n"), enter)
	k.payByQuestion("Rs 18,000.00")

	k.leave()
	k.signIn(username, password)
	k.choose("Mini statement")
	k.waitFor("To "+payeeName+" -Rs 1,250.50", "To "+payeeName+" -Rs 749.50", "Opening balance +"+opening)
}
