package e2e

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// desk is the dashboard of a demo, in a browser that gets nothing but keys.
type desk struct {
	*browser
	url string
}

func openDesk(t testing.TB, state, username string) desk {
	t.Helper()
	var manifest struct {
		URL   string `json:"dashboard_url"`
		Staff []struct {
			Username, Password string
			Secret             string `json:"totp_secret"`
		}
	}
	check(t, json.Unmarshal([]byte(readFile(t, filepath.Join(state, "demo.json"))), &manifest))
	d := desk{newBrowser(t, 1280, 800), manifest.URL}
	d.open(d.url)
	d.waitFor("Code from your authenticator app")
	for _, staff := range manifest.Staff {
		if staff.Username == username {
			d.tabTo("User name")
			d.keys(username, kb.Tab, staff.Password, kb.Tab, member{secret: staff.Secret}.code(), kb.Enter)
		}
	}
	d.waitFor("Live alerts", "Risk over time")
	return d
}

func (d desk) keys(keys ...string) {
	d.t.Helper()
	d.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

func ask[Answer any](d desk, expression string) Answer {
	d.t.Helper()
	answer, err := chromedp.Run(d.ctx, chromedp.Evaluate[Answer](expression))
	check(d.t, err)
	return answer
}

// focused is the words or the label of whatever has the keyboard.
func (d desk) focused() string {
	d.t.Helper()
	return oneLine(ask[string](d, `(e => e === document.body ? "" : (e.labels?.[0] ?? e).innerText)(document.activeElement)`))
}

func (d desk) tabTo(words string) {
	d.t.Helper()
	for tabs := 0; !strings.HasPrefix(d.focused(), words); tabs++ {
		if d.keys(kb.Tab); tabs > 200 {
			d.t.Fatalf("Tab does not reach %q in: %s", words, d.text())
		}
	}
}

func (d desk) use(words string) {
	d.t.Helper()
	d.tabTo(words)
	d.keys(kb.Enter)
}

// beBlocked asks for a transfer at the demo's kiosk, in the scene that blocks. It does not wait for the refusal.
func (d *demo) beBlocked() {
	d.t.Helper()
	d.signIn(d.manifest.Logins[0].Username, d.manifest.Logins[0].Password)
	d.reachAmount(demoPayee)
	d.press(f7)
	d.waitFor("The SIMs were just swapped")
	d.press(f7)
	d.waitFor("at a strange kiosk")
	d.confirmAmount("500")
}

func TestAnAlertGoesFromArrivalToClosureByKeyboard(t *testing.T) {
	t.Parallel()
	const alert = "Blocked: Sample Customer One"
	state := preparedDemoState(t)
	kiosk := startDemo(t, state)
	d := openDesk(t, state, "analyst")
	d.tabTo("Blocked: Example")
	held := d.focused()

	kiosk.beBlocked()
	d.waitFor(alert, "Rs 500.00 to "+demoPayee, "Not paid SIM swap +40 New device +30")
	if d.focused() != held {
		t.Errorf("the new alert moved the keyboard from %q to %q", held, d.focused())
	}
	d.use(alert)
	d.waitFor("Signals", "Demo kiosk", "Transfer of Rs 500.00")
	d.use("Take this alert")
	d.keys(kb.Tab, "Calling the customer", kb.Enter)
	d.waitFor("The alert is in your hands", "With analyst")
	d.use("Freeze")
	d.keys(kb.Tab, "Their phone is dead", kb.Enter)
	d.waitFor("The customer is frozen", "Only a supervisor can lift")
	d.tabTo("Fraud")
	d.keys(" ", kb.Tab, "They were <b>not</b> at the kiosk", kb.Enter)
	d.waitFor("The alert is closed", "by analyst", "They were <b>not</b> at the kiosk")

	d.use("Sample Customer One")
	d.waitFor("Timeline", "Alert taken by analyst", "reason: Calling the customer", "Frozen by analyst", "reason: Their phone is dead", "Marked by analyst")
	d.use("Alerts")
	d.waitFor("Export CSV")
	if strings.Contains(d.text(), alert) {
		t.Error("the alert is still among the open ones")
	}
	d.tabTo("Status")
	d.keys("F")
	d.use("Filter")
	d.waitFor(alert)
	d.use("Sign out")
	d.waitFor("You have signed out")
}

// payAndProposeReversal pays at the demo's kiosk, and has its operator find the receipt's reference and propose a reversal.
func (d *demo) payAndProposeReversal() {
	d.t.Helper()
	d.reachThirdFactor("500")
	d.reachQuestion()
	d.press(d.manifest.Logins[0].Answer, enter)
	d.waitFor("Enter the second code")
	d.press(d.find(`\b([A-Z0-9]{8}) is your code`), enter)
	reference := d.find(`Reference ((?:\w{4} ){3}\w{4})`)
	d.press(f2)
	d.choose("Sign in")
	d.signInStaff("operator")
	d.choose("Find a customer or a payment")
	d.waitFor("the reference on its receipt")
	d.press(reference, enter)
	d.choose("Reverse")
	d.waitFor("Propose: reverse")
	d.press("The customer chose the wrong payee", enter)
	d.waitFor("Nothing changes until a supervisor confirms it")
}

// With TRIGATE_SCREENSHOTS this also makes the manual's pictures. It ends by confirming the proposal that they show.
func TestEveryDashboardPageFitsAPhoneAndADesktop(t *testing.T) {
	t.Parallel()
	state := preparedDemoState(t)
	kiosk := startDemo(t, state)
	kiosk.payAndProposeReversal()
	d := openDesk(t, state, "supervisor")
	first := func(page, selector string) string {
		d.open(d.url + page)
		return strings.TrimPrefix(ask[string](d, fmt.Sprintf(`document.querySelector(%q).href`, selector)), d.url)
	}
	payment := first("payments", ".rows a")
	pages := [][2]string{{"overview", ""}, {"today", "?days=1"}, {"alerts", "alerts"}, {"alert", first("alerts", ".alerts a")}, {"lock", first("alerts?kind=locked", ".alerts a")},
		{"decisions", "decisions"}, {"blocked", "decisions?decision=block"},
		{"decision", first("decisions?mark=fraud", ".rows a")}, {"map", "map"}, {"world", "map?view=world"},
		{"customers", "customers?search=example"}, {"customer", first("customers", ".rows a")}, {"payees", "payees"}, {"threats", "threats"},
		{"payments", "payments"}, {"payment", payment}, {"payer", first(payment, `a[href*="customers/"]`)},
		{"threat-list", first("threats", ".rows a")}, {"kiosks", "kiosks"}, {"refusal", "alerts/none"}, {"sign-in", "sign-in"}}
	const unlabelled = `[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].filter(e => !e.labels.length).length`
	for _, width := range []int64{1280, 360} {
		d.do(chromedp.EmulateViewport(width, 760))
		for _, page := range pages {
			d.open(d.url + page[1])
			for _, scheme := range []string{"light", "dark"} {
				d.prefer(scheme)
				d.photograph(fmt.Sprintf("dashboard-%s-%d-%s", page[0], width, scheme))
			}
			ask[bool](d, `document.querySelectorAll("details").forEach(e => e.open = true) ?? true`)
			if over := ask[int64](d, `Math.max(...[document.documentElement, ...document.querySelectorAll(".card")].map(e => e.scrollWidth - e.clientWidth))`); over > 0 {
				t.Errorf("%s is %d pixels too wide at %d", page[0], over, width)
			}
			if count := ask[int](d, unlabelled); count > 0 {
				t.Errorf("%s has %d fields with no label", page[0], count)
			}
		}
	}

	d.open(d.url + payment)
	d.use("Confirm")
	d.keys(kb.Tab, "I have spoken to them", kb.Enter)
	d.waitFor("The proposal is confirmed", "Reversed")
	kiosk.wantBalance("Rs 1,50,000.00")
}

func (d desk) prefer(scheme string) {
	d.t.Helper()
	_, err := chromedp.Call(d.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
	check(d.t, err)
}

// BenchmarkAlertArrival times from the key that sends a blocked transfer to its alert showing in an open dashboard.
func BenchmarkAlertArrival(b *testing.B) {
	var slowest time.Duration
	for b.Loop() {
		state := b.TempDir()
		kiosk := startDemo(b, state)
		d := openDesk(b, state, "analyst")
		kiosk.beBlocked()
		began := time.Now()
		d.waitFor("Blocked: Sample Customer One")
		slowest = max(slowest, time.Since(began))
		kiosk.quit()
	}
	b.ReportMetric(slowest.Seconds(), "slowest-s")
}
