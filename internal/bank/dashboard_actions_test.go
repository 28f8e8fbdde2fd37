package bank_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fleet"
	"trigate/internal/wire"
	"trigate/models/risk"
)

func (w world) customerPage() string {
	w.t.Helper()
	profile := w.Profile(w.username)
	return "customers/" + string(profile.ID)
}

// block has the customer sign in at a strange kiosk, after a SIM swap.
func (w world) block(at *banktest.Kiosk) {
	w.t.Helper()
	w.swapSIM()
	wantCause(w.t, problem(at.TrySignIn(w.t.Context(), w.username, banktest.Password)), wire.Declined)
}

func linksTo(section, page string) (paths []string) {
	for _, match := range regexp.MustCompile(`href="/dashboard/(`+section+`/[\w-]+)"`).FindAllStringSubmatch(page, -1) {
		paths = append(paths, match[1])
	}
	return paths
}

func wantOn(t *testing.T, page string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(page, phrase) {
			t.Errorf("no %q in: %s", phrase, page)
		}
	}
}

func auditLog(t *testing.T, rig *banktest.Rig) (entries []database.NamedAuditEntry) {
	t.Helper()
	rig.Update(func(tx database.Tx) (err error) {
		entries, err = tx.AuditLog("", 1000)
		return err
	})
	return entries
}

func TestEveryDashboardActionNeedsAReasonAndIsAudited(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	payment := "payments/" + string(w.signIn(w.home, nil).Reach(wire.StepPaid, 100_00).Receipt.ID)
	w.block(w.Kiosk())
	w.AddPayee(w.username, "Sample Tailor", "900800701")
	w.AddPayee(w.username, "Sample Cobbler", "900800702")
	payees, err := w.BackOffice.WaitingPayees(t.Context(), "", 2)
	must(t, err)
	kiosks, err := w.Fleet.Kiosks(t.Context())
	must(t, err)
	tab, customer := w.Dashboard(wire.Supervisor), w.customerPage()
	alert := linksTo("alerts", tab.Read("alerts"))[0]
	for _, action := range []struct {
		path   string
		event  database.Event
		fields []string
	}{
		{alert + "/take", database.CaseTaken, nil},
		{alert + "/close", database.Marked, []string{"mark", "fraud"}},
		{"decisions/" + string(lastDecision(t, w.Rig).ID) + "/mark", database.Marked, []string{"mark", "false_alarm"}},
		{customer + "/freeze", database.Frozen, nil},
		{customer + "/unfreeze", database.Unfrozen, nil},
		{customer + "/unlock", database.Unlocked, nil},
		{"payees/" + string(payees[0].ID) + "/decide", database.PayeeApproved, []string{"choice", "approve"}},
		{"payees/" + string(payees[1].ID) + "/decide", database.PayeeDeclined, []string{"choice", "decline"}},
		{"payees/" + string(payees[0].ID) + "/remove", database.PayeeRemoved, nil},
		{payment + "/propose", database.Proposed, []string{"action", "reverse"}},
		{"threats/add", database.ListChanged, []string{"list", "mules", "kind", "account", "entries", "900800701"}},
		{"threats/remove", database.ListChanged, []string{"list", "mules", "value", "900800701"}},
		{"threats/remove-list", database.ListChanged, []string{"list", "mules"}},
		{"kiosks/" + string(kiosks[0].ID) + "/revoke", database.KioskRevoked, nil},
		{"alerts/export", database.Exported, nil},
		{"decisions/export", database.Exported, nil},
	} {
		before := len(auditLog(t, w.Rig))
		for _, reason := range []string{"", " . ", "two\nlines", strings.Repeat("x", 301)} {
			if page := tab.Post(action.path, append(action.fields, "reason", reason)...); page.Status != http.StatusBadRequest || !strings.Contains(page.Body, "Try again") {
				t.Errorf("%s gave %d for the reason %q", action.path, page.Status, reason)
			}
		}
		page := tab.Post(action.path, append(action.fields, "reason", banktest.Reason)...)
		log := auditLog(t, w.Rig)
		if e := log[0]; len(log) != before+1 || e.Event != action.event || e.Staff != tab.Username || !strings.HasSuffix(e.Detail, "; reason: "+banktest.Reason) {
			t.Errorf("%s gave %d, and %d entries that end in %+v", action.path, page.Status, len(log)-before, e)
		}
	}
	wantCause(t, problem(w.home.TrySignIn(t.Context(), w.username, banktest.Password)), wire.UnknownKiosk)
	wantOn(t, tab.Read("kiosks?state=revoked"), w.home.Name)
	tab.Read(customer)
	if e := auditLog(t, w.Rig)[0]; e.Event != database.RecordViewed || e.Staff != tab.Username {
		t.Errorf("a look at the customer left %+v", e)
	}
}

