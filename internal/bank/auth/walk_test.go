package auth

import (
	"slices"
	"testing"
	"time"

	"trigate/internal/money"
	"trigate/internal/wire"
)

// proved is the walk's own record of the right proofs given for the open transfer.
type proved struct{ firstOTP, face, passkey, answer, secondOTP, posted bool }

// place is a point in the walk, with what the customer has seen on the way.
type place struct {
	state           State
	failures        Failures
	proved          proved
	code, staleCode wire.Secret
	staleChallenge  wire.Challenge
	// asked is the walk's own record of the risk engine's demands.
	asked Requirements
}

// shape is a place without its random values, so that the walk ends.
type shape struct {
	step       wire.Step
	amount     money.Amount
	factor     Factor
	delivery   wire.Delivery
	carrier    wire.Transport
	resends    int
	failures   Failures
	proved     proved
	challenged bool
	asked      Requirements
	waived     bool
	purpose    wire.Purpose
	offered    bool
	payee      wire.PayeeID
}

func (p place) shape() shape {
	s := p.state
	return shape{s.Step, s.Transfer.Amount, s.OTP.Factor, s.OTP.Delivery, s.OTP.Transport, s.ResendsLeft, p.failures, p.proved, s.Challenge != "",
		p.asked, s.OTPWaived, s.Purpose, s.Handoff != "", s.NewPayee.ID}
}

func (p place) events() []Event {
	message := p.state.OTP.Message
	return []Event{
		Look{}, ManageAccount{}, End{}, Cancel{}, Resend{}, Call{}, OfferAnswer{}, GiveAnswer{Right: true}, GiveAnswer{},
		OfferPresence{}, ShowPresence{Right: true},
		Open{ID: "small", Payee: "approved", Amount: 500}, Open{ID: "face only", Payee: "other", Amount: 501},
		Open{ID: "over", Payee: "approved", Amount: 1001}, Open{ID: "unapproved", Payee: "waiting", Amount: 1}, Open{},
		Open{ID: "waived", Payee: "approved", Amount: 500, Requirements: Requirements{WaiveOTP: true}},
		Open{ID: "unfamiliar", Payee: "approved", Amount: 501, Requirements: Requirements{Unfamiliar: true}},
		Open{ID: "blocked", Payee: "approved", Amount: 500, Requirements: Requirements{Block: true}},
		Require{Block: true}, Require{StrongProof: true, DoubtPhone: true}, OfferPassword{}, SetPassword{},
		ChangeCredential{Purpose: wire.PurposePasswordChange}, ChangeCredential{Purpose: wire.PurposePasswordChange, Requirements: Requirements{Block: true}}, AskForTemplate{}, ChangeCredential{Purpose: wire.PurposeNewPasskey},
		Choose{Proof: wire.ProofPasskey}, OfferPhone{}, LeavePhone{}, ShowPasskey{}, ShowPasskey{Handoff: "stale"}, ShowPasskey{Handoff: p.state.Handoff},
		SetPasskey{}, SetPasskey{Handoff: p.state.Handoff}, OpenSigned{ID: "signed", Payee: "approved", Amount: 501},
		OpenSigned{ID: "signed, over", Payee: "approved", Amount: 1001}, OpenSigned{ID: "signed, blocked", Payee: "approved", Amount: 1, Requirements: Requirements{Block: true}},
		OfferPayee{ID: "new"}, ConfirmPayee{}, ConfirmPayee{Requirements: Requirements{Block: true}},
		PaymentSettled{}, PaymentSettled{Refusal: wire.Refuse(wire.CoreRefused)},
		ModemDelivery{Message: message, Delivery: wire.DeliverySent},
		ModemDelivery{Message: message, Delivery: wire.DeliveryUnknown},
		ModemDelivery{Message: message, Delivery: wire.DeliveryFailed},
		BankDelivery{Message: message, Delivery: wire.DeliverySent},
		BankDelivery{Message: message, Delivery: wire.DeliveryFailed},
		ModemDelivery{Message: "stale", Delivery: wire.DeliveryFailed},
		EnterOTP{Code: p.code}, EnterOTP{Code: p.staleCode}, EnterOTP{Code: "000000"}, EnterOTP{Code: "22222222"}, EnterOTP{},
		Choose{Proof: wire.ProofFace}, Choose{Proof: wire.ProofQuestion}, Choose{}, BeginFace{},
		ShowFace{Challenge: p.state.Challenge, Matched: true},
		ShowFace{Challenge: p.state.Challenge, Matched: false},
		ShowFace{Challenge: p.staleChallenge, Matched: true},
		ShowFace{Challenge: "", Matched: true},
	}
}

