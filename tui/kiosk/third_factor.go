package kiosk

import (
	"context"
	"errors"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// showThirdFactorChoice offers the ways to give the third factor, or says why there is none.
func (k *Kiosk) showThirdFactorChoice() {
	state := k.session.State()
	choices := k.proofChoices(state)
	if state.Purpose().ChangesCredential() {
		k.showCredentialChoice(state, choices)
		return
	}
	var note string
	switch {
	case len(choices) == 0:
		note = "This transfer needs your face, which is not enrolled. Our staff can enrol it in two minutes, or make the transfer for you."
		if state.FaceClosed {
			note = faceNeeded
		} else if state.Face != 0 {
			note = cannotCheckFace
		}
		choices = []widget.Choice{{Label: "Cancel the transfer", Pick: k.cancelTransfer}}
	case state.FaceClosed:
		note = faceClosed
	case !state.FaceAvailable:
		note = enrolYourFace
	case !state.Offers(wire.ProofQuestion):
		note = "The secret question cannot be used for this transfer."
	}
	k.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return textPage(stepReached(state), "One last check that it is you", k.purposeLine(state), k.Say(note))
		},
		Choices: choices,
		Back:    k.cancelTransfer,
		BackKey: cancelTransferKey,
	})
}

// stepReached returns the place on the step indicator for the choice of third factor. The choice also shows in place
// of an OTP that would lead nowhere, and must not tick that.
func stepReached(state station.State) int {
	if state.Step == wire.StepOTP {
		return stepOTP
	}
	return stepThirdFactor
}

// leaveIfFaceClosed goes back to the choice of third factor if err ended the customer's last try at the face, and
// reports whether it did. A lost reply, or a stall before the first prompt, leaves a challenge that can still be used.
func (k *Kiosk) leaveIfFaceClosed(err error) bool {
	state := k.session.State()
	if err == nil || state.Step != wire.StepFace || !state.FaceClosed || state.Purpose().HasNoPassword() {
		return false
	}
	if _, stalled := errors.AsType[station.StalledError](err); stalled || errors.Is(err, station.ErrBankUnreachable) {
		return false
	}
	k.showThirdFactorChoice()
	if wire.CauseOf(err) == wire.WrongFace { // the advice for any other ending is to try again
		k.warnOf(err)
	}
	return true
}

// showCredentialChoice is the same screen for a new password or passkey. After a temporary password Esc does nothing,
// because that password is spent.
func (k *Kiosk) showCredentialChoice(state station.State, choices []widget.Choice) {
	var note string
	back := k.giveUpChange
	leave := widget.Choice{Label: giveUpKey.Does, Pick: k.giveUpChange}
	if state.Purpose() == wire.PurposeForcedPasswordChange {
		note = "If you leave now, you will need our staff to send you another."
		back = nil
		leave = widget.Choice{Label: "Leave without a new password", Pick: k.signOut}
	}
	var aboutFace string
	switch {
	case len(choices) == 0 && state.FaceClosed:
		note = faceNeeded
	case len(choices) == 0:
		note = "This needs your face, which is not enrolled. Please see our staff with proof of identity."
	case state.FaceClosed:
		aboutFace = faceClosed
	}
	k.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return textPage(stepReached(state), "One more check that it is you", k.purposeLine(state), k.Say(aboutFace), k.Say(note))
		},
		Choices: append(choices, leave),
		Back:    back,
		BackKey: giveUpKey,
	})
}

// proofChoices returns a choice for each way that is open to the customer.
func (k *Kiosk) proofChoices(state station.State) []widget.Choice {
	var choices []widget.Choice
	offer := func(proof wire.Proof, label, note string) {
		if state.Offers(proof) {
			choices = append(choices, widget.Choice{Label: label, Note: note, Pick: func() { k.chooseProof(proof) }})
		}
	}
	offer(wire.ProofFace, "Look at the camera", "the quickest")
	offer(wire.ProofPasskey, "Use the passkey on your phone", "")
	offer(wire.ProofQuestion, "Answer your secret question", questionNote(state))
	return choices
}

// questionNote says how many more OTPs the secret question needs.
func questionNote(state station.State) string {
	switch {
	case state.Purpose().ChangesCredential():
		return "needs a code"
	case state.OTPWaived:
		return "needs two codes"
	}
	return "needs a second code"
}

func (k *Kiosk) chooseProof(proof wire.Proof) {
	k.chosenProof = proof
	k.advance("One moment", func(session *station.Session, ctx context.Context) error {
		return session.ChooseProof(ctx, proof)
	})
}
