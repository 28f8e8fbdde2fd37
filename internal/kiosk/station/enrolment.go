package station

import (
	"context"
	"errors"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// These methods take an enrolment as far as its face, which Poses takes. Most return the enrolment as it then stands.

// Enrol begins an enrolment. Its ID is an idempotency key: after a failure, send the same request again.
func (s *StaffSession) Enrol(ctx context.Context, in wire.NewEnrolment) (wire.Enrolment, error) {
	defer s.station.expectNotification() // a reset can be done at once
	return staffRequest[wire.Enrolment](ctx, s, wire.PostEnrolment, in)
}

// Consent records the customer's consent, and sends the OTP. The enrolment's Delivery says how that went.
func (s *StaffSession) Consent(ctx context.Context, in wire.Consent) (wire.Enrolment, error) {
	enrolment, err := finishStage(ctx, s, in.Enrolment, wire.StageConsent, wire.PostConsent, in)
	if err != nil || enrolment.Stage != wire.StageOTP {
		return enrolment, err
	}
	enrolment = s.deliverOTP(ctx, enrolment)
	if enrolment.Delivery == wire.DeliveryFailed && s.Bank.Gateway {
		// If the fallback is refused, the first failure is the one to show.
		if resent, err := s.ResendOTP(ctx, enrolment.ID); err == nil {
			return resent, nil
		}
	}
	return enrolment, nil
}

// ResendOTP replaces the enrolment's OTP, and sends it by the other transport if there is one.
func (s *StaffSession) ResendOTP(ctx context.Context, id wire.EnrolmentID) (wire.Enrolment, error) {
	enrolment, err := s.enrolmentRequest(ctx, wire.PostEnrolmentResend, id)
	if err != nil {
		return enrolment, err
	}
	return s.deliverOTP(ctx, enrolment), nil
}

// deliverOTP sends an OTP that is for the modem. It returns the enrolment without the SMS, so that no screen can
// show the OTP to staff.
func (s *StaffSession) deliverOTP(ctx context.Context, enrolment wire.Enrolment) wire.Enrolment {
	if enrolment.SMS != nil {
		reply := s.station.askModem(ctx, modemRequest{SMS: enrolment.SMS, OnlyIfReady: s.Bank.Gateway})
		enrolment.SMS = nil
		enrolment.Delivery = reply.Delivery
	}
	if enrolment.Delivery == "" { // the reply that carried the SMS was lost
		enrolment.Delivery = wire.DeliveryFailed
	}
	return enrolment
}

// ProveNumber gives the OTP that was sent to the customer's mobile number.
func (s *StaffSession) ProveNumber(ctx context.Context, in wire.EnrolmentOTP) (wire.Enrolment, error) {
	return finishStage(ctx, s, in.Enrolment, wire.StageOTP, wire.PostEnrolmentOTP, in)
}

// ChooseSecrets gives the customer's password, secret question and answer.
func (s *StaffSession) ChooseSecrets(ctx context.Context, in wire.Secrets) (wire.Enrolment, error) {
	defer s.station.expectNotification()
	return finishStage(ctx, s, in.Enrolment, wire.StageSecrets, wire.PostSecrets, in)
}

// AddPayee adds a payee for a customer who has just enrolled for the first time. The payee then waits for DecidePayee.
func (s *StaffSession) AddPayee(ctx context.Context, in wire.EnrolmentPayee) (wire.PayeeRecord, error) {
	defer s.station.expectNotification()
	return staffRequest[wire.PayeeRecord](ctx, s, wire.PostEnrolmentPayee, in)
}

// BeginFirstPasskey signs in a customer who has just enrolled for the first time, and takes their session to
// wire.StepNewPasskey. End the session once the passkey is made or given up.
func (s *StaffSession) BeginFirstPasskey(ctx context.Context, e wire.Enrolment, password wire.Secret) (*Session, error) {
	session, err := s.station.SignIn(ctx, wire.SignIn{Username: e.Customer.Username, Password: password})
	if err != nil {
		return nil, err
	}
	if err := request(ctx, session, wire.PostFirstPasskey, wire.EnrolmentRef{Enrolment: e.ID}); err != nil {
		session.End()
		return nil, err
	}
	return session, nil
}

// StopEnrolment gives an enrolment up. A first one that lacks only its face is then done without it.
func (s *StaffSession) StopEnrolment(ctx context.Context, id wire.EnrolmentID) (wire.Enrolment, error) {
	return s.enrolmentRequest(ctx, wire.PostEnrolmentStop, id)
}

func (s *StaffSession) enrolmentRequest(ctx context.Context, route wire.Route, id wire.EnrolmentID) (wire.Enrolment, error) {
	return staffRequest[wire.Enrolment](ctx, s, route, wire.EnrolmentRef{Enrolment: id})
}

// finishStage sends the request that ends a stage. If its reply is lost, it asks the bank whether the stage ended.
func finishStage[Body any](ctx context.Context, s *StaffSession, id wire.EnrolmentID, stage wire.Stage, route wire.Route, body Body) (wire.Enrolment, error) {
	enrolment, err := staffRequest[wire.Enrolment](ctx, s, route, body)
	// OutOfOrder is the bank's answer to the repeat of a request whose reply was lost.
	if errors.Is(err, bankclient.ErrNoReply) || wire.CauseOf(err) == wire.OutOfOrder {
		current, statusErr := s.enrolmentRequest(ctx, wire.PostEnrolmentStatus, id)
		if statusErr == nil && current.Stage != stage {
			return current, nil
		}
	}
	return enrolment, err
}
