package station

import (
	"slices"
	"time"

	"trigate/internal/wire"
)

// State is a customer session as the bank last described it.
type State struct {
	wire.Session
	// FaceAvailable says that the customer has a face, and that this kiosk can check it.
	FaceAvailable bool

	// supplements are those of the face try under way.
	supplements []wire.Supplement
	// cancelUnheard says that the bank may still hold a transfer which the customer has cancelled.
	cancelUnheard bool
	clock         Clock
	received      time.Time
}

// Offers reports whether the customer can give the third factor in this way.
func (s State) Offers(proof wire.Proof) bool {
	if proof == wire.ProofFace && !s.FaceAvailable {
		return false
	}
	return slices.Contains(s.Proofs, proof)
}

// OffersThirdFactor reports whether the customer has any way to give the third factor at this kiosk.
func (s State) OffersThirdFactor() bool { return slices.ContainsFunc(s.Proofs, s.Offers) }

// IsAtThirdFactor reports whether the session has come as far as the choice of third factor, and not passed it.
func (s State) IsAtThirdFactor() bool {
	return slices.Contains([]wire.Step{wire.StepChoose, wire.StepFace, wire.StepPasskey, wire.StepAnswer, wire.StepSecondOTP}, s.Step)
}

// OfferedProofs lists the ways in which the customer can give the third factor at this kiosk.
func (s State) OfferedProofs() []wire.Proof {
	return slices.DeleteFunc(slices.Clone(s.Proofs), func(proof wire.Proof) bool { return !s.Offers(proof) })
}

// HasStrongProof reports whether the customer has a face that this kiosk can check, or a passkey that is ready.
func (s State) HasStrongProof() bool {
	return s.FaceAvailable || slices.ContainsFunc(s.Passkeys, func(passkey wire.Passkey) bool { return s.Remaining(passkey.ReadyIn) == 0 })
}

// Payee returns one of the customer's payees, and whether they are on the list.
func (s State) Payee(id wire.PayeeID) (wire.Payee, bool) {
	at := slices.IndexFunc(s.Payees, func(payee wire.Payee) bool { return payee.ID == id })
	if at < 0 {
		return wire.Payee{}, false
	}
	return s.Payees[at], true
}

// Remaining returns what is left now of a wait that the bank stated in this State.
func (s State) Remaining(wait wire.Millis) time.Duration {
	return max(0, wait.Duration()-since(s.clock, s.received))
}
