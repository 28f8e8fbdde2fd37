package main

import (
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"trigate/device/modem"
	"trigate/device/sms"
	sim "trigate/firmware-sim/modem"
)

func TestProbeWaitsForALateReportAndFailsOnAFailure(t *testing.T) {
	probe := smsProbeCommand{modemFlags: modemFlags{Port: filepath.Join(t.TempDir(), "modem")}, To: "+12025550123", Wait: time.Minute}
	device, err := sim.Start(sim.Config{Link: probe.Port, Delay: 100 * time.Millisecond, Faults: []sim.Injection{{Fault: sim.LateReport}}})
	if err != nil {
		t.Fatal(err)
	}
	defer device.Close()
	if err := probe.Run(t.Context()); err != nil {
		t.Errorf("delivered: %v", err)
	}
	device.Inject(sim.Undeliverable)
	if err := probe.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "not delivered") {
		t.Errorf("undeliverable: %v", err)
	}
}

func TestDeliveryIsNamed(t *testing.T) {
	for _, c := range []struct {
		reports []sms.Status
		grade   modem.Grade
		words   string
	}{
		{nil, modem.Warning, "no report came"},
		{[]sms.Status{0x22}, modem.Warning, "still trying: the phone does not answer (status 0x22)"},
		{[]sms.Status{0x21, 0x00}, modem.Good, "the phone received it"},
		{[]sms.Status{0x21, 0x46}, modem.Bad, "expired"},
		{[]sms.Status{0x60}, modem.Bad, "congested (status 0x60)"},
		{[]sms.Status{0x55}, modem.Bad, "of its own (status 0x55)"},
	} {
		synctest.Test(t, func(t *testing.T) {
			reports := make(chan sms.Status, len(c.reports))
			for _, status := range c.reports {
				reports <- status
			}
			if grade, detail := awaitDelivery(t.Context(), reports, time.Minute); grade != c.grade || !strings.Contains(detail, c.words) {
				t.Errorf("%v gave %v: %s", c.reports, grade, detail)
			}
		})
	}
}
