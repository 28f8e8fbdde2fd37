package e2e

import (
	"image"
	"image/color"
	"image/draw"
	"regexp"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"
	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

// picture paints the screen in its own colours, 8 by 16 pixels to a cell. A letter is a blot.
func (term *terminal) picture() image.Image {
	const width, height = 8, 16
	term.mu.Lock()
	defer term.mu.Unlock()
	picture := image.NewRGBA(image.Rect(0, 0, width*term.emulator.Width(), height*term.emulator.Height()))
	paint := func(area image.Rectangle, colour, otherwise color.Color) {
		if colour == nil {
			colour = otherwise
		}
		draw.Draw(picture, area, image.NewUniform(colour), image.Point{}, draw.Src)
	}
	for y := range term.emulator.Height() {
		for x := range term.emulator.Width() {
			cell, corner := term.emulator.CellAt(x, y), image.Pt(x*width, y*height)
			ink, isBlock := map[string]image.Rectangle{
				" ": {}, "█": image.Rect(0, 0, width, height), "▀": image.Rect(0, 0, width, height/2), "▄": image.Rect(0, height/2, width, height),
			}[cell.Content]
			if !isBlock {
				ink = image.Rect(2, 4, width-1, height-3)
			}
			paint(image.Rect(0, 0, width, height).Add(corner), cell.Style.Bg, color.Black)
			paint(ink.Add(corner), cell.Style.Fg, color.Gray{Y: 200})
		}
	}
	return picture
}

// scan waits for a QR code on the screen, and gives its link.
func (term *terminal) scan() (link string) {
	term.t.Helper()
	term.waitUntil("a QR code", func(string) bool {
		bitmap, err := gozxing.NewBinaryBitmapFromImage(term.picture())
		check(term.t, err)
		if code, err := qrcode.NewQRCodeReader().Decode(bitmap, nil); err == nil {
			link = code.GetText()
		}
		return link != ""
	})
	return link
}

// newPhone is a browser with an authenticator that verifies its user.
func (b *branch) newPhone() *browser {
	b.t.Helper()
	phone := newBrowser(b.t, 390, 760)
	_, err := chromedp.Call(phone.ctx, webauthn.Enable, webauthn.EnableParams{})
	check(b.t, err)
	_, err = chromedp.Call(phone.ctx, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{Options: &webauthn.VirtualAuthenticatorOptions{
		Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
		HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
	}})
	check(b.t, err)
	return phone
}

// claim opens a link, and spends it.
func (b *browser) claim(link string) {
	b.t.Helper()
	b.open(link)
	b.waitFor("Use this phone at the kiosk")
	b.click("#start button")
}

// forgetTab drops the page's tokens, as opening a new tab would.
func (b *browser) forgetTab() {
	b.t.Helper()
	_, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`sessionStorage.clear(); true`))
	check(b.t, err)
}

// openInsideAnApp opens a link as an app's own browser does, which has no WebAuthn and no storage.
func (b *browser) openInsideAnApp(link string) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{
		Source: `delete window.PublicKeyCredential; Object.defineProperty(window, "sessionStorage", {get() { throw new Error("denied") }})`,
	})
	check(b.t, err)
	b.open(link)
}

// pair claims a link, and types the number that the kiosk then shows.
func (b *browser) pair(k *terminal, link string) {
	b.t.Helper()
	b.claim(link)
	b.waitFor("Are you at this kiosk?")
	b.fill("#digits", k.find(`Type this number on your phone (\d \d \d)`))
	b.photograph("phone-number")
	b.click("#number button")
}

// addPasskey goes from the welcome screen to the list of passkeys, through all three factors.
func (k *kiosk) addPasskey(phone *browser, thirdFactor func()) {
	k.t.Helper()
	k.signIn(username, password)
	k.choose("Passkeys")
	k.choose("Add a passkey")
	k.press(k.nextOTP("to add a passkey"), enter)
	thirdFactor()
	k.waitFor("Scan this with your phone")
	phone.claim(k.scan())
	phone.waitFor("Type this number at the kiosk")
	k.waitFor("Type the number that your phone shows")
	k.press(regexp.MustCompile(`at the kiosk (\d{3})`).FindStringSubmatch(phone.text())[1], enter)
	phone.waitFor("Make a passkey")
	phone.click("#use")
	phone.waitFor("Your passkey is added")
	k.waitFor("Your passkey is added")
}

// reachApproval signs in at a link, and orders a transfer to the first payee.
func (b *browser) reachApproval(k *terminal, link, amount string) {
	b.t.Helper()
	b.pair(k, link)
	b.waitFor("Sign in")
	b.click("#use")
	b.waitFor("Who are you paying?")
	b.click("#payees input")
	b.fill("#amount", amount)
	b.click("#order button")
	b.waitFor("Approve with your passkey")
}

// meddle lets a script change each answer on its way to the bank, as malware in the page might.
func (b *browser) meddle(change string) {
	b.t.Helper()
	_, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`{
		const send = window.honestFetch ??= fetch;
		window.fetch = (url, request) => {
			const body = JSON.parse(request.body);
			if (url.endsWith("/answer")) { `+change+` }
			return send(url, {...request, body: JSON.stringify(body)});
		};
		true
	}`))
	check(b.t, err)
}
