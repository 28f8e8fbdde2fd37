package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trigate/firmware-sim/modem"
	"trigate/internal/test/testset"
)

func smsSend(t testing.TB, port, text string) string {
	out, _ := program(t, "trigate", "sms", "send", "--port", port, "--to", mobile, text).CombinedOutput()
	return string(out)
}

func TestTesterWatchesTheModemAndBreaksItLive(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	link, script := filepath.Join(dir, "modem"), filepath.Join(dir, "scenario.toml")
	check(t, os.WriteFile(script, []byte("profile = 'huawei'\nfaults = ['cannot-send:1']\n[[event]]\nat = '10ms'\ndo = 'signal 3'\n"), 0o600))
	s := startProgram(t, "trigate-sim", "modem", "--link", link, "--scenario", script, "--profile", "ec25", "--fault", "dead-number:1")
	s.waitFor("Quectel EC25", "SIM READY", "-107 dBm")
	wantOutput(t, smsSend(t, link, "x"), "500")
	wantOutput(t, smsSend(t, link, "x"), "38")
	wantOutput(t, smsSend(t, link, "Sample \x1b[2J ₹5"), "sent")
	s.waitFor("» AT+CMGS=", "« +CMGS: 1", mobile+` Sample \x1b[2J ₹5`)

	s.press(strings.Repeat(down, 16))
	s.waitFor("no-sim: has no SIM")
	s.press(" ")
	s.waitFor("SIM NOT INSERTED")
	wantOutput(t, smsSend(t, link, "x"), "no usable SIM")
	s.press("s")
	s.waitFor("SIM PIN (PIN 1234, tries left: 3)")
	s.press("u")
	s.waitFor("UNPLUGGED")
	wantOutput(t, smsSend(t, link, "x"), "there is no modem")
	s.press("q")
	s.waitUntil("the end", func(string) bool { return s.hasEnded() })
	if !s.everPrinted("\x1b[?7l") || !s.everPrinted("\x1b[?7h") {
		t.Error("line wrapping was not switched off, and on again")
	}
}

// BenchmarkSendAgainstGammu times both whole commands against one simulator.
func BenchmarkSendAgainstGammu(b *testing.B) {
	link, arrived := filepath.Join(b.TempDir(), "modem"), make(chan string, 2)
	sim, err := modem.Start(modem.Config{Link: link, OnMessage: func(m modem.Message) { arrived <- m.Text }})
	check(b, err)
	defer sim.Close()
	gammu := testset.Gammu(b, link)
	timed := func(send func(text string)) time.Duration {
		const text = "Your code is 123456"
		began := time.Now()
		if send(text); len(arrived) != 1 || <-arrived != text {
			b.Fatal("the message did not arrive once")
		}
		return time.Since(began)
	}
	var ours, theirs time.Duration
	for b.Loop() {
		ours += timed(func(text string) { smsSend(b, link, text) })
		theirs += timed(func(text string) { gammu("sendsms", "TEXT", mobile, "-text", text) })
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ours.Seconds()/float64(b.N), "s/trigate")
	b.ReportMetric(theirs.Seconds()/float64(b.N), "s/gammu")
	b.ReportMetric(ours.Seconds()/theirs.Seconds(), "ratio")
}
