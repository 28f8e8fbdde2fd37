package operator

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const (
	needsChecker    = "needs a second person"
	checkedIdentity = "Yes, I have checked who is asking"
)

func (c *Console) openRecord(id wire.CustomerID) {
	callWith(c, askingTheBank, c.staff.Record, id, c.showRecord)
}

// showRecord shows a customer, and only those jobs that apply to them.
func (c *Console) showRecord(r wire.Record) {
	var choices []widget.Choice
	if !r.Frozen { // the bank would refuse each of these
		choices = c.signInChoices(r)
	}
	if len(r.Payments) > 0 {
		choices = append(choices, widget.Choice{Label: "Their latest payments", Note: "see or correct", Pick: func() { c.showCustomerPayments(r) }})
	}
	if len(r.Payees) > 0 {
		choices = append(choices, widget.Choice{Label: "Their " + plural(len(r.Payees), "payee", "payees"), Note: "see or remove", Pick: func() { c.showCustomerPayees(r) }})
	}
	choices = append(choices, c.protectingChoices(r)...)
	if len(choices) == 0 {
		choices = []widget.Choice{{Label: "Back", Pick: c.showHome}}
	}
	c.showMenu(heading{title: nameOf(r.Summary), facts: recordFacts(r)}, c.showHome, choices...)
}

// signInChoices returns the jobs that let a customer in, or replace one of their factors.
func (c *Console) signInChoices(r wire.Record) (choices []widget.Choice) {
	number := widget.Choice{Label: "Change the mobile number", Note: needsChecker, Pick: func() { c.showNewNumber(r) }}
	if !r.Enrolled {
		return []widget.Choice{{Label: "Enrol", Note: "password, question and face", Pick: func() { c.enrolExisting(r, wire.ForImported) }}, number}
	}
	if r.Locked || r.WrongTries != "" || r.OutOfOTPs || r.FaceTries != nil && r.FaceTries.Spent > 0 {
		choices = append(choices, c.unlockChoice(r))
	}
	face := widget.Choice{Label: "Enrol a face", Pick: func() { c.enrolExisting(r, wire.ForFace) }}
	if r.FaceBranch != "" {
		face.Label, face.Note = "Replace the face", needsChecker
	}
	question := widget.Choice{Label: "Change the secret question", Note: needsChecker, Pick: func() { c.enrolExisting(r, wire.ForQuestion) }}
	choices = append(choices, c.resetChoice(r), face, number, question)
	if r.FaceBranch != "" || r.SlowFace {
		choices = append(choices, c.paceChoice(r))
	}
	return choices
}

// protectingChoices returns the jobs that only take something away.
func (c *Console) protectingChoices(r wire.Record) (choices []widget.Choice) {
	if r.Passkeys > 0 {
		choices = append(choices, c.actionChoice(r, recordAction{
			label:   "Remove " + plural(r.Passkeys, "passkey", "passkeys"),
			effect:  "The customer is told, and can add another at a kiosk.",
			done:    "No passkey is left.",
			request: c.staff.RemovePasskeys,
		}))
	}
	if r.FaceBranch != "" || r.Open != nil && r.Open.WithFace {
		choices = append(choices, c.actionChoice(r, recordAction{
			label:   "Erase face data",
			effect:  "It is erased at the bank and at every kiosk, with any face that is still waiting. The customer is told.",
			done:    "The face data is erased.",
			request: c.staff.EraseFace,
		}))
	}
	if !r.Frozen {
		choices = append(choices, c.actionChoice(r, recordAction{
			label:   "Freeze",
			note:    "for a lost phone, or fraud",
			effect:  "They can send nothing, at any kiosk or in any app. The fraud desk is told. Only a supervisor in the dashboard, or the bank's own command, can lift it.",
			done:    "The customer is frozen.",
			request: c.staff.Freeze,
		}))
	}
	return choices
}

