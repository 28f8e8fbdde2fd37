package station

import (
	"context"
	"time"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// Recovery is a locked customer's attempt to unlock their sign-in, up to its OTP. The bank does not say whether it has sent one.
type Recovery struct {
	// OTPLength is the number of digits in the OTP.
	OTPLength int

	station *Station
	expires time.Time
}

// BeginRecovery asks for the OTP of a recovery, and starts to deliver it if it is for the kiosk's modem.
func (s *Station) BeginRecovery(ctx context.Context, in wire.Recovery) (*Recovery, error) {
	otp, err := bankclient.Call[wire.RecoveryOTP](ctx, s.bank, wire.PostRecovery, "", in)
	if err != nil {
		return nil, s.bankFault(err)
	}
	if otp.SMS != nil {
		s.background.run(func(ctx context.Context) { s.sendSMS(ctx, s.modem, *otp.SMS, awaited) })
	}
	return &Recovery{OTPLength: otp.Length, station: s, expires: s.clock.Now().Add(otp.ExpiresIn.Duration())}, nil
}

// Remaining returns how much longer the OTP can be entered.
func (r *Recovery) Remaining() time.Duration { return max(0, r.expires.Sub(r.station.clock.Now())) }

// EnterOTP gives the OTP. A right one begins a session at the face check. End the session when the customer leaves.
func (r *Recovery) EnterOTP(ctx context.Context, otp wire.Secret) (*Session, error) {
	return beginSession(ctx, r.station, wire.PostRecoveryOTP, wire.RecoveryEntry{Code: otp, Position: r.station.position()})
}
