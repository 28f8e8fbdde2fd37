package wire

// Recovery is a locked customer's request to unlock their sign-in with an OTP and their face.
type Recovery struct {
	Username string   `json:"username"`
	Language Language `json:"language,omitempty"`
}

// RecoveryOTP describes the OTP that a recovery waits for. It is the same whether or not
// the bank has sent one, so that it says nothing of the user name.
type RecoveryOTP struct {
	Length    int    `json:"length"`
	ExpiresIn Millis `json:"expires_in_ms"`
	// SMS is set only if the bank has no gateway, and the customer has signed in at this kiosk before.
	SMS *SMS `json:"sms,omitempty"`
}

// RecoveryEntry is the OTP of the kiosk's latest recovery, as the customer typed it.
type RecoveryEntry struct {
	Code Secret `json:"code"`
	// Position is as in SignIn.
	Position *Position `json:"position,omitempty"`
}
