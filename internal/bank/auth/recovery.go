package auth

import "trigate/internal/wire"

// Recovery returns the state of a session that a locked customer began with an OTP. It leads nowhere but through the face to StepUnlocked.
func Recovery(r Requirements) State {
	return State{Step: wire.StepFace, Purpose: wire.PurposeRecovery, Requirements: r}
}

// MayRecover reports whether the customer is locked, and could unlock with their face. A lock for wrong faces is left to staff.
func (f Facts) MayRecover() bool { return f.Failures.Locked() && f.HasSpareFaceTry() }

// fitsRecovery reports whether a recovery may use an event. It cannot ask for the template, which its kiosk already holds.
func fitsRecovery(event Event) bool {
	switch event.(type) {
	case Look, End, Cancel, BeginFace, ShowFace:
		return true
	}
	return false
}

// judgeRecoveryFace counts a verdict as any other, though the customer is locked. A match gives back the tries at every factor.
func (t *transition) judgeRecoveryFace(matched bool) {
	if matched {
		t.Failures, t.FaceMatched, t.Passed, t.Recovered = Failures{}, true, wire.ProofFace, true
		t.State = State{Step: wire.StepUnlocked, Purpose: wire.PurposeRecovery}
		return
	}
	t.Failures.Face++
	t.Wrong, t.Refusal = Face, wire.Refuse(wire.WrongFace)
	t.facts.Failures = t.Failures
	if !t.facts.HasSpareFaceTry() {
		t.abandon(wire.Refuse(wire.Locked))
	}
}
