package wire

// Purpose is what a customer session's factors are being checked for.
type Purpose int

// The purposes.
const (
	// PurposeBanking is a session that began with the customer's password. Its factors approve transfers.
	PurposeBanking Purpose = iota
	// PurposeTouchFree is a session that a passkey began. It has one transfer, and shows only ids until that is paid.
	PurposeTouchFree
	// PurposeForcedPasswordChange is a session that began with a temporary password. Giving up ends it.
	PurposeForcedPasswordChange
	// PurposePasswordChange is a change of password that the customer asked for. Giving up returns to StepAccount.
	PurposePasswordChange
	// PurposeNewPasskey is the adding of a passkey. Giving up returns to StepAccount.
	PurposeNewPasskey
	// PurposeNewPayee is the adding of a payee, which takes one OTP. Giving up returns to StepAccount.
	PurposeNewPayee
	// PurposeRecovery is a session that a locked customer began with an OTP. Their face unlocks their sign-in, and it shows only their id.
	PurposeRecovery
)

// MovesMoney reports whether the factors lead to a payment.
func (p Purpose) MovesMoney() bool { return p == PurposeBanking || p == PurposeTouchFree }

// ChangesCredential reports whether the factors lead to a new password or passkey, and not to a payment.
// The bank shows nothing of the account meanwhile.
func (p Purpose) ChangesCredential() bool {
	return p == PurposeForcedPasswordChange || p == PurposePasswordChange || p == PurposeNewPasskey
}

// HasAccountAccess reports whether the session began with the customer's own password. Only such a session has an
// account screen to return to.
func (p Purpose) HasAccountAccess() bool {
	return !p.HasNoPassword() && p != PurposeForcedPasswordChange
}

// HasNoPassword reports whether the session began without any password. Only the face can then finish it.
func (p Purpose) HasNoPassword() bool { return p == PurposeTouchFree || p == PurposeRecovery }

// PurposeFlags is a Purpose as it is sent and stored. Read it with Purpose, and make it with Purpose.Flags.
type PurposeFlags struct {
	Renewing   bool `json:"renewing,omitempty"`
	ByChoice   bool `json:"by_choice,omitempty"`
	ForPasskey bool `json:"for_passkey,omitempty"`
	TouchFree  bool `json:"touch_free,omitempty"`
	ForPayee   bool `json:"for_payee,omitempty"`
	Recovering bool `json:"recovering,omitempty"`
}

// Flags encodes the purpose.
func (p Purpose) Flags() PurposeFlags {
	return PurposeFlags{
		Renewing:   p.ChangesCredential(),
		ByChoice:   p == PurposePasswordChange || p == PurposeNewPasskey,
		ForPasskey: p == PurposeNewPasskey,
		TouchFree:  p == PurposeTouchFree,
		ForPayee:   p == PurposeNewPayee,
		Recovering: p == PurposeRecovery,
	}
}

// Purpose decodes the flags.
func (f PurposeFlags) Purpose() Purpose {
	switch {
	case f.Recovering:
		return PurposeRecovery
	case f.TouchFree:
		return PurposeTouchFree
	case f.ForPayee:
		return PurposeNewPayee
	case f.ForPasskey:
		return PurposeNewPasskey
	case f.ByChoice:
		return PurposePasswordChange
	case f.Renewing:
		return PurposeForcedPasswordChange
	}
	return PurposeBanking
}
