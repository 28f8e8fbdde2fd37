package modem_test

import (
	"slices"
	"testing"

	"trigate/device/modem"
	sim "trigate/firmware-sim/modem"
)

func TestAnswersWithNoFinalOK(t *testing.T) {
	t.Parallel()
	for name, arrange := range map[string]func(*rig){
		"Wavecom":      func(r *rig) { r.simConfig.Profile = sim.Wavecom },
		"with a PIN":   func(r *rig) { r.simConfig.Profile, r.simConfig.PIN, r.config.PIN = sim.Wavecom, "1234", "1234" },
		"every answer": func(r *rig) { r.simConfig.Faults = []sim.Injection{{Fault: sim.NoFinalOK}} },
	} {
		t.Run(name+", send", func(t *testing.T) {
			r := newRig(t)
			arrange(r)
			r.plug().open().wantDelivery(r.send(longText, modem.Sent, ""), true)
			r.wantTexts(longText)
			r.sim.Inject(sim.BareOK)
			r.send(code, modem.Unknown, "")
		})
		t.Run(name+", probe", func(t *testing.T) {
			r := newRig(t)
			arrange(r)
			findings, err := r.plug().probe()
			if err != nil || slices.ContainsFunc(findings, func(f modem.Finding) bool { return f.Grade != modem.Good }) {
				t.Errorf("%v: %+v", err, findings)
			}
		})
	}
}

func TestSendWithNoOKIsUnknownOnAModemThatUsuallyGivesOne(t *testing.T) {
	r := newRig(t).ready()
	r.sim.InjectTimes(sim.NoFinalOK, 1)
	r.send(code, modem.Unknown, "did not answer")
}
