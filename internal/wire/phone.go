package wire

import "time"

// HandoffID names a Handoff. It is no secret.
type HandoffID string

// PhoneStage is what a hand-off waits for.
type PhoneStage string

// The stages. Every hand-off begins with PhoneOffered and a number to match, and ends with PhoneDone or PhoneStopped.
const (
	PhoneOffered PhoneStage = "offered"
	PhoneNumber  PhoneStage = "number"
	// PhoneConfirm replaces PhoneNumber for a new passkey. The phone shows the number and the kiosk takes it, so that
	// someone who scans over the customer's shoulder gets no further.
	PhoneConfirm PhoneStage = "confirm"
	// These four stages are a touch-free transfer's.
	PhoneSignIn PhoneStage = "sign_in"
	PhoneOrder  PhoneStage = "order"
	PhoneSigned PhoneStage = "signed"
	PhoneFace   PhoneStage = "face"
	// The third factor by passkey has PhoneApprove, and adding a passkey has PhoneCreate.
	PhoneApprove PhoneStage = "approve"
	PhoneCreate  PhoneStage = "create"
	// PhonePaying follows PhoneFace or PhoneApprove for as long as a core's payment is being checked. No kiosk sees it.
	PhonePaying  PhoneStage = "paying"
	PhoneDone    PhoneStage = "done"
	PhoneStopped PhoneStage = "stopped"
)

// Handoff is a job that a kiosk hands to the customer's phone, as the kiosk sees it.
type Handoff struct {
	ID    HandoffID  `json:"id"`
	Stage PhoneStage `json:"stage"`
	// Link is for the QR code, at PhoneOffered. It is in capitals, which make a smaller code.
	Link Secret `json:"link,omitempty"`
	// Number is for the screen, at PhoneNumber.
	Number string `json:"number,omitempty"`
	// Customer is set at PhoneSigned, so that the kiosk can find their device token.
	Customer CustomerID `json:"customer,omitempty"`
}

// TouchFree is a request to open the transfer that a phone has signed.
type TouchFree struct {
	Handoff     HandoffID  `json:"handoff"`
	Transfer    TransferID `json:"transfer"`
	DeviceToken Secret     `json:"device_token,omitempty"`
	Position    *Position  `json:"position,omitempty"`
}

// PasskeyID names a passkey. It is not the authenticator's own id for it.
type PasskeyID string

// MaxPasskeys is the most passkeys that one customer can have.
const MaxPasskeys = 5

// Passkey describes one of a customer's passkeys. Times are in the bank's zone.
type Passkey struct {
	ID    PasskeyID `json:"id"`
	Added time.Time `json:"added"`
	Used  time.Time `json:"used,omitzero"`
	// ReadyIn is what is left of the cooling period, for a passkey that the secret question approved or that was added in the customer's own.
	ReadyIn Millis `json:"ready_in_ms,omitempty"`
}

// PasskeyChoice names a passkey to remove.
type PasskeyChoice struct {
	Passkey PasskeyID `json:"passkey"`
}
