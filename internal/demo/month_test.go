package demo

import (
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/models/risk"
)

// emptyBank has the month's kiosks and channel.
func emptyBank(t testing.TB) (*Demo, *banktest.Rig) {
	t.Helper()
	rig := banktest.Start(t)
	rig.Channel(channelName)
	for _, town := range towns {
		if err := rig.Fleet.AddKiosk(t.Context(), town.kiosk(), t.TempDir(), fleet.Site{At: &town.at}); err != nil {
			t.Fatal(err)
		}
	}
	return &Demo{bank: rig.Bank, started: rig.Clock.Now()}, rig
}

func TestTheMonthIsScoredOnceAndTellsNobody(t *testing.T) {
	d, rig := emptyBank(t)
	for range 2 {
		if err := d.addMonth(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	decisions, err := rig.Fraud.Latest(t.Context(), "", false, 10_000)
	if want := len(newMonth(d.started).Attempts); err != nil || len(decisions) != want {
		t.Fatalf("%d decisions, not %d: %v", len(decisions), want, err)
	}
	counts, mismatches := map[risk.Action]int{}, 0
	for _, a := range decisions {
		if counts[a.Action]++; a.Expected != nil {
			mismatches++
		}
		if age := d.started.Sub(a.At); age < 0 || age > monthDays*day || !isExample(a.Username) {
			t.Errorf("%s has a decision from %s ago", a.Username, age.Round(time.Minute))
		}
	}
	if counts[risk.Block] < 15 || counts[risk.StepUp] < 15 || counts[risk.Allow] < 400 || mismatches < 15 {
		t.Errorf("the month has %v, with %d mismatches", counts, mismatches)
	}
	sums, err := rig.DB.Read(t.Context()).MoneySums(database.Period{From: d.started.Add(-monthDays * day), To: d.started.Add(day)})
	if err != nil || sums.Paid.Count < 100 || sums.Reported.Count < 50 || sums.Blocked.Count != int64(counts[risk.Block]) {
		t.Errorf("the month's money is %+v: %v", sums, err)
	}
	if messages, err := rig.Notifications.Latest(t.Context(), 1, false); err != nil || len(messages) > 0 {
		t.Errorf("the month sent %v: %v", messages, err)
	}
}

func BenchmarkMonth(b *testing.B) {
	for b.Loop() {
		b.StopTimer()
		d, _ := emptyBank(b)
		b.StartTimer()
		if err := d.addMonth(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
