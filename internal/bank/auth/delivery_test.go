package auth

import (
	"testing"
	"time"

	"trigate/internal/wire"
)

func TestAnArrivalInTimeRestartsTheWindowOnce(t *testing.T) {
	m := newMachine(t)
	for arrived, expires := range map[time.Duration]time.Duration{1: 46, 30: 75, 50: 95, 60: 105, 61: 45} {
		facts := newFacts()
		began := facts.Now
		out := apply(t, m, SignedIn(), facts, Open{ID: "T", Payee: "approved", Amount: 100})
		message := out.State.OTP.Message
		state := apply(t, m, out.State, facts, ModemDelivery{Message: message, Delivery: wire.DeliverySent}).State
		state = apply(t, m, state, facts, ModemDelivery{Message: "another", Delivery: wire.DeliveryArrived}).State
		for _, at := range []time.Duration{arrived, arrived + 5} {
			facts.Now = began.Add(at * time.Second)
			state = apply(t, m, state, facts, ModemDelivery{Message: message, Delivery: wire.DeliveryArrived}).State
		}
		if got := state.OTP.Expires.Sub(began); got != expires*time.Second {
			t.Errorf("arrived at %d s, it expires at %v", arrived, got)
		}
	}
}

func TestAnArrivalCountsOnlyForAnOTPThatTheModemSent(t *testing.T) {
	m, facts := newMachine(t), newFacts()
	opened := apply(t, m, SignedIn(), facts, Open{ID: "T", Payee: "approved", Amount: 100}).State
	for name, event := range map[string]Event{
		"void":       ModemDelivery{Message: opened.OTP.Message, Delivery: wire.DeliveryFailed},
		"by gateway": Resend{},
	} {
		before := apply(t, m, opened, facts, event).State
		after := apply(t, m, before, facts, ModemDelivery{Message: before.OTP.Message, Delivery: wire.DeliveryArrived}).State
		if after.OTP.Expires != before.OTP.Expires || after.OTP.Delivery != before.OTP.Delivery {
			t.Errorf("an OTP that is %s became %+v", name, after.OTP)
		}
	}
}
