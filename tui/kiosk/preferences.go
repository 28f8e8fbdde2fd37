package kiosk

import (
	"fmt"
	"slices"
	"strings"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/language"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// preferences are what a customer has chosen. They last until the next welcome screen.
type preferences struct {
	language     wire.Language // empty until they choose one
	highContrast bool
}

func (k *Kiosk) defaultPreferences() preferences {
	return preferences{highContrast: k.station.Screen().HighContrast}
}

func (k *Kiosk) alwaysSpeaks() bool {
	return k.CanSpeak() && k.station.Speech().Mode == kioskfile.SpeechAlways
}

// preferencesChanged reports whether the language, the contrast or the speech differs from the kiosk's settings.
func (k *Kiosk) preferencesChanged() bool {
	return k.preferences != k.defaultPreferences() || k.Speaking() != k.alwaysSpeaks()
}

func (k *Kiosk) resetPreferences() {
	k.preferences = k.defaultPreferences()
	widget.SetContrast(k.preferences.highContrast)
	k.useLanguage(k.station.Screen().Language)
	k.Speak(k.alwaysSpeaks())
}

// canDraw reports whether the terminal has the language's script.
func (k *Kiosk) canDraw(c language.Catalogue) bool { return k.drawable[c.Code] }

// drawableLanguages works that out once for each language, since it reads the whole catalogue and every frame asks.
func (k *Kiosk) drawableLanguages() map[wire.Language]bool {
	drawable := map[wire.Language]bool{}
	for _, c := range k.station.Languages() {
		drawable[c.Code] = k.Characters() == kioskfile.Unicode || c.Latin()
	}
	return drawable
}

// useLanguage switches to a language, unless this kiosk lacks it. If the terminal cannot draw its script, it is
// spoken and English is shown.
func (k *Kiosk) useLanguage(code wire.Language) {
	all := k.station.Languages()
	at := slices.IndexFunc(all, func(c language.Catalogue) bool { return c.Code == code })
	if at < 0 {
		return
	}
	english, chosen := all[0], all[at]
	k.language = chosen
	if k.canDraw(chosen) {
		k.SetLanguage(chosen, chosen)
	} else {
		k.SetLanguage(english, chosen)
	}
}

// choosePreference handles a star, for the contrast, or a language's digit. It reports whether the key was one of those.
func (k *Kiosk) choosePreference(key string) bool {
	if key == contrastKey.Name {
		k.preferences.highContrast = !k.preferences.highContrast
		widget.SetContrast(k.preferences.highContrast)
		return true
	}
	for i, c := range k.station.Languages() {
		if key == fmt.Sprint(i+1) {
			k.chooseLanguage(c.Code)
			return true
		}
	}
	return false
}

// chooseLanguage switches to the customer's choice, and tells the bank unless it may be a stranger's.
func (k *Kiosk) chooseLanguage(code wire.Language) {
	k.preferences.language = code
	k.useLanguage(code)
	if !k.canDraw(k.language) {
		k.Tell("This screen can show only English. Messages and speech will be in {1}.", k.language.EnglishName)
	}
	if k.session != nil && !k.Locked() && !k.session.State().Purpose().HasNoPassword() {
		k.session.ChooseLanguage(code)
	}
}

// nextLanguage returns the one after the present language, going round.
func (k *Kiosk) nextLanguage() language.Catalogue {
	all := k.station.Languages()
	at := slices.IndexFunc(all, func(c language.Catalogue) bool { return c.Code == k.language.Code })
	return all[(at+1)%len(all)]
}

// languageName returns a language's own name, or its English one if that cannot be drawn or is being spoken.
func (k *Kiosk) languageName(c language.Catalogue) string {
	if !k.canDraw(c) || k.Aloud() {
		return c.EnglishName
	}
	return c.Name
}

// languageLine lists the languages with their digits.
func (k *Kiosk) languageLine() string {
	var names []string
	for i, c := range k.station.Languages() {
		names = append(names, widget.Strong.Render(fmt.Sprint(i+1))+" "+k.languageName(c))
	}
	return strings.Join(names, "   ")
}
