package bank_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/geoip"
	"trigate/internal/bank/geoip/geoiptest"
	"trigate/internal/bank/threats"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/risk"
)

var usualPhone = wire.Device{ID: "sample phone"}

func paying(username string, device wire.Device, amount money.Amount) wire.RiskRequest {
	return wire.RiskRequest{Username: username, Occasion: wire.OnTransfer, Device: device, Address: "192.0.2.7", Typing: usualTyping,
		Transfer: &wire.Payment{Payee: banktest.PayeeAccount, Amount: amount}}
}

func tryAssess(t testing.TB, channel *banktest.Kiosk, e wire.RiskRequest) (wire.Assessment, error) {
	return bankclient.Call[wire.Assessment](t.Context(), channel.Client, wire.PostAssess, "", e)
}

func assess(t testing.TB, channel *banktest.Kiosk, e wire.RiskRequest) wire.Assessment {
	t.Helper()
	a, err := tryAssess(t, channel, e)
	must(t, err)
	return a
}

func tryReport(t testing.TB, channel *banktest.Kiosk, id wire.AssessmentID, outcome wire.Outcome) (wire.OutcomeNoted, error) {
	return bankclient.Call[wire.OutcomeNoted](t.Context(), channel.Client, wire.PostOutcome, "", wire.OutcomeReport{Assessment: id, Outcome: outcome})
}

// verified gives the device as it is afterwards.
func verified(t testing.TB, channel *banktest.Kiosk, e wire.RiskRequest) wire.Device {
	t.Helper()
	noted, err := tryReport(t, channel, assess(t, channel, e).ID, wire.OutcomeVerified)
	must(t, err)
	return wire.Device{ID: e.Device.ID, Token: noted.DeviceToken}
}

func locating(t testing.TB) func(*config.Settings) {
	file := geoiptest.Write(t, map[netip.Prefix]geoip.Location{
		netip.MustParsePrefix("192.0.2.0/24"):    {Latitude: bengaluru.Latitude, Longitude: bengaluru.Longitude, RadiusKM: 20},
		netip.MustParsePrefix("198.51.100.0/24"): {Latitude: delhi.Latitude, Longitude: delhi.Longitude, RadiusKM: 20},
	})
	return func(s *config.Settings) { s.Risk.GeoIP = file }
}

func list(t testing.TB, rig *banktest.Rig, kind threats.Kind, text string) {
	t.Helper()
	read, err := threats.ReadList(strings.NewReader(text), kind, threats.Options{Private: threats.KeepPrivate})
	must(t, err)
	must(t, rig.Fraud.ImportThreats(t.Context(), txn.Actor{}, "sample "+string(kind), kind, read.Keys))
}

func TestAnotherChannelIsScoredOnItsEvidence(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t, adaptive, locating(t))
	username, mobile := rig.Customer().Username, rig.Channel("mobile")
	list(t, rig, threats.Address, "192.0.2.128/25 ; sample")
	list(t, rig, threats.Host, "hxxps://phish[.]example/login")
	list(t, rig, threats.Device, "stolen-1")
	list(t, rig, threats.Account, "666 000 666")
	known := verified(t, mobile, paying(username, usualPhone, 500_00))
	rig.Clock.Advance(24 * time.Hour)

	for want, change := range map[string]func(*wire.RiskRequest){
		"0 allow":                         func(*wire.RiskRequest) {},
		"0 allow, code: habit":            func(e *wire.RiskRequest) { e.Transfer.Payee = "123456789" },
		"0 allow, code":                   func(e *wire.RiskRequest) { e.Address = "" },
		"10 allow, code: threat":          func(e *wire.RiskRequest) { e.Address = "::ffff:192.0.2.200" },
		"10 allow, code: threat ":         func(e *wire.RiskRequest) { e.Referrer = "https://www.phish.example/x" },
		"10 allow, code: threat habit":    func(e *wire.RiskRequest) { e.Transfer.Payee = "666000666" },
		"20 allow: behaviour":             func(e *wire.RiskRequest) { e.Typing = slowTyping },
		"20 allow, code: place":           func(e *wire.RiskRequest) { e.Address = "198.51.100.9" },
		"20 allow, code: place ":          func(e *wire.RiskRequest) { e.Position = &delhi },
		"30 step_up, code: device":        func(e *wire.RiskRequest) { e.Device.Token = "" },
		"30 step_up, code: device ":       func(e *wire.RiskRequest) { e.Device.ID = "a copy of the token" },
		"40 step_up, code: device threat": func(e *wire.RiskRequest) { e.Device.ID = "STOLEN-1" },
		"70 block, code: device place behaviour": func(e *wire.RiskRequest) {
			e.Device, e.Address, e.Typing = wire.Device{ID: "other"}, "198.51.100.9", slowTyping
		},
	} {
		e := paying(username, known, 500_00)
		change(&e)
		a := assess(t, mobile, e)
		got := fmt.Sprint(a.Score, " ", a.Decision)
		if a.NeedsOTP {
			got += ", code"
		}
		if signals := raised(a.Signals); signals != "" {
			got += ": " + signals
		}
		if got != strings.TrimSpace(want) || a.NeedsStrongProof != (a.Decision != risk.Allow) {
			t.Errorf("got %q (%s), want %q", got, a.Reason, want)
		}
	}
}

