// Package risk scores a sign-in, transfer or registration against the customer's
// history, and says which authentication factors it needs. It does no I/O.
//
//	result := risk.DefaultPolicy().Assess(attempt, history)
//	history = history.Saw(attempt, result)
//	// Once the customer has passed the factors that result requires:
//	history = history.Learn(attempt)
//
// Each [Signal] that is raised adds its points to the score, and the score decides
// the [Action]. The caller stores the [History].
package risk

import (
	"fmt"
	"strings"
	"time"

	"trigate/internal/money"
	"trigate/models/habits"
	"trigate/models/rhythm"
)

// Signal names one kind of evidence that can add points to a risk score.
type Signal string

// The signals.
const (
	SIMSwap   Signal = "sim_swap"
	Device    Signal = "device"
	Place     Signal = "place"
	Behaviour Signal = "behaviour"
	Threat    Signal = "threat"
	Habit     Signal = "habit"
	// Cooling is among an assessment's findings only while it is raised.
	Cooling Signal = "cooling"
)

// Status is the outcome of evaluating a signal.
type Status string

// The statuses. Only Raised adds points. Unknown means that the signal could not be
// read, and it never helps to waive a step. Unused means that the signal has no
// source at this bank, or does not apply to this attempt.
const (
	Clean   Status = "clean"
	Raised  Status = "raised"
	Unknown Status = "unknown"
	Unused  Status = "unused"
)

// Reading is a signal's status, with the reason in words. The zero value counts as Unknown.
type Reading struct {
	Status Status `json:"status"`
	Reason string `json:"reason"`
}

// Finding is one signal's contribution to a score.
type Finding struct {
	Signal Signal `json:"signal"`
	Reading
	Points int `json:"points"`
}

// Standing is how far the bank trusts a device for one customer.
type Standing int

// The standings.
const (
	NewDevice Standing = iota
	// FirstDevice is a kiosk, when the customer has no kiosk on record yet.
	FirstDevice
	// TrustedDevice is the kiosk where the customer enrolled, or a device that holds
	// a device token but has not presented it.
	TrustedDevice
	// KnownDevice has presented the device token that an earlier transfer left on it.
	KnownDevice
	// NoDevice is for what staff do on the customer's behalf.
	NoDevice
)

// Attempt is the evidence on one sign-in, transfer or registration.
type Attempt struct {
	// At is the time of the attempt, in the bank's time zone.
	At     time.Time
	Device Standing
	// Position is nil if it is not known.
	Position        *Position
	Typing, Pointer rhythm.Gaps
	SIM, Threats    Reading
	// Cooling is set during the cooling period that follows the replacement of one of the customer's factors.
	Cooling bool
	// Amount is zero for anything but a transfer.
	Amount money.Amount
}

// Action is what to do about an attempt. It depends on the band that the score falls in.
type Action string

// The actions.
const (
	Allow  Action = "allow"
	StepUp Action = "step_up"
	Block  Action = "block"
)

// Assessment is the risk decision on one attempt.
type Assessment struct {
	Score    int
	Action   Action
	Findings []Finding
	// NeedsCode means that an OTP is required. It is set for every transfer, unless
	// the adaptive policy waives the OTP.
	NeedsCode bool
	// NeedsStrongProof means that a face or passkey is required. A security answer or
	// an SMS OTP cannot replace it.
	NeedsStrongProof bool
}

// Assess scores an attempt.
func (p Policy) Assess(a Attempt, h History) Assessment {
	place, placePoints := p.readPlace(a, h)
	var result Assessment
	unknownPoints := 0
	findings := []Finding{
		{SIMSwap, a.SIM, p.Points.SIMSwap},
		{Device, readDevice(a.Device), p.Points.Device},
		{Place, place, placePoints},
		{Behaviour, readBehaviour(a, h), p.Points.Behaviour},
		{Threat, a.Threats, p.Points.Threat},
		{Habit, p.readHabit(a, h), p.Points.Habit},
	}
	if a.Cooling {
		findings = append(findings, Finding{Cooling, Reading{Raised, recentlyReplaced}, p.Points.Cooling})
	}
	for _, f := range findings {
		if f.Status == "" {
			f.Reading = Reading{Unknown, "it was not read"}
		}
		if f.Status == Unknown {
			unknownPoints += f.Points
		}
		if f.Status != Raised {
			f.Points = 0
		}
		result.Score += f.Points
		result.Findings = append(result.Findings, f)
	}
	result.Action = p.band(result.Score)
	result.NeedsStrongProof = result.Action != Allow || !result.SMSTrusted()
	result.NeedsCode = a.Amount > 0 && !p.waivesOTP(a, h, result, unknownPoints)
	return result
}

func (p Policy) band(score int) Action {
	switch {
	case score > p.BlockOver:
		return Block
	case score >= p.StepUpFrom:
		return StepUp
	}
	return Allow
}

// waivesOTP reports whether the adaptive policy lets a transfer go without an OTP.
// It must be a habitual transfer, from a known device, at the place of the last one,
// and outside any cooling period.
// It must also be allowed even with unknownPoints added, as if every unknown signal
// were raised.
func (p Policy) waivesOTP(a Attempt, h History, result Assessment, unknownPoints int) bool {
	lowRisk := p.band(result.Score+unknownPoints) == Allow
	usualPlace := result.Status(Place) == Clean && p.samePlace(a.Position, h.LastTransfer)
	habitual := result.Status(Habit) == Clean
	flagged := result.Status(Threat) == Raised || result.Status(SIMSwap) == Raised || a.Cooling
	return p.Mode == Adaptive && lowRisk && a.Device == KnownDevice && usualPlace && habitual && !flagged
}

// Status returns the status of one signal.
func (a Assessment) Status(signal Signal) Status {
	for _, f := range a.Findings {
		if f.Signal == signal {
			return f.Status
		}
	}
	return Unknown
}

// SMSTrusted reports whether SMS can be relied on to reach the customer. It is false
// if the SIM may have been swapped.
func (a Assessment) SMSTrusted() bool {
	status := a.Status(SIMSwap)
	return status == Clean || status == Unused
}

// Reason explains the decision to an analyst. Do not show it to customers.
func (a Assessment) Reason() string {
	var raised, unknown []string
	for _, f := range a.Findings {
		switch f.Status {
		case Raised:
			raised = append(raised, fmt.Sprintf("%s (+%d)", f.Reason, f.Points))
		case Unknown:
			unknown = append(unknown, strings.Replace(string(f.Signal), string(SIMSwap), "SIM swap", 1))
		default:
		}
	}
	if raised == nil {
		raised = []string{"no signal was raised"}
	}
	if unknown != nil {
		raised = append(raised, "unknown: "+strings.Join(unknown, ", "))
	}
	return strings.Join(raised, "; ")
}

func (a Attempt) transfer() habits.Transfer { return habits.Transfer{At: a.At, Amount: a.Amount} }
