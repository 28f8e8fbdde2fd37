package auth

import (
	"slices"

	"trigate/internal/wire"
)

// Proofs lists the third factors that the session can use.
func (r Rules) Proofs(s State, f Facts) []wire.Proof {
	if !s.Proving() || s.Purpose == wire.PurposeNewPayee {
		return nil
	}
	var open []wire.Proof
	if f.Face != 0 && !f.FaceClosed() {
		open = append(open, wire.ProofFace)
	}
	if s.Purpose.HasNoPassword() { // only the face shows who is at the kiosk
		return open
	}
	if f.HasPasskey {
		open = append(open, wire.ProofPasskey)
	}
	if r.questionFits(s, f) && !s.Requirements.StrongProof && s.Transfer.Amount <= r.byQuestion(f).Left {
		open = append(open, wire.ProofQuestion)
	}
	return open
}

// questionFits reports whether the secret question could serve, if the risk and the amount allowed it.
//
// A passkey has no daily limit of its own, so a customer who has a face cannot add one by the weaker secret question.
// That holds while the face route is closed, or a thief could open this one by using up the tries.
func (r Rules) questionFits(s State, f Facts) bool {
	return r.QuestionRoute && f.HasQuestion && (s.Purpose != wire.PurposeNewPasskey || f.Face == 0)
}

// offers reports whether the session can use that third factor, and refuses the event if not.
func (t *transition) offers(proof wire.Proof) bool {
	switch {
	case slices.Contains(t.Rules.Proofs(t.State, t.facts), proof):
		return true
	case proof == wire.ProofFace && t.facts.FaceClosed():
		t.Refusal = wire.Refuse(wire.FacePaused)
	default:
		t.Refusal = wire.Refuse(wire.ProofClosed)
	}
	return false
}

// owesFirstOTP reports whether a waived OTP is needed after all. Only a face or a passkey makes up for it.
func (s State) owesFirstOTP(proof wire.Proof) bool {
	return s.OTPWaived && (proof == wire.ProofQuestion || !s.Requirements.WaiveOTP)
}

// Choose picks a third factor, and voids any earlier face challenge or hand-off.
type Choose wire.ProofChoice

func (Choose) allowed(s State) bool { return s.atThirdFactor() }
func (e Choose) apply(t *transition) error {
	if !t.offers(e.Proof) || t.State.owesFirstOTP(e.Proof) && !t.mayIssue() {
		return nil
	}
	t.State.Challenge, t.State.Moves, t.State.Handoff = "", nil, ""
	switch {
	case t.State.owesFirstOTP(e.Proof):
		return t.askForFirstOTP()
	case e.Proof == wire.ProofFace:
		t.State.Step = wire.StepFace
	case e.Proof == wire.ProofPasskey:
		t.State.Step = wire.StepPasskey
	case t.State.OTP.Factor == SecondOTP: // already answered for this transfer
		t.State.Step = wire.StepSecondOTP
	default:
		t.State.Step = wire.StepAnswer
	}
	return nil
}

// OfferAnswer asks whether an answer would be taken, before the work of hashing it.
type OfferAnswer struct{}

func (OfferAnswer) allowed(s State) bool { return s.Step == wire.StepAnswer }
func (OfferAnswer) apply(t *transition) error {
	t.mayAnswer()
	return nil
}

func (t *transition) mayAnswer() bool { return t.offers(wire.ProofQuestion) && t.mayIssue() }

// GiveAnswer carries the result of checking an answer against its hash.
type GiveAnswer struct{ Right bool }

func (GiveAnswer) allowed(s State) bool { return s.Step == wire.StepAnswer }
func (e GiveAnswer) apply(t *transition) error {
	if !t.mayAnswer() || !t.judge(Answer, e.Right) {
		return nil
	}
	t.State.Step = wire.StepSecondOTP
	return t.issue(SecondOTP, t.transports()[0])
}
