package notify_test

import (
	"encoding/json"
	"encoding/pem"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/sim/standin"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const (
	mobile = "+12025550123"
	// awkward would break out of a form, JSON, XML or a mail's headers.
	awkward = `481516 ₹ & "a"=b+c </Say><Dial>1</Dial> {secret} %0A`
	secret  = "c2FtcGxlIHNlY3JldCBmb3IgdGhlc2UgdGVzdHMh"
)

func sample(to string) notify.Message {
	return notify.Message{ID: "M1", Kind: message.OTP, To: to, Subject: "नमूना", Text: awkward, Values: message.Values{message.Secret: "481516"},
		At: time.Now(), Life: 24 * time.Hour}
}

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func send(t *testing.T, s notify.Settings, channel message.Channel, m notify.Message, want notify.Outcome, reason string) notify.Result {
	t.Helper()
	if err := s.Check(); err != nil {
		t.Fatal(err)
	}
	senders, err := notify.Open(s)
	if err != nil {
		t.Fatal(err)
	}
	got := senders[channel].Send(t.Context(), m)
	if got.Outcome != want || !strings.Contains(got.Reason, reason) {
		t.Errorf("%s: got %+v, want %v (%s)", channel, got, want, reason)
	}
	for _, private := range []string{"481516", strings.TrimPrefix(m.To, "+"), secret} {
		if strings.Contains(got.Reason, private) {
			t.Errorf("the reason gives away %s: %s", private, got.Reason)
		}
	}
	return got
}

func startServices(t *testing.T) (*standin.Services, chan standin.Message) {
	t.Helper()
	inbox := make(chan standin.Message, 9)
	services, err := standin.Start(t.TempDir(), func(m standin.Message) { inbox <- m })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { services.Close() })
	return services, inbox
}

func TestEveryChannelCarriesTextUnchangedAndOnlyWithCredentialsAndTrust(t *testing.T) {
	services, inbox := startServices(t)
	wrongSecret, untrusted := services.Settings, services.Settings
	for _, file := range wrongSecret.Files()[1:] {
		*file = write(t, secret)
	}
	untrusted.CA = ""
	for channel, to := range map[message.Channel]string{message.SMS: mobile, message.Voice: mobile, message.Mail: "sample@example.com", message.Push: "customer-1"} {
		send(t, wrongSecret, channel, sample(to), notify.Later, "")
		send(t, untrusted, channel, sample(to), notify.Later, "certificate")
		services.SetDown(channel, true)
		send(t, services.Settings, channel, sample(to), notify.Later, "answered")
		services.SetDown(channel, false)
		send(t, services.Settings, channel, sample(to), notify.Sent, "")
		if want := (standin.Message{Channel: channel, To: to, Text: awkward}); len(inbox) != 1 || <-inbox != want {
			t.Fatalf("%s did not arrive once and whole", channel)
		}
	}
	send(t, services.Settings, message.SMS, sample("12025550123"), notify.Refused, "Twilio error 21211")
	send(t, services.Settings, message.Mail, sample("gone@bank.invalid"), notify.Refused, "550")
	send(t, services.Settings, message.Mail, sample("a@example.com\r\nBcc: b@example.com"), notify.Refused, "not valid")
}

// serve gives settings that trust a server with this handler, and its address.
func serve(t *testing.T, handler http.HandlerFunc) (notify.Settings, string) {
	t.Helper()
	server := httptest.NewTLSServer(handler)
	t.Cleanup(server.Close)
	return trusting(t, server), server.URL
}

func trusting(t *testing.T, server *httptest.Server) notify.Settings {
	t.Helper()
	s := notify.Defaults()
	s.CA = write(t, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})))
	return s
}

func TestAnswersOfAWebService(t *testing.T) {
	answer := func(status int, header ...string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			if len(header) > 0 {
				w.Header().Set(header[0], header[1])
			}
			w.WriteHeader(status)
			fmt.Fprintf(w, `{"code": 1, "message": "not for %s: 481516"}`, mobile)
		}
	}
	for name, c := range map[string]struct {
		handler   http.HandlerFunc
		sms, push notify.Outcome
		pause     time.Duration
	}{
		"throttled":    {answer(429, "Retry-After", "120"), notify.Later, notify.Later, 2 * time.Minute},
		"away for age": {answer(503, "Retry-After", "Fri, 31 Dec 2100 23:59:59 GMT"), notify.Later, notify.Later, time.Hour},
		"broken":       {answer(500), notify.Unknown, notify.Later, 0},
		"bad request":  {answer(400), notify.Later, notify.Later, 0},
		"gone":         {answer(410), notify.Later, notify.Refused, 0},
		"redirect":     {answer(307, "Location", "/elsewhere"), notify.Later, notify.Later, 0},
		"not Twilio":   {answer(200), notify.Unknown, notify.Sent, 0},
		"hangs up":     {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, notify.Unknown, notify.Later, 0},
		"hangs": {func(_ http.ResponseWriter, r *http.Request) {
			_, _ = io.ReadAll(r.Body)
			<-r.Context().Done()
		}, notify.Unknown, notify.Later, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var requests atomic.Int32
			s, address := serve(t, func(w http.ResponseWriter, r *http.Request) { requests.Add(1); c.handler(w, r) })
			s.Timeout.Duration = 4 * time.Second
			s.Twilio = notify.TwilioSettings{SMS: true, URL: address, Account: "AC" + strings.Repeat("0", 32), TokenFile: write(t, secret), MessagingService: "MG1"}
			s.Webhook = notify.WebhookSettings{URL: address, SecretFile: write(t, "whsec_"+secret)}
			if got := send(t, s, message.SMS, sample(mobile), c.sms, ""); got.Pause != c.pause {
				t.Errorf("the pause is %v", got.Pause)
			}
			if send(t, s, message.Push, sample("customer-1"), c.push, ""); requests.Load() != 2 {
				t.Errorf("two sends made %d requests", requests.Load())
			}
		})
	}
}

