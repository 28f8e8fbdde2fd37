package auth

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"trigate/internal/money"
	"trigate/internal/wire"
)

func TestADayEndsWhenTheClocksSkipMidnight(t *testing.T) {
	zone, err := time.LoadLocation("America/Sao_Paulo")
	if err != nil {
		t.Fatal(err)
	}
	noon := Debit{At: time.Date(2018, time.November, 3, 12, 0, 0, 0, zone)}
	if got := (Rules{}).endOfDay(noon).Format(time.DateTime); got != "2018-11-04 01:00:00" {
		t.Errorf("got %s", got)
	}
}

// TestALimitAllowsAnAmountFromTheTimeThatItsRefusalGives tries random histories, some with more payments than a limit lists rises.
func TestALimitAllowsAnAmountFromTheTimeThatItsRefusalGives(t *testing.T) {
	random, promised := rand.New(rand.NewPCG(1, 2)), map[wire.Cause]int{}
	ago := func(most time.Duration) time.Duration { return -time.Duration(random.Int64N(int64(most))) }
	for range 2000 {
		rules := Rules{
			TransferLimit: 5000, DailyLimit: 2000, FirstDayLimit: 700, CoolingLimit: 900, Cooling: 3 * Day, Rolling: random.IntN(2) == 0, Currency: money.INR,
		}
		facts := newFacts()
		firstDayEnds := facts.Now.Add(Day + ago(2*Day))
		facts.CoolingEnds, facts.FirstDayEnds = facts.Now.Add(3*Day+ago(6*Day)), map[wire.PayeeID]time.Time{"approved": firstDayEnds}
		for range random.IntN(40) {
			debit := Debit{At: facts.Now.Add(ago(2 * Day)), Amount: money.Amount(1 + random.IntN(200)), FirstDay: random.IntN(3) == 0, Cooling: random.IntN(3) == 0}
			facts.Debits = append(facts.Debits, debit)
		}
		slices.SortFunc(facts.Debits, func(a, b Debit) int { return a.At.Compare(b.At) })
		check := func(at time.Time, amount money.Amount) *wire.Problem {
			facts.Now, facts.Payees[0].FirstDay = at, at.Before(firstDayEnds)
			_, refusal := rules.Check(facts, "approved", amount)
			return refusal
		}
		amount := money.Amount(1 + random.IntN(2000))
		refusal := check(facts.Now, amount)
		if refusal == nil {
			continue
		}
		if check(facts.Now, refusal.Allowed) != nil || check(facts.Now, refusal.Allowed+1) == nil {
			t.Fatalf("%+v does not give the most that passes", refusal)
		}
		if later := check(refusal.Until, amount); refusal.Until.IsZero() || later != nil && later.Cause == refusal.Cause {
			t.Fatalf("%+v was followed by %+v", refusal, later)
		}
		promised[refusal.Cause]++
	}
	if len(promised) != 3 {
		t.Errorf("not every limit was met: %v", promised)
	}
}
