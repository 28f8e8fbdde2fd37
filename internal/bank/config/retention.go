package config

import (
	"errors"
	"fmt"
)

// Retention says for how many days each kind of record is kept. Zero, the default, keeps it for good.
type Retention struct {
	DecisionDays          int `toml:"decision_days"`
	CaseDays              int `toml:"case_days"`
	CancelledTransferDays int `toml:"cancelled_transfer_days"`
}

// The shortest retention outlasts every rule that looks back, and keeps a slip of the hand from emptying a table.
const (
	minRetentionDays = 90
	maxRetentionDays = 36_500
)

func (r Retention) check() error {
	return errors.Join(
		checkDays("retention.decision_days", r.DecisionDays),
		checkDays("retention.case_days", r.CaseDays),
		checkDays("retention.cancelled_transfer_days", r.CancelledTransferDays),
	)
}

func checkDays(name string, days int) error {
	return require(days == 0 || minRetentionDays <= days && days <= maxRetentionDays,
		fmt.Sprintf("%s is %d, but must be from %d to %d, or 0 to keep them for good", name, days, minRetentionDays, maxRetentionDays))
}
