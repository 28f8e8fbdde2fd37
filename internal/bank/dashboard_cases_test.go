package bank_test

import (
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// onlyCase returns the page of the one open case of a kind.
func onlyCase(t *testing.T, tab *banktest.Tab, kind database.CaseKind) string {
	t.Helper()
	links := linksTo("alerts", tab.Read("alerts?kind="+string(kind)))
	if len(links) != 1 {
		t.Fatalf("%d alerts are of the kind %s", len(links), kind)
	}
	return tab.Read(links[0])
}

func TestCasesAboutAKioskAnApplicantAndAClosedCustomerOfferWhatApplies(t *testing.T) {
	w := newWorld(t, banktest.WithPages, func(s *config.Settings) { s.Kiosks.FailedSignInsPerHour = 6 })
	tab := w.Dashboard(wire.Supervisor)

	w.signIn(w.home, nil).Reach(wire.StepPaid, 100_00)
	leaver := customers.New{Username: "leaver", Name: "Sample Leaver", Mobile: string(banktest.Mobile), Account: "777888999", Password: banktest.Password}
	id, err := w.Customers.Add(t.Context(), leaver)
	must(t, err)
	lock(t, w.home, leaver.Username)
	wantOn(t, onlyCase(t, tab, database.CaseLock), "The tries at the password ran out", "/freeze")
	must(t, w.BackOffice.CloseCustomer(t.Context(), txn.Actor{}, id))
	closed := onlyCase(t, tab, database.CaseLock)
	wantOn(t, closed, "Closed customer", "Only the alert is left to close", "Close the alert")
	wantNotOn(t, closed, "/freeze", "/unlock")

	lock(t, w.home, "nobody")
	wantOn(t, onlyCase(t, tab, database.CaseKioskSlowed), w.home.Name, "/revoke", "Rs 100.00", "decisions?source=")
	wantNotOn(t, onlyCase(t, w.Dashboard(wire.Analyst), database.CaseKioskSlowed), "/revoke")

	branch := w.KioskAt(fleet.Site{})
	desk := w.Console(branch, wire.Operator)
	first := desk.Begin(banktest.Applicant(1)).Give("a face")
	second := desk.Begin(banktest.Applicant(2)).Reach(wire.StageFace)
	second.Do(wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: second.Ref, Template: wire.Biometric("a face"), Lookalike: first.Customer.ID})
	wantOn(t, onlyCase(t, tab, database.CaseLookalike), "Still applying", "customers?search=applicant1", "/freeze")
	banktest.Must[wire.Enrolment](w.Console(branch, wire.Supervisor), wire.PostReview, wire.Review{EnrolmentRef: second.Ref})
	refused := onlyCase(t, tab, database.CaseLookalike)
	for _, page := range []string{refused, tab.Read(linksTo("customers", refused)[0])} {
		wantOn(t, page, "Not admitted", "<bdi>applicant2</bdi>")
		wantNotOn(t, page, "APPLICANT", "/freeze", "/unlock", "decisions?customer=")
	}
	for _, list := range []string{"alerts", "decisions"} {
		wantOn(t, tab.Read(list), ">Applicant<", ">Closed customer<")
		wantNotOn(t, tab.Read(list), "APPLICANT")
	}
}
