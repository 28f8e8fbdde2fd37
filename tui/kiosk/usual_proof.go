package kiosk

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// skipChoiceOfProof goes straight to the third factor that the customer would pick, and reports whether there is one.
// Esc there leads to the choice. The face's screen still waits for Enter before it checks anything.
func (k *Kiosk) skipChoiceOfProof() bool {
	proof, expected := expectedProof(k.session.State(), k.chosenProof)
	if !expected {
		return false
	}
	k.Show(pauseScreen{})
	choose := func(session *station.Session, ctx context.Context) error { return session.ChooseProof(ctx, proof) }
	k.call("One moment", choose, func(err error) {
		k.showStep()
		if err != nil && k.session.State().Step == wire.StepChoose {
			k.warnOf(err)
		}
	})
	return true
}

// expectedProof returns the way that the customer has just chosen, or their only way, or for a transfer their usual one.
func expectedProof(state station.State, chosen wire.Proof) (proof wire.Proof, expected bool) {
	offered := state.OfferedProofs()
	switch {
	case state.Offers(chosen):
		return chosen, true
	case state.FaceClosed: // the choice says why the face is missing
		return "", false
	case len(offered) == 1:
		return offered[0], true
	case state.OTPWaived && state.UsualProof == wire.ProofQuestion: // it would send an OTP that the other ways spare
		return "", false
	}
	return state.UsualProof, state.Purpose().MovesMoney() && state.Offers(state.UsualProof)
}

// pauseScreen is empty. It shows for the length of one request between two steps.
type pauseScreen struct{}

func (pauseScreen) Key(tea.KeyMsg) {}

func (pauseScreen) Page(widget.Size) widget.Page { return widget.Page{Step: stepThirdFactor} }
