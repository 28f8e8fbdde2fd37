package session

import (
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// show returns all that a kiosk may see of the session.
func (t *Tx) show() (wire.Session, error) {
	state := t.Session.State
	shown := wire.Session{Step: state.Step, Payees: []wire.Payee{}, Recent: []wire.Receipt{}}
	if state.Step == wire.StepEnded {
		return shown, nil
	}
	facts, rules := t.authFacts(), t.service.Machine.Rules
	shown.PurposeFlags = state.Purpose.Flags()
	shown.Face, shown.FaceClosed, shown.SlowFace = facts.Face, facts.FaceClosed(), t.Customer.SlowFace
	shown.Challenge, shown.Moves = state.Challenge, state.Moves
	if state.Step == wire.StepFace {
		shown.FaceTriesLeft = facts.FaceTriesLeft
	}
	shown.OTP, shown.OTPWaived = rules.DescribeOTP(state, facts), state.OTPWaived
	shown.Proofs = rules.Proofs(state, facts)
	shown.Customer.ID = t.Customer.ID
	// Whoever stands at the kiosk has given no password, so it gets only ids until a transfer is paid.
	if state.Purpose == wire.PurposeRecovery {
		return shown, nil
	}
	if state.Purpose == wire.PurposeTouchFree && state.Step != wire.StepPaid {
		shown.Transfer = &wire.Transfer{ID: state.Transfer.ID}
		return shown, nil
	}
	shown.Customer.Name = t.Customer.Name
	shown.Customer.Language = t.Customer.Language
	shown.Customer.MobileEnding = t.Customer.Mobile.Ending()
	if state.Step == wire.StepAnswer {
		shown.Question = t.Customer.Question
	}
	if state.Purpose.ChangesCredential() {
		return shown, nil
	}
	err := t.showAccount(&shown, facts)
	return shown, err
}

// showAccount adds the balance, limits, payees, passkeys and transfers.
func (t *Tx) showAccount(shown *wire.Session, facts auth.Facts) (err error) {
	state, rules := t.Session.State, t.service.Machine.Rules
	shown.Customer.AccountEnding = t.Customer.Account.Ending()
	shown.Customer.Balance = facts.Balance
	shown.Customer.TransferLimit = rules.TransferLimit
	shown.Customer.LeftToday = rules.Daily(facts).Left
	shown.Customer.LeftFirstDay = rules.FirstDay(facts).Left
	shown.Limits, shown.ReviewPasskeys = rules.Limits(facts), t.owesPasskeyReview()
	shown.QuestionLimit, shown.UsualProof = rules.LimitByQuestion(facts), usualProof(t.facts.Recent)
	shown.Payees, shown.BeingChecked = facts.Payees, facts.BeingChecked
	if state.NewPayee.ID != "" {
		shown.NewPayee = new(t.newPayee())
	}
	for _, payment := range t.facts.Recent {
		shown.Recent = append(shown.Recent, t.service.Payments.Receipt(payment))
	}
	for _, p := range t.facts.Passkeys {
		zone := t.service.Zone
		shown.Passkeys = append(shown.Passkeys, wire.Passkey{ID: p.ID, Added: p.Added.In(zone), Used: p.Used.In(zone), ReadyIn: wire.ToMillis(p.Ready.Sub(t.Now))})
	}
	if state.InTransfer() {
		shown.Transfer = &state.Transfer
	}
	if state.Step == wire.StepPaid {
		shown.Receipt, err = t.receipt(state.Transfer.ID)
	}
	return err
}

// usualProof returns the third factor that most of the payments used. They are newest first, and a tie goes to the newer.
func usualProof(recent []database.Payment) (usual wire.Proof) {
	uses := map[wire.Proof]int{}
	for _, payment := range recent {
		uses[payment.Proof]++
	}
	for _, payment := range recent {
		if uses[payment.Proof] > uses[usual] {
			usual = payment.Proof
		}
	}
	return usual
}

// newPayee returns what a kiosk or a message may show of the payee who has been looked up.
func (t *Tx) newPayee() wire.Payee {
	return database.Payee{Candidate: t.Session.State.NewPayee}.Shown(t.Now)
}

// receipt needs a query only if the payment is no longer among the latest posted ones.
func (t *Tx) receipt(id wire.TransferID) (*wire.Receipt, error) {
	for _, payment := range t.facts.Recent {
		if payment.ID == id {
			return new(t.service.Payments.Receipt(payment)), nil
		}
	}
	payment, err := t.DB.Payment(id)
	return new(t.service.Payments.Receipt(payment)), err
}
