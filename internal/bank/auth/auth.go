// Package auth is the state machine that decides who may move money. It does no
// I/O: the caller reads a State and the Facts, applies one Event, and stores
// the Outcome, all in one transaction.
//
//	account -> OTP --> choose -+-> face ------------------+-> paid
//	                           +-> passkey ---------------+
//	                           +-> answer -> second OTP --+
//
// The risk engine's Requirements can waive the first OTP or rule out the secret question.
// A temporary password starts at choose, and leads to new password in place of paid.
// A change of password starts at OTP and leads there too. Adding a passkey leads likewise to new passkey.
// A touch-free transfer, which a passkey has signed, goes from face to paid and nowhere else.
// A locked customer's recovery goes from face to unlocked and nowhere else.
// A new payee goes from OTP back to account. With a core, the step paying comes before paid.
package auth

import (
	"io"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Machine applies a bank's rules.
type Machine struct {
	Rules  Rules
	Key    secrets.Key
	Random io.Reader
}

// Rules are the bank's settings that govern sessions.
type Rules struct {
	FirstWindow, SecondWindow time.Duration
	MaxDelivery, ResendDelay  time.Duration
	// Transports are the one or two ways to send an SMS, in the order to try them.
	Transports                []wire.Transport
	Calls, Mail               bool
	CallWindow                time.Duration
	Resends, OTPsPerHour      int
	TransferLimit, DailyLimit money.Amount
	QuestionRoute             bool
	QuestionLimit             money.Amount // per day
	FirstDayLimit             money.Amount // for all the payees who are in their first day
	// Rolling makes the daily limits count the last 24 hours, and not the time since midnight.
	Rolling bool
	// Cooling is the length of a cooling period, and CoolingLimit the most that can be sent in one.
	Cooling      time.Duration
	CoolingLimit money.Amount
	Currency     money.Currency
	Moves        int
	// Core is set if a core makes the payments, so that their outcome comes later.
	Core bool
}

// StateVersion is the format of a State stored as JSON.
const StateVersion = 1

// State is how far one session has come.
type State struct {
	Step wire.Step `json:"step"`
	// Transfer is the open transfer, or at StepPaying and StepPaid the one that passed.
	Transfer wire.Transfer `json:"transfer,omitzero"`
	// NewPayee is the payee who has been looked up, and not yet added.
	NewPayee Candidate `json:"new_payee,omitzero"`
	// OTP is kept when the customer picks another third factor, so that changing back sends no new one.
	OTP          OTP            `json:"code,omitzero"`
	ResendsLeft  int            `json:"resends_left,omitempty"`
	Challenge    wire.Challenge `json:"challenge,omitempty"`
	Moves        []wire.Move    `json:"moves,omitempty"`
	Requirements Requirements   `json:"demands,omitzero"`
	// OTPWaived is set while the transfer has had no first OTP.
	OTPWaived bool `json:"code_waived,omitempty"`
	// Purpose is stored as wire.PurposeFlags, beside the other fields.
	Purpose wire.Purpose `json:"-"`
	// ByQuestion is set at StepNewPasskey if that was the proof.
	ByQuestion bool `json:"by_question,omitempty"`
	// Handoff is the session's current hand-off. The phone of any earlier one no longer counts.
	Handoff wire.HandoffID `json:"handoff,omitempty"`
}

// SignedIn returns the state that a right password leads to.
func SignedIn() State { return State{Step: wire.StepAccount} }

// InTransfer reports whether a transfer is open.
func (s State) InTransfer() bool { return s.Proving() && s.Purpose.MovesMoney() }

// Proving reports whether the customer is at the second or third factor.
func (s State) Proving() bool { return s.Step == wire.StepOTP || s.atThirdFactor() }

// AwaitsOTP reports whether the customer must type an OTP next.
func (s State) AwaitsOTP() bool { return s.Step == wire.StepOTP || s.Step == wire.StepSecondOTP }

func (s State) atThirdFactor() bool {
	return s.Step == wire.StepChoose || s.Step == wire.StepFace || s.Step == wire.StepPasskey || s.Step == wire.StepAnswer || s.Step == wire.StepSecondOTP
}

// SessionID names a session. It is no secret.
type SessionID string

// Facts is what the bank knows of the customer, as read under their lock.
type Facts struct {
	Now         time.Time
	Session     SessionID
	Failures    Failures
	Payees      []wire.Payee
	Face        wire.FaceVersion // zero if the customer has none
	HasPasskey  bool
	HasQuestion bool
	HasEmail    bool
	Balance     money.Amount
	// Debits has every payment that may still count against a limit, oldest first. Its times and the next two are in the bank's zone.
	Debits []Debit
	// FirstDayEnds has each payee who is in their first day.
	FirstDayEnds map[wire.PayeeID]time.Time
	// CoolingEnds is zero if the customer has had no cooling period.
	CoolingEnds  time.Time
	BeingChecked []wire.Transfer
	OTPsThisHour int
	// FaceTriesSpent and FaceTriesLeft come from the customer's FaceAllowance.
	FaceTriesSpent, FaceTriesLeft int
}

// Outcome is what the caller must store and do, even when there is a Refusal.
type Outcome struct {
	State    State
	Failures Failures
	Refusal  *wire.Problem

	// Wrong is the factor that failed, if one did.
	Wrong Factor
	// Cancelled is the transfer that can no longer be paid.
	Cancelled wire.TransferID
	// Opened is set when State.Transfer is new.
	Opened bool
	// Issued is the text of State.OTP, when it is new.
	Issued wire.Secret
	// Undelivered is an OTP that did not go out, and so no longer counts against the hourly cap.
	Undelivered wire.MessageID
	// FaceBegun is set when State.Challenge is new. FaceMatched is set for a match, even if the transfer is then refused.
	FaceBegun, FaceMatched bool
	// Passed is the third factor that was just passed. PayBy is the same, and is set only if State.Transfer must now be paid.
	Passed, PayBy wire.Proof
	// Posted is set when the money has moved. With no core, that is together with PayBy.
	Posted bool
	// AddPayee is a payee whose OTP was just passed, and who must now be stored.
	AddPayee *Candidate
	// ReplacePassword is set when the password must be treated as stolen.
	ReplacePassword bool
	// Recovered is set when a locked customer has just unlocked their sign-in.
	Recovered bool
}

// Event is something that a customer, a kiosk or the bank does to a session.
type Event interface {
	// allowed reports whether the event is in order in that state.
	allowed(State) bool
	// apply fills in the transition's Outcome. A refusal goes there too, and is not an error.
	apply(*transition) error
}

// transition is one event being applied.
type transition struct {
	Machine
	Outcome
	facts Facts
}

// Apply decides one event. It fails only when Random does.
func (m Machine) Apply(state State, facts Facts, event Event) (Outcome, error) {
	t := &transition{Machine: m, Outcome: Outcome{State: state, Failures: facts.Failures}, facts: facts}
	switch {
	case facts.Failures.Locked() && state.Purpose != wire.PurposeRecovery:
		t.end()
		t.Refusal = wire.Refuse(wire.Locked)
	case state.Step == wire.StepEnded:
		t.Refusal = wire.Refuse(wire.NoSession)
	case !event.allowed(state), state.Purpose == wire.PurposeTouchFree && !fitsTouchFree(event),
		state.Purpose == wire.PurposeRecovery && !fitsRecovery(event):
		t.Refusal = wire.Refuse(wire.OutOfOrder)
	default:
		if err := event.apply(t); err != nil {
			return Outcome{}, err
		}
	}
	return t.Outcome, nil
}

// leaveFor cancels any open transfer with all its proofs, and goes to a step. A session that did not begin with
// the customer's own password has no account screen to go back to, so it ends.
func (t *transition) leaveFor(step wire.Step) {
	if !t.State.Purpose.HasAccountAccess() {
		step = wire.StepEnded
	}
	if t.State.InTransfer() {
		t.Cancelled = t.State.Transfer.ID
	}
	t.State = State{Step: step}
}

// judge counts a try and reports whether the customer may go on.
func (t *transition) judge(factor Factor, right bool) bool {
	t.Failures, t.Refusal = t.Failures.After(factor, right)
	if !right {
		t.Wrong = factor
	}
	if t.Failures.Locked() {
		t.leaveFor(wire.StepEnded)
	}
	return t.Refusal == nil
}
