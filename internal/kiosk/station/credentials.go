package station

import (
	"context"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// BeginPasswordChange starts the factors that lead to a new password, and starts to deliver their OTP.
func (s *Session) BeginPasswordChange(ctx context.Context) error {
	return s.beginCredentialChange(ctx, wire.PostRenewal)
}

// BeginNewPasskey starts the factors that lead to a new passkey, and starts to deliver their OTP.
func (s *Session) BeginNewPasskey(ctx context.Context) error {
	return s.beginCredentialChange(ctx, wire.PostPasskey)
}

func (s *Session) beginCredentialChange(ctx context.Context, route wire.Route) error {
	if err := s.dropTransfer(); err != nil {
		return err
	}
	return request(ctx, s, route, bankclient.None{})
}

// SetPassword finishes a change of password, at wire.StepNewPassword.
func (s *Session) SetPassword(ctx context.Context, password wire.Secret) error {
	return request(ctx, s, wire.PostPassword, wire.NewPassword{Password: password})
}

// RemovePasskey removes one of the customer's passkeys.
func (s *Session) RemovePasskey(ctx context.Context, id wire.PasskeyID) error {
	return request(ctx, s, wire.PostPasskeyRemoval, wire.PasskeyChoice{Passkey: id})
}

// FinishPasskeyReview tells the bank that the customer has seen their passkeys, and keeps those that are left.
func (s *Session) FinishPasskeyReview(ctx context.Context) error {
	return request(ctx, s, wire.PostPasskeyReview, bankclient.None{})
}
