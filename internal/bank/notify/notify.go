// Package notify hands one message to one outside service: an SMS gateway, a voice
// call, a mail server or a webhook. It stores nothing and never retries; the caller
// does both.
package notify

import (
	"context"
	"fmt"
	"time"

	"trigate/internal/bank/message"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

// Message is one text for one customer.
type Message struct {
	// ID is the same on every attempt, so that a receiver can drop duplicates.
	ID   wire.MessageID
	Kind message.Kind
	// To is a mobile number, a mail address or, for Push, the customer's id.
	To            string
	Subject, Text wire.Secret
	Values        message.Values
	// At is when the event happened, and Life is how much longer the message is worth delivering.
	At   time.Time
	Life time.Duration
}

// Outcome is how an attempt to send ended.
type Outcome int

// The outcomes.
const (
	// Unknown means that the message may still arrive, so a retry could duplicate it.
	Unknown Outcome = iota
	// Sent means that the service accepted the message.
	Sent
	// Later means that a retry is safe, and may succeed.
	Later
	// Refused means that the service will never accept the message.
	Refused
	// Unchecked means that the service answered, but the settings do not say which answer means Sent.
	Unchecked
)

func (o Outcome) String() string {
	return [...]string{"unknown", "sent", "not sent yet", "refused", "unchecked"}[o]
}

// Result describes one attempt to send.
type Result struct {
	Outcome Outcome
	// Reason explains a failure. It is safe to log: it holds no text, recipient or credential.
	Reason string
	// Pause is how long the service asks the bank to wait before its next request.
	Pause time.Duration
	// Answer is the body of a generic gateway's reply, for whoever tests it. It can quote the message, so never log or store it.
	Answer wire.Secret
}

// Sender sends messages through one service. It is safe for concurrent use, and Send
// returns within Settings.Timeout.
type Sender interface {
	Send(context.Context, Message) Result
}

// Open reads the credentials, and returns a Sender for each channel that is configured.
func Open(s Settings) (map[message.Channel]Sender, error) {
	trust, err := settings.Trusted(s.CA)
	if err != nil {
		return nil, fmt.Errorf("notify.ca: %w", err)
	}
	senders, web := map[message.Channel]Sender{}, newWebClient(trust, s.Timeout.Duration)
	for _, service := range []struct {
		name    string
		on      bool
		channel message.Channel
		open    func() (Sender, error)
	}{
		{"twilio", s.Twilio.SMS, message.SMS, func() (Sender, error) { return openTwilio(s.Twilio, web, message.SMS) }},
		{"twilio", s.Twilio.Voice, message.Voice, func() (Sender, error) { return openTwilio(s.Twilio, web, message.Voice) }},
		{"gateway", s.Gateway.URL != "", message.SMS, func() (Sender, error) { return openGateway(s.Gateway, web) }},
		{"mail", s.Mail.Host != "", message.Mail, func() (Sender, error) { return openMail(s.Mail, trust, s.Timeout.Duration) }},
		{"webhook", s.Webhook.URL != "", message.Push, func() (Sender, error) { return openWebhook(s.Webhook, web) }},
	} {
		if !service.on {
			continue
		}
		if senders[service.channel], err = service.open(); err != nil {
			return nil, fmt.Errorf("notify.%s: %w", service.name, err)
		}
	}
	return senders, nil
}
