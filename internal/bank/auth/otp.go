package auth

import (
	"time"

	"trigate/internal/bank/otp"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// idLength is enough for 128 random bits.
const idLength = 26

// OTP is what the session stores of its current one-time password. The text itself is never stored.
type OTP struct {
	Factor    Factor         `json:"factor"`
	Message   wire.MessageID `json:"message"`
	Digest    secrets.Digest `json:"digest"`
	Transport wire.Transport `json:"carrier"`
	Fallback  bool           `json:"fallback,omitempty"`
	Delivery  wire.Delivery  `json:"delivery"`
	Expires   time.Time      `json:"expires"`
	ResendAt  time.Time      `json:"resend_at"`
	// ArriveBy is the last moment at which the message's arrival restarts the window. It is zero once that has happened.
	ArriveBy time.Time `json:"arrive_by,omitzero"`
	// Earlier holds the OTPs that resends have replaced, so it is no longer than the resends allow.
	Earlier otp.Earlier `json:"earlier,omitempty"`
}

func formatOf(factor Factor) otp.Format {
	if factor == SecondOTP {
		return otp.Alphanumeric
	}
	return otp.Numeric
}

// newID draws the id of a message, a face challenge or a hand-off.
func (t *transition) newID() (string, error) {
	id, err := secrets.RandomText(t.Random, otp.Unambiguous, idLength)
	return string(id), err
}

func (r Rules) window(code OTP) time.Duration {
	switch {
	case code.Transport == wire.TransportCall, code.Transport == wire.TransportMail:
		return r.CallWindow
	case code.Factor == SecondOTP:
		return r.SecondWindow
	}
	return r.FirstWindow
}

// DescribeOTP returns what a kiosk may know of the awaited OTP, or nil if there is none.
func (r Rules) DescribeOTP(s State, f Facts) *wire.OTP {
	if !s.AwaitsOTP() {
		return nil
	}
	return &wire.OTP{
		Message:     s.OTP.Message,
		Length:      formatOf(s.OTP.Factor).Length,
		Transport:   s.OTP.Transport,
		Fallback:    s.OTP.Fallback,
		CanCall:     r.canCall(s, f),
		Delivery:    s.OTP.Delivery,
		Window:      wire.ToMillis(r.window(s.OTP)),
		ExpiresIn:   wire.ToMillis(s.OTP.Expires.Sub(f.Now)),
		ResendIn:    wire.ToMillis(s.OTP.ResendAt.Sub(f.Now)),
		ResendsLeft: s.ResendsLeft,
	}
}

// mayIssue reports whether the hourly cap allows another OTP, and refuses the event if not.
func (t *transition) mayIssue() bool {
	if t.facts.OTPsThisHour >= t.Rules.OTPsPerHour {
		t.Refusal = wire.Refuse(wire.TooManyOTPs)
		return false
	}
	return true
}

// issue replaces the session's OTP with a new one.
func (t *transition) issue(factor Factor, transport wire.Transport) error {
	code, err := formatOf(factor).Generate(t.Random)
	if err != nil {
		return err
	}
	id, err := t.newID()
	if err != nil {
		return err
	}
	last := t.State.OTP
	isFallback := last.Fallback && last.Delivery == wire.DeliveryFailed
	t.Issued = code
	t.State.OTP = OTP{
		Factor:    factor,
		Message:   wire.MessageID(id),
		Digest:    t.digestOTP(factor, code),
		Delivery:  wire.DeliveryPending,
		Transport: transport,
		Fallback:  len(t.transports()) > 1 && transport != wire.TransportCall && !isFallback,
		ResendAt:  t.facts.Now.Add(t.Rules.ResendDelay),
		ArriveBy:  t.facts.Now.Add(t.Rules.MaxDelivery),
	}
	if last.Factor == factor {
		t.State.OTP.Earlier = last.Earlier.With(last.Digest)
	}
	t.State.OTP.Expires = t.facts.Now.Add(t.Rules.MaxDelivery + t.Rules.window(t.State.OTP))
	return nil
}

// digestOTP binds an OTP to all that it approves.
func (t *transition) digestOTP(factor Factor, code wire.Secret) secrets.Digest {
	if payee := t.State.NewPayee; t.State.Purpose == wire.PurposeNewPayee {
		return t.Key.Digest("payee code", string(t.facts.Session), string(payee.Account), string(payee.IFSC), string(code))
	}
	transfer := t.State.Transfer
	return t.Key.Digest("code", string(factor), string(t.facts.Session),
		string(transfer.ID), string(transfer.Payee.ID), transfer.Amount.Decimal(), string(code))
}

// EnterOTP tries the awaited OTP.
type EnterOTP wire.OTPEntry

func (EnterOTP) allowed(s State) bool { return s.AwaitsOTP() }
func (e EnterOTP) apply(t *transition) error {
	awaited, required := t.State.OTP, t.State.Requirements
	expected := otp.Expected{
		Format: formatOf(awaited.Factor), Digest: awaited.Digest, Expires: awaited.Expires, Earlier: &t.State.OTP.Earlier,
		DigestOf: func(code wire.Secret) secrets.Digest { return t.digestOTP(awaited.Factor, code) },
	}
	right, refusal := expected.Check(e.Code, t.facts.Now)
	switch {
	case refusal != nil:
		t.Refusal = refusal
	case !t.judge(awaited.Factor, right):
		if awaited.Factor == FirstOTP && t.Failures.Locked() {
			t.afterLastWrongOTP(required)
		}
	case awaited.Factor == SecondOTP:
		t.pass(wire.ProofQuestion)
	case t.State.Purpose == wire.PurposeNewPayee:
		t.passPayeeOTP()
	case t.State.Purpose.ChangesCredential() || t.stillPayable():
		t.State.Step, t.State.OTP = wire.StepChoose, OTP{}
	}
	return nil
}
