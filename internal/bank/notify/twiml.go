package notify

import (
	"fmt"
	"html"
	"net/url"

	"trigate/internal/bank/message"
)

// indianEnglishVoice is for the default language, which Twilio's basic voices do not speak.
const indianEnglishVoice = "Polly.Raveena"

// voice returns the name of the voice for calls. If it is empty, the account's default speaks.
func (s TwilioSettings) voice() string {
	if s.VoiceName == "" && s.Language == "en-IN" {
		return indianEnglishVoice
	}
	return s.VoiceName
}

// script returns the TwiML of a call.
//
// Voicemail presses no key, so an OTP waits for one. Twilio can go on from a key only
// by fetching a URL, to which the text is passed. With no key, the call ends.
func (s TwilioSettings) script(m Message) string {
	const pause = `<Pause length="1"/>` // lets the customer bring the phone to their ear
	if s.AfterKeyURL == "" || m.Values[message.Secret] == "" {
		return "<Response>" + pause + s.say(string(m.Text)) + "</Response>"
	}
	query := url.Values{"text": {string(m.Text)}, "voice": {s.voice()}, "language": {s.Language}}
	return fmt.Sprintf(`<Response>%s<Gather numDigits="1" finishOnKey="" timeout="10" action="%s">%s</Gather><Hangup/></Response>`,
		pause, html.EscapeString(s.AfterKeyURL+"?"+query.Encode()), s.say(m.Values[message.Bank]+". "+s.KeyPrompt))
}

func (s TwilioSettings) say(text string) string {
	attributes := fmt.Sprintf(`language="%s"`, html.EscapeString(s.Language))
	if voice := s.voice(); voice != "" {
		attributes += fmt.Sprintf(` voice="%s"`, html.EscapeString(voice))
	}
	return fmt.Sprintf(`<Say %s loop="3">%s</Say>`, attributes, html.EscapeString(text))
}
