package bank_test

import (
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/simswap"
	"trigate/internal/sim/standin"
	"trigate/models/risk"
)

func TestTheFeedDecidesForANumberThatTheCarrierDoesNotCover(t *testing.T) {
	w := newWorld(t)
	feed := func(swaps ...simswap.Swap) {
		_, err := w.Fraud.ImportSwaps(t.Context(), swaps)
		must(t, err)
	}
	w.services.SetSIMFault(standin.SIMFaultNotCovered)
	for _, c := range []struct {
		change func()
		want   risk.Status
	}{
		{func() {}, risk.Unknown},
		{func() { feed() }, risk.Clean},
		{func() { w.services.SetSIMFault(standin.SIMFaultDown) }, risk.Unknown}, // a feed is too old to stand in for an outage
		{func() { w.services.SetSIMFault(standin.SIMFaultNotCovered) }, risk.Clean},
		{func() { w.Clock.Advance(27 * time.Hour) }, risk.Unknown},
		{func() { feed(simswap.Swap{Mobile: banktest.Mobile, At: w.Clock.Now()}) }, risk.Raised},
	} {
		c.change()
		w.signIn(w.home, nil)
		w.wantStatus(risk.SIMSwap, c.want)
	}
}
