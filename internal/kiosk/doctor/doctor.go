// Package doctor checks a kiosk's installation, and says how to mend what is wrong.
package doctor

import (
	"context"
	"fmt"
	"iter"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
)

// Checks yields each check's name and finding as it is made. A check that depends on an earlier failure is
// wire.Untried.
func Checks(ctx context.Context, settingsFile string) iter.Seq2[string, station.Finding] {
	return func(yield func(string, station.Finding) bool) {
		settings, settingsErr := station.LoadSettings(settingsFile)
		found := working(settingsFile)
		if settingsErr != nil {
			found = failed(settingsErr)
		}
		if !yield("settings", found) {
			return
		}

		e := &examination{probe: station.Probe{Settings: settings}}
		defer e.close()
		for _, check := range e.checks() {
			found := untried("mend the settings first")
			if settingsErr == nil {
				found = check.run(ctx)
			}
			if ctx.Err() != nil || !yield(check.name, found) {
				return
			}
		}
	}
}

// examination is one run of the checks. It holds what the earlier ones leave for the later ones.
type examination struct {
	probe        station.Probe
	bank         *bankclient.Client // nil if the certificates cannot be used
	certificates []certificate
}

type check struct {
	name string
	run  func(context.Context) station.Finding
}

// checks returns the checks in the order in which they must run.
func (e *examination) checks() []check {
	return []check{
		{"certificates", e.checkCertificates},
		{"store", e.checkStore},
		{"models", func(context.Context) station.Finding { return e.probe.Models() }},
		{"camera", e.probe.Camera},
		{"modem", e.probe.Modem},
		{"bank", e.checkBank},
		{"clock", e.checkClock},
	}
}

func (e *examination) close() {
	if e.bank != nil {
		e.bank.Close()
	}
}

// checkBank calls the bank. For a kiosk with no modem, it also checks that the bank can send OTPs itself.
// It warns of a bank whose face check has no liveness challenge.
func (e *examination) checkBank(ctx context.Context) station.Finding {
	if e.bank == nil {
		return untried("mend the certificates first")
	}
	found := e.probe.Bank(ctx, e.bank)
	if found.Condition == wire.Failing {
		return found
	}
	bank, err := bankclient.Call[wire.Bank](ctx, e.bank, wire.GetBank, "", bankclient.None{})
	if err != nil {
		return failed(err)
	}
	if !bank.Gateway && e.probe.Settings.Modem.Port == "" {
		return failing("it has no SMS gateway and this kiosk has no modem, so no code can be sent; set modem.port, or have the bank set up a gateway")
	}
	if !bank.Liveness {
		found.Condition = station.Warning
		found.Detail += "\nits face check asks for no head turns, so a photo of the customer passes; have the bank set face.moves"
	}
	return found
}

func working(detail string) station.Finding {
	return station.Finding{Condition: wire.Working, Detail: detail}
}

func failing(format string, args ...any) station.Finding {
	return station.Finding{Condition: wire.Failing, Detail: fmt.Sprintf(format, args...)}
}

func failed(err error) station.Finding { return failing("%v", err) }

func untried(why string) station.Finding {
	return station.Finding{Condition: wire.Untried, Detail: why}
}
