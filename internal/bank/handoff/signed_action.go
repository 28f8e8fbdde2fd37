package handoff

import (
	"crypto/sha256"
	"fmt"

	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/bank/web/phone"
	"trigate/internal/wire"
)

// signedAction is what a passkey is asked to approve. transfer and account are set only for a payment.
type signedAction struct {
	// description is shown on the phone, and is part of what is signed.
	description string
	transfer    wire.Transfer
	account     wire.AccountNumber
}

// actionOf works out what a signature would approve at the hand-off's stage. It runs again for the
// phone's answer, on the answer's own order, so a signature fits no other payee or amount.
func (p Phone) actionOf(t *handoffTx, order phone.Order) (signedAction, error) {
	switch t.handoff.Stage {
	case wire.PhoneSignIn:
		return signedAction{description: "sign in"}, nil
	case wire.PhoneCreate:
		return signedAction{description: "make a passkey"}, nil
	case wire.PhoneApprove:
		return sessionAction(t)
	case wire.PhoneOrder:
		transfer, err := p.readOrder(t, order)
		if err != nil {
			return signedAction{}, err
		}
		return paymentAction(t, transfer)
	default:
		return signedAction{}, wire.Refuse(wire.OutOfOrder)
	}
}

// sessionAction is the action for which the hand-off's session wants a third factor.
func sessionAction(t *handoffTx) (signedAction, error) {
	current, err := t.DB.Session(t.handoff.Session)
	switch {
	case err != nil:
		return signedAction{}, fmt.Errorf("reading the session: %w", err)
	case current.State.Purpose == wire.PurposeNewPasskey:
		return signedAction{description: "add another passkey"}, nil
	case current.State.Purpose.ChangesCredential():
		return signedAction{description: "choose a new password"}, nil
	}
	return paymentAction(t, current.State.Transfer)
}

func paymentAction(t *handoffTx, transfer wire.Transfer) (signedAction, error) {
	payee, err := t.DB.Payee(transfer.Payee.ID)
	if err != nil {
		return signedAction{}, fmt.Errorf("reading the payee: %w", txn.OrRefuse(err, wire.UnknownPayee))
	}
	return signedAction{description: "send money", transfer: transfer, account: payee.Account}, nil
}

// readOrder validates a touch-free transfer as it was typed on the phone.
func (p Phone) readOrder(t *handoffTx, order phone.Order) (wire.Transfer, error) {
	amount, err := p.Settings.Currency.Parse(order.Amount)
	if err != nil {
		return wire.Transfer{}, wire.Invalid("%s", err)
	}
	if amount <= 0 {
		return wire.Transfer{}, wire.Invalid("the amount must be more than nothing")
	}
	facts, err := p.Sessions.Facts(t.Tx)
	if err != nil {
		return wire.Transfer{}, err
	}
	payee, refusal := p.Sessions.Machine.Rules.CheckOrder(facts, order.Payee, amount)
	if refusal != nil {
		return wire.Transfer{}, refusal
	}
	return wire.Transfer{Payee: payee, Amount: amount}, nil
}

// challenge returns the WebAuthn challenge, which binds a signature to the hand-off, its nonce and the action.
func (p Phone) challenge(h database.Handoff, action signedAction) []byte {
	parts := []string{
		"trigate 1", string(h.ID), h.Nonce, action.description, string(action.account), action.transfer.Amount.Decimal(), string(p.Settings.Currency),
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return sum[:]
}
