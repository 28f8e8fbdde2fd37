package auth

import (
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// BeginFace starts a face check: a one-use challenge, and the head turns that go with it. It spends one try of the
// customer's FaceAllowance, and voids the session's earlier challenge even if it is refused.
type BeginFace struct{}

func (BeginFace) allowed(s State) bool { return s.Step == wire.StepFace }
func (BeginFace) apply(t *transition) error {
	t.State.Challenge, t.State.Moves = "", nil
	if t.State.Purpose.HasNoPassword() && !t.facts.HasSpareFaceTry() {
		t.abandon(wire.Refuse(wire.ProofClosed))
		return nil
	}
	if !t.offers(wire.ProofFace) {
		return nil
	}
	challenge, err := t.newID()
	if err != nil {
		return err
	}
	sides, err := secrets.RandomText(t.Random, "LR", t.Rules.Moves)
	t.State.Challenge, t.FaceBegun = wire.Challenge(challenge), true
	for _, side := range sides {
		t.State.Moves = append(t.State.Moves, map[rune]wire.Move{'L': wire.MoveLeft, 'R': wire.MoveRight}[side])
	}
	return err
}

// AskForTemplate asks whether the kiosk may have the customer's face now.
type AskForTemplate struct{}

func (AskForTemplate) allowed(s State) bool { return s.Step == wire.StepFace }
func (AskForTemplate) apply(t *transition) error {
	if t.State.Challenge == "" { // a try that has been drawn can be finished, even if it was the last
		t.offers(wire.ProofFace)
	}
	return nil
}

// ShowFace is the kiosk's verdict. It counts only for the current challenge.
type ShowFace wire.FaceVerdict

func (e ShowFace) allowed(s State) bool { return s.Challenge != "" && e.Challenge == s.Challenge }
func (e ShowFace) apply(t *transition) error {
	t.State.Challenge, t.State.Moves = "", nil
	switch {
	case t.State.Purpose.HasNoPassword() && t.Failures.Left(Face) <= 1:
		t.abandon(wire.Refuse(wire.ProofClosed))
	case t.State.Purpose == wire.PurposeRecovery:
		t.judgeRecoveryFace(e.Matched)
	case t.judge(Face, e.Matched):
		t.FaceMatched = true
		t.facts.FaceTriesLeft++ // the match gives its try back, so the face is on offer even after the last one
		t.pass(wire.ProofFace)
	case !t.Failures.Locked():
		t.afterWrongFace()
	}
	return nil
}

// afterWrongFace ends whatever can go no further after a wrong face that did not lock the customer.
func (t *transition) afterWrongFace() {
	t.facts.Failures = t.Failures
	if t.facts.FaceTriesLeft < t.Refusal.TriesLeft {
		t.Refusal.TriesLeft = 0 // it counts down to a lock, and the allowance will run out first
	}
	switch {
	case t.State.Purpose == wire.PurposeTouchFree && !t.facts.HasSpareFaceTry():
		t.leaveFor(wire.StepEnded)
	case t.State.InTransfer() && t.needsClosedFace(t.State):
		t.abandon(wire.Refuse(wire.FaceNeeded))
	}
}