func TestAFreezeStopsMoneyUntilASupervisorLiftsIt(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	mobile, desk := w.Channel("mobile"), w.Console(w.home, wire.Operator)
	paying := w.signIn(w.home, nil).Reach(wire.StepFace, 100_00)
	w.Dashboard(wire.Analyst).Do(w.customerPage() + "/freeze")

	wantCause(t, problem(paying.Try(wire.PostFace, paying.Verdict(true))), wire.NoSession)
	wantCause(t, problem(w.home.TrySignIn(t.Context(), w.username, "a wrong guess")), wire.WrongPassword)
	w.Unlock(w.username)
	if record := banktest.Must[wire.Record](desk, wire.PostUnlock, wire.CustomerRef{Customer: paying.Customer.ID}); !record.Frozen {
		t.Error("the console does not show the freeze")
	}
	wantCause(t, problem(w.home.TrySignIn(t.Context(), w.username, banktest.Password)), wire.Declined)
	if got := assess(t, mobile, wire.RiskRequest{Username: w.username, Occasion: wire.OnSignIn, Device: usualPhone}); got.Decision != risk.Block || !strings.Contains(got.Reason, "frozen") {
		t.Errorf("another channel was told %+v", got)
	}
	wantBalance(t, w.Rig, w.username, banktest.Balance)

	supervisor := w.Dashboard(wire.Supervisor)
	wantOn(t, supervisor.Read("customers"), "Sample Customer 1")
	supervisor.Do(w.customerPage() + "/unfreeze")
	w.signIn(w.home, nil).Reach(wire.StepPaid, 100_00)
}

func TestACaseCountsRepeatsUntilItIsClosed(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	strange, tab := w.Kiosk(), w.Dashboard(wire.Analyst)
	other := *tab
	instance := w.Instance()
	banktest.Eventually(t, "another instance", func() bool { return instance.PagesURL() != "" })
	other.Site = instance.PagesURL()
	for range 3 {
		w.block(strange)
	}
	list := other.Read("live/alerts")
	wantOn(t, list, "3 times", "score 70", "SIM swap", `id="open">1<`)
	alert := linksTo("alerts", list)[0]
	tab.Do(alert + "/take")
	wantOn(t, tab.Read("alerts"), "With <bdi>"+tab.Username)
	other.Do(alert+"/close", "mark", "false_alarm")
	wantOn(t, tab.Post(alert+"/take", "reason", banktest.Reason).Body, "has closed that alert")
	wantOn(t, tab.Read("alerts?mark=false_alarm"), alert)
	wantOn(t, tab.Read("live"), `id="open">0<`)

	w.block(strange)
	if open := linksTo("alerts", tab.Read("alerts")); len(open) != 1 || open[0] == alert {
		t.Errorf("after another try, the open alerts are %q", open)
	}
}

func TestALockAndALookalikeOpenCases(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	for range 3 {
		_, _ = w.home.TrySignIn(t.Context(), w.username, "a wrong guess")
	}
	_, _ = w.home.TrySignIn(t.Context(), "nobody", "a wrong guess")
	desk := w.Console(w.KioskAt(fleet.Site{}), wire.Operator)
	first := desk.Begin(banktest.Applicant(1)).Give("a face")
	second := desk.Begin(banktest.Applicant(2)).Reach(wire.StageFace)
	second.Do(wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: second.Ref, Template: wire.Biometric("a face"), Lookalike: first.Customer.ID})

	tab := w.Dashboard(wire.Analyst)
	for kind, reason := range map[string]string{"locked": "wrong password", "lookalike": "matches the face of"} {
		alerts := linksTo("alerts", tab.Read("alerts?kind="+kind))
		if len(alerts) != 1 {
			t.Fatalf("%d alerts are of the kind %s", len(alerts), kind)
		}
		tab.Do(alerts[0]+"/close", "mark", "fraud")
		wantOn(t, tab.Read(alerts[0]), reason, banktest.Reason, "Change the mark")
	}
}

func TestThreatListsAreEditedInPlace(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	tab := w.Dashboard(wire.Supervisor)
	add := func(kind, entries string) banktest.Page {
		return tab.Post("threats/add", "list", "mules & more", "kind", kind, "entries", entries, "reason", banktest.Reason)
	}
	wantThreat := func(status risk.Status, entries int) {
		t.Helper()
		// A listed account is not paid without a supervisor.
		payee := w.Profile("sample1").Payees[0]
		must(t, w.BackOffice.DecidePayee(t.Context(), supervisor, wire.PayeeDecision{Payee: payee.ID, Approve: true, Warning: payee.Warning()}))
		w.signIn(w.home, nil).Reach(wire.StepOTP, 100_00)
		w.wantStatus(risk.Threat, status)
		if lists, err := w.Fraud.ThreatLists(t.Context()); err != nil || len(lists) > 0 && lists[0].Entries != entries {
			t.Errorf("the lists are %+v: %v", lists, err)
		}
	}
	add("account", "900 800 700\r\n111222333")
	add("account", banktest.PayeeAccount)
	wantOn(t, add("account", "444555666\n!").Body, "is not an account number", "444555666\n!</textarea>")
	wantOn(t, add("address", "10.0.0.5\n172.0.0.0/8").Body, "is private or reserved", ". Line 2: ", "is in part private")
	wantOn(t, add("host", "phish.example").Body, "is of the kind account")
	wantThreat(risk.Raised, 2)
	if page := tab.Read("threats/list?name=mules+%26+more&after=9"); !strings.Contains(page, banktest.PayeeAccount) || strings.Contains(page, "111222333") {
		t.Errorf("the entries from 9 on are: %s", page)
	}
	tab.Do("threats/remove", "list", "mules & more", "value", banktest.PayeeAccount)
	wantThreat(risk.Clean, 1)
	tab.Do("threats/remove-list", "list", "mules & more")
	wantThreat(risk.Unused, 0)
}
