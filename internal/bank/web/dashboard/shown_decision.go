package dashboard

import (
	"cmp"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// shownDecision is a decision as the pages show it.
type shownDecision struct {
	database.Decision
	// Here is where it was made, and LastSeen where the customer was expected. Each is nil unless the page names places.
	Here, LastSeen *place
}

// Chips returns its signals in brief.
func (d shownDecision) Chips() []chip { return chips(d.Assessment) }

// Signals returns all its findings, the weightiest first.
func (d shownDecision) Signals() []risk.Finding { return byWeight(d.Findings) }

// WasFrozen reports whether a freeze blocked it.
func (d shownDecision) WasFrozen() bool { return wasFrozen(d.Assessment) }

// Result says whether money moved, or what else came of it.
func (d shownDecision) Result() outcome { return outcomeOf(d.Decision) }

func (d *shownDecision) namePlaces(g *gazetteer) {
	if d.Position != nil {
		d.Here = new(g.placeOf(*d.Position))
	}
	if d.Expected != nil {
		d.LastSeen = new(g.placeOf(*d.Expected))
	}
}

// describe adds the names and payments to a page of assessments. It leaves out one that has been pruned meanwhile.
func (r *request) describe(assessments []database.Assessment) (list []shownDecision, err error) {
	ids := make([]wire.AssessmentID, len(assessments))
	for i, a := range assessments {
		ids[i] = a.ID
	}
	byID, err := r.db.DecisionsWithIDs(ids...)
	for _, id := range ids {
		if d, found := byID[id]; found {
			list = append(list, shownDecision{Decision: d})
		}
	}
	return list, err
}

// readDecision reads one decision, and names its places.
func (r *request) readDecision(id wire.AssessmentID) (*shownDecision, error) {
	byID, err := r.db.DecisionsWithIDs(id)
	if err != nil {
		return nil, err
	}
	found, exists := byID[id]
	if !exists {
		return nil, database.ErrNotFound
	}
	g, err := r.gazetteerFor(found.Assessment)
	if err != nil {
		return nil, err
	}
	d := &shownDecision{Decision: found}
	d.namePlaces(g)
	return d, nil
}

// quietSwitch says whether a list hides quiet sign-ins. Other is the address of the same list the other way.
type quietSwitch struct {
	Hidden bool
	Other  string
}

// The values of "quiet" in an address.
const showQuiet, hideQuiet = "show", "hide"

// quietSwitch reads the address's choice. usual holds if it makes none.
func (r *request) quietSwitch(usual string) (quietSwitch, error) {
	switch cmp.Or(r.Form.Get("quiet"), usual) {
	case hideQuiet:
		return quietSwitch{true, r.hereWith("quiet", showQuiet, "after", "", "below", "")}, nil
	case showQuiet:
		return quietSwitch{false, r.hereWith("quiet", hideQuiet, "after", "", "below", "")}, nil
	}
	return quietSwitch{}, wire.Invalid("quiet is %s or %s; open the list again", showQuiet, hideQuiet)
}
