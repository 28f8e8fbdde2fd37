package auth

import (
	"slices"
	"time"

	"trigate/internal/wire"
)

// transports returns the ways to send the session's OTPs, in the order to try them.
func (t *transition) transports() []wire.Transport {
	switch {
	case t.Rules.mailOnly(t.State, t.facts):
		return []wire.Transport{wire.TransportMail}
	case t.Rules.Mail && t.facts.HasEmail:
		return append(slices.Clone(t.Rules.Transports), wire.TransportMail)
	}
	return t.Rules.Transports
}

// mailOnly reports whether OTPs must go by mail, because the phone may be a thief's and the bank allows mail.
func (r Rules) mailOnly(s State, f Facts) bool {
	return r.Mail && f.HasEmail && s.Requirements.DoubtPhone
}

// canCall reports whether the OTP can be spoken in a call. Only a transfer has a spoken text.
func (r Rules) canCall(s State, f Facts) bool {
	return r.Calls && s.Purpose.MovesMoney() && !r.mailOnly(s, f)
}

// MaySendOTP reports whether an event can send an OTP to a session in this state.
// Open and GiveAnswer always can.
func (s State) MaySendOTP(event Event) bool {
	switch e := event.(type) {
	case Resend, Call:
		return s.AwaitsOTP()
	case Choose:
		return s.owesFirstOTP(e.Proof)
	}
	return false
}

// ModemDelivery says what became of an OTP at the kiosk's modem. Only the first report on the current OTP
// counts, and then that of its arrival. Others are not refused, since a quick customer can overtake one.
type ModemDelivery wire.DeliveryReport

func (ModemDelivery) allowed(State) bool { return true }
func (e ModemDelivery) apply(t *transition) error {
	if e.Delivery == wire.DeliveryArrived {
		t.restartWindow(e.Message)
		return nil
	}
	t.Refusal = wire.DeliveryReport(e).Check()
	// A kiosk reports only on its own modem. It could otherwise uncount the bank's messages.
	if t.Refusal != nil || t.State.OTP.Transport != wire.TransportModem {
		return nil //nolint:nilerr // a refusal is an outcome, not a fault
	}
	return BankDelivery(e).apply(t)
}

// restartWindow starts an OTP's window again from its arrival at the phone, once, even if it had run out meanwhile.
// A kiosk gains no time by lying, as an OTP that it never reports on lasts as long.
func (t *transition) restartWindow(message wire.MessageID) {
	code := &t.State.OTP
	if message != code.Message || code.Transport != wire.TransportModem || t.facts.Now.After(code.ArriveBy) {
		return
	}
	code.Delivery, code.ArriveBy = wire.DeliverySent, time.Time{}
	code.Expires = t.facts.Now.Add(t.Rules.window(*code))
}

// BankDelivery is the bank's own report on an OTP that it sent through an outside service.
type BankDelivery wire.DeliveryReport

func (BankDelivery) allowed(State) bool { return true }
func (e BankDelivery) apply(t *transition) error {
	switch code := &t.State.OTP; {
	case e.Message != code.Message || code.Delivery != wire.DeliveryPending:
	case e.Delivery == wire.DeliveryFailed:
		*code = OTP{Factor: code.Factor, Message: code.Message, Transport: code.Transport, Fallback: code.Fallback, Delivery: e.Delivery, Earlier: code.Earlier}
		t.State.ResendsLeft++
		t.Undelivered = e.Message
	default:
		code.Delivery = e.Delivery
		if end := t.facts.Now.Add(t.Rules.window(*code)); end.Before(code.Expires) {
			code.Expires = end
		}
	}
	return nil
}

// Resend replaces the awaited OTP. Whether the last one failed or just never
// came, the other transport has the better chance.
type Resend struct{}

func (Resend) allowed(s State) bool { return s.AwaitsOTP() }
func (Resend) apply(t *transition) error {
	transports := t.transports()
	return t.replaceOTP(transports[(slices.Index(transports, t.State.OTP.Transport)+1)%len(transports)])
}

// Call replaces the awaited OTP with a spoken one.
type Call struct{}

func (Call) allowed(s State) bool { return s.AwaitsOTP() }
func (Call) apply(t *transition) error {
	if !t.Rules.canCall(t.State, t.facts) {
		t.Refusal = wire.Refuse(wire.ProofClosed)
		return nil
	}
	return t.replaceOTP(wire.TransportCall)
}

func (t *transition) replaceOTP(transport wire.Transport) error {
	switch {
	case t.isStranded(t.State):
		t.leaveFor(wire.StepAccount)
	case t.State.ResendsLeft <= 0:
		t.Refusal = wire.Refuse(wire.NoMoreResends)
	case t.facts.Now.Before(t.State.OTP.ResendAt):
		t.Refusal = wire.Refuse(wire.ResendTooSoon)
	case t.mayIssue():
		t.State.ResendsLeft--
		return t.issue(t.State.OTP.Factor, transport)
	}
	return nil
}
