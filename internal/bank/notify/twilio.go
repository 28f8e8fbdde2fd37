package notify

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"trigate/internal/bank/message"
	"trigate/internal/process/settings"
)

// TwilioSettings is the [notify.twilio] table.
type TwilioSettings struct {
	SMS              bool   `toml:"sms"`
	Voice            bool   `toml:"voice"`
	URL              string `toml:"url"`
	Account          string `toml:"account"`
	TokenFile        string `toml:"token_file"`
	From             string `toml:"from"`
	MessagingService string `toml:"messaging_service"`
	Language         string `toml:"language"`
	VoiceName        string `toml:"voice_name"`
	AfterKeyURL      string `toml:"after_key_url"`
	KeyPrompt        string `toml:"key_prompt"`
	DiscardContent   bool   `toml:"discard_content"`
}

var twilioAccount = regexp.MustCompile(`^AC[0-9a-fA-F]{32}$`)

func (s TwilioSettings) check() error {
	switch {
	case !s.SMS && !s.Voice && s.Account != "":
		return errors.New("account is set, but nothing uses it; set sms = true or voice = true")
	case !s.SMS && !s.Voice:
		return nil
	case !settings.IsHTTPS(s.URL):
		return errNotHTTPS
	case !twilioAccount.MatchString(s.Account):
		return errors.New("account must be the account SID: AC and 32 hexadecimal digits")
	case s.TokenFile == "":
		return errors.New("token_file must name a file that holds the auth token")
	case s.Voice && !strings.HasPrefix(s.From, "+"), s.From == "" && s.MessagingService == "":
		return errors.New(`from must be the account's phone number, such as "+12025550100"`)
	case s.AfterKeyURL != "" && (!settings.IsHTTPS(s.AfterKeyURL) || strings.ContainsAny(s.AfterKeyURL, "?#")):
		return errors.New("after_key_url must be the https address of a TwiML Bin, with no query")
	case s.AfterKeyURL != "" && strings.TrimSpace(s.KeyPrompt) == "":
		return errors.New("key_prompt must ask the customer to press a key")
	case s.AfterKeyURL != "" && s.voice() == "":
		return errors.New(`voice_name must name a voice of that language for the TwiML Bin, such as "Polly.Aditi"`)
	}
	return nil
}

// The limits of Twilio's Message and Call resources.
const (
	longestValidity = 36_000 * time.Second
	longestTwiML    = 4000
)

// recipientErrors are Twilio's codes for a number that is invalid (21211, 21217), has opted out (21610) or is no mobile (21614).
// They alone are final. Staff can mend others, such as a region that is not enabled (21408) or a wrong sender (21606).
var recipientErrors = []int{21211, 21217, 21610, 21614}

// twilio is the Sender for Twilio's Message and Call resources. Neither takes an idempotency key.
type twilio struct {
	TwilioSettings
	web         webClient
	channel     message.Channel
	credentials string
}

func openTwilio(s TwilioSettings, web webClient, channel message.Channel) (Sender, error) {
	token, err := settings.ReadSecret(s.TokenFile)
	return twilio{s, web, channel, base64.StdEncoding.EncodeToString([]byte(s.Account + ":" + token))}, err
}

func (t twilio) Send(ctx context.Context, m Message) Result {
	resource, form := "Messages", t.smsForm(m)
	if t.channel == message.Voice {
		resource, form = "Calls", t.callForm(m)
	}
	if len([]rune(form.Get("Twiml"))) > longestTwiML {
		return Result{Outcome: Later, Reason: "the text is too long for a call; shorten its template"}
	}
	reply := t.request(ctx, http.MethodPost, "/"+resource+".json", form)
	// Only an error's code is kept, since its message can quote the recipient.
	var created struct {
		SID    string `json:"sid"`
		Status string `json:"status"`
	}
	var refusal struct {
		Code int `json:"code"`
	}
	switch {
	case reply.Outcome != Sent:
		if json.Unmarshal(reply.body, &refusal) == nil && refusal.Code != 0 {
			reply.Reason += fmt.Sprintf(" (Twilio error %d)", refusal.Code)
		}
		if slices.Contains(recipientErrors, refusal.Code) {
			reply.Outcome = Refused
		}
	case json.Unmarshal(reply.body, &created) != nil || created.SID == "":
		return Result{Outcome: Unknown, Reason: notTwilio}
	case created.Status == "failed":
		return Result{Outcome: Refused, Reason: "Twilio took it and failed at once; see its console"}
	}
	return reply.Result
}

const notTwilio = "the answer is not Twilio's; check the url and any proxy"

// request calls a path under the account's own.
func (t twilio) request(ctx context.Context, method, path string, form url.Values) webReply {
	return t.web.do(ctx, webRequest{
		method: method, body: form.Encode(),
		url:    strings.TrimSuffix(t.URL, "/") + "/2010-04-01/Accounts/" + t.Account + path,
		header: http.Header{"Authorization": {"Basic " + t.credentials}, "Content-Type": {contentTypes[formFormat]}},
	})
}

func (t twilio) smsForm(m Message) url.Values {
	validity := min(max(m.Life, time.Second), longestValidity) / time.Second
	form := url.Values{"To": {m.To}, "Body": {string(m.Text)}, "ValidityPeriod": {fmt.Sprint(int64(validity))}}
	if t.MessagingService != "" {
		form.Set("MessagingServiceSid", t.MessagingService)
	} else {
		form.Set("From", t.From)
	}
	if t.DiscardContent {
		form.Set("ContentRetention", "discard")
	}
	return form
}

func (t twilio) callForm(m Message) url.Values {
	return url.Values{"To": {m.To}, "From": {t.From}, "Twiml": {t.script(m)}, "Timeout": {"30"}}
}
