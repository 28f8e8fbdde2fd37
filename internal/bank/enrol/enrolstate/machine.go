package enrolstate

import (
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// Machine applies the rules of enrolment.
type Machine struct {
	Key secrets.Key
	// Transports are the ways to send an SMS. Each OTP goes by the next one.
	Transports []wire.Transport
}

// Outcome is what the caller must store and do, in this order, even when there is a Refusal.
type Outcome struct {
	State   State
	Refusal *wire.Problem

	// Consented, NumberProved and Approved are facts for the audit log.
	Consented, NumberProved, Approved bool
	// SendOTPBy is set if the event's OTP was issued.
	SendOTPBy wire.Transport
	// Lookalike describes the other customers whom the face matches. It opens a case.
	Lookalike string
	// Open is an applicant whose account is to be opened.
	Open *Applicant
	// Credentials are to be put in force.
	Credentials *Credentials
	// Entered is the stage that the event led to, or empty if the stage did not change.
	Entered wire.Stage
	// Face is to be put in force if the enrolment is done, and deleted if it has stopped.
	Face FaceID
}

// Event is something that the customer, a member of staff or the bank does to an enrolment.
type Event interface{ apply(*transition) }

// transition is one event being applied.
type transition struct {
	Machine
	Outcome
	now time.Time
}

// Apply decides one event, after stopping an enrolment that has timed out.
func (m Machine) Apply(state State, now time.Time, event Event) Outcome {
	t := &transition{Machine: m, Outcome: Outcome{State: state}, now: now}
	t.stopIfTimedOut()
	event.apply(t)
	return t.Outcome
}

func (t *transition) stopIfTimedOut() {
	switch {
	case !t.State.TimedOut(t.now):
	case t.State.Stage == wire.StageChecker:
		t.stop("no second person decided it in time")
	default:
		t.stop("it was left unfinished for too long")
	}
}

// isAt reports whether the enrolment is at a stage, and refuses the event if it is at another.
// A stopped enrolment refuses nothing, so that the console gets it back and can show why it stopped.
func (t *transition) isAt(stage wire.Stage) bool {
	if t.State.Stage != stage && t.State.Stage != wire.StageStopped {
		t.Refusal = wire.Refuse(wire.OutOfOrder)
	}
	return t.State.Stage == stage
}

func (t *transition) enter(stage wire.Stage) { t.State.Stage, t.Entered = stage, stage }

// skipToFace goes to the face, or past it if the customer did not agree to one.
func (t *transition) skipToFace() {
	if t.State.WithFace {
		t.enter(wire.StageFace)
		return
	}
	t.skipToChecker()
}

// skipToChecker goes to the checker, or finishes if nothing is in doubt.
func (t *transition) skipToChecker() {
	if len(t.State.Doubts) > 0 {
		t.enter(wire.StageChecker)
		return
	}
	t.finish()
}

// finish releases everything that was held back. It is the only way to StageDone.
func (t *transition) finish() {
	t.Open, t.State.Unopened = t.State.Unopened, nil
	t.Credentials, t.State.Held = t.State.Held, nil
	t.Face, t.State.Face = t.State.Face, ""
	t.enter(wire.StageDone)
}

// stop discards everything that was held back.
func (t *transition) stop(why string) {
	if t.State.Stage.Over() {
		return
	}
	t.Face, t.State.Face = t.State.Face, ""
	t.State.Why, t.State.OTPDigest, t.State.Held = why, "", nil
	t.enter(wire.StageStopped)
}
