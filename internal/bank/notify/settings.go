package notify

import (
	"errors"
	"fmt"
	"time"

	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

// Settings is the bank's [notify] table, which bank.toml explains.
type Settings struct {
	CodesFirst wire.Transport    `toml:"codes_first"`
	Timeout    settings.Duration `toml:"timeout"`
	KeepTrying settings.Duration `toml:"keep_trying"`
	CA         string            `toml:"ca"`
	Twilio     TwilioSettings    `toml:"twilio"`
	Gateway    GatewaySettings   `toml:"gateway"`
	Mail       MailSettings      `toml:"mail"`
	Webhook    WebhookSettings   `toml:"webhook"`
}

// Defaults returns the default settings, in which no service is configured.
func Defaults() Settings {
	return Settings{
		CodesFirst: wire.TransportModem,
		Timeout:    settings.Duration{Duration: 15 * time.Second}, KeepTrying: settings.Duration{Duration: 24 * time.Hour},
		Twilio:  TwilioSettings{URL: "https://api.twilio.com", Language: "en-IN", KeyPrompt: "To hear your code, press 1."},
		Gateway: GatewaySettings{Method: "POST", Format: formFormat, EncodingGSM: "text", EncodingUnicode: "unicode"},
		Mail:    MailSettings{Port: 587},
	}
}

// Files returns pointers to the settings that are file paths, for the caller to
// resolve. Any may be empty.
func (s *Settings) Files() []*string {
	return []*string{&s.CA, &s.Twilio.TokenFile, &s.Gateway.SecretFile, &s.Mail.PasswordFile, &s.Webhook.SecretFile}
}

// HasGateway reports whether the bank can send an SMS by itself.
func (s Settings) HasGateway() bool { return s.Twilio.SMS || s.Gateway.URL != "" }

// Transports returns the ways to send an OTP by SMS, in the order to try them.
func (s Settings) Transports() []wire.Transport {
	switch {
	case !s.HasGateway():
		return []wire.Transport{wire.TransportModem}
	case s.CodesFirst == wire.TransportGateway:
		return []wire.Transport{wire.TransportGateway, wire.TransportModem}
	default:
		return []wire.Transport{wire.TransportModem, wire.TransportGateway}
	}
}

// Check validates the settings, and reports the first fault in each table.
func (s Settings) Check() error {
	return errors.Join(inTable("notify", s.check()), inTable("notify.twilio", s.Twilio.check()), inTable("notify.gateway", s.Gateway.check()),
		inTable("notify.mail", s.Mail.check()), inTable("notify.webhook", s.Webhook.check()))
}

// Warnings describes each setting that loads but is unsafe, with its remedy.
func (s Settings) Warnings() []string {
	warnings := s.Gateway.warnings()
	if s.Twilio.Voice && s.Twilio.AfterKeyURL == "" {
		warnings = append(warnings, "notify.twilio.after_key_url is not set, so a call can read an OTP to voicemail; "+
			"set it as docs/guides/connect-services.md describes")
	}
	return warnings
}

func inTable(table string, err error) error {
	if err != nil {
		return fmt.Errorf("%s.%w", table, err)
	}
	return nil
}

func (s Settings) check() error {
	switch {
	case s.CodesFirst != wire.TransportModem && s.CodesFirst != wire.TransportGateway:
		return errors.New(`codes_first must be "modem" or "gateway"`)
	case s.CodesFirst == wire.TransportGateway && !s.HasGateway():
		return errors.New(`codes_first is "gateway", but none is set up; fill in [notify.twilio] or [notify.gateway]`)
	case s.Gateway.TypedVariables && s.Gateway.URL == "":
		return errors.New("gateway.typed_variables is set, but no gateway is; fill in [notify.gateway]")
	case s.Twilio.SMS && s.Gateway.URL != "":
		return errors.New("twilio.sms and gateway.url each set an SMS gateway; keep one")
	case s.Timeout.Duration < 100*time.Millisecond || s.Timeout.Duration > time.Minute:
		return errors.New(`timeout must be from "100ms" to "1m"`)
	case s.KeepTrying.Duration < time.Minute || s.KeepTrying.Duration > 7*24*time.Hour:
		return errors.New(`keep_trying must be from "1m" to "168h"`)
	}
	return nil
}

var errNotHTTPS = errors.New("url must be an https address")
