package wire

import (
	"time"

	"trigate/internal/money"
)

// Millis is a duration in milliseconds.
type Millis int64

// ToMillis rounds a duration up, and makes a negative one zero.
func ToMillis(d time.Duration) Millis {
	return Millis((max(d, 0) + time.Millisecond - 1) / time.Millisecond)
}

// Duration converts m for Go's time package.
func (m Millis) Duration() time.Duration { return time.Duration(m) * time.Millisecond }

// Bank is what a kiosk needs before anyone signs in.
type Bank struct {
	Name     string         `json:"name"`
	Currency money.Currency `json:"currency"`
	HelpLine string         `json:"help_line,omitempty"`
	// Liveness says that a face check asks for head turns.
	Liveness bool `json:"liveness"`
	// Gateway says that OTPs can go without the kiosk's modem.
	Gateway bool `json:"gateway"`
	// Adaptive says that some transfers need no OTP.
	Adaptive bool `json:"adaptive"`
	// Passkeys says that the bank serves the phone's pages.
	Passkeys bool `json:"passkeys"`
	// LinksAccounts says that a core keeps the accounts, so that an enrolment takes no deposit.
	LinksAccounts bool `json:"links_accounts,omitempty"`
	// CoreAway says that the bank has no link to its core just now, and so can sign no one in.
	CoreAway bool `json:"core_away,omitempty"`
}

// Reply is the session as it stands after a request.
type Reply struct {
	Session Session `json:"visit"`
	// Token is set by the request that begins the session.
	Token Secret `json:"token,omitempty"`
	// SMS is set when the request issued an OTP for the modem. It is given once.
	SMS *SMS `json:"sms,omitempty"`
	// DeviceToken is set when a transfer has been paid. The kiosk keeps it for that customer.
	DeviceToken Secret `json:"device_token,omitempty"`
	// Supplements is set from PostChallenge until the verdict.
	Supplements []Supplement `json:"supplements,omitempty"`
}

// SMS is a message for the kiosk's modem. The kiosk never stores or logs it.
type SMS struct {
	ID   MessageID `json:"id"`
	To   Mobile    `json:"to"`
	Text Secret    `json:"text"`
	// SendWithin is how long the message is worth sending.
	SendWithin Millis `json:"send_within_ms"`
}

// Notification is a message from the bank's queue, for a bank that has no SMS gateway.
type Notification struct {
	SMS *SMS `json:"sms,omitempty"`
}

// Step is what the bank expects next.
type Step string

// The steps, in order. The third factor runs from StepChoose to StepSecondOTP.
const (
	StepAccount   Step = "account"
	StepOTP       Step = "code"
	StepChoose    Step = "choose"
	StepFace      Step = "face"
	StepPasskey   Step = "passkey"
	StepAnswer    Step = "answer"
	StepSecondOTP Step = "second_code"
	StepPaid      Step = "paid"
	StepEnded     Step = "ended"
	// StepPaying comes before StepPaid if a core makes the payment. It is never sent: a kiosk gets BeingChecked in place of the session.
	StepPaying Step = "paying"
	// One of these takes the place of StepPaid in a session whose purpose is to change a credential.
	StepNewPassword Step = "new_password"
	StepNewPasskey  Step = "new_passkey"
	// StepUnlocked ends a recovery. The customer then signs in with their password.
	StepUnlocked Step = "unlocked"
)