func TestTemplatedGatewayKeepsEachValueInItsField(t *testing.T) {
	const fields = "to={to_digits}&text={text}&dlt={template_id}&otp={code}"
	for name, g := range map[string]notify.GatewaySettings{
		"query": {Method: "GET", Format: "form", URL: "/send?" + fields},
		"xml":   {Method: "POST", Format: "xml", Body: `<sms text="{text}" dlt="{template_id}" otp="{code}" to="{to_digits}"/>`},
		"form":  {Method: "POST", Format: "form", Body: fields},
		"json":  {Method: "POST", Format: "json", Body: `{"to":["{to_digits}"],"text":["{text}"],"dlt":["{template_id}"],"otp":["{code}"]}`},
	} {
		got := make(chan url.Values, 2)
		s, address := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.ParseForm() != nil || r.Header.Get("Content-Type") == "application/json" && json.NewDecoder(r.Body).Decode(&r.Form) != nil {
				w.WriteHeader(http.StatusBadRequest)
			}
			var element struct {
				Fields []xml.Attr `xml:",any,attr"`
			}
			_ = xml.NewDecoder(r.Body).Decode(&element) // the other formats leave no body
			for _, field := range element.Fields {
				r.Form.Set(field.Name.Local, field.Value)
			}
			r.Form.Set("key", r.Header.Get("Authkey"))
			got <- r.Form
			fmt.Fprint(w, `{"type":"success"}`)
		})
		// As Notepad saves it.
		g.URL, g.SecretFile, g.Headers = address+g.URL, write(t, "\ufeff"+secret+"\r\n"), map[string]string{"authkey": "{secret}"}
		g.Accepted, g.TemplateIDs = `"success"`, map[message.Kind]string{message.OTP: "1107"}
		s.Gateway = g
		send(t, s, message.SMS, sample(mobile), notify.Sent, "")
		if got, want := <-got, (url.Values{"to": {"12025550123"}, "text": {awkward}, "dlt": {"1107"}, "otp": {"481516"}, "key": {secret}}); got.Encode() != want.Encode() {
			t.Errorf("%s: the gateway got %v", name, got)
		}

		unregistered := sample(mobile)
		unregistered.Kind = message.Locked
		send(t, s, message.SMS, unregistered, notify.Later, "no id for locked")
		s.Gateway.Accepted = "^OK"
		send(t, s, message.SMS, sample(mobile), notify.Later, "does not match")
		s.CA = ""
		send(t, s, message.SMS, sample(mobile), notify.Later, "cannot reach")
	}
}

func TestFaultySettingsAreNamed(t *testing.T) {
	const gateway = "https://sms.example/?to={to}&text={text}"
	for want, change := range map[string]func(*notify.Settings){
		"twilio.account must":  func(s *notify.Settings) { s.Twilio.SMS = true },
		"nothing uses it":      func(s *notify.Settings) { s.Twilio.Account = "AC1" },
		"keep one":             func(s *notify.Settings) { s.Twilio.SMS, s.Gateway.URL = true, gateway },
		"url must be an https": func(s *notify.Settings) { s.Gateway.URL = "http" + gateway[5:] },
		"cannot use {balance}": func(s *notify.Settings) { s.Gateway.URL = gateway + "{balance}" },
		"must hold {to}":       func(s *notify.Settings) { s.Gateway.URL = "https://sms.example/{text}" },
		"body is not JSON": func(s *notify.Settings) {
			s.Gateway.URL, s.Gateway.Format, s.Gateway.Body = gateway, "json", `{"a":{text}}`
		},
		"go together":       func(s *notify.Settings) { s.Gateway.URL = gateway + "&key={secret}" },
		"template_ids must": func(s *notify.Settings) { s.Gateway.URL = gateway + "&dlt={template_id}" },
		"no field but {secret}": func(s *notify.Settings) {
			s.Gateway.URL, s.Gateway.Headers = gateway, map[string]string{"X": "{payee}"}
		},
		"refused is not a":  func(s *notify.Settings) { s.Gateway.URL, s.Gateway.Refused = gateway, "(" },
		"but no gateway is": func(s *notify.Settings) { s.Gateway.TypedVariables = true },
		"mail.helo must": func(s *notify.Settings) {
			s.Mail.Host, s.Mail.From, s.Mail.HELO = "mail.example", "a@bank.example", "bank"
		},
		"mail.host must":         func(s *notify.Settings) { s.Mail.Host = "mail.example:587" },
		"mail.from must":         func(s *notify.Settings) { s.Mail.Host = "mail.example" },
		"webhook.secret_file mu": func(s *notify.Settings) { s.Webhook.URL = "https://push.example" },
	} {
		s := notify.Defaults()
		if change(&s); !strings.Contains(fmt.Sprint(s.Check()), want) {
			t.Errorf("got %v, want %q", s.Check(), want)
		}
	}
	for content, want := range map[string]string{"short": "24 to 64", "two\nlines": "one line"} {
		s := notify.Defaults()
		s.Webhook = notify.WebhookSettings{URL: "https://push.example", SecretFile: write(t, content)}
		if _, err := notify.Open(s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
