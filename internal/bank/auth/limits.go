package auth

import (
	"slices"
	"time"

	"trigate/internal/money"
	"trigate/internal/wire"
)

const (
	// Day is the length of a rolling daily limit.
	Day = 24 * time.Hour
	// maxRises bounds the rises that a limit lists. The last is always among them.
	maxRises = 12
)

// Debit is a payment that counts against the customer's limits.
type Debit struct {
	At     time.Time
	Amount money.Amount
	// ByQuestion says that the secret question was its third factor.
	ByQuestion bool
	// FirstDay and Cooling say that it was made in its payee's first day, and in a cooling period.
	FirstDay, Cooling bool
}

// Check tests a transfer against the payees, balance and limits.
func (r Rules) Check(f Facts, id wire.PayeeID, amount money.Amount) (wire.Payee, *wire.Problem) {
	payee, refusal := r.payablePayee(f, id)
	if refusal != nil {
		return payee, refusal
	}
	isRepeat := func(t wire.Transfer) bool { return t.Payee.ID == id && t.Amount == amount }
	if slices.ContainsFunc(f.BeingChecked, isRepeat) {
		return payee, wire.Refuse(wire.PaymentRepeated)
	}
	balance := wire.Limit{Cause: wire.LowBalance, Left: max(0, f.Balance)} // an account at a core can be overdrawn
	return payee, r.exceeded(id, amount, append([]wire.Limit{balance, r.transferLimit()}, r.Limits(f)...)...)
}

// CheckOrder is Check for a touch-free order, before the face has matched. Its answer does not
// depend on the balance or on earlier payments, so guessing amounts reveals neither.
func (r Rules) CheckOrder(f Facts, id wire.PayeeID, amount money.Amount) (wire.Payee, *wire.Problem) {
	payee, refusal := r.payablePayee(f, id)
	if refusal != nil {
		return payee, refusal
	}
	return payee, r.exceeded(id, amount, r.transferLimit())
}

func (r Rules) payablePayee(f Facts, id wire.PayeeID) (wire.Payee, *wire.Problem) {
	at := slices.IndexFunc(f.Payees, func(p wire.Payee) bool { return p.ID == id })
	if at < 0 {
		return wire.Payee{}, wire.Refuse(wire.UnknownPayee)
	}
	payee := f.Payees[at]
	switch {
	case r.Core && payee.LacksIFSC():
		return payee, wire.Refuse(wire.PayeeNeedsIFSC)
	case !payee.Approved:
		return payee, wire.Refuse(wire.PayeeWaiting)
	case payee.PayableIn > 0:
		return payee, wire.Refuse(wire.PayeeCooling)
	}
	return payee, nil
}

// exceeded is wire.Exceeded with the figures in the message too, since that is all that the first release's kiosks show of a newer cause.
func (r Rules) exceeded(payee wire.PayeeID, amount money.Amount, limits ...wire.Limit) *wire.Problem {
	refusal := wire.Exceeded(limits, payee, amount)
	if refusal == nil || refusal.Cause == wire.LowBalance || refusal.Cause == wire.OverLimit {
		return refusal
	}
	if refusal.Allowed > 0 {
		refusal.Message += "; you can send up to " + r.Currency.Format(refusal.Allowed) + " now"
	}
	if !refusal.Until.IsZero() {
		refusal.Message += "; this limit will allow your amount from " + refusal.Until.Format("2 Jan 15:04")
	}
	return refusal
}

// Payable reports whether Open would get as far as the transfer's Requirements.
func (r Rules) Payable(f Facts, payee wire.PayeeID, amount money.Amount) bool {
	_, refusal := r.Check(f, payee, amount)
	return amount > 0 && refusal == nil
}

func (r Rules) transferLimit() wire.Limit {
	return wire.Limit{Cause: wire.OverLimit, Left: r.TransferLimit}
}

