package operator

import (
	"slices"
	"strings"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// showWaitingPayments lists the payments that are unsettled, or have a proposal that waits for its checker.
func (c *Console) showWaitingPayments() {
	call(c, askingTheBank, c.staff.Waiting, func(waiting wire.Waiting) {
		var choices []widget.Choice
		for _, payment := range waiting.Payments {
			choices = append(choices, c.paymentChoice(payment, c.showWaitingPayments))
		}
		c.showQueue("Payments that wait", "No payment is unsettled, and none waits for a supervisor.", choices)
	})
}

func (c *Console) paymentChoice(p wire.PaymentRecord, back func()) widget.Choice {
	note := plain.Line(p.Status.Describe())
	if p.Proposal != nil {
		note = "to be confirmed"
	}
	return widget.Choice{
		Label: c.staff.Bank.Currency.Format(p.Amount) + " from " + plain.Line(p.Customer.Username),
		Note:  note + ", " + p.At.Format(timeLayout),
		Pick:  paymentScreens{c, p, back}.show,
	}
}

// paymentScreens are the screens of one payment, as the bank last described it.
type paymentScreens struct {
	*Console
	payment wire.PaymentRecord
	// back returns to the list or the search that led to the payment.
	back func()
}

// show shows the payment, and the actions that the bank offers for it.
func (s paymentScreens) show() {
	s.signOutChecker()
	choices := []widget.Choice{{Label: "Look again", Pick: s.refresh}}
	for _, action := range s.payment.Actions {
		choices = append(choices, widget.Choice{Label: actionLabel(action), Note: needsChecker, Pick: func() { s.showReasonForm(action) }})
	}
	if s.payment.Proposal != nil {
		choices = append(choices, widget.Choice{Label: "Decide the proposal", Pick: func() { s.showProposal(s.staff) }})
	}
	title := "Payment " + s.payment.ID.Grouped()
	if s.payment.RRN != "" {
		title += ", RRN " + string(s.payment.RRN)
	}
	s.showMenu(heading{title: plain.Line(title), facts: s.facts()}, s.back, choices...)
}

// showChanged shows the payment as the bank has just returned it, with a notice.
func (s paymentScreens) showChanged(payment wire.PaymentRecord, notice string) {
	s.payment = payment
	s.show()
	s.Tell(notice)
}

func (s paymentScreens) refresh() {
	callWith(s.Console, askingTheBank, s.staff.Search, string(s.payment.ID), func(found wire.Found) {
		at := slices.IndexFunc(found.Payments, func(p wire.PaymentRecord) bool { return p.ID == s.payment.ID })
		if at < 0 {
			s.Warn("The bank no longer finds this payment. Tell the bank's engineer.")
			return
		}
		s.showChanged(found.Payments[at], "This is how it stands now.")
	})
}

func (s paymentScreens) facts() []widget.Fact {
	p := s.payment
	facts := append(s.parties(), widget.Fact{Label: "Account", Value: plain.Line(string(p.Payee.Account) + ", " + p.Payee.Describe())})
	if p.Payee.Holder != "" {
		facts = append(facts, widget.Fact{Label: "Held by", Value: plain.Line(p.Payee.Holder)})
	}
	facts = append(facts, widget.Fact{Label: "Status", Value: paymentStatus(p)})
	if p.Remark != "" {
		facts = append(facts, widget.Fact{Label: "Payer's note", Value: plain.Line(p.Remark)})
	}
	if p.Note != "" {
		facts = append(facts, widget.Fact{Label: "Note", Value: plain.Line(p.Note)})
	}
	if p.Proposal != nil {
		facts = append(facts, proposalFact(*p.Proposal))
	}
	return facts
}

// parties says how much went from whom to whom.
func (s paymentScreens) parties() []widget.Fact {
	p := s.payment
	return []widget.Fact{
		{Label: "Amount", Value: widget.Strong.Render(s.staff.Bank.Currency.Format(p.Amount)) + ", on " + p.At.Format("2 Jan 2006 15:04")},
		{Label: "From", Value: nameOf(p.Customer)},
		{Label: "To", Value: plain.Line(p.Payee.Name)},
	}
}

func paymentStatus(p wire.PaymentRecord) string {
	status := capital(p.Status.Describe())
	switch {
	case p.Status.Unsettled():
		return widget.Caution.Render(status) + "; unsettled for " + wire.Age(p.UnsettledFor.Duration())
	case p.Status == wire.PaymentPosted:
		return widget.Good.Render(status)
	}
	return status
}

func proposalFact(p wire.Proposal) widget.Fact {
	made := ", by " + plain.Line(p.Proposer()) + ", " + p.At.Format(timeLayout)
	return widget.Fact{Label: "Proposal", Value: widget.Caution.Render(actionLabel(p.Action)) + made}
}

func actionLabel(action wire.PaymentAction) string { return capital(action.Describe()) }

func capital(text string) string { return strings.TrimSuffix(widget.Sentence(plain.Line(text)), ".") }

// showReasonForm is the maker's half of an action.
func (s paymentScreens) showReasonForm(action wire.PaymentAction) {
	reason := widget.NewField("Reason")
	submit := func() {
		in := wire.NewProposal{Payment: s.payment.ID, Action: action, Reason: reason.Value()}
		callWith(s.Console, askingTheBank, s.staff.Propose, in, func(proposed wire.PaymentRecord) {
			s.showChanged(proposed, "Proposed. Nothing changes until a supervisor confirms it.")
		})
	}
	h := heading{
		title: "Propose: " + plain.Line(action.Describe()),
		facts: s.parties(),
		text:  []string{s.payment.Effect(action), "A supervisor must confirm it, and will read your reason."},
	}
	s.Show(&formScreen{heading: h, form: widget.NewForm(reason), back: s.show, submit: submit})
}

// showProposal is the checker's half. The decider is either the console's own member of staff or a checker beside them.
func (s paymentScreens) showProposal(decider *station.StaffSession) {
	proposal, member := *s.payment.Proposal, decider.Member
	decide := func(approve bool, notice string) func() {
		decision := wire.ProposalDecision{Payment: s.payment.ID, Proposal: proposal.ID, Approve: approve}
		return func() {
			callWith(s.Console, askingTheBank, decider.DecideProposal, decision, func(decided wire.PaymentRecord) { s.showChanged(decided, notice) })
		}
	}
	signIn := func() {
		s.signOutChecker()
		s.showCheckerSignIn(s.show, func() { s.showProposal(s.checker) })
	}
	choices := []widget.Choice{{Label: "Leave it for now", Pick: s.show}}
	refusal := proposal.CheckDecider(member.Username, member.Role, true)
	if refusal == nil {
		choices = append(choices, widget.Choice{Label: "Confirm", Pick: decide(true, "Confirmed.")})
	} else {
		choices = append(choices, widget.Choice{Label: "A supervisor signs in now", Pick: signIn})
	}
	if proposal.CheckDecider(member.Username, member.Role, false) == nil {
		choices = append(choices, widget.Choice{Label: "Drop the proposal", Pick: decide(false, "The proposal is dropped. The payment is as it was.")})
	}
	facts := append(s.parties(), proposalFact(proposal), widget.Fact{Label: "Reason", Value: plain.Line(proposal.Reason)})
	s.showMenu(heading{title: "Confirm this proposal?", facts: facts, text: []string{s.payment.Effect(proposal.Action)}}, s.show, choices...)
	if refusal != nil && decider != s.staff {
		s.Warn(explain(refusal))
	}
}
