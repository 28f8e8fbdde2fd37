package kiosk

import (
	"context"
	"errors"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
)

// sessionRequest is a call on the customer session, such as (*station.Session).Refresh.
type sessionRequest func(*station.Session, context.Context) error

// call makes a request behind a spinner. It handles an unknown outcome and the failures that end the session, and
// passes every other result to then.
func (k *Kiosk) call(label string, request sessionRequest, then func(error)) {
	session := k.session
	k.Wait(label, func(ctx context.Context) error { return request(session, ctx) }, func(err error) {
		if !k.showIfOutcomeUnknown(err) && !k.endIfFatal(err) {
			then(err)
		}
	})
}

// advance makes a request, then shows the step that the bank names. If the request failed and that is still this
// step, the screen stays and says why.
func (k *Kiosk) advance(label string, request sessionRequest) {
	before := k.session.State()
	k.call(label, request, func(err error) { k.showResult(before, err) })
}

// showResult shows where a request has taken the session from an earlier state.
func (k *Kiosk) showResult(before station.State, err error) {
	if k.showIfPayeeAdded(before) || k.leaveIfFaceClosed(err) {
		return
	}
	step := k.session.State().Step
	if before.Transfer != nil && step == wire.StepAccount && wire.CauseOf(err) != "" {
		k.showRefusedTransfer(*before.Transfer, err)
		return
	}
	if err == nil && step == wire.StepChoose && !before.IsAtThirdFactor() && k.skipChoiceOfProof() {
		return
	}
	moved := step != before.Step
	if err == nil || moved {
		k.showStep()
	}
	// A lost reply is no news if the request took the customer forward.
	harmless := moved && step != wire.StepAccount && errors.Is(err, station.ErrBankUnreachable)
	if err != nil && !harmless {
		k.warnOf(err)
	}
}

// showRefusedTransfer says why the bank ended a transfer unpaid. If less could be sent, it asks for the amount again.
func (k *Kiosk) showRefusedTransfer(transfer wire.Transfer, refusal error) {
	if isOverAmount(refusal) {
		k.showAmountAgain(transfer, 0)
	} else {
		k.showAccount()
	}
	// The first says so itself, and the second is about an earlier payment, which may yet be made.
	if cause := wire.CauseOf(refusal); cause == wire.NotPaid || cause == wire.PaymentRepeated {
		k.warnOf(refusal)
		return
	}
	k.WarnWith(func() string { return k.Say("The transfer was not made.") + " " + k.explain(refusal) })
}

// afterRefresh returns an action that reads the account again and then shows a screen. A payee may have been approved
// meanwhile, or money sent from elsewhere.
func (k *Kiosk) afterRefresh(show func()) func() {
	return func() {
		k.call("One moment", (*station.Session).Refresh, func(err error) {
			if err != nil {
				k.warnOf(err)
				return
			}
			show()
		})
	}
}

// cancelTransfer voids the transfer's OTPs, and goes back to its amount.
func (k *Kiosk) cancelTransfer() {
	transfer := k.session.State().Transfer
	k.call("Cancelling", (*station.Session).Cancel, func(error) { // it holds even if the bank did not hear
		if transfer == nil {
			k.showAccount()
		} else {
			k.showAmountAgain(*transfer, transfer.Amount)
		}
		k.Tell("The transfer was cancelled. No money has moved.")
	})
}

// giveUpChange gives up a new password or passkey, and goes back to the account.
func (k *Kiosk) giveUpChange() {
	k.cancelChange(func() {
		k.showAccount()
		k.Tell("Nothing was changed.")
	})
}

// cancelChange gives up a new payee or a change of credential, then calls show. If the bank did not hear, the session
// can do nothing else, and so it ends.
func (k *Kiosk) cancelChange(show func()) {
	k.call("Cancelling", (*station.Session).Cancel, func(err error) {
		if err != nil {
			k.signOut()
			return
		}
		show()
	})
}
