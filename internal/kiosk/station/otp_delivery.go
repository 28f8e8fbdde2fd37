package station

import (
	"context"
	"errors"
	"time"

	"trigate/internal/wire"
)

const (
	// A delivery report is sent up to reportAttempts times, reportPause apart.
	reportAttempts = 3
	reportPause    = time.Second
	// deliveryPollInterval is how often the bank is asked about an OTP that it is sending itself.
	deliveryPollInterval = 400 * time.Millisecond
)

// otpDelivery is what the kiosk knows about the delivery of a session's latest OTP.
type otpDelivery struct {
	// report names the OTP's message, and holds the modem's result once there is one.
	report wire.DeliveryReport
	// fallbackPending says that another transport will be tried if this one fails.
	fallbackPending bool
	// undelivered says that the network has reported that the SMS did not reach the phone.
	undelivered bool
	cancel      context.CancelFunc // nil before the first OTP
}

// stop gives up the delivery, because its OTP is no longer wanted.
func (d otpDelivery) stop() {
	if d.cancel != nil {
		d.cancel()
	}
}

// applyTo returns the bank's description of an OTP, corrected by what only the kiosk knows.
func (d otpDelivery) applyTo(described *wire.OTP) *wire.OTP {
	if described == nil || described.Message != d.report.Message {
		return described
	}
	otp := *described
	// The modem's result counts even while the bank has not had it.
	if otp.Delivery == wire.DeliveryPending {
		otp.Delivery = d.report.Delivery
	}
	if d.undelivered {
		otp.Delivery = wire.DeliveryUnknown // it stays valid, as such reports can be wrong
	}
	// To the customer, an OTP that is about to go another way is still being sent.
	if otp.Delivery == wire.DeliveryFailed && d.fallbackPending {
		otp.Delivery = wire.DeliveryPending
		otp.ExpiresIn = otp.Window
		otp.ResendsLeft = 0
	}
	return &otp
}

// trackOTP starts to deliver an OTP that is new, and stops the delivery of the one before. The caller holds s.mu.
func (s *Session) trackOTP(otp *wire.OTP, sms *wire.SMS) {
	if otp != nil && otp.Message == s.delivery.report.Message {
		return
	}
	s.delivery.stop()
	if otp == nil {
		return
	}
	wanted, cancel := context.WithCancel(s.station.background.ctx)
	s.delivery = otpDelivery{
		report:          wire.DeliveryReport{Message: otp.Message, Delivery: wire.DeliveryPending},
		fallbackPending: otp.Fallback,
		cancel:          cancel,
	}
	s.station.background.run(func(ctx context.Context) { s.deliverOTP(ctx, wanted, *otp, sms) })
}

// deliverOTP follows one OTP until it has gone or failed, and after a failure asks for the fallback transport.
//
// wanted ends when the OTP is replaced or given up. Requests to the bank use ctx, so that none is cut off halfway.
func (s *Session) deliverOTP(ctx, wanted context.Context, otp wire.OTP, sms *wire.SMS) {
	var failed bool
	var arrived <-chan bool
	if otp.Transport == wire.TransportModem {
		failed, arrived = s.deliverByModem(ctx, wanted, otp, sms)
	} else {
		failed = s.awaitBankDelivery(ctx, wanted, otp)
	}
	if failed && otp.Fallback && wanted.Err() == nil {
		_ = s.ResendOTP(ctx) // if this fails too, the screen offers a new OTP
	}
	s.ifLatestOTP(otp.Message, func() { s.delivery.fallbackPending = false })
	if arrived != nil {
		s.awaitArrival(ctx, wanted, otp.Message, arrived)
	}
}

// awaitArrival passes the network's delivery report on to the bank, which starts the OTP's countdown again.
// Many networks never report, so it may wait for as long as the OTP is wanted.
func (s *Session) awaitArrival(ctx, wanted context.Context, message wire.MessageID, arrived <-chan bool) {
	select {
	case <-wanted.Done():
	case reachedPhone := <-arrived:
		if !reachedPhone {
			s.ifLatestOTP(message, func() { s.delivery.undelivered = true })
			return
		}
		// If the bank does not hear, the countdown runs on from the sending.
		_ = s.reportDelivery(ctx, wanted, wire.DeliveryReport{Message: message, Delivery: wire.DeliveryArrived})
	}
}

// ifLatestOTP runs f under s.mu, unless a later OTP has replaced this one.
func (s *Session) ifLatestOTP(message wire.MessageID, f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.delivery.report.Message == message {
		f()
	}
}

// deliverByModem sends the SMS and reports the result to the bank, which starts the OTP's countdown.
// It reports whether the bank has voided the OTP, and returns where the network's delivery report will come.
func (s *Session) deliverByModem(ctx, wanted context.Context, otp wire.OTP, sms *wire.SMS) (failed bool, arrived <-chan bool) {
	station := s.station
	report := wire.DeliveryReport{Message: otp.Message, Delivery: wire.DeliveryFailed}
	switch {
	case sms == nil:
		// The reply that carried it was lost. Reporting a failure lets the customer have another at once.
	case otp.Fallback && !station.ModemReady():
		// The customer does not wait for a modem when there is another way.
	default:
		report.Delivery, arrived = station.submitSMS(wanted, station.modem, *sms, awaited)
	}
	err := s.reportDelivery(ctx, wanted, report)
	return err == nil && report.Delivery == wire.DeliveryFailed, arrived
}

// reportDelivery tells the bank what became of an OTP, and repeats that if the bank cannot be reached.
func (s *Session) reportDelivery(ctx, wanted context.Context, report wire.DeliveryReport) (err error) {
	for range reportAttempts {
		if wanted.Err() != nil {
			return wanted.Err()
		}
		err = request(ctx, s, wire.PostDelivery, report)
		if report.Delivery != wire.DeliveryArrived {
			s.ifLatestOTP(report.Message, func() { s.delivery.report = report })
		}
		if !errors.Is(err, ErrBankUnreachable) {
			return err
		}
		sleep(wanted, s.station.clock, reportPause)
	}
	return err
}

// awaitBankDelivery polls while the bank sends the OTP by gateway, call or mail. It reports whether that failed.
func (s *Session) awaitBankDelivery(ctx, wanted context.Context, otp wire.OTP) (failed bool) {
	clock := s.station.clock
	deadline := clock.Now().Add(otp.ExpiresIn.Duration() + deliveryPollInterval)
	pause := deliveryPollInterval / 4 // a gateway usually answers at once
	for otp.Delivery == wire.DeliveryPending {
		sleep(wanted, clock, pause)
		if wanted.Err() != nil || clock.Now().After(deadline) {
			return false
		}
		if err := s.Refresh(ctx); err != nil {
			sleep(wanted, clock, reportPause)
		}
		s.ifLatestOTP(otp.Message, func() {
			if s.state.OTP != nil {
				otp = *s.state.OTP
			}
		})
		pause = deliveryPollInterval
	}
	return otp.Delivery == wire.DeliveryFailed
}
