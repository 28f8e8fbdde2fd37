// Package enrolstate is the state machine of an enrolment. Like auth, it does no I/O: the caller
// reads a State, applies one Event, and carries out the Outcome, all in one transaction.
//
//	consent -> OTP -> secrets -> face -> checker -> done
//
// An enrolment skips the stages that it does not need, and can stop at any of them. If anything
// about it is in doubt, its changes are held back until a checker approves them (maker-checker).
package enrolstate

import (
	"slices"
	"time"

	"trigate/internal/bank/otp"
	"trigate/internal/bank/secrets"
	"trigate/internal/money"
	"trigate/internal/wire"
)

const (
	// AttendedLife is how long the stages before the face may take together, and how long a reset waits for its checker.
	AttendedLife = 30 * time.Minute
	// extrasWithin is how long after it began a first enrolment takes payees and a passkey.
	extrasWithin = time.Hour
	// CheckerLife is how long an enrolment, and so its face, is kept while it waits for a checker.
	CheckerLife = 30 * 24 * time.Hour
)

// State is how far one enrolment has come.
type State struct {
	ID wire.EnrolmentID
	// Staff is the user name of the maker: the operator who began the enrolment.
	Staff   string
	Stage   wire.Stage
	Started time.Time
	Progress
}

// TimedOut reports whether the enrolment has waited too long. One at StageFace never has, as the face may be
// in the outbox of a kiosk that is offline.
func (s State) TimedOut(now time.Time) bool {
	switch age := now.Sub(s.Started); {
	case s.Stage == wire.StageFace || s.Stage.Over():
		return false
	case s.Stage == wire.StageChecker && s.Purpose != wire.ForReset:
		return age > CheckerLife
	default:
		return age > AttendedLife
	}
}

// TakesExtras reports whether payees and a passkey may be added for the customer, whose first password has just come into force.
func (s State) TakesExtras(now time.Time) bool {
	return s.Purpose.IsFirst() && s.Stage == wire.StageDone && now.Sub(s.Started) <= extrasWithin
}

// Progress is what an enrolment has gathered. It is stored as JSON.
type Progress struct {
	Purpose wire.EnrolmentPurpose `json:"purpose"`
	Summary wire.Summary          `json:"who"`
	// Mobile is the number that the OTP is to prove.
	Mobile wire.Mobile `json:"mobile"`
	// Applicant is set until a new customer has chosen their secrets. It then moves to Unopened, until their account is opened.
	Applicant *Applicant `json:"applicant,omitempty"`
	Unopened  *Applicant `json:"unopened,omitempty"`

	// Notice is what the customer is asked to agree to, and Translations is the same in other languages.
	// Once they have agreed, Notice is the words that they were shown, and the rest are dropped.
	Notice       string                   `json:"notice"`
	Translations map[wire.Language]string `json:"translations,omitempty"`
	Consented    time.Time                `json:"consented,omitzero"`
	WithFace     bool                     `json:"with_face,omitempty"`

	OTPDigest secrets.Digest `json:"code,omitempty"`
	// EarlierOTPs holds those that resends have replaced.
	EarlierOTPs otp.Earlier `json:"earlier_codes,omitempty"`
	OTPExpires  time.Time   `json:"code_expires,omitzero"`
	OTPsSent    int         `json:"codes_sent,omitempty"`
	WrongOTPs   int         `json:"wrong_codes,omitempty"`
	// OTPByModem says that the latest OTP was given to the kiosk.
	OTPByModem bool `json:"code_by_modem,omitempty"`

	// Held and Face are stored, but not yet in force.
	Held *Credentials `json:"held,omitempty"`
	Face FaceID       `json:"face_data,omitempty"`

	Assessment wire.AssessmentID `json:"assessment,omitempty"`
	// SIMSwapped and DoubtPhone are as the assessment found them.
	SIMSwapped bool `json:"sim_swapped,omitempty"`
	DoubtPhone bool `json:"doubt_phone,omitempty"`
	// Doubts are the reasons why a checker is needed.
	Doubts  []string `json:"doubts,omitempty"`
	Checker string   `json:"second,omitempty"`
	// Why is the reason that the enrolment stopped.
	Why string `json:"why,omitempty"`
}

// Applicant is the part of a new customer's details that Progress has nowhere else.
type Applicant struct {
	Account wire.AccountNumber `json:"account"`
	Email   string             `json:"email,omitempty"`
	Deposit money.Amount       `json:"deposit,omitempty"`
}

// Credentials are a customer's hashed password, secret question and hashed answer. wire.ForQuestion has no password.
type Credentials struct {
	Password secrets.Hash `json:"password"`
	Question string       `json:"question"`
	Answer   secrets.Hash `json:"answer"`
}

// FaceID names a stored face template.
type FaceID string

// Risk is the risk engine's verdict on an enrolment.
type Risk struct {
	Assessment wire.AssessmentID
	// Doubt is empty unless the score calls for a checker.
	Doubt                  string
	SIMSwapped, DoubtPhone bool
}

// AddRisk records a verdict.
func (p *Progress) AddRisk(risk Risk) {
	p.Assessment, p.SIMSwapped, p.DoubtPhone = risk.Assessment, risk.SIMSwapped, risk.DoubtPhone
	if risk.Doubt != "" {
		p.AddDoubt(risk.Doubt)
	}
}

// AddDoubt gives one more reason for a checker. It copies the list, which an earlier State may share.
func (p *Progress) AddDoubt(doubt string) { p.Doubts = append(slices.Clone(p.Doubts), doubt) }
