package kiosk

import (
	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// The places on the step indicator.
const (
	stepSignIn = iota
	stepTransfer
	stepOTP
	stepThirdFactor
	stepDone
)

// The names of those places for each purpose. An empty name is left out.
var (
	transferSteps       = []string{"Password", "Transfer", "SMS code", "Face or question", "Done"}
	waivedOTPSteps      = []string{"Password", "Transfer", "", "Last check", "Done"}
	touchFreeSteps      = []string{"Passkey", "Transfer", "", "Face", "Done"}
	passwordChangeSteps = []string{"Password", "", "SMS code", "Face or question", "New password"}
	forcedChangeSteps   = []string{"Password", "", "", "Face or question", "New password"}
	newPayeeSteps       = []string{"Password", "New payee", "SMS code", "", "Done"}
	recoverySteps       = []string{"", "", "SMS code", "Face", "Done"}
	newPasskeySteps     = []string{"Password", "", "SMS code", "Last check", "New passkey"}
)

func (k *Kiosk) stepNames(state station.State) []string {
	switch state.Purpose() {
	case wire.PurposeTouchFree:
		return touchFreeSteps
	case wire.PurposeRecovery:
		return recoverySteps
	case wire.PurposeNewPasskey:
		return newPasskeySteps
	case wire.PurposeNewPayee:
		return newPayeeSteps
	case wire.PurposePasswordChange:
		return passwordChangeSteps
	case wire.PurposeForcedPasswordChange:
		return forcedChangeSteps
	case wire.PurposeBanking:
	}
	if state.OTPWaived || (k.otpWaived && state.Step == wire.StepPaid) {
		return waivedOTPSteps
	}
	return transferSteps
}

// showStep shows the screen for the step that the bank last named.
func (k *Kiosk) showStep() {
	state := k.session.State()
	if state.Step != wire.StepPaid {
		k.otpWaived = state.OTPWaived
	}
	switch state.Step {
	case wire.StepOTP, wire.StepSecondOTP:
		if state.Purpose() == wire.PurposeNewPayee || state.OffersThirdFactor() {
			k.showOTP()
		} else {
			k.showThirdFactorChoice() // which says why, since the OTP would lead nowhere
		}
	case wire.StepChoose:
		k.showThirdFactorChoice()
	case wire.StepFace:
		k.showFace()
	case wire.StepAnswer:
		k.showQuestion()
	case wire.StepPasskey, wire.StepNewPasskey:
		k.showPhone()
	case wire.StepNewPassword:
		k.showNewPassword()
	case wire.StepUnlocked:
		k.showUnlocked()
	case wire.StepPaid:
		k.showReceipt(*state.Receipt)
	default:
		k.showAccount()
	}
}

// purposeLine reminds the customer what a factor is being asked for.
func (k *Kiosk) purposeLine(state station.State) string {
	switch purpose := state.Purpose(); {
	case state.Step == wire.StepNewPasskey:
		return k.Say("Your phone will make the passkey.")
	case purpose == wire.PurposeNewPasskey:
		return k.Say("After this you will add a passkey.")
	case purpose.ChangesCredential():
		return k.Say("After this you will choose a new password.")
	case purpose == wire.PurposeNewPayee:
		return k.Say("Adding {1} to your payees.", k.payeeLine(*state.NewPayee))
	case purpose == wire.PurposeRecovery:
		return k.Say("After this you can sign in again.")
	case purpose == wire.PurposeTouchFree:
		return k.Say("Your phone shows the transfer.")
	case state.Transfer == nil:
		return ""
	}
	amount := widget.Strong.Render(k.money(state.Transfer.Amount))
	return k.Say("Sending {1} to {2}.", amount, k.payeeLine(state.Transfer.Payee))
}

// isOptionalChange reports whether the customer asked for a change of credential, and so can give it up.
func isOptionalChange(state station.State) bool {
	return state.Purpose().ChangesCredential() && state.Purpose().HasAccountAccess()
}
