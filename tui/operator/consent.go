package operator

import (
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/language"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// showConsent shows the notice in the language of the kiosk's welcome screen if it can, and otherwise in English.
func (c *Console) showConsent() {
	var first language.Catalogue
	for i, words := range c.consentLanguages() {
		if i == 0 || words.Code == c.station.Screen().Language {
			first = words
		}
	}
	c.showConsentIn(first)
}

// consentLanguages returns English, and each language that the bank has the notice in, the kiosk has a catalogue for
// and the terminal can draw. Nobody can thus be recorded as agreeing to a row of question marks.
func (c *Console) consentLanguages() (offered []language.Catalogue) {
	for i, words := range c.station.Languages() {
		notice := c.enrolment.Translations[words.Code]
		drawn := c.Characters() == kioskfile.Unicode || words.Latin()
		if i == 0 || notice != "" && drawn {
			offered = append(offered, words)
		}
	}
	return offered
}

// showConsentIn shows the notice and its answers in one language. The bank is told which, and records those words.
func (c *Console) showConsentIn(words language.Catalogue) {
	notice, shownIn := c.enrolment.Notice, wire.Language("")
	if translation := c.enrolment.Translations[words.Code]; translation != "" {
		notice, shownIn = translation, words.Code
	}
	agree := func(label string, withFace bool) widget.Choice {
		consent := wire.Consent{EnrolmentRef: c.enrolmentRef(), WithFace: withFace, Language: shownIn}
		return widget.Choice{Label: words.Say(label), Pick: func() { c.sendConsent(consent) }}
	}
	withFace := agree("I agree, also to the face check", true)
	var choices []widget.Choice
	switch c.enrolment.Purpose {
	case wire.ForFace:
		choices = []widget.Choice{withFace}
	case wire.ForNumber, wire.ForQuestion:
		choices = []widget.Choice{agree("I agree", false)}
	default:
		choices = []widget.Choice{withFace, agree("I agree, but not to the face check", false)}
	}
	stop := func() { c.confirmStop(func() { c.showConsentIn(words) }) }
	choices = append(choices, widget.Choice{Label: words.Say("I do not agree"), Pick: stop})
	for _, other := range c.consentLanguages() {
		if other.Code != words.Code {
			choices = append(choices, widget.Choice{Label: other.Name, Pick: func() { c.showConsentIn(other) }})
		}
	}
	h := heading{
		title: widget.Cut(words.Say("Please read this, {1}", plain.Line(c.enrolment.Customer.Name)), 60),
		step:  stepConsent,
		text:  []string{plain.Line(notice)},
	}
	c.showMenu(h, stop, choices...)
}
