package risk

import (
	"errors"
	"fmt"

	"trigate/models/habits"
)

// Mode says whether a low risk score can remove an authentication step.
type Mode string

// Under Strict, risk can only add steps. Adaptive can also waive a transfer's OTP.
const (
	Strict   Mode = "strict"
	Adaptive Mode = "adaptive"
)

// Policy holds a bank's signal weights and score thresholds.
type Policy struct {
	Mode       Mode   `toml:"policy"`
	StepUpFrom int    `toml:"step_up_from"`
	BlockOver  int    `toml:"block_over"`
	Points     Points `toml:"points"`
	// Two positions within SamePlaceKM count as the same place. A position more than
	// FarKM from every earlier one is far. Travel faster than FastestKMH is
	// impossible.
	SamePlaceKM float64 `toml:"same_place_km"`
	FarKM       float64 `toml:"far_km"`
	FastestKMH  float64 `toml:"fastest_kmh"`
	// UnfamiliarFrom is the habit score from which a transfer is unfamiliar. Such a
	// transfer always needs its OTP.
	UnfamiliarFrom float64 `toml:"unfamiliar_from"`
}

// Points holds what each signal adds to the score when it is raised. Far and TooFast
// both belong to the place signal, which adds the larger if both apply.
type Points struct {
	SIMSwap   int `toml:"sim_swap"`
	Device    int `toml:"device"`
	Far       int `toml:"far"`
	TooFast   int `toml:"too_fast"`
	Behaviour int `toml:"behaviour"`
	Threat    int `toml:"threat"`
	Habit     int `toml:"habit"`
	Cooling   int `toml:"cooling"`
}

// DefaultPolicy returns the published weights and thresholds.
func DefaultPolicy() Policy {
	return Policy{
		Mode: Strict, StepUpFrom: 30, BlockOver: 60,
		Points:      Points{SIMSwap: 40, Device: 30, Far: 20, TooFast: 20, Behaviour: 20, Threat: 10, Cooling: 20},
		SamePlaceKM: 1, FarKM: 300, FastestKMH: 900, UnfamiliarFrom: habits.Threshold,
	}
}

// Check validates the policy. The error names every bad setting by its key in the
// bank's [risk] table.
func (p Policy) Check() error {
	const mostPoints, halfTheEarth = 1000, 20_000
	faults := []error{
		within("step_up_from", p.StepUpFrom, 1, mostPoints),
		within("block_over", p.BlockOver, p.StepUpFrom-1, 10*mostPoints),
		within("points.sim_swap", p.Points.SIMSwap, 0, mostPoints),
		within("points.device", p.Points.Device, 0, mostPoints),
		within("points.far", p.Points.Far, 0, mostPoints),
		within("points.too_fast", p.Points.TooFast, 0, mostPoints),
		within("points.behaviour", p.Points.Behaviour, 0, mostPoints),
		within("points.threat", p.Points.Threat, 0, mostPoints),
		within("points.habit", p.Points.Habit, 0, mostPoints),
		within("points.cooling", p.Points.Cooling, 0, mostPoints),
		within("far_km", p.FarKM, 1, halfTheEarth),
		within("same_place_km", p.SamePlaceKM, 0, p.FarKM),
		within("fastest_kmh", p.FastestKMH, 1, halfTheEarth),
		within("unfamiliar_from", p.UnfamiliarFrom, 0, mostPoints),
	}
	if p.Mode != Strict && p.Mode != Adaptive {
		faults = append(faults, fmt.Errorf("risk.policy must be %q or %q", Strict, Adaptive))
	}
	return errors.Join(faults...)
}

func within[Number int | float64](key string, value, least, most Number) error {
	if least <= value && value <= most {
		return nil
	}
	return fmt.Errorf("risk.%s is %v, but must be from %v to %v", key, value, least, most)
}
