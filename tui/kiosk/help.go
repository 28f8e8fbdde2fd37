package kiosk

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// helpTime is how long help stays in front of a screen that nobody is signed in to.
const helpTime = time.Minute

// helpScreen covers another screen, says what to do there, and offers the languages and the contrast.
type helpScreen struct{ *Kiosk }

// toggleHelp opens or closes help. It does not open during a face check, whose prompts would be missed.
func (k *Kiosk) toggleHelp() {
	if k.Covering() != nil {
		k.Cover(nil)
		return
	}
	switch screen := k.Screen().(type) {
	case *faceScreen:
		if screen.attempting {
			return
		}
	case *receiptScreen:
		screen.keepFor(moreTime)
	}
	help := &helpScreen{k}
	k.Cover(help)
	if !k.attended {
		k.After(k.readingTime(helpTime), func() {
			if k.Covering() == help {
				k.Cover(nil)
			}
		})
	}
}

func (s *helpScreen) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyEnter || key.Type == tea.KeyEsc || s.choosePreference(key.String()) {
		s.Cover(nil)
	}
}

func (s *helpScreen) Page(widget.Size) widget.Page {
	keypad := s.Say("On a keypad, minus goes back and the point opens help. Where letters can be typed, press Enter after either.")
	page := textPage(widget.NoStep, "Help", s.Say(s.advice()), keypad, s.languageLine(), s.helpLine())
	page.Keys = []widget.Key{{Name: "Enter", Does: "Back"}, contrastKey}
	if s.CanSpeak() && !s.Speaking() {
		page.Keys = append(page.Keys, speakKey)
	}
	return page
}

// advice says what to do on the screen that help covers.
func (k *Kiosk) advice() string {
	switch k.Screen().(type) {
	case *welcomeScreen, *farewellScreen:
		return "Press Enter to start. You need your password and your mobile phone. If you have never used this kiosk, our staff can enrol you."
	case *signInScreen:
		return "Type your user name, or your mobile or account number, and press Enter. Then type your password, and press Enter."
	case presenceScreen:
		return "If you were using this kiosk, type your password and press Enter. If not, press Esc to start your own visit."
	case *amountScreen:
		return "Type the amount in digits, and press Enter. Star clears it. Nothing is sent until you have passed every check."
	case *confirmScreen:
		return "Check the name, the account and the amount. If they are right, press Enter. To change them, press Esc."
	case *otpScreen, *recoveryOTPScreen:
		return "Type the code that we sent you, and press Enter. If it has not come or has expired, ask for a new one. Never tell it to anyone."
	case *faceScreen:
		return "Stand in front of the camera with your face uncovered, and press Enter. Turn your head a little when an arrow asks you to."
	case *questionScreen:
		return "Type the answer that you chose when you enrolled, and press Enter. We then send a code to your phone."
	case phoneScreen, scannedScreen:
		return "Point your phone's camera at the square code, open the link, and do as your phone says."
	case *receiptScreen:
		return "The transfer is done. Note its reference if you need it. Press Star for more time, Slash for your balance, or Esc to sign out."
	case *unknownOutcomeScreen:
		return "Please do not send the money again. Wait here for the outcome, or press Esc and it will follow by SMS."
	case *addPayeeScreen:
		return "Type a name for the person you want to pay, then their account number twice. Press Enter after each."
	case ifscScreen:
		return "Type the 11 letters and digits that name the payee's branch, and press Enter. Their bank can tell you them."
	case checkPayeeScreen:
		return "Check every digit of the account. If it is right, press Enter. To change it, press Esc."
	case *newPasswordScreen:
		return "Type a new password that only you know, and press Enter. Then type it again, and press Enter."
	case *shell.Menu:
		return "Press the number of your choice, or move to it with the arrows and press Enter."
	}
	return "Read the screen, and press one of the keys that its bottom line names."
}

// everywhereKeys names the keys for help and for the next language, which every screen has.
func (k *Kiosk) everywhereKeys() []widget.Key {
	return []widget.Key{{Name: "F9", Does: k.Say("Help")}, {Name: "F12", Does: k.languageName(k.nextLanguage())}}
}
