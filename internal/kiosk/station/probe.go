package station

import (
	"context"
	"log/slog"

	"trigate/device/modem"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
	"trigate/models/face"
)

// Warning is the condition of a part that works, but is unfit for service. Only a Probe finds it, and the bank is never told.
const Warning wire.Condition = "warning"

// Probe checks a kiosk's components one by one, without opening a Station. It makes no file, syncs nothing, and can
// run beside a kiosk in service.
type Probe struct{ Settings kioskfile.Settings }

// Bank checks the certificate's expiry, and asks the bank for its name.
func (p Probe) Bank(ctx context.Context, bank Bank) Finding {
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	return checkBank(ctx, bank, systemClock{})
}

// Modem asks the running kiosk about its modem, or else the modem itself. It never enters the SIM's PIN, because a
// wrong one would cost the SIM a try.
func (p Probe) Modem(ctx context.Context) Finding {
	if p.Settings.Modem.Port == "" {
		return checkModem(nil)
	}
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	if reply, running := askKiosk(ctx, consoleSocket{storeFile: p.Settings.Store.File}, modemRequest{}); running {
		return reply.Modem
	}

	settings := p.Settings
	settings.Modem.PIN = ""
	settings.Modem.GNSS = false
	own, err := openModem(settings, slog.New(slog.DiscardHandler))
	if err != nil {
		return failing(err)
	}
	defer own.Close()
	awaitModem(ctx, systemClock{}, own)
	found := checkModem(own)
	if p.Settings.Modem.PIN != "" && found.Detail == modem.NoPINReason {
		return Finding{wire.Untried, "the SIM waits for its PIN, which only the kiosk enters; start the kiosk, and check again"}
	}
	return found
}

// Models loads the face models as the kiosk would, and names the network in use. It warns of the weaker one.
func (p Probe) Models() Finding {
	engine, err := face.Open(faceConfig(p.Settings.Face))
	if err != nil {
		return Finding{wire.Failing, err.Error() + "\nthe package brings its own models: apt-get reinstall trigate opencv-data"}
	}
	defer engine.Close()
	found := Finding{wire.Working, "they load, and " + engine.Describe()}
	if engine.Network() == face.Dlib {
		found.Condition = Warning
	}
	return found
}
