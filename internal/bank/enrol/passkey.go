package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/session"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// BeginFirstPasskey lets a customer make a passkey at the kiosk where they have just enrolled, and so have a third factor
// with no face and no secret question. It runs in their own session, so an operator cannot do it without their password.
func (s *Service) BeginFirstPasskey(ctx context.Context, caller api.Caller, ref wire.EnrolmentRef) (wire.Reply, error) {
	return s.Sessions.Do(ctx, caller, func(t *session.Tx) error {
		if !s.Settings.Web.HasPasskeys() {
			return wire.Refuse(wire.ProofClosed)
		}
		e, err := t.DB.Enrolment(ref.Enrolment)
		if err != nil {
			return txn.OrRefuse(err, wire.UnknownEnrolment)
		}
		if e.Customer != t.Customer.ID || e.Kiosk != caller.Kiosk {
			return wire.Refuse(wire.UnknownEnrolment)
		}
		passkeys, err := t.DB.Passkeys(t.Customer.ID)
		if err != nil {
			return fmt.Errorf("reading the passkeys: %w", err)
		}
		face, err := t.DB.Face(t.Customer.ID)
		if err != nil {
			return fmt.Errorf("reading the face: %w", err)
		}
		// With a face, a passkey pays touch-free, with no OTP. A kiosk that saw the password must not get one so cheaply.
		if face.InForce() != 0 || len(passkeys) > 0 || !e.TakesExtras(t.Now) {
			return wire.Invalid("only a customer with no face or passkey can make one here, within the hour of their first enrolment; others add one at a kiosk")
		}
		return t.Apply(auth.AddFirstPasskey{})
	})
}
