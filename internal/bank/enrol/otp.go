package enrol

import (
	"context"
	"crypto/rand"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/otp"
	"trigate/internal/wire"
)

// gatewayWait is shorter than a kiosk's own wait for the reply.
const gatewayWait = 10 * time.Second

// Consent records the customer's agreement to the notice, and sends the OTP that proves their mobile number.
func (s *Service) Consent(ctx context.Context, caller api.Caller, in wire.Consent) (wire.Enrolment, error) {
	return s.applyAndSendOTP(ctx, caller, in.EnrolmentRef, func(code wire.Secret) enrolstate.Event {
		return enrolstate.Consent{WithFace: in.WithFace, Language: in.Language, OTP: code}
	})
}

// ResendOTP replaces the OTP.
func (s *Service) ResendOTP(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef) (wire.Enrolment, error) {
	return s.applyAndSendOTP(ctx, caller, ref, func(code wire.Secret) enrolstate.Event { return enrolstate.ResendOTP{OTP: code} })
}

// ProveNumber checks the OTP.
func (s *Service) ProveNumber(ctx context.Context, caller api.Caller, in wire.EnrolmentOTP) (wire.Enrolment, error) {
	return s.asMaker(ctx, caller, in.EnrolmentRef, func(t *enrolmentTx) error { return s.apply(t, enrolstate.EnterOTP{Typed: in.Code}) })
}

// applyAndSendOTP applies an event with a new OTP. If that is issued, it goes to the gateway after the commit, or to the kiosk's modem with the reply.
func (s *Service) applyAndSendOTP(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef, eventWith func(wire.Secret) enrolstate.Event) (wire.Enrolment, error) {
	code, err := otp.Numeric.Generate(rand.Reader)
	if err != nil {
		return wire.Enrolment{}, err
	}
	var out enrolstate.Outcome
	m := notify.Message{ID: database.NewID[wire.MessageID](), Kind: message.EnrolmentOTP, Life: s.Settings.OTP.MaxDelivery.Duration}
	shown, err := s.asMaker(ctx, caller, ref, func(t *enrolmentTx) (err error) {
		m.To, m.At, m.Values = string(t.enrolment.Mobile), t.Now, s.Notifications.Values(t.Tx)
		out, err = s.step(t, eventWith(code))
		return err
	})
	if err != nil || out.SendOTPBy == "" {
		return shown, err
	}
	m.Values[message.Secret] = string(code)
	if out.SendOTPBy == wire.TransportModem {
		shown.SMS = s.Notifications.ForModem(m)
		return shown, nil
	}
	ctx, cancel := context.WithTimeout(ctx, gatewayWait)
	defer cancel()
	shown.Delivery = s.Notifications.SendOTP(ctx, message.SMS, m)
	return shown, nil
}
