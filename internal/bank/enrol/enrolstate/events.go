package enrolstate

import (
	"strings"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/otp"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

const (
	otpLife = 5 * time.Minute
	maxOTPs = 4
	// lateAfter is when a face can no longer be trusted to be the one that the operator saw.
	lateAfter = 24 * time.Hour
)

// KioskRevoked is the reason for stopping the enrolments of a revoked kiosk.
const KioskRevoked = "its kiosk has been revoked"

// Look changes nothing, unless the enrolment has timed out.
type Look struct{}

func (Look) apply(*transition) {}

// Stop gives up an enrolment that is not over.
type Stop struct{ Why string }

func (e Stop) apply(t *transition) {
	t.stop(e.Why)
}

// GiveUp is Stop at the operator's wish. A first enrolment that lacks only its face, and has nothing in doubt, is done without one.
type GiveUp struct{}

func (GiveUp) apply(t *transition) {
	if t.State.Stage == wire.StageFace && t.State.Held != nil && len(t.State.Doubts) == 0 {
		t.State.WithFace = false
		t.finish()
		return
	}
	t.stop("it was given up at the console")
}

// AskForReset takes a reset past the stages in which a customer has a part.
type AskForReset struct{}

func (AskForReset) apply(t *transition) {
	if t.State.Purpose == wire.ForReset && t.isAt(wire.StageConsent) {
		t.skipToChecker()
	}
}

// Consent is the customer's agreement to the notice. It issues the first OTP.
type Consent struct {
	WithFace bool
	// Language names the translation that was shown, if one was.
	Language wire.Language
	// OTP is drawn at random by the caller, in the format otp.Numeric.
	OTP wire.Secret
}

func (e Consent) apply(t *transition) {
	if !t.isAt(wire.StageConsent) {
		return
	}
	if t.State.Purpose == wire.ForFace && !e.WithFace {
		t.stop("the customer did not agree")
		return
	}
	if e.Language != "" {
		translation, offered := t.State.Translations[e.Language]
		if !offered {
			t.Refusal = wire.Invalid("the notice was not offered in that language; show one of the enrolment's translations")
			return
		}
		t.State.Notice = translation
	}
	t.State.Translations = nil
	t.Consented = true
	t.State.Consented = t.now
	t.State.WithFace = e.WithFace && (t.State.Purpose.IsFirst() || t.State.Purpose == wire.ForFace)
	t.enter(wire.StageOTP)
	t.issueOTP(e.OTP)
}

// ResendOTP replaces the OTP with a new one.
type ResendOTP struct{ OTP wire.Secret }

func (e ResendOTP) apply(t *transition) {
	if !t.isAt(wire.StageOTP) {
		return
	}
	if t.State.OTPsSent >= maxOTPs {
		t.Refusal = &wire.Problem{Cause: wire.NoMoreResends, Message: "no more codes can be sent for this enrolment; check the number, and begin again"}
		return
	}
	t.issueOTP(e.OTP)
}

func (t *transition) issueOTP(code wire.Secret) {
	transports := t.Transports
	// An OTP by the gateway spares a known customer the wait for a checker.
	if t.State.Purpose != wire.ForNew && len(transports) > 1 {
		transports = []wire.Transport{wire.TransportGateway, wire.TransportModem}
	}
	t.SendOTPBy = transports[t.State.OTPsSent%len(transports)]
	t.State.OTPByModem = t.SendOTPBy == wire.TransportModem
	t.State.EarlierOTPs = t.State.EarlierOTPs.With(t.State.OTPDigest)
	t.State.OTPDigest = t.digestOTP(code)
	t.State.OTPExpires = t.now.Add(otpLife)
	t.State.OTPsSent++
}

// digestOTP binds an OTP to the enrolment and to the number that it proves.
func (t *transition) digestOTP(code wire.Secret) secrets.Digest {
	return t.Key.Digest("enrolment code", string(t.State.ID), string(t.State.Mobile), string(code))
}

// EnterOTP proves the mobile number. Wrong OTPs are counted over the whole enrolment, so a resend buys no guess.
type EnterOTP struct{ Typed wire.Secret }

func (e EnterOTP) apply(t *transition) {
	if !t.isAt(wire.StageOTP) {
		return
	}
	expected := otp.Expected{
		Format: otp.Numeric, Digest: t.State.OTPDigest, Expires: t.State.OTPExpires, DigestOf: t.digestOTP, Earlier: &t.State.EarlierOTPs,
	}
	right, refusal := expected.Check(e.Typed, t.now)
	switch {
	case refusal != nil:
		t.Refusal = refusal
	case !right:
		t.countWrongOTP()
	default:
		t.acceptOTP()
	}
}

func (t *transition) countWrongOTP() {
	t.State.WrongOTPs++
	if t.State.WrongOTPs >= auth.Tries {
		t.stop("the code was wrong three times")
		return
	}
	t.Refusal = wire.Refuse(wire.WrongOTP)
	t.Refusal.TriesLeft = auth.Tries - t.State.WrongOTPs
}

func (t *transition) acceptOTP() {
	t.NumberProved = true
	t.State.OTPDigest, t.State.EarlierOTPs = "", nil
	// A kiosk can read what its modem sends, so such an OTP does not show that a known customer has come.
	if t.State.OTPByModem && t.State.Purpose != wire.ForNew {
		t.State.AddDoubt("the code went through this kiosk's own modem")
	}
	if t.State.Purpose.IsFirst() || t.State.Purpose == wire.ForQuestion {
		t.enter(wire.StageSecrets)
		return
	}
	t.skipToFace()
}

// OfferSecrets asks whether a password and an answer would be taken, before the work of hashing them.
type OfferSecrets struct{}

func (OfferSecrets) apply(t *transition) {
	t.isAt(wire.StageSecrets)
}

// ChooseSecrets takes the customer's credentials. If the enrolment has an applicant, the
// caller must first store them as one, and pass the risk engine's verdict on that.
type ChooseSecrets struct {
	Credentials   Credentials
	ApplicantRisk Risk
}

func (e ChooseSecrets) apply(t *transition) {
	if !t.isAt(wire.StageSecrets) {
		return
	}
	if t.State.Applicant != nil {
		t.State.Unopened, t.State.Applicant = t.State.Applicant, nil
		t.State.AddRisk(e.ApplicantRisk)
	}
	t.State.Held = &e.Credentials
	t.skipToFace()
}

// AddFace says that the caller has stored the customer's face.
type AddFace struct {
	Face FaceID
	// ReplacesEarlier is set if the customer ever had a face. An erased one counts,
	// or one operator could replace a face in two steps.
	ReplacesEarlier bool
	// Lookalikes names the other customers whom the face matches.
	Lookalikes []string
}

func (e AddFace) apply(t *transition) {
	if !t.isAt(wire.StageFace) {
		return
	}
	t.State.Face = e.Face
	if e.ReplacesEarlier {
		t.State.AddDoubt("it takes the place of an earlier face")
	}
	if t.now.Sub(t.State.Started) > lateAfter {
		t.State.AddDoubt("the face reached the bank over a day after the enrolment began")
	}
	if len(e.Lookalikes) > 0 {
		t.Lookalike = "it matches the face of " + strings.Join(e.Lookalikes, " and ")
		t.State.Doubts = append([]string{t.Lookalike}, t.State.Doubts...)
	}
	t.skipToChecker()
}

// Review is the checker's decision. The caller has found them to be a supervisor at the enrolment's branch.
type Review struct {
	Checker string
	Approve bool
	// KioskRevoked is set if the kiosk at which the enrolment began has been revoked since.
	KioskRevoked bool
}

func (e Review) apply(t *transition) {
	switch {
	case e.Checker == t.State.Staff:
		t.Refusal = wire.Refuse(wire.SamePerson)
	case t.State.Stage.Over():
	case t.State.Stage != wire.StageChecker:
		t.Refusal = wire.Refuse(wire.OutOfOrder)
	case e.KioskRevoked:
		t.stop(KioskRevoked)
	case !e.Approve:
		t.State.Checker = e.Checker
		t.stop("the second person refused it")
	default:
		t.State.Checker, t.Approved = e.Checker, true
		t.finish()
	}
}
