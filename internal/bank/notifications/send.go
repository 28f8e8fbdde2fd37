package notifications

import (
	"context"
	"maps"
	"slices"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// templatesFor returns the templates of a message in its customer's language, if the channel allows that.
func (s *Service) templatesFor(m notify.Message, channel message.Channel) message.Templates {
	// A call has one voice, and a registered SMS template must match to the letter.
	if channel == message.Voice || channel == message.SMS && s.Settings.Notify.Gateway.Registered() {
		return s.Settings.Messages
	}
	return s.Settings.Translations.Of(wire.Language(m.Values[message.Language]), s.Settings.Messages)
}

// render fills in a message's subject and text for a channel's service.
func (s *Service) render(m notify.Message, channel message.Channel) notify.Message {
	templates := s.templatesFor(m, channel)
	m.Subject, _ = templates.Render(message.Subject, m.Values)
	switch {
	case channel == message.Voice:
		m.Text = templates.RenderVoice(m.Kind, m.Values)
	case channel == message.SMS && s.Settings.Notify.Gateway.TypedVariables:
		m.Text, m.Values = templates.RenderTyped(m.Kind, m.Values)
	default:
		m.Text, m.Values = templates.Render(m.Kind, m.Values)
	}
	return m
}

// ForModem renders a message as an SMS for a kiosk to send.
func (s *Service) ForModem(m notify.Message) *wire.SMS {
	text, _ := s.templatesFor(m, message.SMS).Render(m.Kind, m.Values)
	return &wire.SMS{ID: m.ID, To: wire.Mobile(m.To), Text: text, SendWithin: wire.ToMillis(m.Life)}
}

// SendOTP makes one attempt to send an OTP through the bank's own service. Call it outside any transaction.
func (s *Service) SendOTP(ctx context.Context, channel message.Channel, m notify.Message) wire.Delivery {
	result := s.Senders[channel].Send(ctx, s.render(m, channel))
	delivery := wire.DeliveryFailed
	switch result.Outcome {
	case notify.Sent:
		return wire.DeliverySent
	case notify.Unknown, notify.Unchecked:
		delivery = wire.DeliveryUnknown
	case notify.Later, notify.Refused:
	}
	s.Log.Warn("a code is not confirmed", "message", m.ID, "channel", channel, "delivery", delivery, "reason", result.Reason)
	return delivery
}

// TestChannels returns the channels on which a kind is tested, and none if it never goes to a customer.
// Only the test message itself goes by mail and push, since a bank's app might act on any other.
func TestChannels(kind message.Kind) []message.Channel {
	switch {
	case kind == message.Test:
		return message.Channels()
	case kind == message.Call:
		return []message.Channel{message.Voice}
	case slices.Contains(message.SMSKinds(), kind):
		return []message.Channel{message.SMS}
	}
	return nil
}

// SendTest sends a customer a message with sample values at once, on each of its TestChannels that is set up and reaches them.
func (s *Service) SendTest(ctx context.Context, customer database.Customer, kind message.Kind) map[message.Channel]notify.Result {
	now := s.Now()
	customer.WantsCalls = true // any customer can ask for an OTP by call
	values := s.valuesFor(customer, now)
	if kind != message.Test {
		values = s.sampleValues(customer, now)
	}
	results := map[message.Channel]notify.Result{}
	for _, channel := range TestChannels(kind) {
		sender, to := s.Senders[channel], addressOf(customer, channel)
		if sender == nil || to == "" {
			continue
		}
		test := notify.Message{ID: database.NewID[wire.MessageID](), Kind: kind, To: to, Values: values, At: now, Life: sendWithin}
		results[channel] = sender.Send(ctx, s.render(test, channel))
	}
	return results
}

// sampleValues returns the bank's own fields, and a sample of every other.
func (s *Service) sampleValues(customer database.Customer, now time.Time) message.Values {
	values := message.Samples()
	maps.Copy(values, s.valuesFor(customer, now))
	values[message.Amount] = s.Settings.Currency.Format(money.Unit)
	return values
}

// Registration returns the DLT template to register for a kind, and the names of its variables in order.
func (s *Service) Registration(kind message.Kind) (template string, variables []message.Field) {
	return s.Settings.Messages.Registration(kind, s.sampleValues(database.Customer{}, s.Now()))
}
