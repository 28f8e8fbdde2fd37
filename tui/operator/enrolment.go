package operator

import (
	"context"

	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// step is a place on the step indicator.
type step int

const (
	stepConsent step = iota
	stepNumber
	stepSecrets
	stepFace
	stepDone
)

// stepNames returns the names on the step indicator. A step that the enrolment passes over has none.
func stepNames(e wire.Enrolment) []string {
	if e.ID == "" || e.Stage == wire.StageStopped || e.Purpose == wire.ForReset {
		return nil
	}
	steps := []string{"Consent", "Mobile number", "Secrets", "Face", "Done"}
	if e.Purpose == wire.ForFace || e.Purpose == wire.ForNumber {
		steps[stepSecrets] = ""
	}
	declinedFace := e.Stage != wire.StageConsent && !e.WithFace
	if e.Purpose == wire.ForNumber || e.Purpose == wire.ForQuestion || declinedFace {
		steps[stepFace] = ""
	}
	return steps
}

// showStage shows the screen for the stage that the bank has named.
func (c *Console) showStage(e wire.Enrolment) {
	c.signOutChecker()
	c.enrolment = e
	switch e.Stage {
	case wire.StageConsent:
		c.showConsent()
	case wire.StageOTP:
		c.showOTP()
	case wire.StageSecrets:
		if e.Purpose == wire.ForQuestion {
			c.showNewQuestion()
			return
		}
		c.showSecrets()
	case wire.StageFace:
		c.showPoses()
	case wire.StageChecker:
		c.showCheckerNeeded(e)
	case wire.StageDone:
		c.showDone()
	case wire.StageStopped:
		c.showEnd("The enrolment has stopped", widget.Sentence(plain.Line(e.Why))+" It has changed nothing.")
	}
}

// showDone ends an enrolment. After a customer's first, it offers the operator who began it to add payees and a passkey.
func (c *Console) showDone() {
	e := c.enrolment
	if !e.Purpose.IsFirst() || e.Staff != c.staff.Member.Username {
		c.showEnd(successTitle(doneTitle(e)), doneText(e))
		return
	}
	const offer = "Do they want to pay someone today? A payee whom you add and approve now can be paid at once, under the bank's first-day limit."
	choices := []widget.Choice{{Label: "Finish", Pick: c.showHome}, {Label: "Add a payee", Pick: c.showNewPayee}}
	if c.staff.Bank.Passkeys && !e.WithFace {
		choices = append(choices, widget.Choice{Label: "Make a passkey", Note: "on their phone; add payees first", Pick: c.showPasskeyPassword})
	}
	c.showMenu(heading{title: successTitle(doneTitle(e)), step: stepDone, text: []string{doneText(e), offer}}, c.showHome, choices...)
}

func doneTitle(e wire.Enrolment) string {
	switch e.Purpose {
	case wire.ForFace:
		return "The face is enrolled"
	case wire.ForNumber:
		return "The number is changed"
	case wire.ForQuestion:
		return "The secret question is changed"
	case wire.ForReset:
		return "The password is reset"
	default:
		return "The customer is enrolled"
	}
}

func doneText(e wire.Enrolment) string {
	const lowLimit = " For a few days they can send only small amounts."
	who := nameOf(e.Customer)
	switch {
	case e.Purpose == wire.ForNumber:
		return "Codes for " + who + " now go to the number ending " + plain.Line(e.Customer.MobileEnding) +
			". The old number is told, and for a few days the bank asks for their face." + lowLimit
	case e.Purpose == wire.ForReset:
		return "A password that works once is on its way to " + who + ". They sign in with it at this kiosk, and choose a new one." + lowLimit
	case e.Purpose == wire.ForQuestion:
		return who + " now has the new question." + lowLimit
	case e.Purpose == wire.ForFace:
		return who + " can now send money by face at any kiosk." + lowLimit
	case e.WithFace:
		return who + " can now send money by face at any kiosk."
	case e.NeedsPasskey:
		return who + " has no face, and this bank takes no secret question. They need a passkey or a face before they can send money."
	}
	return who + " can now send money at this branch, with their secret question."
}

func successTitle(title string) string { return widget.Good.Bold(true).Render("✓ " + title) }

func (c *Console) showEnd(title, text string) {
	h := heading{title: title, step: stepDone, text: []string{text}}
	c.showMenu(h, c.showHome, widget.Choice{Label: "Finish", Pick: c.showHome})
}

func (c *Console) enrolmentRef() wire.EnrolmentRef {
	return wire.EnrolmentRef{Enrolment: c.enrolment.ID}
}

// confirmStop asks whether to stop the enrolment, and calls resume if not. It is what Esc does at every stage.
func (c *Console) confirmStop(resume func()) {
	text := "Nothing has been changed yet."
	if e := c.enrolment; e.Stage == wire.StageFace && e.Purpose.IsFirst() && len(e.Doubts) == 0 {
		text = "The customer is then enrolled without a face. You can find them and add one later."
	}
	h := heading{title: "Stop this enrolment?", step: widget.NoStep, text: []string{text}}
	c.confirm(h, resume, "Yes, stop it", c.stopEnrolment)
}

func (c *Console) stopEnrolment() {
	id, staff := c.enrolment.ID, c.staff
	var stopped wire.Enrolment
	c.Wait("Stopping", func(ctx context.Context) (err error) {
		stopped, err = staff.StopEnrolment(ctx, id)
		return err
	}, func(error) { // if the bank did not hear, the enrolment can go no further either
		if stopped.Stage == wire.StageDone {
			c.showStage(stopped)
			return
		}
		c.showHome()
		c.Tell("The enrolment was stopped.")
	})
}
