package dashboard

import (
	"cmp"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
	"trigate/models/risk"
)

const searchReach = 50_000

func (r *request) decisionFilter() (*filter, database.DecisionFilter, error) {
	sources, err := r.db.Sources()
	if err != nil {
		return nil, database.DecisionFilter{}, err
	}
	places := []option{{"", "Any"}}
	for _, source := range sources {
		places = append(places, option{string(source.ID), source.Name})
	}
	f := r.filter()
	username := f.typed("customer", "User name", "text")
	wanted := database.DecisionFilter{
		Action:   choose(f, "decision", "Decision", "Any", risk.Allow, risk.StepUp, risk.Block),
		Occasion: choose(f, "event", "Event", "Any", wire.OnSignIn, wire.OnTransfer, wire.OnEnrolment, wire.OnNewPayee, wire.OnNewNumber, wire.OnPasswordReset),
		Signal:   choose(f, "signal", "Signal raised", "Any or none", database.SignalBits...),
		Source:   database.Source(f.pick("source", "Kiosk or channel", places)),
		Mark:     choose(f, "mark", "Mark", "Any or none", database.Fraud, database.FalseAlarm),
		Period:   f.period(),
		Reach:    searchReach,
	}
	if f.fault != nil || username == "" {
		return f, wanted, f.fault
	}
	customer, err := r.customerNamed(username)
	wanted.Customer = customer.ID
	return f, wanted, err
}

// hideQuietIfAsked adds the choice about quiet sign-ins to a filter. usual holds if the address makes none.
func (r *request) hideQuietIfAsked(f *filter, wanted *database.DecisionFilter, usual string) (quietSwitch, error) {
	quiet, err := r.quietSwitch(usual)
	wanted.HideQuiet = quiet.Hidden
	f.Fields = append(f.Fields, field{Name: "quiet", Type: hidden, Value: cmp.Or(r.Form.Get("quiet"), usual)})
	return quiet, err
}

func (r *request) decisions() error {
	var page struct {
		Filter *filter
		Quiet  quietSwitch
		// HasQuiet is false if the filter could choose no quiet sign-in anyway.
		HasQuiet  bool
		Decisions []shownDecision
		Paging    paging
		// Reached is how far back a search got, if it stopped before the page was full.
		Reached time.Time
	}
	f, wanted, err := r.decisionFilter()
	if err != nil {
		return err
	}
	// An address with a filter chooses what it always has. The form carries on the choice of the page that it is on.
	usual := hideQuiet
	if f.Summary() != "" {
		usual = showQuiet
	}
	if page.Quiet, err = r.hideQuietIfAsked(f, &wanted, usual); err != nil {
		return err
	}
	after, err := r.cursor()
	if err != nil {
		return err
	}
	found, next, err := r.db.Decisions(wanted, after, pageSize)
	if err != nil {
		return err
	}
	if page.Decisions, err = r.describe(found); err != nil {
		return err
	}
	page.HasQuiet = cmp.Or(wanted.Action, risk.Allow) == risk.Allow && cmp.Or(wanted.Occasion, wire.OnSignIn) == wire.OnSignIn && wanted.Signal == "" && wanted.Mark == ""
	page.Filter, page.Paging = f, r.paging(cursorText(next))
	if len(found) < pageSize {
		page.Reached = next.At
	}
	return r.show("decisions", "Decisions", page)
}

func (r *request) decision() (err error) {
	var page struct {
		Decision *shownDecision
		Customer customerStatus
	}
	if page.Decision, err = r.readDecision(wire.AssessmentID(r.PathValue("id"))); err != nil {
		return err
	}
	if page.Customer, err = r.statusOf(page.Decision.Customer); err != nil {
		return err
	}
	return r.show("decision", word(page.Decision.Occasion)+": "+page.Customer.Name, page)
}
