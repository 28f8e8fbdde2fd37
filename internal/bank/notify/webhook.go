package notify

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	webhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

// WebhookSettings is the [notify.webhook] table.
type WebhookSettings struct {
	URL        string `toml:"url"`
	SecretFile string `toml:"secret_file"`
}

func (s WebhookSettings) check() error {
	switch {
	case s.URL == "":
		return nil
	case !settings.IsHTTPS(s.URL):
		return errNotHTTPS
	case s.SecretFile == "":
		return errors.New("secret_file must name a file that holds the signing secret")
	}
	return nil
}

// WebhookEvent is the body of a webhook.
type WebhookEvent struct {
	Type      string    `json:"type"`
	Timestamp time.Time `json:"timestamp"`
	Data      struct {
		Customer wire.CustomerID `json:"customer"`
		Text     wire.Secret     `json:"text"`
	} `json:"data"`
}

// webhook is the Sender for the Push channel. It follows Standard Webhooks 1.0.0.
type webhook struct {
	url    string
	web    webClient
	signer *webhooks.Webhook
}

func openWebhook(s WebhookSettings, web webClient) (Sender, error) {
	const shortest, longest = 24, 64
	text, err := settings.ReadSecret(s.SecretFile)
	if err != nil {
		return nil, err
	}
	key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(text, "whsec_"))
	if err != nil || len(key) < shortest || len(key) > longest {
		return nil, fmt.Errorf("%s must hold %d to %d random bytes in base64; make one with openssl rand -base64 32", s.SecretFile, shortest, longest)
	}
	signer, err := webhooks.NewWebhookRaw(key)
	return webhook{s.URL, web, signer}, err
}

// Send posts one signed event. Every failed request but 410 Gone has the outcome
// Later, since the receiver drops duplicates by id.
func (w webhook) Send(ctx context.Context, m Message) Result {
	event := WebhookEvent{Type: "alert." + string(m.Kind), Timestamp: m.At.UTC()}
	event.Data.Customer, event.Data.Text = wire.CustomerID(m.To), m.Text
	body, err := json.Marshal(event)
	if err != nil {
		return Result{Outcome: Refused, Reason: "cannot make the webhook: " + err.Error()}
	}
	now := time.Now() // the receiver checks it against its own clock
	signature, err := w.signer.Sign(string(m.ID), now, body)
	if err != nil {
		return Result{Outcome: Refused, Reason: "cannot make the webhook: " + err.Error()}
	}
	reply := w.web.do(ctx, webRequest{http.MethodPost, w.url, string(body), http.Header{
		"Content-Type": {contentTypes[jsonFormat]}, "Webhook-Id": {string(m.ID)},
		"Webhook-Timestamp": {fmt.Sprint(now.Unix())}, "Webhook-Signature": {signature},
	}})
	switch {
	case reply.status == http.StatusGone:
		reply.Outcome = Refused
	case reply.Outcome != Sent:
		reply.Outcome = Later
	}
	return reply.Result
}
