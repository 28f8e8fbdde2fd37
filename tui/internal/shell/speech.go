package shell

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"trigate/internal/kiosk/language"
	"trigate/internal/kiosk/speech"
	"trigate/tui/internal/widget"
)

// voice reads pages aloud. It reads only what a page offers for that and never
// its body, so nothing that is typed can be heard.
type voice struct {
	speaker *speech.Speaker
	on      bool
	// wording is set while a page is being worded for speech.
	wording bool
	said    utterance
}

// utterance is a page for speech. When one part changes, only that is said.
type utterance struct{ notice, page, cue, hint string }

// SetLanguage sets the language that is shown and the one that is spoken. They differ if the terminal cannot draw the script.
func (s *Shell) SetLanguage(shown, spoken language.Catalogue) { s.shownIn, s.spokenIn = shown, spoken }

// Language returns the catalogue that Say is using.
func (s *Shell) Language() language.Catalogue {
	if s.voice.wording {
		return s.spokenIn
	}
	return s.shownIn
}

// Say translates a text. A screen need not call it for a page's title, keys, choices or notices: the shell does.
func (s *Shell) Say(text string, values ...string) string { return s.Language().Say(text, values...) }

// Aloud reports whether the page is being worded for speech.
func (s *Shell) Aloud() bool { return s.voice.wording }

// SetSpeaker lets the + key ask for speech.
func (s *Shell) SetSpeaker(speaker *speech.Speaker) { s.voice.speaker = speaker }

// CanSpeak reports whether there is a speaker.
func (s *Shell) CanSpeak() bool { return s.voice.speaker != nil }

// Speak turns spoken guidance on, from the top of the page, or off.
func (s *Shell) Speak(on bool) {
	s.voice.on = on && s.CanSpeak()
	s.voice.said = utterance{}
	s.voice.speaker.Hush()
}

// Parting words a text for the present listener, and returns a function that says it even if speech is off by then.
func (s *Shell) Parting(text string) (say func()) {
	if !s.voice.on {
		return func() {}
	}
	spokenIn := s.spokenIn
	return func() { s.voice.speaker.Say(spokenIn.Voice, spokenIn.Say(text)) }
}

// Speaking reports whether guidance is on.
func (s *Shell) Speaking() bool { return s.voice.on }

// utterance words the present page for speech.
func (s *Shell) utterance() utterance {
	s.page() // a menu is paged as it is shown, since spoken words take other room
	s.voice.wording = true
	defer func() { s.voice.wording = false }()
	page := s.page()
	spoken := append([]string{s.Say(page.Title)}, page.Spoken...)
	for _, key := range page.Keys {
		if name := spokenKeys[key.Name]; name != "" {
			spoken = append(spoken, s.Say("Press {1}: {2}", s.Say(name), s.Say(key.Does)))
		}
	}
	u := utterance{page: sentences(spoken), cue: s.Say(page.Cue), hint: s.Say(page.Hint)}
	if s.notice.text != nil && s.warningLeft() == 0 && s.cover == nil {
		u.notice = s.notice.text()
	}
	return u
}

var spokenKeys = map[string]string{"Enter": "Enter", "Esc": "Minus", "*": "Star", "/": "Slash"}

// signs removes the signs that are not spoken.
var signs = strings.NewReplacer("✓", "", "◄", "", "►", "")

// sentences joins the parts that are not empty, without styles or signs.
func sentences(parts []string) string {
	parts = slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" })
	for i, part := range parts {
		parts[i] = strings.TrimRight(strings.TrimSpace(signs.Replace(ansi.Strip(part))), ".")
	}
	return strings.Join(parts, ". ")
}

// speakChanges says what has changed since the last call. A hint can change with every frame, so it waits for
// silence and never cuts anything short.
func (s *Shell) speakChanges() {
	if !s.voice.on || s.busy != "" {
		return
	}
	now, said := s.utterance(), s.voice.said
	var parts []string
	switch {
	case now.page != said.page:
		parts = []string{now.notice, now.page, now.cue}
	case now.notice != said.notice && now.notice != "":
		parts = []string{now.notice, now.cue}
	case now.cue != said.cue && now.cue != "":
		parts = []string{now.cue}
	case now.hint != said.hint && now.hint != "" && !s.voice.speaker.Speaking():
		parts = []string{now.hint}
		said.hint = now.hint
	}
	s.voice.said = now
	if now.hint != "" { // a hint that has not been spoken yet is still due
		s.voice.said.hint = said.hint
	}
	if parts != nil {
		s.voice.speaker.Say(s.spokenIn.Voice, sentences(parts))
	}
}

var repeatKey = widget.Key{Name: "+", Does: "Repeat"}
