package operator

import (
	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// Some enrolments wait for a checker: a supervisor who did not begin them. The screens call that the second person.

// showReviews lists the enrolments of this branch that wait for a checker.
func (c *Console) showReviews() {
	call(c, askingTheBank, c.staff.Waiting, func(waiting wire.Waiting) {
		var choices []widget.Choice
		for _, e := range waiting.Enrolments {
			choices = append(choices, widget.Choice{
				Label: nameOf(e.Customer),
				Note:  e.Started.Format(timeLayout),
				Pick:  func() { c.showReview(e, c.staff, c.showReviews) },
			})
		}
		c.showQueue("Waiting for a second person", "Nothing at this branch is waiting.", choices)
	})
}

// showCheckerNeeded lets a supervisor sign in on the spot, without ending the operator's session.
func (c *Console) showCheckerNeeded(e wire.Enrolment) {
	c.signOutChecker()
	back := func() { c.showCheckerNeeded(e) }
	signIn := func() {
		c.showCheckerSignIn(back, func() { c.showReview(e, c.checker, back) })
	}
	c.showMenu(heading{title: "A second person must agree", step: stepDone, facts: reviewFacts(e)}, c.showHome,
		widget.Choice{Label: "A supervisor signs in now", Pick: signIn},
		widget.Choice{Label: "Leave it waiting", Note: "nothing changes until then", Pick: c.showHome})
}

// showCheckerSignIn signs a supervisor in as c.checker, and then calls then.
func (c *Console) showCheckerSignIn(back, then func()) {
	c.showSignIn(heading{title: "The supervisor signs in", step: stepDone}, back, func(checker *station.StaffSession) {
		c.checker = checker
		then()
	})
}

func (c *Console) showReview(e wire.Enrolment, checker *station.StaffSession, back func()) {
	decide := func(approve bool) {
		review := wire.Review{EnrolmentRef: wire.EnrolmentRef{Enrolment: e.ID}, Approve: approve}
		callWith(c, askingTheBank, checker.Review, review, c.showStage)
	}
	c.showMenu(heading{title: "Do you agree to this?", step: stepDone, facts: reviewFacts(e)}, back,
		widget.Choice{Label: "Leave it for now", Pick: back},
		widget.Choice{Label: "Agree", Note: "I have seen the customer and their ID", Pick: func() { decide(true) }},
		widget.Choice{Label: "Refuse", Pick: func() { decide(false) }})
}

// reviewFacts says what the enrolment is, and why it needs a checker.
func reviewFacts(e wire.Enrolment) []widget.Fact {
	facts := []widget.Fact{
		customerFact(e.Customer),
		{Label: "Begun by", Value: plain.Line(e.Staff) + ", " + e.Started.Format(timeLayout)},
	}
	if e.Purpose == wire.ForNumber {
		facts = append(facts, widget.Fact{Label: "New number", Value: "ending " + plain.Line(e.Customer.MobileEnding)})
	}
	label := "Because"
	for _, doubt := range e.Doubts {
		facts = append(facts, widget.Fact{Label: label, Value: widget.Caution.Render(plain.Line(doubt))})
		label = ""
	}
	return facts
}