func (c *Console) showCustomerPayments(r wire.Record) {
	back := func() { callWith(c, askingTheBank, c.staff.Record, r.ID, c.showCustomerPayments) }
	var choices []widget.Choice
	for _, payment := range r.Payments {
		choice := c.paymentChoice(payment, back)
		choice.Label = c.staff.Bank.Currency.Format(payment.Amount) + " to " + plain.Line(payment.Payee.Name)
		choices = append(choices, choice)
	}
	c.showMenu(heading{title: "Their latest payments", facts: []widget.Fact{customerFact(r.Summary)}}, func() { c.showRecord(r) }, choices...)
}

func (c *Console) resetChoice(r wire.Record) widget.Choice {
	const effect = "Their password stops. The bank sends them one that works once, and with it they choose anew at this kiosk. " +
		"For a few days they can then send only small amounts."
	h := heading{title: "Reset the password?", facts: []widget.Fact{customerFact(r.Summary)}, text: []string{effect}}
	in := wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForReset, Customer: r.ID}
	confirm := func() { c.confirm(h, func() { c.showRecord(r) }, checkedIdentity, func() { c.beginEnrolment(in) }) }
	return widget.Choice{Label: "Reset the password", Pick: confirm}
}

// recordAction is a change that staff make to a customer in one request.
type recordAction struct {
	label   string
	note    string // shown beside the label
	effect  string // shown before the operator confirms
	done    string // shown afterwards
	request func(context.Context, wire.CustomerID) (wire.Record, error)
}

// actionChoice returns a choice that carries out the action, once the operator has confirmed it.
func (c *Console) actionChoice(r wire.Record, action recordAction) widget.Choice {
	h := heading{title: action.label + "?", facts: []widget.Fact{customerFact(r.Summary)}, text: []string{action.effect}}
	back := func() { c.showRecord(r) }
	run := func() {
		callWith(c, askingTheBank, action.request, r.ID, func(changed wire.Record) {
			c.showRecord(changed)
			c.Tell(action.done)
		})
	}
	return widget.Choice{Label: action.label, Note: action.note, Pick: func() { c.confirm(h, back, checkedIdentity, run) }}
}

func recordFacts(r wire.Record) []widget.Fact {
	facts := []widget.Fact{
		{Label: "Account", Value: plain.Line(fmt.Sprintf("ending %s, with the mobile ending %s", r.AccountEnding, r.MobileEnding))},
		{Label: "Status", Value: statusOf(r) + openEnrolmentNote(r.Open)},
		faceFact(r),
	}
	if len(r.Events) > 0 {
		last := r.Events[0]
		event := plain.Line(strings.ReplaceAll(last.Event, "_", " "))
		facts = append(facts, widget.Fact{Label: "Last event", Value: last.At.Format(timeLayout) + ", " + event})
	}
	return facts
}

func statusOf(r wire.Record) string {
	switch {
	case r.Frozen:
		return widget.Bad.Render("Frozen") + "; only a supervisor in the dashboard lifts that"
	case !r.Enrolled:
		return widget.Caution.Render("Not enrolled yet")
	case r.Locked:
		return widget.Bad.Render("Locked") + " after " + plain.Line(cmp.Or(r.WrongTries, "wrong tries"))
	case r.OutOfOTPs:
		return widget.Caution.Render("Has had this hour's codes")
	case r.PasswordReplaced:
		return widget.Caution.Render("Must choose a new password")
	}
	if !r.CoolingUntil.IsZero() {
		return widget.Good.Render("Active") + ", with a low limit until " + r.CoolingUntil.Format(timeLayout)
	}
	return widget.Good.Render("Active")
}

func openEnrolmentNote(open *wire.Enrolment) string {
	switch {
	case open != nil && open.Stage == wire.StageFace:
		return "; an enrolment waits for its face"
	case open != nil && open.Stage == wire.StageChecker:
		return "; a change waits for a second person"
	}
	return ""
}
