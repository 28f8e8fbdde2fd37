package operator

import (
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

// showRecord shows a customer, and what staff can do for them.
func (c *Console) showRecord(r wire.Record) {
	choices := []widget.Choice{{Label: "Enrol", Note: "password, question and face", Pick: func() { c.enrolExisting(r, wire.ForImported) }}}
	if r.Enrolled {
		choices = c.enrolledChoices(r)
	}
	if len(r.Payees) > 0 {
		choices = append(choices, widget.Choice{Label: "Their " + plural(len(r.Payees), "payee", "payees"), Note: "see or remove", Pick: func() { c.showCustomerPayees(r) }})
	}
	choices = append(choices,
		widget.Choice{Label: "Change the mobile number", Note: needsChecker, Pick: func() { c.showNewNumber(r) }},
		c.actionChoice(r, recordAction{
			label:   "Erase face data",
			effect:  "It is erased at the bank and at every kiosk, with any face that is still waiting. The customer is told.",
			done:    "The face data is erased.",
			request: c.staff.EraseFace,
		}))
	if r.FaceBranch != "" || r.SlowFace {
		choices = append(choices, c.paceChoice(r))
	}
	if r.Enrolled {
		choices = append(choices, widget.Choice{Label: "Change the secret question", Note: needsChecker, Pick: func() { c.enrolExisting(r, wire.ForQuestion) }})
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
	c.showMenu(heading{title: nameOf(r.Summary), facts: recordFacts(r)}, c.showHome, choices...)
}

// enrolledChoices returns what staff can do only for a customer who has a password.
func (c *Console) enrolledChoices(r wire.Record) []widget.Choice {
	face := widget.Choice{Label: "Enrol a face", Pick: func() { c.enrolExisting(r, wire.ForFace) }}
	if r.FaceBranch != "" {
		face.Label = "Replace the face"
		face.Note = needsChecker
	}
	choices := []widget.Choice{
		c.unlockChoice(r),
		c.resetChoice(r),
		face,
	}
	if r.Passkeys > 0 {
		choices = append(choices, c.actionChoice(r, recordAction{
			label:   "Remove " + plural(r.Passkeys, "passkey", "passkeys"),
			effect:  "The customer is told, and can add another at a kiosk.",
			done:    "No passkey is left.",
			request: c.staff.RemovePasskeys,
		}))
	}
	return choices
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
		return widget.Bad.Render("Frozen") + "; unlocking does not lift that"
	case !r.Enrolled:
		return widget.Caution.Render("Not enrolled yet")
	case r.Locked:
		return widget.Bad.Render("Locked")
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
