package station

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"time"

	"trigate/device/modem"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
)

const (
	// modemStartTimeout is how long a modem that has just been opened has to become ready.
	modemStartTimeout = 4 * time.Second
	modemStartPoll    = 50 * time.Millisecond
)

func openModem(settings kioskfile.Settings, log *slog.Logger) (Modem, error) {
	opened, err := modem.Open(modem.Config{
		Port:          settings.Modem.Port,
		Baud:          settings.Modem.Baud,
		PIN:           settings.Modem.PIN,
		ServiceCentre: settings.Modem.ServiceCentre,
		GNSS:          settings.Modem.GNSS,
		StateDir:      filepath.Dir(settings.Store.File),
		Log:           log,
	})
	if err != nil {
		return nil, fmt.Errorf("modem settings: %w", err)
	}
	return opened, nil
}

// awaitModem waits until a modem that has just been opened is ready, for at most modemStartTimeout.
func awaitModem(ctx context.Context, clock Clock, m Modem) {
	began := clock.Now()
	for !m.Status().Ready && since(clock, began) < modemStartTimeout && ctx.Err() == nil {
		sleep(ctx, clock, modemStartPoll)
	}
}

// ModemReady reports whether the kiosk's modem can send now. It does not block.
func (s *Station) ModemReady() bool { return s.modem != nil && s.modem.Status().Ready }

// position returns the modem's satellite fix, or nil if there is none.
func (s *Station) position() *wire.Position {
	if s.modem == nil {
		return nil
	}
	fix := s.modem.Status().Position
	if !fix.Known {
		return nil
	}
	return &wire.Position{Latitude: fix.Latitude, Longitude: fix.Longitude}
}

// urgency says whether anyone at the kiosk is waiting for an SMS.
type urgency int

const (
	// awaited is an OTP, for whose verdict the wait is cut short.
	awaited urgency = iota
	// unawaited is a notification, which gets all the time that the modem may take.
	unawaited
)

// sendSMS sends one message through m, which is nil for a kiosk that has no modem. A failure is audited.
func (s *Station) sendSMS(ctx context.Context, m Modem, sms wire.SMS, urgency urgency) wire.Delivery {
	delivery, _ := s.submitSMS(ctx, m, sms, urgency)
	return delivery
}

// submitSMS is sendSMS that also returns where the network's delivery report will come, or nil if none can.
func (s *Station) submitSMS(ctx context.Context, m Modem, sms wire.SMS, urgency urgency) (_ wire.Delivery, arrived <-chan bool) {
	if m == nil {
		return wire.DeliveryFailed, nil
	}
	result := m.Send(ctx, modem.Message{
		To:      string(sms.To),
		Text:    string(sms.Text),
		Expires: s.clock.Now().Add(sms.SendWithin.Duration()),
		Patient: urgency == unawaited,
	})
	switch result.Outcome {
	case modem.Sent:
		return wire.DeliverySent, result.Delivered
	case modem.Failed:
		s.log.Warn("an SMS was not sent", "message", sms.ID, "cause", result.Reason)
		if ctx.Err() == nil {
			s.audit(wire.EventSMSFailed, "", result.Reason)
		}
		return wire.DeliveryFailed, nil
	default:
		s.log.Warn("an SMS may not have been sent", "message", sms.ID, "cause", result.Reason)
		return wire.DeliveryUnknown, nil
	}
}
