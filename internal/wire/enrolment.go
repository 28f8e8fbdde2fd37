package wire

import (
	"time"

	"trigate/internal/money"
)

// EnrolmentID is an enrolment's idempotency key. The kiosk generates it, so that a request sent twice counts once.
type EnrolmentID string

// NewEnrolmentID generates an id in the form of a TransferID.
func NewEnrolmentID() EnrolmentID { return EnrolmentID(NewTransferID()) }

// EnrolmentPurpose is what an enrolment is for.
type EnrolmentPurpose string

// The purposes.
const (
	// ForNew adds a customer and opens their account.
	ForNew EnrolmentPurpose = "new"
	// ForImported is for a customer whom the bank knows, and who has no password yet.
	ForImported EnrolmentPurpose = "imported"
	// ForFace enrols a customer's face, in place of any earlier one.
	ForFace EnrolmentPurpose = "face"
	// ForNumber changes a customer's mobile number.
	ForNumber EnrolmentPurpose = "number"
	// ForQuestion replaces a customer's secret question and its answer.
	ForQuestion EnrolmentPurpose = "question"
	// ForReset sends a customer a temporary password. It has no stage but the checker's.
	ForReset EnrolmentPurpose = "reset"
)

// IsFirst reports whether the enrolment gives a customer their first password.
func (p EnrolmentPurpose) IsFirst() bool { return p == ForNew || p == ForImported }

// Stage is what an enrolment waits for.
type Stage string

// The stages, in order. An enrolment passes over those that it does not need.
const (
	StageConsent Stage = "consent"
	StageOTP     Stage = "code"
	StageSecrets Stage = "secrets"
	StageFace    Stage = "face"
	StageChecker Stage = "second_person"
	StageDone    Stage = "done"
	StageStopped Stage = "stopped"
)

// Over reports whether nothing more can come of the enrolment.
func (s Stage) Over() bool { return s == StageDone || s == StageStopped }

// NewEnrolment is a request to begin an enrolment. Its text is as staff typed it.
type NewEnrolment struct {
	ID      EnrolmentID      `json:"id"`
	Purpose EnrolmentPurpose `json:"purpose"`
	// Customer is for every purpose but ForNew.
	Customer CustomerID `json:"customer,omitempty"`
	// Mobile is for ForNew and ForNumber, and the rest for ForNew.
	Mobile   string       `json:"mobile,omitempty"`
	Username string       `json:"username,omitempty"`
	Name     string       `json:"name,omitempty"`
	Account  string       `json:"account,omitempty"`
	Email    string       `json:"email,omitempty"`
	Deposit  money.Amount `json:"deposit,omitempty"`
}

// Enrolment is an enrolment as a console sees it.
type Enrolment struct {
	ID       EnrolmentID      `json:"id"`
	Purpose  EnrolmentPurpose `json:"purpose"`
	Stage    Stage            `json:"stage"`
	Customer Summary          `json:"customer"`
	// Staff is the user name of the operator who began it. Started is in the bank's time zone.
	Staff   string    `json:"staff"`
	Started time.Time `json:"started"`
	// Notice is what the customer is asked to agree to, at StageConsent.
	Notice string `json:"notice,omitempty"`
	// Translations is that notice in other languages.
	Translations map[Language]string `json:"translations,omitempty"`
	// WithFace says that the customer agreed to have their face kept.
	WithFace bool `json:"with_face,omitempty"`
	// SMS is set when the request issued an OTP for the modem, and Delivery when the bank sent one.
	SMS      *SMS     `json:"sms,omitempty"`
	Delivery Delivery `json:"delivery,omitempty"`
	// Doubts are the reasons why a checker is needed.
	Doubts []string `json:"doubts,omitempty"`
	// NeedsPasskey says that the customer has agreed to no face, at a bank that takes no secret question.
	NeedsPasskey bool `json:"needs_passkey,omitempty"`
	// Why is the reason that it stopped, at StageStopped.
	Why string `json:"why,omitempty"`
}

// EnrolmentRef names an enrolment.
type EnrolmentRef struct {
	Enrolment EnrolmentID `json:"enrolment"`
}

// Consent is the customer's agreement to the notice.
type Consent struct {
	EnrolmentRef
	WithFace bool `json:"with_face"`
	// Language names the translation that the customer was shown, if they were shown one.
	Language Language `json:"language,omitempty"`
}

// EnrolmentOTP is the OTP that proves the mobile number, as the customer typed it.
type EnrolmentOTP struct {
	EnrolmentRef
	Code Secret `json:"code"`
}

// Secrets are the password, secret question and answer that the customer chose. ForQuestion takes no password.
type Secrets struct {
	EnrolmentRef
	Password Secret `json:"password"`
	Question string `json:"question"`
	Answer   Secret `json:"answer"`
}

// EnrolledFace is an enrolment's face template. It comes from the kiosk's outbox, perhaps long after it was taken.
type EnrolledFace struct {
	EnrolmentRef
	Template  Biometric `json:"template"`
	Embedding Embedding `json:"sketch,omitzero"`
	// Supplement is the same face's embedding by a second network.
	Supplement Embedding `json:"supplement,omitzero"`
	// Lookalike is another customer at that kiosk whose face check this face would pass.
	Lookalike CustomerID `json:"lookalike,omitempty"`
}

// Review is the checker's decision.
type Review struct {
	EnrolmentRef
	Approve bool `json:"approve"`
}
