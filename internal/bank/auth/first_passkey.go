package auth

import "trigate/internal/wire"

// AddFirstPasskey starts the making of a passkey with no OTP or third factor. The caller has found that the customer's enrolment stands for those.
type AddFirstPasskey struct{}

func (AddFirstPasskey) allowed(s State) bool { return ManageAccount{}.allowed(s) }
func (AddFirstPasskey) apply(t *transition) error { //nolint:unparam // the signature is Event's
	t.State = State{Step: wire.StepNewPasskey, Purpose: wire.PurposeNewPasskey}
	return nil
}
