package modem_test

import (
	"testing"
	"time"

	"trigate/device/modem"
	sim "trigate/firmware-sim/modem"
)

func TestAPatientSendWaitsForALateVerdict(t *testing.T) {
	r := newRig(t, sim.SlowNetwork)
	r.config.SendTimeout, r.config.BusyTimeout = time.Second, time.Minute
	r.simConfig.Delay = 2 * time.Second
	r.ready()
	r.check(r.driver.Send(t.Context(), modem.Message{To: customer, Text: code, Patient: true}), modem.Sent, "")
	if status := r.driver.Status(); !status.Ready {
		t.Errorf("after the verdict: %+v", status)
	}
}

func TestOtherSendsDoNotWaitForABusyModemNorWriteToIt(t *testing.T) {
	r := newRig(t)
	r.config.SendTimeout, r.config.BusyTimeout = time.Second, time.Hour
	r.ready().sim.InjectTimes(sim.LostReply, 1)
	r.send(code, modem.Unknown, "did not answer")
	written := r.count("AT")
	r.send("next", modem.Failed, "still waiting for the network")
	r.wantCount("AT", written)

	r.sim.Emit("\r\n+CMGS: 1\r\n\r\nOK\r\n")
	r.send("last", modem.Sent, "")
	r.wantTexts(code, "last")
}

func TestAModemThatNeverAnswersIsUsedAgainAfterTheBusyTimeout(t *testing.T) {
	r := newRig(t)
	r.config.SendTimeout, r.config.BusyTimeout = time.Second, 2*time.Second
	r.ready().sim.InjectTimes(sim.LostReply, 1)
	r.check(r.driver.Send(t.Context(), modem.Message{To: customer, Text: code, Patient: true}), modem.Unknown, "did not answer")
	r.send("next", modem.Sent, "")
}
