package e2e

import (
	"database/sql"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
)

const markup = `<img src=x onerror=alert(1)>`

func TestAWholeTransferWithNoKeyTouched(t *testing.T) {
	t.Parallel()
	b := newBranch(t, withPages)
	phone, k := b.newPhone(), b.newKiosk()
	k.enrol(customerHead())
	k.standAtCamera(customerHead())
	k.addPasskey(phone, k.showFace)
	k.leave()
	k.wantNotification("A passkey was added")
	b.addPayee(markup, "200000009999")

	// Neither a browser that cannot use passkeys nor one that only opens the page spends the QR code.
	stranger := newBrowser(t, 390, 760)
	link := k.scan()
	stranger.open(link)
	stranger.waitFor("Passkeys may not work here")
	stranger.photograph("phone-start")
	stranger.openInsideAnApp(link)
	stranger.waitFor("Open this page in your browser")
	stranger.photograph("phone-inside-an-app")

	phone.reachApproval(k.terminal, link, "1,250.50")
	phone.waitFor("Main Road", "Rs 1,250.50", payeeName, "ending 4821")
	phone.photograph("phone-approve")
	k.waitFor("You are signed in")
	phone.click("#change")
	phone.waitFor(markup)
	phone.click("#order button")

	phone.meddle(`window.spent = body.credential; body.amount = "9999"`)
	phone.click("#use")
	phone.waitFor("does not accept that passkey")
	phone.meddle(`body.credential = window.spent`)
	phone.click("#use")
	phone.waitFor("does not accept that passkey")
	phone.click("#language")
	phone.waitFor("पैसे भेजें", "एक हज़ार दो सौ पचास रुपये और पचास पैसे", "बैंक यह पासकी स्वीकार नहीं करता। फिर कोशिश करें")
	phone.photograph("phone-hindi")
	phone.click("#language")
	b.wantNothingLost()
	if shown := k.text(); strings.Contains(shown, "Sample Customer") || strings.Contains(shown, payeeName) {
		t.Errorf("before the face, the kiosk shows: %s", shown)
	}

	phone.meddle(``)
	phone.click("#use")
	k.wantPaid("Rs 18,749.50")
	phone.waitFor("Rs 1,250.50 was accepted for sending to " + payeeName)
	phone.photograph("phone-done")
	phone.click("#language")
	phone.waitFor(payeeName + " को Rs 1,250.50 भेजने का अनुरोध")
	phone.click("#language")
	phone.click("#clear")
	k.waitFor("Press Enter to start")

	phone.forgetTab()
	phone.claim(link)
	phone.waitFor("has been used or has expired")
}

func TestAPasskeyIsTheLastCheckButNotAtAnotherOriginOrAnOldCode(t *testing.T) {
	t.Parallel()
	b := newBranch(t, withPages)
	phone, k := b.newPhone(), b.newKiosk()
	k.addPasskey(phone, func() { k.press(k.reachSecondOTP(), enter) })
	k.press(escape)
	k.reachAmount(payeeName)
	k.confirmAmount("300")
	k.press(k.nextOTP(), enter)
	k.choose("Use the passkey on your phone")

	// The bank's clock is real here, so the code is aged in its database.
	old := k.scan()
	db, err := sql.Open("sqlite", b.path("bank", "bank.db")+"?_pragma=busy_timeout(10000)")
	check(t, err)
	defer db.Close()
	_, err = db.Exec(`UPDATE handoffs SET expires_at = expires_at - 90000`)
	check(t, err)
	phone.claim(old)
	phone.waitFor("has been used or has expired")
	another := func() string {
		k.waitUntil("another QR code", func(string) bool { return k.scan() != old })
		old = k.scan()
		return old
	}

	// A site that relays every request has the same domain here, so the browser lets it use the passkey.
	bank, err := url.Parse(b.pages)
	check(t, err)
	relay := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(bank)
		r.Out.Header.Set("Origin", b.pages)
	}})
	defer relay.Close()
	phone.pair(k.terminal, strings.Replace(relay.URL, "127.0.0.1", "localhost", 1)+another()[len(b.pages):])
	phone.click("#use")
	phone.waitFor("does not accept that passkey")
	phone.click("#cancel")
	phone.waitFor("You cancelled")
	b.wantNothingLost()

	phone.pair(k.terminal, another())
	phone.waitFor("Rs 300.00", payeeName)
	phone.click("#use")
	k.wantPaid("Rs 19,700.00")

	k.leave()
	k.signIn(username, password)
	k.choose("Passkeys")
	k.choose("Remove the one of")
	k.choose("Remove it")
	k.waitFor("The passkey is removed")
}
