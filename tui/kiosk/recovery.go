package kiosk

import (
	"context"
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// A locked customer can unlock their sign-in with an OTP and their face. The kiosk is not told
// whether this customer can, so the screens say what to do if no OTP comes.

// recoveryOfferTime is longer than a farewell's, as there is a choice to make.
const recoveryOfferTime = 30 * time.Second

var recoverKey = widget.Key{Name: "1", Does: "Unlock it here"}

func (k *Kiosk) showLocked() {
	k.showFarewell("This account is locked", "There were too many wrong tries.", noMoneyMoved, staffCanUnlock)
}

// recoveryOfferScreen says that a sign-in is locked, and offers a recovery.
type recoveryOfferScreen struct {
	*Kiosk
	username string
}

func (k *Kiosk) showRecoveryOffer(username string) {
	k.Show(&recoveryOfferScreen{Kiosk: k, username: username})
	k.After(k.readingTime(recoveryOfferTime), k.showWelcome)
}

func (s *recoveryOfferScreen) Key(key tea.KeyMsg) {
	switch {
	case key.String() == recoverKey.Name:
		s.beginRecovery(s.username)
	case key.Type == tea.KeyEnter: // it may be the next customer's
		s.showWelcome()
		s.Screen().Key(key)
	case key.Type == tea.KeyEsc:
		s.showWelcome()
	}
}

func (s *recoveryOfferScreen) Page(widget.Size) widget.Page {
	page := textPage(widget.NoStep, "This account is locked",
		s.Say("There were too many wrong tries.")+" "+s.Say(staffCanUnlock),
		s.Say("Or, at your own branch, press 1 to unlock it with a code and your face. You will still need your password."),
		s.Say(ifForgotten), s.helpLine())
	page.Keys = []widget.Key{recoverKey, startKey}
	return page
}

func (k *Kiosk) beginRecovery(username string) {
	in := wire.Recovery{Username: username, Language: k.preferences.language}
	var recovery *station.Recovery
	k.Wait("Asking the bank", func(ctx context.Context) (err error) {
		recovery, err = k.station.BeginRecovery(ctx, in)
		return err
	}, func(err error) {
		switch {
		case err == nil:
			k.Show(&recoveryOTPScreen{Kiosk: k, username: username, recovery: recovery, field: widget.NewField("Code")})
		case !k.endIfFatal(err):
			k.warnOf(err)
		}
	})
}

// recoveryOTPScreen takes the OTP of a recovery.
type recoveryOTPScreen struct {
	*Kiosk
	username string
	recovery *station.Recovery
	field    *widget.Field
}

func (s *recoveryOTPScreen) Key(key tea.KeyMsg) {
	isLive := s.recovery.Remaining() > 0
	switch {
	case key.Type == tea.KeyEsc:
		s.showWelcome()
	case key.String() == resendKey.Name && isLive: // a customer gets only a few of these in a week
		s.warnOf(wire.Refuse(wire.ResendTooSoon))
	case key.String() == resendKey.Name, key.Type == tea.KeyEnter && !isLive && s.field.Value() == "":
		s.beginRecovery(s.username)
	case key.Type == tea.KeyEnter:
		s.submit()
	default:
		s.field.Key(key)
	}
}

func (s *recoveryOTPScreen) submit() {
	otp := wire.Secret(s.field.Value())
	s.field.Set("") // a keypad has no other way to correct it
	var session *station.Session
	s.Wait("Checking the code", func(ctx context.Context) (err error) {
		session, err = s.recovery.EnterOTP(ctx, otp)
		return err
	}, func(err error) {
		switch {
		case err == nil:
			s.session = session
			s.showFace()
		case wire.CauseOf(err) == wire.WrongOTP: // the usual warning would be of a lock
			s.warnOf(wire.Refuse(wire.WrongOTP))
		case !s.endIfFatal(err):
			s.warnOf(err)
		}
	})
}

func (s *recoveryOTPScreen) Page(widget.Size) widget.Page {
	ifNone := s.Say("If no code comes, your account cannot be unlocked at this kiosk. Please see our staff.")
	left := s.recovery.Remaining()
	format := s.Say("The code has {1}.", s.Say("{1} digits", fmt.Sprint(s.recovery.OTPLength)))
	page := textPage(widget.NoStep, "Enter the code from the SMS", format+" "+ifNone)
	countdown := s.Say("{1} left", s.Seconds(left))
	if left == 0 {
		page, countdown = textPage(widget.NoStep, "The code has expired", ifNone), ""
	}
	page.Body = append(page.Body, s.field.In(s.Language()).View(), countdown, s.resendLine(left))
	page.Typing = s.field.Digits()
	page.Keys = []widget.Key{continueKey, giveUpKey, resendKey}
	return page
}

// showUnlocked ends a recovery that has succeeded, and asks for the password.
func (k *Kiosk) showUnlocked() {
	k.endSession()
	k.showSignIn()
	k.Tell("Your account is unlocked. Please sign in with your password.")
}

// isRecovering reports whether the session is a recovery's.
func (k *Kiosk) isRecovering() bool {
	return k.session != nil && k.session.State().Purpose() == wire.PurposeRecovery
}
