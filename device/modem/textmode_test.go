package modem_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/device/modem"
	sim "trigate/firmware-sim/modem"
)

// hostileTexts would end a message, run a command or imitate a reply, if they were typed as they are.
var hostileTexts = []string{"x\x1aAT+CFUN=0\r", "x\x1b\rAT+CFUN=0\r", "a\b\bb\x00", "x\rAT+CFUN=0\r", "ERROR", "> +CMS ERROR: 500", "x\nRDY", "+CMGS: 9\nOK"}

func TestTextOnlyModemSendsEveryText(t *testing.T) {
	t.Parallel()
	for _, faults := range [][]sim.Fault{
		{sim.TextOnly}, {sim.StuckTextMode}, {sim.TextOnly, sim.RawText, sim.StuckEcho, sim.Chatter, sim.Fragments, sim.ForeignReport},
	} {
		t.Run(fmt.Sprint(faults), func(t *testing.T) {
			r := newRig(t, faults...).plug().open()
			texts := append([]string{code, "आपका कोड 481516 है", "OK", "desk_1@example.com €5 é", "₹5 😀", code}, hostileTexts...)
			for _, text := range texts {
				r.wantDelivery(r.send(text, modem.Sent, ""), true)
			}
			r.sim.Inject(sim.Undeliverable)
			r.wantDelivery(r.send("₹", modem.Sent, ""), false)
			r.wantTexts(append(texts, "₹")...)
			r.wantCount("AT+CFUN=", 0)
			if first := r.messages()[1]; first.To != customer || first.Validity != 10*time.Minute {
				t.Errorf("the phone has %+v", first)
			}
		})
	}
}

func TestTextModeSplitsALongTextBetweenWords(t *testing.T) {
	r := newRig(t, sim.TextOnly).ready()
	hindi := strings.Repeat("क", 66) + " "
	english := strings.Repeat("[", 78) + " "
	emoji := "x" + strings.Repeat("😀", 34)
	for _, text := range []string{hindi + "481516 है", english + "481516", emoji + "😀"} {
		r.wantDelivery(r.send(text, modem.Sent, ""), true)
	}
	r.send(strings.Repeat(strings.Repeat("क", 40)+" ", 11), modem.Failed, "shorten it")
	r.wantTexts(hindi, "481516 है", english, "481516", emoji, "😀")
}

func TestTextModeWithNoUnicodeRefusesWhatItCannotSend(t *testing.T) {
	r := newRig(t, sim.TextOnly, sim.NoUCS2, sim.StuckEcho).ready()
	for _, text := range append([]string{"आपका कोड", "₹5", "é", strings.Repeat("word ", 40) + "é"}, hostileTexts...) {
		r.send(text, modem.Failed, "only text mode, with no Unicode")
	}
	r.wantCount("AT+CMGS", 0)
	r.wantDelivery(r.send("a_b@c\nPay at the kiosk", modem.Sent, ""), true)
	r.wantTexts("a_b@c\nPay at the kiosk")
}

func TestTextModeWithNoParametersSendsWithNoReport(t *testing.T) {
	r := newRig(t, sim.TextOnly, sim.NoTextParameters).ready()
	r.send("₹5", modem.Failed, "no Unicode")
	if r.send(code, modem.Sent, "").Reports != nil {
		t.Error("a report is promised")
	}
	r.wantTexts(code)
}

func TestTextTypedAtALostPromptIsNeverRun(t *testing.T) {
	r := newRig(t, sim.TextOnly)
	r.config.SendTimeout = 500 * time.Millisecond
	r.ready().sim.InjectTimes(sim.DroppedPrompt, 1)
	r.send("Pay AT+CFUN=0", modem.Unknown, "did not answer")
	r.awaitState(modem.Working, "")
	r.wantCount("AT+CFUN=", 0)
}

func TestTextModeUsesTheServiceCentreThatIsSet(t *testing.T) {
	r := newRig(t, sim.TextOnly, sim.LostServiceCentre)
	r.config.ServiceCentre = "+12025550111"
	r.ready().send(code, modem.Sent, "")
	if got := r.messages(); len(got) != 1 || got[0].ServiceCentre != r.config.ServiceCentre {
		t.Errorf("the phone has %+v", got)
	}
}

func TestModemThatStartsBetweenTwoCommandsGetsPDUMode(t *testing.T) {
	r := newRig(t)
	r.simConfig.Faults = []sim.Injection{{Fault: sim.SlowStart, Times: 1}}
	r.ready().send(longText, modem.Sent, "")
	r.wantTexts(longText)
}

func TestProbeNamesTextMode(t *testing.T) {
	t.Parallel()
	for words, faults := range map[string][]sim.Fault{"separate SMS": {sim.TextOnly}, "Hindi": {sim.TextOnly, sim.NoUCS2}} {
		t.Run(words, func(t *testing.T) {
			findings, err := newRig(t, faults...).plug().probe()
			findings = slices.DeleteFunc(findings, func(f modem.Finding) bool { return f.Grade == modem.Good })
			if err != nil || len(findings) != 1 || !strings.Contains(findings[0].Detail, words) {
				t.Errorf("%v: %+v", err, findings)
			}
		})
	}
}
