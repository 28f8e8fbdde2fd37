package operator

import (
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// idempotentRequests gives the enrolment requests of one form their IDs. A request that is sent again unchanged keeps
// its ID, so that a lost reply never begins a second enrolment.
type idempotentRequests struct{ last wire.NewEnrolment }

func (r *idempotentRequests) withID(in wire.NewEnrolment) wire.NewEnrolment {
	in.ID = r.last.ID
	if in != r.last {
		in.ID = wire.NewEnrolmentID()
	}
	r.last = in
	return in
}

func (c *Console) beginEnrolment(in wire.NewEnrolment) {
	callWith(c, askingTheBank, c.staff.Enrol, in, c.showStage)
}

// enrolExisting begins an enrolment that needs no details from staff.
func (c *Console) enrolExisting(r wire.Record, purpose wire.EnrolmentPurpose) {
	c.beginEnrolment(wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: purpose, Customer: r.ID})
}

func (c *Console) showNewNumber(r wire.Record) {
	number := widget.NewField("New number")
	var requests idempotentRequests
	c.Show(&formScreen{
		heading: heading{
			title: "Change the mobile number",
			facts: []widget.Fact{customerFact(r.Summary)},
			text:  []string{"Check their proof of identity. They need the new phone with them."},
		},
		form: widget.NewForm(number),
		back: func() { c.showRecord(r) },
		submit: func() {
			c.beginEnrolment(requests.withID(wire.NewEnrolment{Purpose: wire.ForNumber, Customer: r.ID, Mobile: number.Value()}))
		},
	})
}
