package notify_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/wire"
)

// answering returns the settings of a gateway that gives one answer to everything, and the requests that it gets.
func answering(t *testing.T, status int, answer string) (notify.Settings, chan url.Values) {
	t.Helper()
	requests := make(chan url.Values, 9)
	s, address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		requests <- r.URL.Query()
		w.WriteHeader(status)
		fmt.Fprint(w, answer)
	})
	s.Gateway.URL, s.Gateway.SecretFile = address+"/?to={to}&text={text}&key={secret}", write(t, secret)
	return s, requests
}

func TestAGatewaysAnswerIsReadAndNotOnlyItsStatus(t *testing.T) {
	const accepted, refused = "^success", `^error \| 105`
	for _, c := range []struct {
		accepted string
		status   int
		answer   string
		want     notify.Outcome
	}{
		{accepted, 200, "success | 12025550123 | 1", notify.Sent},
		{accepted, 200, "error | 102 | Authentication failed: " + secret, notify.Later},
		{accepted, 402, "no credit", notify.Later},
		{accepted, 400, "template not approved", notify.Later},
		{accepted, 500, "success", notify.Unknown},
		{accepted, 200, "", notify.Unknown},
		{accepted, 200, "error | 105 | The phone number is not valid", notify.Refused},
		{accepted, 400, "error | 105 | The phone number is not valid", notify.Refused},
		{"", 200, "error | 102 | Authentication failed", notify.Unchecked},
		{"^", 204, "", notify.Sent},
	} {
		s, _ := answering(t, c.status, c.answer)
		s.Gateway.Accepted, s.Gateway.Refused = c.accepted, refused
		got := send(t, s, message.SMS, sample(mobile), c.want, "")
		if want := strings.ReplaceAll(c.answer, secret, "{secret}"); string(got.Answer) != want {
			t.Errorf("the answer is %q, want %q", string(got.Answer), want)
		}
	}
}

func TestAMissingPatternIsAWarningUnlessTheSettingsNeedOne(t *testing.T) {
	s := notify.Defaults()
	s.Gateway.URL = "https://sms.example/?to={to}&text={text}"
	if warnings := s.Warnings(); s.Check() != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], "notify.gateway.accepted") {
		t.Errorf("got %v and %q", s.Check(), warnings)
	}
	s.Gateway.NeedAccepted = true
	if err := s.Check(); !strings.HasPrefix(fmt.Sprint(err), "notify.gateway.accepted must") {
		t.Errorf("got %v", err)
	}
	s.Gateway.Accepted = "^success"
	if s.Check() != nil || s.Warnings() != nil {
		t.Errorf("got %v and %q", s.Check(), s.Warnings())
	}
}

func TestAMessageWithNoTemplateIDIsAWarning(t *testing.T) {
	s := notify.Defaults()
	s.Gateway.URL, s.Gateway.Accepted = "https://sms.example/?to={to}&text={text}&dlt={template_id}", "^success"
	s.Gateway.TemplateIDs = map[message.Kind]string{}
	for _, kind := range message.SMSKinds() {
		s.Gateway.TemplateIDs[kind] = "1107"
	}
	if s.Warnings() != nil {
		t.Errorf("got %q", s.Warnings())
	}
	delete(s.Gateway.TemplateIDs, message.Locked)
	if got := fmt.Sprint(s.Warnings()); !strings.Contains(got, "no id for [locked]") {
		t.Errorf("got %s", got)
	}
}

func TestAGatewayGetsTypedVariablesAndTheEncodingBesideTheWholeFields(t *testing.T) {
	s, requests := answering(t, 200, "success")
	s.Gateway.Accepted, s.Gateway.EncodingUnicode = "success", "8"
	s.Gateway.URL += "&dcs={encoding}&a={amount}&w={amount_whole}&f={amount_fraction}&p={payee}&s={payee_strict}&t={time}&h={time_hour}&d={from_date}"
	m := sample(mobile)
	m.Values = message.Values{message.Amount: "Rs 12,500.05", message.Payee: "Sample O'Name", message.Time: "24 Dec 19:43"}
	for text, encoding := range map[wire.Secret]string{"5 € @ é": "text", "₹ 5": "8"} {
		m.Text = text
		send(t, s, message.SMS, m, notify.Sent, "")
		got := <-requests
		for key, want := range map[string]string{
			"dcs": encoding, "a": "Rs 12,500.05", "w": "12500", "f": "05", "p": "Sample O'Name", "s": "SampleOName", "t": "24 Dec 19:43", "h": "19", "d": "",
		} {
			if got.Get(key) != want {
				t.Errorf("%s is %q, want %q", key, got.Get(key), want)
			}
		}
	}
}