// Session is all that a kiosk may show of a signed-in customer.
type Session struct {
	Step     Step     `json:"step"`
	Customer Customer `json:"customer"`
	Payees   []Payee  `json:"payees"`
	// Recent is the customer's last few paid transfers, newest first.
	Recent []Receipt `json:"recent"`
	// BeingChecked is their transfers whose outcome is still open.
	BeingChecked []Transfer `json:"being_checked,omitempty"`
	// NewPayee is set from PostPayeeLookUp until it is added or given up. Once added, it is in Payees with the same id.
	NewPayee *Payee `json:"new_payee,omitempty"`
	PurposeFlags
	Passkeys []Passkey `json:"passkeys,omitempty"`
	// ReviewPasskeys asks the kiosk to show the customer their passkeys, since one of their factors has been replaced.
	ReviewPasskeys bool `json:"review_passkeys,omitempty"`
	// Limits lists those that depend on the customer's earlier payments.
	Limits []Limit `json:"limits,omitempty"`
	// QuestionLimit bounds a transfer whose third factor is the secret question. It is nil if the customer cannot use that.
	QuestionLimit *Limit `json:"question_limit,omitempty"`
	// UsualProof is the third factor of most of the transfers in Recent. It need not be among Proofs.
	UsualProof Proof `json:"usual_proof,omitempty"`
	// Phone is set by PostPhone only.
	Phone *Handoff `json:"phone,omitempty"`
	// Face is the version of the customer's face that counts, or zero if they have none.
	Face FaceVersion `json:"face,omitempty"`
	// Transfer is set from StepOTP to StepSecondOTP, if the purpose moves money.
	Transfer *Transfer `json:"transfer,omitempty"`
	// OTPWaived says that the transfer has come this far without StepOTP.
	OTPWaived bool `json:"code_waived,omitempty"`
	// OTP is set at StepOTP and StepSecondOTP.
	OTP *OTP `json:"code,omitempty"`
	// Proofs lists the third factors that this session can use.
	Proofs []Proof `json:"proofs,omitempty"`
	// Challenge and Moves are set from PostChallenge until the verdict.
	Challenge Challenge `json:"challenge,omitempty"`
	Moves     []Move    `json:"moves,omitempty"`
	// SlowFace says that staff have given the customer more time for each turn of the head.
	SlowFace bool `json:"slow_face,omitempty"`
	// FaceTriesLeft is set at StepFace. It is how many more challenges may be drawn.
	FaceTriesLeft int `json:"face_tries_left,omitempty"`
	// FaceClosed says that the customer has a face, and may draw no more challenges. One that is drawn can be finished.
	FaceClosed bool `json:"face_closed,omitempty"`
	// Question is set at StepAnswer.
	Question string `json:"question,omitempty"`
	// Receipt is set at StepPaid.
	Receipt *Receipt `json:"receipt,omitempty"`
}

// Move is a turn of the head, to the customer's own side.
type Move string

// The moves.
const (
	MoveLeft  Move = "left"
	MoveRight Move = "right"
)

// Customer is the account holder. Numbers are cut to their last four digits.
type Customer struct {
	ID            CustomerID   `json:"id"`
	Name          string       `json:"name"`
	AccountEnding string       `json:"account_ending"`
	MobileEnding  string       `json:"mobile_ending"`
	Balance       money.Amount `json:"balance"`
	TransferLimit money.Amount `json:"transfer_limit"`
	// Language is that of their messages, if they ever chose one.
	Language Language `json:"language,omitempty"`
	// LeftToday is what the daily limit still allows.
	LeftToday money.Amount `json:"left_today"`
	// LeftFirstDay is what can still be sent, in all, to the payees who are in their first day.
	LeftFirstDay money.Amount `json:"left_first_day,omitempty"`
}

// Transfer is a payment that a customer has asked for. Each OTP is bound to its id, payee and amount.
type Transfer struct {
	ID     TransferID   `json:"id"`
	Payee  Payee        `json:"payee"`
	Amount money.Amount `json:"amount"`
	// Remark is the customer's note. No message holds it.
	Remark string `json:"remark,omitempty"`
}

// OTP describes the OTP that the bank is waiting for.
type OTP struct {
	Message   MessageID `json:"message"`
	Length    int       `json:"length"`
	Transport Transport `json:"carrier"`
	// Fallback says that if this OTP fails, PostResend tries another transport.
	Fallback    bool     `json:"fallback"`
	CanCall     bool     `json:"can_call"`
	Delivery    Delivery `json:"delivery"`
	Window      Millis   `json:"window_ms"`
	ExpiresIn   Millis   `json:"expires_in_ms"`
	ResendIn    Millis   `json:"resend_in_ms"`
	ResendsLeft int      `json:"resends_left"`
}

// Receipt is the record of a paid transfer. If the payee is at another bank, it shows only that the payment was accepted.
type Receipt struct {
	Transfer
	Opening money.Amount `json:"opening_balance"`
	Closing money.Amount `json:"closing_balance"`
	// Paid is in the bank's time zone.
	Paid time.Time `json:"paid"`
}

// TransferStatus is a transfer's final outcome.
type TransferStatus struct {
	// Receipt is nil when no money moved and none ever will.
	Receipt *Receipt `json:"receipt,omitempty"`
}
