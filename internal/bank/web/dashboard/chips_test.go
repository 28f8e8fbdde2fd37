package dashboard

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
	"trigate/models/habits"
	"trigate/models/risk"
)

// The reasons come from the risk engine itself, so that a change in its words cannot pass unseen.
func TestChipsNameTheRaisedSignalsWithoutZeroPoints(t *testing.T) {
	noon := time.Date(2030, 3, 4, 12, 0, 0, 0, time.UTC)
	home := risk.Attempt{At: noon, Position: &risk.Position{Latitude: 13, Longitude: 77}, Amount: 100}
	history := risk.History{}.Learn(home)
	history.Payee = habits.Payee{}
	away := risk.Attempt{At: noon.Add(time.Minute), Position: &risk.Position{Latitude: 28, Longitude: 77}, Amount: 900_000}
	var got []string
	for _, c := range chips(database.Assessment{Findings: risk.DefaultPolicy().Assess(away, history).Findings}) {
		got = append(got, fmt.Sprint(c.Label, " ", c.Points))
	}
	if want := []string{"New device 30", "Impossible travel 20", "First to this payee 0", "SIM not checked 0"}; !slices.Equal(got, want) {
		t.Errorf("the chips are %q, not %q", got, want)
	}
}

func TestEverySignalAndPaymentStatusHasItsWords(t *testing.T) {
	for _, signal := range database.SignalBits {
		if signalLabels[signal] == "" {
			t.Errorf("the signal %s has no chip", signal)
		}
	}
	for _, status := range wire.PaymentStatuses() {
		got := outcomeOf(database.Decision{Assessment: database.Assessment{Occasion: wire.OnTransfer, Outcome: wire.OutcomeVerified}, Payment: status})
		if got.Label == "" || (got.Label == "Paid") != (status == wire.PaymentPosted) {
			t.Errorf("a payment that is %s shows as %q", status, got.Label)
		}
	}
}

func TestLabelsStayOnTheMapAndOffEachOther(t *testing.T) {
	var places []place
	for i := range 6 {
		places = append(places, place{landmark: landmark{name: fmt.Sprint("Sample branch ", i)}})
	}
	if labels := wholeWorld.labelsFor(places, wideMap); len(labels) != 4 {
		t.Errorf("one spot has room for four labels, but got %+v", labels)
	}
	home, beside := place{landmark: landmark{name: "Sample branch"}}, place{Position: risk.Position{Longitude: 20}}
	if labels := wholeWorld.labelsFor([]place{home, beside}, wideMap); len(labels) != 1 || labels[0].Anchor != "end" {
		t.Errorf("a place with a dot to its east has %+v", labels)
	}
	edge := place{risk.Position{Longitude: 175}, landmark{name: "Sample branch"}}
	if labels := wholeWorld.labelsFor([]place{edge, edge}, narrowMap); len(labels) != 1 || labels[0].Anchor != "end" {
		t.Errorf("the eastern edge has %+v", labels)
	}
}
