package wire

import (
	"time"

	"trigate/internal/money"
)

// Limit is one bound on what a customer can send. Its times are in the bank's zone.
type Limit struct {
	// Cause is that of the refusal for a larger amount.
	Cause Cause `json:"cause"`
	// Payee is set if the limit applies only to payments to them.
	Payee PayeeID      `json:"payee,omitempty"`
	Left  money.Amount `json:"left"`
	// Rises says how Left will grow if nothing more is sent, earliest first.
	Rises []Rise `json:"rises,omitempty"`
	// Ends is when the limit stops applying, if it does.
	Ends time.Time `json:"ends,omitzero"`
}

// Rise is a time from which a Limit allows more.
type Rise struct {
	At   time.Time    `json:"at"`
	Left money.Amount `json:"left"`
}

// Allows returns the time from which the limit allows an amount that is over it now. It is zero for never.
func (l Limit) Allows(amount money.Amount) time.Time {
	for _, rise := range l.Rises {
		if amount <= rise.Left && (l.Ends.IsZero() || rise.At.Before(l.Ends)) {
			return rise.At
		}
	}
	return l.Ends
}

// Exceeded returns the refusal for an amount that is over any of a payee's limits, or nil.
// It names the tightest, so that the amount which it allows really would pass.
func Exceeded(limits []Limit, payee PayeeID, amount money.Amount) *Problem {
	var refusal *Problem
	for _, limit := range limits {
		applies := limit.Payee == "" || limit.Payee == payee
		if applies && amount > limit.Left && (refusal == nil || limit.Left < refusal.Allowed) {
			refusal = Refuse(limit.Cause)
			refusal.Allowed, refusal.Until = limit.Left, limit.Allows(amount)
		}
	}
	return refusal
}
