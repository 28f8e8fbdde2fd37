package station

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"sync"
	"time"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// healthTimeout is how long any one component has to answer a health check.
const healthTimeout = 8 * time.Second

// Finding is the result of checking one component of the kiosk, in words for staff.
type Finding struct {
	Condition wire.Condition `json:"condition"`
	Detail    string         `json:"detail"`
}

func failing(err error) Finding { return Finding{wire.Failing, err.Error()} }

// Health is a finding for each component. It holds nothing of any customer.
type Health struct{ Camera, Modem, Bank, Outbox Finding }

// Health checks every component now.
func (s *Station) Health(ctx context.Context) Health {
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	var health Health
	var checks sync.WaitGroup
	checks.Go(func() { health.Camera = checkCamera(ctx, s.camera) })
	checks.Go(func() { health.Modem = s.askModem(ctx, modemRequest{}).Modem })
	checks.Go(func() { health.Bank = checkBank(ctx, s.bank, s.clock) })
	checks.Go(func() { health.Outbox = s.checkOutbox(ctx) })
	checks.Wait()
	return health
}

func checkCamera(ctx context.Context, open Camera) Finding {
	source, err := open(ctx)
	if err != nil {
		return failing(err)
	}
	defer source.Close()
	frame, err := source.Next(ctx)
	if err != nil {
		return failing(err)
	}
	return Finding{wire.Working, fmt.Sprintf("gives pictures of %d by %d", frame.Rect.Dx(), frame.Rect.Dy())}
}

// checkModem describes m, which is nil for a kiosk that has no modem.
func checkModem(m Modem) Finding {
	if m == nil {
		return Finding{wire.Absent, "codes go by the bank's gateway, if it has one"}
	}
	status := m.Status()
	switch {
	case !status.Ready:
		return Finding{wire.Failing, status.Reason}
	case status.SignalDBm != 0:
		return Finding{wire.Working, fmt.Sprintf("signal %d dBm", status.SignalDBm)}
	}
	return Finding{wire.Working, "on the network"}
}

func checkBank(ctx context.Context, bank Bank, clock Clock) Finding {
	expiry, err := bank.CertificateExpiry()
	if err != nil {
		return failing(err)
	}
	began := clock.Now()
	if began.After(expiry) {
		return Finding{wire.Failing, "this kiosk's certificate has expired; check the clock, or have the bank revoke and invite the kiosk again"}
	}
	if _, err := bankclient.Call[wire.Bank](ctx, bank, wire.GetBank, "", bankclient.None{}); err != nil {
		return failing(fmt.Errorf("%w; %s", err, bankRemedy(err)))
	}
	return Finding{wire.Working, fmt.Sprintf("answered in %d ms; this kiosk's certificate lasts until %s",
		since(clock, began).Milliseconds(), expiry.Format(time.DateOnly))}
}

func bankRemedy(err error) string {
	if isRefusal(err) {
		return "see this kiosk in trigate-bank kiosk list; a revoked one must be invited and join again"
	}
	if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); unknown {
		return "check bank.url; if the bank has retired its CA, copy its ca.pem here, and have it revoke and invite the kiosk again"
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return "check the clock, and that bank.url is a name that the bank was set up with"
	}
	return "check the network and bank.url, and that the bank is running"
}

// checkOutbox counts the outbox items. It syncs first, so that what is left is what cannot be sent.
func (s *Station) checkOutbox(ctx context.Context) Finding {
	syncErr := s.Sync(ctx)
	waiting, err := s.store.OutboxSize()
	switch {
	case err != nil:
		return failing(err)
	case syncErr != nil:
		return Finding{wire.Failing, fmt.Sprintf("%d waiting, and kept until the next sync; this one failed", waiting)}
	case waiting > 0:
		return Finding{wire.Working, fmt.Sprintf("%d waiting", waiting)}
	}
	return Finding{wire.Working, "empty, and the faces are up to date"}
}

// healthReport returns what the bank is told at each sync, with the camera as the last customer found it.
// A console reports nothing.
func (s *Station) healthReport() *wire.Health {
	if s.console {
		return nil
	}
	report := wire.Health{Camera: *s.cameraCondition.Load(), Modem: checkModem(s.modem).Condition}
	if report.Modem == wire.Failing && since(s.clock, s.opened) < modemStartTimeout {
		report.Modem = wire.Untried
	}
	report.Outbox, _ = s.store.OutboxSize() // a store that cannot be read fails the sync itself
	return &report
}