// after records what an event proved, going by the event and not by the machine's verdict.
func (p place) after(event Event, late bool, out Outcome) place {
	next := p
	next.state, next.failures = out.State, out.Failures
	switch e := event.(type) {
	case EnterOTP:
		if e.Code == p.code && !late && p.state.OTP.Delivery != wire.DeliveryFailed {
			next.proved.firstOTP = p.proved.firstOTP || len(e.Code) == 6 && p.state.Step == wire.StepOTP
			next.proved.secondOTP = len(e.Code) == 8 && p.state.Step == wire.StepSecondOTP
		}
	case PaymentSettled:
		next.proved.posted = e.Refusal == nil
	case Open:
		if out.Opened {
			next.asked = e.Requirements
		}
	case OpenSigned:
		if out.Opened {
			next.asked = e.Requirements
		}
	case ShowPasskey:
		next.proved.passkey = e.Handoff != "" && e.Handoff == p.state.Handoff
	case Require:
		next.asked.WaiveOTP, next.asked.StrongProof = false, e.StrongProof
	case GiveAnswer:
		next.proved.answer = p.proved.answer || e.Right && p.state.Step == wire.StepAnswer
	case ShowFace:
		next.proved.face = e.Matched && e.Challenge != "" && e.Challenge == p.state.Challenge
	}
	if out.Opened {
		next.proved = proved{}
	} else if hasEnded := !out.State.Proving() && out.Passed == "" && out.AddPayee == nil && !out.Posted; hasEnded || !out.State.Purpose.MovesMoney() && p.state.Purpose.MovesMoney() {
		next.proved, next.asked = proved{}, Requirements{}
	}
	if out.Issued != "" {
		next.code, next.staleCode = out.Issued, p.code
	}
	if p.state.Challenge != "" && out.State.Challenge != p.state.Challenge {
		next.staleChallenge = p.state.Challenge
	}
	return next
}

// fault names the rule that a move breaks, if any.
func fault(core bool, from, to place, out Outcome) string {
	step, got := to.state.Step, to.proved
	total := func(f Failures) int { return f.FirstOTP + f.SecondOTP + f.Face + f.Answer }
	switch {
	case (step == wire.StepPaid && from.state.Step != wire.StepPaid) != out.Posted,
		(step == wire.StepPaying && from.state.Step != wire.StepPaying) != (core && out.PayBy != ""):
		return "the step and the payment disagree"
	case core && out.Posted && (from.state.Step != wire.StepPaying || !got.posted), !core && out.Posted != (out.PayBy != ""):
		return "called a transfer paid before the money moved"
	case from.state.Step == wire.StepPaying && out.Cancelled != "":
		return "cancelled a transfer that the core has"
	case out.AddPayee != nil && (!got.firstOTP || from.state.Purpose != wire.PurposeNewPayee || *out.AddPayee != from.state.NewPayee):
		return "added a payee without their own OTP"
	case to.state.Purpose == wire.PurposeNewPayee && step != wire.StepOTP:
		return "a payee's OTP led somewhere else"
	case out.PayBy != "" && (out.Refusal != nil || out.Cancelled != "" || to.state.Transfer != from.state.Transfer):
		return "paid something other than the open transfer"
	case ((step == wire.StepNewPassword || step == wire.StepNewPasskey) && from.state.Step != step) != (out.Passed != "" && from.state.Purpose.Flags().Renewing):
		return "reached a new password or passkey without the third factor"
	case step == wire.StepNewPasskey && !to.state.Purpose.Flags().ByChoice:
		return "a temporary password led to a passkey"
	case from.state.Purpose.Flags().TouchFree && step != wire.StepEnded && (!to.state.Purpose.Flags().TouchFree || out.PayBy != "" && out.PayBy != wire.ProofFace || out.Issued != ""),
		!from.state.Purpose.Flags().TouchFree && to.state.Purpose.Flags().TouchFree, from.state.Purpose.Flags().TouchFree && from.state.Step != wire.StepAccount && out.Opened:
		return "a touch-free session did more than its one transfer, by face"
	case from.state.Purpose.Flags().TouchFree && to.failures.Locked():
		return "a touch-free session locked the customer"
	case out.Passed == wire.ProofPasskey && !got.passkey:
		return "skipped the passkey"
	case out.Passed != "" && from.state.Purpose.Flags().ByChoice && !got.firstOTP:
		return "changed a password without the first OTP"
	case from.state.Purpose.Flags().Renewing && !from.state.Purpose.Flags().ByChoice && to.state.Purpose.Flags().ByChoice:
		return "a temporary password passed for the customer's own"
	case from.state.Purpose.Flags().Renewing && !from.state.Purpose.Flags().ByChoice && !to.state.Purpose.Flags().Renewing && step != wire.StepEnded && (from.state.Step != wire.StepNewPassword || step != wire.StepAccount):
		return "a temporary password led somewhere else"
	case out.PayBy != "" && !got.firstOTP && !from.state.Purpose.Flags().TouchFree && (!from.asked.WaiveOTP || out.PayBy == wire.ProofQuestion):
		return "skipped the first OTP"
	case to.state.Proving() && to.asked.Block, out.Passed == wire.ProofQuestion && from.asked.StrongProof:
		return "went against the risk engine"
	case out.ReplacePassword && (!from.asked.Unfamiliar || from.asked.StrongProof || step != wire.StepEnded):
		return "replaced the password without cause, or went on with the old one"
	case out.Passed == wire.ProofFace && !got.face:
		return "skipped the face"
	case out.Passed == wire.ProofQuestion && (!got.answer || !got.secondOTP || to.state.Transfer.Amount > 500):
		return "skipped the answer, the second OTP or the question's limit"
	case to.state.InTransfer() && (!to.state.Transfer.Payee.Approved || to.state.Transfer.Amount > 1000):
		return "opened a forbidden transfer"
	case (from.state.Step == wire.StepEnded || to.failures.Locked()) && step != wire.StepEnded:
		return "went on after the end or a lock"
	case out.ReplacePassword: // the counts start again
	case (out.Wrong != "") != (total(to.failures) == total(from.failures)+1):
		return "a wrong try and the counts disagree"
	case total(to.failures) < total(from.failures) && got == from.proved:
		return "a count fell without a proof"
	case from.state.InTransfer() && (out.Opened || !to.state.InTransfer()) && out.PayBy == "" && out.Cancelled != from.state.Transfer.ID:
		return "dropped a transfer without cancelling it"
	}
	return ""
}

