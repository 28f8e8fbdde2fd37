package auth

import "trigate/internal/wire"

// Requirements is what the risk engine asks of a transfer or a change of credential. The zero value asks for all three
// factors, and allows any third one.
type Requirements struct {
	Assessment wire.AssessmentID `json:"assessment,omitempty"`
	Block      bool              `json:"block,omitempty"`
	// StrongProof rules out the secret question, leaving the face or a passkey.
	StrongProof bool `json:"strong_proof,omitempty"`
	// NewDevice says that the kiosk is not one of the customer's own.
	NewDevice bool `json:"new_device,omitempty"`
	// DoubtPhone says that the customer's SMS may be reaching a thief.
	DoubtPhone bool `json:"doubt_phone,omitempty"`
	// Unfamiliar marks an unusual transfer. If its first OTP is wrong three times, the bank treats the password as stolen
	// and sends a temporary one.
	Unfamiliar bool `json:"unfamiliar,omitempty"`
	WaiveOTP   bool `json:"waive_code,omitempty"`
}

// Tightened returns the requirements with those of a later assessment added. It takes nothing away.
func (r Requirements) Tightened(later Requirements) Requirements {
	return Requirements{
		Assessment: r.Assessment, NewDevice: r.NewDevice, Block: r.Block || later.Block, StrongProof: r.StrongProof || later.StrongProof,
		DoubtPhone: r.DoubtPhone || later.DoubtPhone, Unfamiliar: r.Unfamiliar || later.Unfamiliar, WaiveOTP: r.WaiveOTP && later.WaiveOTP,
	}
}

// declined reports whether the risk engine blocks, and ends the session if it does.
func (t *transition) declined(r Requirements) bool {
	if r.Block {
		t.leaveFor(wire.StepEnded)
		t.Refusal = wire.Refuse(wire.Declined)
	}
	return r.Block
}

// Require applies an assessment made in the course of a session.
type Require Requirements

func (Require) allowed(State) bool { return true }
func (e Require) apply(t *transition) error {
	if t.declined(Requirements(e)) || !t.State.Proving() {
		return nil
	}
	t.State.Requirements = t.State.Requirements.Tightened(Requirements(e))
	if t.State.owesFirstOTP(wire.ProofFace) { // choosing again sends the OTP
		t.State.Step, t.State.Challenge, t.State.Moves, t.State.Handoff = wire.StepChoose, "", nil, ""
	}
	if onQuestionRoute := t.State.Step == wire.StepAnswer || t.State.Step == wire.StepSecondOTP; onQuestionRoute && e.StrongProof {
		t.State.Step, t.State.OTP, t.Refusal = wire.StepChoose, OTP{}, wire.Refuse(wire.ProofClosed)
	}
	return nil
}
