package auth

import "trigate/internal/wire"

// stranded returns the refusal for a state in which no third factor could serve, and nil if one could.
// It is asked before each OTP that leads to the third factor, so that none is sent in vain. The refusal
// names what would work, but not why the risk engine has ruled out the secret question.
func (r Rules) stranded(s State, f Facts) *wire.Problem {
	if s.Purpose == wire.PurposeNewPayee || len(r.Proofs(s, f)) > 0 {
		return nil
	}
	var overQuestionLimit *wire.Problem
	if r.questionFits(s, f) && !s.Requirements.StrongProof {
		overQuestionLimit = r.overQuestionLimit(s, f)
	}
	switch {
	case f.FaceClosed():
		refusal := wire.Refuse(wire.FaceNeeded)
		if overQuestionLimit != nil {
			refusal.Allowed = overQuestionLimit.Allowed
		}
		return refusal
	case overQuestionLimit != nil:
		return overQuestionLimit
	case r.questionFits(s, f) && s.Requirements.NewDevice && !s.Requirements.DoubtPhone && r.overQuestionLimit(s, f) == nil:
		return wire.Refuse(wire.StrongProofNeededHere)
	}
	return wire.Refuse(wire.StrongProofNeeded)
}

// isStranded reports whether no third factor could serve in that state, and refuses the event if so.
func (t *transition) isStranded(s State) bool {
	t.Refusal = t.Rules.stranded(s, t.facts)
	return t.Refusal != nil
}