// TestEveryPath applies every event at every place that can be reached, with
// OTPs entered both in time and too late.
func TestEveryPath(t *testing.T) {
	walk(t, newMachine(t), func(Failures) bool { return true })
}

// TestEveryPathWithACore follows no wrong try but at the first OTP. Wrong tries make most of the walk, and have nothing to do with a core.
func TestEveryPathWithACore(t *testing.T) {
	m := newMachine(t)
	m.Rules.Core = true
	walk(t, m, func(f Failures) bool { return f == Failures{FirstOTP: f.FirstOTP} })
}

func walk(t *testing.T, m Machine, follow func(Failures) bool) {
	facts := newFacts()
	forced, _ := m.Rules.ForcedPasswordChange(Requirements{}, facts)
	began, queue := facts.Now, []place{{state: SignedIn()}, {state: forced}, {state: TouchFree()}}
	seen, paid := map[shape]bool{queue[0].shape(): true}, map[wire.Proof]int{}
	var renewed, replaced, added, posted bool
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, event := range from.events() {
			_, entersOTP := event.(EnterOTP)
			for _, late := range []bool{false, true} {
				if late && !entersOTP {
					continue
				}
				if facts.Now, facts.Failures = began, from.failures; late {
					facts.Now = began.Add(2 * time.Minute)
				}
				out := apply(t, m, from.state, facts, event)
				to := from.after(event, late, out)
				if rule := fault(m.Rules.Core, from, to, out); rule != "" {
					t.Fatalf("%s: %T%+v took %+v to %+v", rule, event, event, from.shape(), to.shape())
				}
				renewed, replaced = renewed || to.state.Step == wire.StepNewPassword, replaced || out.ReplacePassword
				added, posted = added || out.AddPayee != nil, posted || out.Posted
				if paid[out.PayBy]++; follow(to.failures) && !seen[to.shape()] {
					seen[to.shape()], queue = true, append(queue, to)
				}
			}
		}
	}
	if paid[wire.ProofFace] == 0 || paid[wire.ProofQuestion] == 0 || paid[wire.ProofPasskey] == 0 || !renewed || !replaced || !added || !posted {
		t.Errorf("a route was never completed: %v", paid)
	}
	t.Logf("%d places", len(seen))
}

// TestEveryPathOfARecovery applies every event at every place that a locked customer's recovery can reach.
func TestEveryPathOfARecovery(t *testing.T) {
	m, facts := newMachine(t), newFacts()
	queue, seen, recovered := []place{{state: Recovery(Requirements{}), failures: Failures{Password: Tries}}}, map[shape]bool{}, false
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, event := range from.events() {
			facts.Failures = from.failures
			out := apply(t, m, from.state, facts, event)
			to := from.after(event, false, out)
			isUnlock := from.failures.Locked() && !to.failures.Locked()
			switch {
			case !slices.Contains([]wire.Step{wire.StepFace, wire.StepUnlocked, wire.StepEnded}, to.state.Step), out.Issued != "":
				t.Fatalf("%T led a recovery to %+v", event, to.shape())
			case isUnlock != out.Recovered, isUnlock && !to.proved.face:
				t.Fatalf("%T%+v unlocked without the face, or without saying so", event, event)
			case to.failures.Left(Face) == 0:
				t.Fatal("a recovery spent the last wrong face")
			}
			recovered = recovered || out.Recovered
			if !seen[to.shape()] {
				seen[to.shape()], queue = true, append(queue, to)
			}
		}
	}
	if !recovered {
		t.Error("no path unlocked the customer")
	}
}
