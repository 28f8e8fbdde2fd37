package station

import (
	"context"
	"time"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

const notificationPollInterval = 15 * time.Second

// expectNotification says that the bank may have a new notification for this kiosk's modem. It does not block.
func (s *Station) expectNotification() {
	if s.console {
		s.socket.ping() // the kiosk's own process takes any connection as this hint
		return
	}
	s.notificationsDue.signal()
}

// holdModem keeps notifications back. Every request of a session does so, as any may lead to an OTP.
func (s *Session) holdModem() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.holdsModem && !s.ended {
		s.holdsModem = true
		s.station.modemHolds.Add(1)
	}
}

// releaseModem lets notifications go, while the customer reads a receipt or once they have left.
func (s *Session) releaseModem() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.holdsModem {
		s.holdsModem = false
		s.station.modemHolds.Add(-1)
	}
	s.station.expectNotification()
}

// notificationLoop sends the notifications of a bank that has no SMS gateway, until ctx ends.
// It starts none while a session holds the modem, so that no OTP waits behind a queue of them.
func (s *Station) notificationLoop(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.notificationsDue:
		case <-s.clock.After(notificationPollInterval):
		}
		for s.modemHolds.Load() == 0 {
			if !s.sendNextNotification(ctx) {
				break
			}
		}
	}
}

// sendNextNotification sends one, and reports whether it is worth asking for another.
// The bank repeats a notification that failed, or about which it hears nothing.
func (s *Station) sendNextNotification(ctx context.Context) bool {
	next, err := bankclient.Call[wire.Notification](ctx, s.bank, wire.PostNextNotification, "", bankclient.None{})
	if err != nil || next.SMS == nil {
		return false
	}
	report := wire.DeliveryReport{Message: next.SMS.ID, Delivery: s.sendSMS(ctx, s.modem, *next.SMS, unawaited)}
	for range reportAttempts {
		_, err = bankclient.Call[wire.Notification](ctx, s.bank, wire.PostNotificationDelivery, "", report)
		if err == nil {
			return report.Delivery != wire.DeliveryFailed
		}
		sleep(ctx, s.clock, reportPause)
	}
	s.log.Warn("the bank was not told of an alert, and will repeat it", "message", report.Message, "cause", err)
	return false
}