// Limits lists those that depend on the customer's earlier payments, whatever the third factor.
func (r Rules) Limits(f Facts) []wire.Limit {
	limits := []wire.Limit{r.Daily(f)}
	for _, payee := range f.Payees {
		if payee.FirstDay {
			limit := r.FirstDay(f)
			limit.Payee, limit.Ends = payee.ID, nextMinute(f.FirstDayEnds[payee.ID])
			limits = append(limits, limit)
		}
	}
	if f.Cooling() {
		limits = append(limits, r.cooling(f))
	}
	return limits
}

// Daily returns the daily limit.
func (r Rules) Daily(f Facts) wire.Limit {
	return remaining(f, wire.OverDailyLimit, r.DailyLimit, r.endOfDay)
}

// FirstDay returns the limit that all the payees in their first day share. It rolls in every bank.
func (r Rules) FirstDay(f Facts) wire.Limit {
	return remaining(f, wire.OverFirstDayLimit, r.FirstDayLimit, func(d Debit) time.Time {
		if !d.FirstDay {
			return time.Time{}
		}
		return d.At.Add(Day)
	})
}

func (r Rules) byQuestion(f Facts) wire.Limit {
	return remaining(f, wire.OverQuestionLimit, r.QuestionLimit, func(d Debit) time.Time {
		if !d.ByQuestion {
			return time.Time{}
		}
		return r.endOfDay(d)
	})
}

// LimitByQuestion returns the limit on transfers by the secret question, or nil if the customer cannot use that.
func (r Rules) LimitByQuestion(f Facts) *wire.Limit {
	if !r.questionFits(State{}, f) {
		return nil
	}
	return new(r.byQuestion(f))
}

// overQuestionLimit returns the refusal for a transfer that is too large for the secret question, or nil.
func (r Rules) overQuestionLimit(s State, f Facts) *wire.Problem {
	return r.exceeded(s.Transfer.Payee.ID, s.Transfer.Amount, r.byQuestion(f))
}

// cooling counts a payment for the length of a whole period, even if another period has begun
// since. Someone who can restart the period therefore gains no fresh allowance.
func (r Rules) cooling(f Facts) wire.Limit {
	limit := remaining(f, wire.OverCoolingLimit, r.CoolingLimit, func(d Debit) time.Time {
		if !d.Cooling {
			return time.Time{}
		}
		return d.At.Add(r.Cooling)
	})
	limit.Ends = nextMinute(f.CoolingEnds)
	return limit
}

// Cooling reports whether the customer is in a cooling period.
func (f Facts) Cooling() bool { return f.Now.Before(f.CoolingEnds) }

// endOfDay returns when a payment stops counting against the daily limits.
func (r Rules) endOfDay(d Debit) time.Time {
	if r.Rolling {
		return d.At.Add(Day)
	}
	year, month, day := d.At.Date()
	midnight := time.Date(year, month, day+1, 0, 0, 0, 0, d.At.Location())
	if midnight.Day() == day { // the clocks jump over midnight
		_, midnight = midnight.ZoneBounds()
	}
	return midnight
}

// remaining works out what is left of a limit of that size. countsUntil says when
// a payment stops counting against it, and returns zero for one that never counts.
func remaining(f Facts, cause wire.Cause, size money.Amount, countsUntil func(Debit) time.Time) wire.Limit {
	left := size
	var counted []Debit
	for _, debit := range f.Debits {
		if f.Now.Before(countsUntil(debit)) {
			left -= debit.Amount
			counted = append(counted, debit)
		}
	}
	limit := wire.Limit{Cause: cause, Left: max(0, left)}
	for _, debit := range counted {
		left += debit.Amount
		rise, last := wire.Rise{At: nextMinute(countsUntil(debit)), Left: left}, len(limit.Rises)-1
		switch {
		case left <= 0:
		case last >= 0 && (limit.Rises[last].At.Equal(rise.At) || len(limit.Rises) == maxRises):
			limit.Rises[last] = rise
		default:
			limit.Rises = append(limit.Rises, rise)
		}
	}
	return limit
}

// nextMinute rounds a time up, so that a customer who comes at the minute shown is not too early.
func nextMinute(t time.Time) time.Time { return t.Add(time.Minute - 1).Truncate(time.Minute) }
