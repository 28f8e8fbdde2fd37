package notify_test

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
)

// twilioAnswering returns the settings of a Twilio that gives one answer to everything, and the forms that it gets.
func twilioAnswering(t *testing.T, status int, answer string) (notify.Settings, chan url.Values) {
	t.Helper()
	forms := make(chan url.Values, 9)
	s, address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if err := r.ParseForm(); err != nil {
			t.Error(err)
		}
		forms <- r.PostForm
		w.WriteHeader(status)
		fmt.Fprint(w, answer)
	})
	w := &s.Twilio
	w.SMS, w.Voice, w.URL, w.Account, w.TokenFile, w.From = true, true, address, "AC"+strings.Repeat("0", 32), write(t, secret), "+12025550100"
	return s, forms
}

const created = `{"sid": "SM1", "status": "queued"}`

func TestOnlyTwiliosErrorsAboutTheRecipientAreFinal(t *testing.T) {
	for code, want := range map[int]notify.Outcome{21408: notify.Later, 21606: notify.Later, 21211: notify.Refused, 21610: notify.Refused} {
		s, _ := twilioAnswering(t, 400, fmt.Sprintf(`{"code": %d, "message": "not for %s", "status": 400}`, code, mobile))
		send(t, s, message.SMS, sample(mobile), want, fmt.Sprint("Twilio error ", code))
	}
}

func TestTwilioIsAskedToDiscardTextsOnlyIfTheBankChooses(t *testing.T) {
	s, forms := twilioAnswering(t, 201, created)
	for discard, want := range map[bool][]string{false: nil, true: {"discard"}} {
		s.Twilio.DiscardContent = discard
		send(t, s, message.SMS, sample(mobile), notify.Sent, "")
		if got := (<-forms)["ContentRetention"]; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestACallNamesAVoice(t *testing.T) {
	s, forms := twilioAnswering(t, 201, created)
	for _, c := range []struct{ language, name, want string }{
		{"en-IN", "", `<Say language="en-IN" voice="Polly.Raveena"`},
		{"hi-IN", "Polly.Aditi", `<Say language="hi-IN" voice="Polly.Aditi"`},
		{"en-GB", "", `<Say language="en-GB" loop`},
	} {
		s.Twilio.Language, s.Twilio.VoiceName = c.language, c.name
		send(t, s, message.Voice, sample(mobile), notify.Sent, "")
		if got := (<-forms).Get("Twiml"); !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestAnOTPIsSpokenOnlyAfterAKey(t *testing.T) {
	s, forms := twilioAnswering(t, 201, created)
	if got := fmt.Sprint(s.Warnings()); !strings.Contains(got, "voicemail") {
		t.Errorf("with no after_key_url, the warnings are %s", got)
	}
	s.Twilio.AfterKeyURL = "https://bin.example/twiml/EH1"
	m := sample(mobile)
	m.Values[message.Bank] = "Sample & Co"
	send(t, s, message.Voice, m, notify.Sent, "")
	var script struct {
		Say    []string
		Gather struct {
			Action string `xml:"action,attr"`
			Digits string `xml:"numDigits,attr"`
			Say    string
		}
	}
	if err := xml.Unmarshal([]byte((<-forms).Get("Twiml")), &script); err != nil {
		t.Fatal(err)
	}
	if len(script.Say) != 0 || script.Gather.Say != "Sample & Co. To hear your code, press 1." || script.Gather.Digits != "1" {
		t.Errorf("voicemail would hear %+v", script)
	}
	want := url.Values{"text": {awkward}, "voice": {"Polly.Raveena"}, "language": {"en-IN"}}
	if script.Gather.Action != s.Twilio.AfterKeyURL+"?"+want.Encode() || s.Warnings() != nil {
		t.Errorf("a key leads to %s, and the warnings are %q", script.Gather.Action, s.Warnings())
	}

	// A warning is worth leaving on voicemail.
	send(t, s, message.Voice, notify.Message{Kind: message.Locked, To: mobile, Text: "Locked"}, notify.Sent, "")
	if got := (<-forms).Get("Twiml"); strings.Contains(got, "Gather") || !strings.Contains(got, ">Locked</Say>") {
		t.Errorf("got %s", got)
	}
}
