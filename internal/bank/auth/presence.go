package auth

// OfferPresence asks whether the password would be taken again, before the work of hashing it.
type OfferPresence struct{}

func (OfferPresence) allowed(s State) bool    { return !s.Purpose.HasNoPassword() }
func (OfferPresence) apply(*transition) error { return nil }

// ShowPresence carries the result of checking the password again. A right one leaves the session where it was.
// The session ends before the customer's last try, so that whoever finds it at a kiosk cannot lock them out.
type ShowPresence struct{ Right bool }

func (ShowPresence) allowed(s State) bool { return !s.Purpose.HasNoPassword() }
func (e ShowPresence) apply(t *transition) error {
	before := t.State
	if !t.judge(Password, e.Right) && t.Failures.Left(Password) <= 1 {
		t.State = before // end needs to know of a payment that is under way
		t.end()
	}
	return nil
}