func TestOutcomes(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t, func(s *config.Settings) { s.Risk.Points.Threat = 100 })
	username, mobile, web := rig.Customer().Username, rig.Channel("mobile"), rig.Channel("web")
	status := func(signal risk.Signal) risk.Status {
		return risk.Assessment{Findings: assess(t, mobile, paying(username, usualPhone, 100)).Signals}.Status(signal)
	}
	for _, c := range []struct {
		outcome          wire.Outcome
		habit, behaviour risk.Status
	}{
		{wire.OutcomeFailed, risk.Unknown, risk.Unknown}, {wire.OutcomeAbandoned, risk.Unknown, risk.Unknown},
		{wire.OutcomePassed, risk.Clean, risk.Unknown}, {wire.OutcomeVerified, risk.Clean, risk.Clean},
	} {
		id := assess(t, mobile, paying(username, usualPhone, 100)).ID
		wantCause(t, problem(tryReport(t, web, id, c.outcome)), wire.UnknownAssessment)
		noted, err := tryReport(t, mobile, id, c.outcome)
		again, againErr := tryReport(t, mobile, id, c.outcome)
		if err != nil || againErr != nil || noted != again || (noted.DeviceToken != "") != (c.outcome == wire.OutcomeVerified) {
			t.Errorf("%s: %v, then %v", c.outcome, err, againErr)
		}
		if habit, behaviour := status(risk.Habit), status(risk.Behaviour); habit != c.habit || behaviour != c.behaviour {
			t.Errorf("after %s, habit is %s and behaviour %s", c.outcome, habit, behaviour)
		}
		if c.outcome != wire.OutcomeVerified {
			wantCause(t, problem(tryReport(t, mobile, id, wire.OutcomeVerified)), wire.OutcomeClosed)
		}
	}

	late := assess(t, mobile, paying(username, usualPhone, 100)).ID
	rig.Clock.Advance(61 * time.Minute)
	wantCause(t, problem(tryReport(t, mobile, late, wire.OutcomeVerified)), wire.OutcomeClosed)
	list(t, rig, threats.Account, banktest.PayeeAccount)
	blocked := assess(t, mobile, paying(username, usualPhone, 100)).ID
	wantCause(t, problem(tryReport(t, mobile, blocked, wire.OutcomeVerified)), wire.OutcomeClosed)

	list(t, rig, threats.Account, "111222333") // replaces the list
	if got := status(risk.Threat); got != risk.Clean {
		t.Errorf("an entry of the old list is %s", got)
	}
	must(t, rig.Fleet.RevokeChannel(t.Context(), "mobile"))
	wantCause(t, problem(tryAssess(t, mobile, paying(username, usualPhone, 100))), wire.UnknownChannel)
}

func TestBadEnquiriesAreRefusedAndNotStored(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	username, mobile := rig.Customer().Username, rig.Channel("mobile")
	for want, change := range map[string]func(*wire.RiskRequest){
		"no such customer":     func(e *wire.RiskRequest) { e.Username = "nobody" },
		"the event is":         func(e *wire.RiskRequest) { e.Occasion, e.Transfer = "login", nil },
		"needs transfer":       func(e *wire.RiskRequest) { e.Transfer = nil },
		"minor units":          func(e *wire.RiskRequest) { e.Transfer.Amount = 0 },
		"account number":       func(e *wire.RiskRequest) { e.Transfer.Payee = "1" },
		"device's id is empty": func(e *wire.RiskRequest) { e.Device.ID = "" },
		"control character":    func(e *wire.RiskRequest) { e.Device.ID = "a\x1b[2J" },
		"without a port":       func(e *wire.RiskRequest) { e.Address = "192.0.2.1:443" },
		"latitude":             func(e *wire.RiskRequest) { e.Position = &wire.Position{Latitude: 91} },
		"typing_gaps_ms":       func(e *wire.RiskRequest) { e.Typing = wire.Timings{-1} },
		"pointer_gaps_ms":      func(e *wire.RiskRequest) { e.Pointer = make(wire.Timings, wire.MaxTimings+1) },
	} {
		e := paying(username, usualPhone, 100)
		change(&e)
		if got := problem(tryAssess(t, mobile, e)); !strings.Contains(got.Message, want) {
			t.Errorf("got %+v, want %q", got, want)
		}
	}
	if got := lastDecision(t, rig); got.Occasion != wire.OnEnrolment {
		t.Errorf("stored %+v", got)
	}
}

// BenchmarkAssessment times whole requests over TLS, each of which commits its decision.
func BenchmarkAssessment(b *testing.B) {
	for _, history := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(history, "_earlier_transfers"), func(b *testing.B) {
			rig := banktest.Start(b, locating(b))
			username, mobile := rig.Customer().Username, rig.Channel("mobile")
			var listed strings.Builder
			for i := range 10 * history {
				fmt.Fprintf(&listed, "10.%d.%d.%d\n", i>>16, i>>8&255, i&255)
			}
			list(b, rig, threats.Address, listed.String())
			e := paying(username, usualPhone, 500_00)
			for i := range history {
				rig.Clock.Advance(time.Hour)
				e.Transfer.Payee = wire.AccountNumber(fmt.Sprint(700_000 + i%(history/10)))
				e.Device = verified(b, mobile, e)
			}
			var took []time.Duration
			for b.Loop() {
				began := time.Now()
				assess(b, mobile, e)
				took = append(took, time.Since(began))
			}
			slices.Sort(took)
			b.ReportMetric(took[len(took)/2].Seconds()*1000, "median-ms")
			b.ReportMetric(took[len(took)*99/100].Seconds()*1000, "p99-ms")
		})
	}
}
