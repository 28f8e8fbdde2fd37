package wire

import (
	"crypto/rand"
	"log/slog"
	"regexp"

	"trigate/internal/money"
)

// Secret is a password, OTP, answer, token or message text. It travels in JSON
// but prints and logs as a placeholder.
type Secret string

const hidden = "[hidden]"

func (Secret) String() string { return hidden }

// GoString hides the secret from the %#v verb.
func (Secret) GoString() string { return hidden }

// LogValue hides the secret from slog.
func (Secret) LogValue() slog.Value { return slog.StringValue(hidden) }

type (
	// CustomerID names a customer. It never changes, and is never used again.
	CustomerID string
	// PayeeID names one entry in one customer's list of payees.
	PayeeID string
	// TransferID is a transfer's idempotency key, and the reference that the customer sees. The kiosk generates it.
	TransferID string
	// MessageID names one OTP's message, or one notification.
	MessageID string
	// Challenge is the bank's one-use number for one face try.
	Challenge string
	// AccountNumber is capital letters and digits, MinAccount to MaxAccount long.
	AccountNumber string
	// Mobile is a phone number in E.164 form.
	Mobile string
)

// TransferIDLength is the length of a TransferID, in base32 letters and digits.
const TransferIDLength = 16

// NewTransferID makes an id with 80 random bits, short enough to read out.
func NewTransferID() TransferID { return TransferID(rand.Text()[:TransferIDLength]) }

// Ending returns the last four characters, which is all that a screen or message shows.
func (a AccountNumber) Ending() string { return string(a[max(0, len(a)-4):]) }

// Ending returns the last four digits.
func (m Mobile) Ending() string { return string(m[max(0, len(m)-4):]) }

// Language is a BCP 47 code, such as "hi".
type Language string

var languageCode = regexp.MustCompile(`^[a-z]{2,3}(-[A-Za-z0-9]{2,8}){0,2}$`)

// Valid reports whether the code is well formed.
func (l Language) Valid() bool { return languageCode.MatchString(string(l)) }

// SignIn is a request to begin a customer session with the first factor.
type SignIn struct {
	// Username can also be the customer's mobile number or account number.
	Username string `json:"username"`
	Password Secret `json:"password"`
	// Typing is left out if the password was pasted or corrected.
	Typing Timings `json:"typing_gaps_ms,omitempty"`
	// Position is a satellite fix. It counts only for a kiosk registered as moving.
	Position *Position `json:"position,omitempty"`
	// Language is the customer's choice, if they made one. It holds for this session's OTPs, and once a transfer is paid for all messages.
	Language Language `json:"language,omitempty"`
}

// NewPassword is the password that the customer chose, after the third factor.
type NewPassword struct {
	Password Secret `json:"password"`
}

// MaxRemark is the longest note on a transfer, in Unicode code points.
const MaxRemark = 40

// NewTransfer is a request to open a transfer. An id can be used once.
type NewTransfer struct {
	ID     TransferID   `json:"id"`
	Payee  PayeeID      `json:"payee"`
	Amount money.Amount `json:"amount"`
	// Remark is the customer's note, of at most MaxRemark characters.
	Remark string `json:"remark,omitempty"`
	// DeviceToken is what the customer's last transfer left on this kiosk, if anything.
	DeviceToken Secret `json:"device_token,omitempty"`
}

// Transport is the way in which an OTP reaches the customer.
type Transport string

// The transports. The kiosk works the modem, and the bank works the others.
const (
	TransportModem   Transport = "modem"
	TransportGateway Transport = "gateway"
	TransportCall    Transport = "call"
	TransportMail    Transport = "mail"
)

// Delivery is what became of a message at its transport.
type Delivery string

// The deliveries. An OTP is void after DeliveryFailed, and valid otherwise.
const (
	DeliveryPending Delivery = "pending"
	DeliverySent    Delivery = "sent"
	DeliveryFailed  Delivery = "failed"
	DeliveryUnknown Delivery = "unknown"
	// DeliveryArrived is the network's word that an OTP has reached the phone. Only PostDelivery takes it, and no reply has it.
	DeliveryArrived Delivery = "arrived"
)

// DeliveryReport says what became of a message. For an OTP, it starts the time to enter it, or voids one that did not go out.
type DeliveryReport struct {
	Message  MessageID `json:"message"`
	Delivery Delivery  `json:"delivery"`
}

// OTPEntry is an OTP as the customer typed it.
type OTPEntry struct {
	Code Secret `json:"code"`
}

// Proof is one of the third factors.
type Proof string

// The proofs that a bank can offer.
const (
	ProofFace     Proof = "face"
	ProofQuestion Proof = "question"
	ProofPasskey  Proof = "passkey"
)

// ProofChoice picks one of Session.Proofs.
type ProofChoice struct {
	Proof Proof `json:"proof"`
}

// FaceVerdict is the kiosk's finding for one challenge.
type FaceVerdict struct {
	Challenge Challenge `json:"challenge"`
	Matched   bool      `json:"matched"`
	// Learned is the matched face's embedding by the kiosk's network, if the customer had none.
	Learned Embedding `json:"learned,omitzero"`
}

// Answer is the customer's answer to their secret question.
type Answer struct {
	Answer Secret `json:"answer"`
}

// StatusEnquiry asks for the final outcome of a transfer of this kiosk. One that is
// not yet paid, or not yet known, is cancelled for good, so that a request
// still on its way cannot change the answer.
type StatusEnquiry struct {
	Transfer TransferID `json:"transfer"`
	// Tell asks the bank to send the outcome by SMS, to a customer who did not see it.
	Tell bool `json:"tell,omitempty"`
}

// Check refuses a report whose delivery is not a final one.
func (r DeliveryReport) Check() *Problem {
	if r.Delivery != DeliverySent && r.Delivery != DeliveryUnknown && r.Delivery != DeliveryFailed {
		return Invalid("a delivery is sent, unknown or failed")
	}
	return nil
}
