package kiosk

import (
	"context"
	"fmt"
	"time"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

var (
	resendKey = widget.Key{Name: "*", Does: "New code"}
	callKey   = widget.Key{Name: "/", Does: "Call me"}
)

// otpScreen takes the first or the second OTP.
type otpScreen struct {
	*Kiosk
	field  *widget.Field
	second bool
}

func (k *Kiosk) showOTP() {
	second := k.session.State().Step == wire.StepSecondOTP
	k.Show(&otpScreen{Kiosk: k, field: widget.NewField("Code"), second: second})
}

// otpWasSent reports whether there is an OTP to type. Its field stays when it expires, so that the keys of someone who
// is looking at their phone do nothing else, and because a late delivery report can start its countdown again.
func otpWasSent(state station.State) bool {
	return state.OTP != nil && state.OTP.Delivery != wire.DeliveryFailed
}

// otpIsLive reports whether the OTP has neither expired nor failed to go.
func otpIsLive(state station.State) bool {
	return otpWasSent(state) && state.Remaining(state.OTP.ExpiresIn) > 0
}

// enterResends reports whether Enter asks for a new OTP, as there is none to check.
func (s *otpScreen) enterResends(state station.State) bool {
	return !otpWasSent(state) || !otpIsLive(state) && s.field.Value() == ""
}

func (s *otpScreen) Key(key tea.KeyMsg) {
	state := s.session.State()
	wantsResend := key.Type == tea.KeyCtrlR || key.String() == resendKey.Name
	wantsCall := key.String() == callKey.Name || key.String() == "#"
	switch {
	case key.Type == tea.KeyEsc:
		_, back := s.escape(state)
		back()
	case wantsResend, key.Type == tea.KeyEnter && s.enterResends(state):
		s.advance("Asking for a new code", (*station.Session).ResendOTP)
	case wantsCall && state.OTP != nil && state.OTP.CanCall:
		s.advance("Asking for a call", (*station.Session).CallWithOTP)
	case key.Type == tea.KeyEnter:
		s.submit(state.OTP.Length)
	case otpWasSent(state):
		s.field.Key(key)
	}
}

// escape returns the hint for Esc, and what Esc does.
func (s *otpScreen) escape(state station.State) (widget.Key, func()) {
	switch {
	case s.second:
		return backKey, s.showThirdFactorChoice
	case state.Purpose() == wire.PurposeNewPayee:
		return giveUpKey, s.giveUpPayee
	case isOptionalChange(state):
		return giveUpKey, s.giveUpChange
	}
	return cancelTransferKey, s.cancelTransfer
}

func (s *otpScreen) submit(length int) {
	otp := plain.Compact(s.field.Value())
	s.field.Set("") // a keypad has no other way to correct it
	if typed := utf8.RuneCountInString(otp); typed != length {
		s.WarnWith(func() string {
			return s.Say("The code has {1}, and you typed {2}. No try was used.", s.format(length), fmt.Sprint(typed))
		})
		return
	}
	s.advance("Checking the code", func(session *station.Session, ctx context.Context) error {
		return session.EnterOTP(ctx, wire.Secret(otp))
	})
}

// format words what the OTP looks like.
func (s *otpScreen) format(length int) string {
	if s.second {
		return s.Say("{1} letters and digits", fmt.Sprint(length))
	}
	return s.Say("{1} digits", fmt.Sprint(length))
}

func (s *otpScreen) Page(room widget.Size) widget.Page {
	state := s.session.State()
	page := widget.Page{Step: stepOTP, Body: []string{s.purposeLine(state), ""}}
	if s.second {
		page.Step = stepThirdFactor
	}
	if otpIsLive(state) {
		return s.entryPage(page, state, room)
	}
	return s.deadOTPPage(page, state)
}

// otpWording is what the screen says about one transport.
type otpWording struct{ title, destination, ifUnknown string }

func (s *otpScreen) wording(state station.State) otpWording {
	switch state.OTP.Transport {
	case wire.TransportCall:
		return otpWording{"Enter the code from our call", "We are calling your phone ending {1}.", "The call may not have gone through."}
	case wire.TransportMail:
		return otpWording{"Enter the code from our mail", "It goes to your mail address.", "The mail may not have gone."}
	default:
	}
	sms := otpWording{"Enter the code from the SMS", "It goes to your phone ending {1}.", "The SMS may not have gone."}
	// After a temporary password, the second OTP is the only one that the customer sees.
	if s.second && state.Purpose() != wire.PurposeForcedPasswordChange {
		sms.title = "Enter the second code"
	}
	return sms
}

// entryPage completes the page for an OTP that can be typed.
func (s *otpScreen) entryPage(page widget.Page, state station.State, room widget.Size) widget.Page {
	otp, wording := state.OTP, s.wording(state)
	format := s.Say("The code has {1}.", s.format(otp.Length))
	destination := s.Say(wording.destination, s.ending(state.Customer.MobileEnding))

	page.Title = wording.title
	page.Body = append(page.Body, format+" "+destination, s.field.In(s.Language()).View(), s.countdown(state, room.Width))
	page.Spoken = []string{format}
	page.Typing = s.field.Digits()
	if otp.Delivery == wire.DeliveryUnknown {
		page.Hint = s.Say(wording.ifUnknown) + " " + s.Say("If none comes, ask for a new code.")
		page.Body = append(page.Body, widget.Caution.Render(page.Hint))
	}
	if otp.ResendsLeft > 0 {
		page.Body = append(page.Body, "", widget.Muted.Render(s.resendLine(state.Remaining(otp.ResendIn))))
	}
	escapeKey, _ := s.escape(state)
	page.Keys = append([]widget.Key{continueKey, escapeKey}, resendKeys(otp)...)
	return page
}

// resendKeys returns the hints for the ways to get a new OTP. They show even while it is too soon.
func resendKeys(otp *wire.OTP) []widget.Key {
	switch {
	case otp == nil || otp.ResendsLeft == 0:
		return nil
	case otp.CanCall:
		return []widget.Key{resendKey, callKey}
	}
	return []widget.Key{resendKey}
}

// resendLine says how to get a new OTP, or how long it is until one can be asked for.
func (k *Kiosk) resendLine(wait time.Duration) string {
	if wait > 0 {
		return k.Say("You can ask for a new code in {1}.", k.Seconds(wait))
	}
	return k.Say("Press * for a new code.")
}

func (s *otpScreen) countdown(state station.State, width int) string {
	if state.OTP.Delivery == wire.DeliveryPending {
		return s.Spinner("Sending the code")
	}
	window := state.OTP.Window.Duration()
	left := min(state.Remaining(state.OTP.ExpiresIn), window)
	style := widget.Accent
	if left < window/4 {
		style = widget.Caution
	}
	// The meter lines up with the field's box, and gives way to a longer label.
	const boxStart, boxEnd = 16, 56
	label := s.Say("{1} left", s.Seconds(left))
	start := max(boxStart, widget.Width(label)+1)
	return widget.Fit(label, start) + widget.Meter(left.Seconds()/window.Seconds(), min(width, boxEnd)-start, style)
}

// deadOTPPage completes the page for an OTP that has expired or could not be sent.
func (s *otpScreen) deadOTPPage(page widget.Page, state station.State) widget.Page {
	otp := state.OTP
	page.Title = "The code has expired"
	advice := s.Say("No try was used, and no money has moved.")
	if otp != nil && otp.Delivery == wire.DeliveryFailed {
		page.Title = "We could not send the code"
		advice += " " + s.Say("If it fails again, please use another kiosk or the counter.")
	}

	page.Body = append(page.Body, advice)
	page.Spoken = []string{advice}
	if otpWasSent(state) {
		page.Body = append(page.Body, s.field.In(s.Language()).View())
		page.Typing = s.field.Digits()
	}
	page.Body = append(page.Body, "", s.resendOffer(state))

	escapeKey, _ := s.escape(state)
	page.Keys = append([]widget.Key{escapeKey}, resendKeys(otp)...)
	if len(resendKeys(otp)) > 0 && s.enterResends(state) {
		page.Keys = append([]widget.Key{{Name: "Enter", Does: "New code"}, escapeKey}, resendKeys(otp)[1:]...)
	}
	return page
}

// resendOffer says how to replace an OTP that has expired or could not be sent.
func (s *otpScreen) resendOffer(state station.State) string {
	otp := state.OTP
	if otp == nil || otp.ResendsLeft == 0 {
		return s.explain(&wire.Problem{Cause: wire.NoMoreResends})
	}
	if wait := state.Remaining(otp.ResendIn); wait > 0 || !s.enterResends(state) {
		return s.resendLine(wait)
	}
	offer := widget.Button(s.Say("Press Enter for a new code"))
	if otp.CanCall {
		offer += "\n" + s.Say("Or press / to hear one in a phone call.")
	}
	return offer
}
