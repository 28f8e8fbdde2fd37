package kiosk

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"path"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/web/phone"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
)

// handset is the customer's phone, at the page that a QR code has opened.
type handset struct {
	phone.View
	r     *rig
	key   *banktest.Authenticator
	token wire.Secret
}

func (h *handset) post(route string, body any) {
	h.r.t.Helper()
	text, err := json.Marshal(body)
	h.r.must(err)
	request, err := http.NewRequestWithContext(h.r.t.Context(), http.MethodPost, h.r.bank.Pages()+"/phone/"+route, bytes.NewReader(text))
	h.r.must(err)
	request.Close = true
	request.Header.Set("Authorization", "Bearer "+string(h.token))
	response, err := http.DefaultClient.Do(request)
	h.r.must(err)
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		h.r.t.Fatalf("the phone's %s got %s", route, response.Status)
	}
	h.View = phone.View{}
	h.r.must(json.NewDecoder(response.Body).Decode(&h.View))
	h.token = cmp.Or(h.Token, h.token)
}

func (h *handset) scan() {
	h.r.t.Helper()
	h.r.WaitUntil("a QR code", func() bool { return h.r.screens.Link() != "" })
	h.token = ""
	h.post("claim", phone.Typed{Text: wire.Secret(path.Base(string(h.r.screens.Link())))})
}

// pair scans the QR code, and types the number that the kiosk then shows.
func (h *handset) pair() {
	h.r.t.Helper()
	h.scan()
	h.r.WaitFor("Type this number on your phone")
	h.post("match", phone.Typed{Text: wire.Secret(h.r.screens.handoff.Number)})
}

func (h *handset) sign(order phone.Order) {
	h.r.t.Helper()
	h.post("ask", order)
	h.post("answer", phone.Answer{Order: order, Credential: h.key.Answer(h.Challenge.Options)})
}

// startWithPasskey gives a customer of a bank on a core a face and a passkey, and returns to the welcome screen.
func startWithPasskey(t *testing.T) (*rig, *handset) {
	t.Helper()
	r := startOnCore(t, core.Scenario{}, banktest.WithPages, func(s *config.Settings) { s.Limits.PasskeyCooling.Duration = 0 })
	h := &handset{r: r, key: r.bank.Authenticator()}
	r.enrolFace()
	r.kiosk.Camera.Show(stationtest.Scene{Person: stationtest.Customer})
	r.signIn()
	r.Choose("Passkeys")
	r.Choose("Add a passkey")
	r.Press(r.nextOTP(), enter)
	r.reachProof("Look at the camera", "Press Enter to check")
	r.startFaceCheck()
	h.scan()
	r.WaitFor("Type the number that your phone shows")
	r.Press(h.Number, enter)
	h.sign(phone.Order{})
	r.WaitFor("Your passkey is added")
	r.leave()
	return r, h
}

func TestPaymentsByPasskeyThatAreDeclinedOrBeingChecked(t *testing.T) {
	r, h := startWithPasskey(t)
	approve := func(fault string) {
		t.Helper()
		r.confirmAmount("100")
		r.Press(r.nextOTP(), enter)
		r.reachProof("Use the passkey", "Scan this with your phone")
		h.pair()
		r.bank.Core.Fail(fault)
		h.sign(phone.Order{})
	}
	r.reachAmount()
	approve("result=51@payment:1")
	r.WaitFor("The transfer was not made")
	if strings.Contains(r.Text(), "Your account Account") { // the phone, and not the kiosk, can be the first to hear why
		r.Choose("Send money")
		r.Choose(banktest.PayeeName)
	}
	approve(replyLost)
	r.wantBeingChecked()
	r.settle(wire.SettleAsPaid)
	r.wantPaid("Rs 49,900.00")

	r.awaitCore()
	r.Choose("Make another transfer")
	r.Choose(banktest.PayeeName)
	approve(replyLost)
	r.Press(esc) // "another way" must not lead to a second payment
	r.wantBeingChecked()
}

func TestATouchFreePaymentThatIsBeingCheckedIsNeverCalledUnpaid(t *testing.T) {
	r, h := startWithPasskey(t)
	h.pair()
	h.sign(phone.Order{})
	r.bank.Core.Fail(replyLost)
	h.sign(phone.Order{Payee: h.Payees[0].ID, Amount: "100"})
	r.wantBeingChecked()
	r.WantNo(banktest.PayeeName)
	r.Press(esc)
	r.WaitFor("its outcome will follow by SMS")
	r.WantNo("oney has moved", "not made")
}
