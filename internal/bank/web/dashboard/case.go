package dashboard

import (
	"strings"
	"time"

	"trigate/internal/bank/database"
)

// casePage is one case, with the evidence for it.
type casePage struct {
	Alert database.Case
	// Decision is nil for a case that has none of its own. Before is then the latest decisions of its customer or at its kiosk.
	Decision *shownDecision
	Before   []shownDecision
	// Kiosk is set for a case about a kiosk, and Customer for any other.
	Customer customerStatus
	Kiosk    *shownKiosk
	Advice   advice
}

// advice tells an analyst what a case means and what to do about it.
type advice struct{ Meaning, Next string }

const askThem = "Ask the customer's branch to check with them. "

var adviceFor = map[database.CaseKind]advice{
	database.CaseBlock: {"The risk engine refused the attempt.",
		askThem + "After a SIM swap, a call may reach the thief. If the attempt was not theirs, freeze them and close this as fraud."},
	database.CaseLock: {"The tries at one proof ran out, so the customer's visits ended and they cannot sign in. It may be the customer in difficulty, or someone else trying their luck.",
		askThem + "If the tries were theirs, the branch can unlock them. If not, freeze them."},
	database.CaseLookalike: {"A newly enrolled face matches another customer's, so it cannot be used unless a supervisor at the branch agrees. They may be twins, or one person under two names.",
		"Ask the branch what papers it saw, and look up the other customer."},
	database.CaseClone: {"A passkey's counter went backwards, so the bank refused its signature. The passkey may have been copied.",
		askThem + "If they did not just use the passkey, freeze them."},
	database.CaseFaceClosed: {"The face check was tried too often with no match, and is closed. It may be poor light, or someone trying a recording.",
		askThem + "If the tries were theirs, an unlock opens the check again."},
	database.CaseFaceRestored: {"Staff have reopened the face check more than once, and no face matched in between. Each time gives more tries to anyone with a recording.",
		"The timeline says who reopened it. Ask them whether they saw the customer."},
	database.CaseKioskSlowed: {"So many sign-ins failed at this kiosk that each new one must wait. Someone may be guessing passwords or locking customers out.",
		"Ask the branch who is at the keyboard. If nobody is, the kiosk's key may be stolen, so have a supervisor revoke the kiosk."},
}

// advise returns the advice for the case's kind, unless the case or its customer calls for another.
func (p casePage) advise() advice {
	a := adviceFor[p.Alert.Kind]
	switch headline(p.Alert) {
	case frozenAtBranch:
		a = advice{"Branch staff froze the customer, which no console can undo.", "Ask them why. A supervisor can lift the freeze here."}
	case unlockRefused:
		a = advice{"The customer has been unlocked too often this week, so the bank refused another unlock.",
			"The timeline says who unlocked them. Ask whether they saw the customer each time."}
	}
	switch {
	case p.Customer.Closed:
		a.Next = "The customer has been closed, so nobody can sign in as them. Only the alert is left to close."
	case p.Customer.Application != nil:
		a.Next = "This is an applicant, who has no account. Ask the branch what papers it saw, and close this as fraud if they were false."
	}
	return a
}

const frozenAtBranch, unlockRefused = "Frozen at a branch", "Unlock refused"

// headline names a case. The kind "locked" also holds two cases that staff cause, which only their reasons tell apart.
func headline(c database.Case) string {
	switch {
	case c.Kind == database.CaseLock && strings.HasPrefix(c.Reason, "frozen at a console"):
		return frozenAtBranch
	case c.Kind == database.CaseLock && strings.HasPrefix(c.Reason, "staff tried to unlock"):
		return unlockRefused
	}
	return word(c.Kind)
}

// Lookalikes returns the user names of the customers whose faces matched, which only the reason holds.
func (p casePage) Lookalikes() []string {
	names, found := strings.CutPrefix(p.Alert.Reason, "it matches the face of ")
	if !found {
		return nil
	}
	return strings.Split(names, " and ")
}

func (r *request) oneCase() (err error) {
	var page casePage
	if page.Alert, err = r.db.Case(database.CaseID(r.PathValue("id"))); err != nil {
		return err
	}
	earlier := database.DecisionFilter{Period: database.Period{To: page.Alert.At.Add(time.Millisecond)}, Customer: page.Alert.Customer}
	if page.Alert.Kiosk != "" {
		// Later decisions count too: one may be a guess that came right.
		earlier = database.DecisionFilter{Source: database.Source(page.Alert.Kiosk)}
		page.Kiosk, err = r.readKiosk(page.Alert.Kiosk)
	} else {
		page.Customer, err = r.statusOf(page.Alert.Customer)
	}
	if err != nil {
		return err
	}
	if page.Alert.Assessment != "" {
		page.Decision, err = r.readDecision(page.Alert.Assessment)
	} else {
		page.Before, err = r.latestDecisions(earlier)
	}
	if err != nil {
		return err
	}
	page.Advice = page.advise()
	return r.show("alert", headline(page.Alert)+": "+page.Alert.Name, page)
}

func (r *request) latestDecisions(wanted database.DecisionFilter) ([]shownDecision, error) {
	found, _, err := r.db.Decisions(wanted, database.Cursor{}, briefList)
	if err != nil {
		return nil, err
	}
	return r.describe(found)
}
