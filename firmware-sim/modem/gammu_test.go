package modem_test

import (
	"strings"
	"testing"

	"trigate/firmware-sim/modem"
	"trigate/internal/test/testset"
)

func TestGammuIdentifiesEachProfileAndSendsThroughIt(t *testing.T) {
	hindi := strings.Repeat("आपका कोड 123456 है। ", 5)
	for profile, model := range map[modem.Profile]string{
		modem.Generic: "Simulated modem", modem.SIM800: "SIM800", modem.SIM7600: "SIM7600", modem.EC25: "EC25", modem.Huawei: "E173",
		modem.Wavecom: "MULTIBAND",
	} {
		t.Run(string(profile), func(t *testing.T) {
			t.Parallel()
			c := connect(t, modem.Config{Profile: profile})
			gammu := testset.Gammu(t, c.link)
			if out := gammu("identify"); !strings.Contains(out, model) || !strings.Contains(out, "001010123456789") {
				t.Errorf("identify gave:\n%s", out)
			}
			gammu("sendsms", "TEXT", "+12025550123", "-report", "-text", "Code 123456 for a_b@c")
			gammu("sendsms", "TEXT", "+12025550123", "-unicode", "-len", "400", "-text", hindi)
			c.wantTexts("Code 123456 for a_b@c", hindi)
		})
	}
}

func TestGammuReadsAnIncomingMessage(t *testing.T) {
	t.Parallel()
	c := connect(t, modem.Config{})
	if err := c.Receive("Sample text for ₹5"); err != nil {
		t.Fatal(err)
	}
	if out := testset.Gammu(t, c.link)("getallsms"); !strings.Contains(out, "Sample text for ₹5") || !strings.Contains(out, "+12025550199") {
		t.Errorf("getallsms gave:\n%s", out)
	}
}
