// Package examples holds the scenario files that are installed for testers.
package examples

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"trigate/device/modem"
	sim "trigate/firmware-sim/modem"
	"trigate/internal/bank/corebank"
	"trigate/internal/sim/core"
	"trigate/internal/sim/scenario"
	"trigate/internal/test/testset"
)

// modemOutcomes gives what a send should meet at the start and after each event: its first delivery report, or how it failed.
var modemOutcomes = map[string]string{
	"modem-loose-cable.toml":   "0x00 failed 0x00 failed 0x00 unknown",
	"modem-noisy-line.toml":    "0x00 0x00 0x00",
	"modem-text-only.toml":     "0x00",
	"modem-undelivered.toml":   "0x21 0x00 0x22 0x00",
	"modem-weak-coverage.toml": "0x00 0x00 failed 0x00",
}

// coreFaults gives the fault that a payment should meet at the start of each minute.
var coreFaults = map[string][]core.Fault{
	"core-lost-replies.toml": {core.LostReply, ""},
	"core-outage.toml":       {core.Result, core.DropBefore, ""},
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryExampleIsRunAndInTheManual(t *testing.T) {
	files, err := filepath.Glob("*.toml")
	check(t, err)
	guide, err := os.ReadFile(filepath.Join(testset.Checkout(t), "docs", "guides", "test-hardware.md"))
	check(t, err)
	for _, file := range files {
		if modemOutcomes[file] == "" && coreFaults[file] == nil || !bytes.Contains(guide, []byte(file)) {
			t.Errorf("%s has no test, or the guide does not name it", file)
		}
	}
}

func TestModemExamples(t *testing.T) {
	for file, want := range modemOutcomes {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			script, err := scenario.Load(file)
			check(t, err)
			script.Away.Duration = 100 * time.Millisecond
			port := filepath.Join(t.TempDir(), "modem")
			device, err := sim.Start(script.Config(port))
			check(t, err)
			defer device.Close()
			driver, err := modem.Open(modem.Config{Port: port, CommandTimeout: 2 * time.Second})
			check(t, err)
			defer driver.Close()

			got := []string{send(t, driver)}
			for _, event := range script.Events {
				now := scenario.Scenario{Events: []scenario.Event{{Do: event.Do}}}
				now.Play(t.Context(), device, func(_ scenario.Event, err error) { check(t, err) })
				got = append(got, send(t, driver))
			}
			if strings.Join(got, " ") != want {
				t.Errorf("got %v, want %s", got, want)
			}
		})
	}
}

func send(t *testing.T, driver *modem.Modem) string {
	result := driver.Send(t.Context(), modem.Message{To: "+12025550123", Text: "कोड 481516"})
	if result.Outcome != modem.Sent {
		return result.Outcome.String()
	}
	select {
	case status := <-result.Reports:
		return fmt.Sprintf("0x%02X", byte(status))
	case <-time.After(30 * time.Second):
		return "unreported"
	}
}

func TestCoreExamples(t *testing.T) {
	for file, want := range coreFaults {
		script, err := core.LoadScenario(file)
		check(t, err)
		server, err := script.NewServer(core.Options{})
		check(t, err)
		for minute, fault := range want {
			for _, event := range server.Events {
				if event.At.Duration == time.Duration(minute)*time.Minute {
					server.Faults.Set(event.Faults...)
				}
			}
			if _, got := server.Handle(corebank.Request{Kind: corebank.KindTransfer}); got != fault {
				t.Errorf("%s, minute %d: got the fault %q, want %q", file, minute, got, fault)
			}
		}
	}
}
