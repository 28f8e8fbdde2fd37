package bank_test

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/maxmind/mmdbwriter/mmdbtype"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/geoip/geoiptest"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
)

// wantMoney checks the tag that the list of decisions and the decision's own page give the latest decision.
func wantMoney(t *testing.T, rig *banktest.Rig, tab *banktest.Tab, label string) {
	t.Helper()
	page := "decisions/" + string(lastDecision(t, rig).ID)
	_, row, _ := strings.Cut(tab.Read("decisions"), page)
	row, _, _ = strings.Cut(row, "</tr>")
	wantOn(t, row, ">"+label+"</span>")
	wantOn(t, tab.Read(page), ">"+label+"</span>")
}

// wantSums checks the overview's sums: paid at kiosks, passed on other channels and blocked.
func wantSums(t *testing.T, tab *banktest.Tab, paid, reported, blocked string) {
	t.Helper()
	wantOn(t, tab.Read("?days=1"), "Paid at kiosks</span> <b>"+paid+"<", "other channels</span> <b>"+reported+"<", "Money blocked</span> <b>"+blocked+"<")
}

func TestADecisionSaysWhetherItsMoneyMoved(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	maker, checker := w.Dashboard(wire.Analyst), w.Dashboard(wire.Supervisor)
	// The clock stands still, so only its id tells this transfer from the next.
	left := w.signIn(w.home, nil).Reach(wire.StepFace, 100_00)
	wantMoney(t, w.Rig, maker, "Not paid yet")
	left.Do(wire.DeleteTransfer, nil)
	wantMoney(t, w.Rig, maker, "Not paid")
	cancelled := "decisions/" + string(lastDecision(t, w.Rig).ID)

	receipt := w.signIn(w.home, nil).Reach(wire.StepPaid, 100_00).Receipt
	payment := "payments/" + string(receipt.ID)
	wantMoney(t, w.Rig, maker, "Paid")
	wantOn(t, maker.Read(cancelled), ">Not paid</span>")
	wantOn(t, maker.Read("decisions"), "Rs 100.00</b> to <bdi>"+receipt.Payee.Name)
	wantSums(t, maker, "Rs 100.00", "Rs 0.00", "Rs 0.00")

	maker.Do(payment+"/propose", "action", "reverse")
	confirmProposal(checker, payment, proposalOn(t, checker.Read(payment)))
	wantMoney(t, w.Rig, maker, "Reversed")

	mobile := w.Channel("mobile")
	asked := assess(t, mobile, paying(w.username, usualPhone, 20_00))
	wantMoney(t, w.Rig, maker, "Not reported")
	wantSums(t, maker, "Rs 0.00", "Rs 0.00", "Rs 0.00")
	wantCause(t, problem(tryReport(t, mobile, asked.ID, wire.OutcomeVerified)), "")
	wantMoney(t, w.Rig, maker, "Reported as passed")

	maker.Do(w.customerPage() + "/freeze")
	assess(t, mobile, paying(w.username, usualPhone, 3_00))
	wantMoney(t, w.Rig, maker, "Told not to pay")
	wantOn(t, maker.Read("alerts"), "Account frozen", "Rs 3.00", "Told not to pay")
	wantSums(t, maker, "Rs 0.00", "Rs 20.00", "Rs 3.00")
}

func TestADecisionFollowsItsPaymentAtTheCore(t *testing.T) {
	b := startOnCore(t, core.Scenario{}, banktest.WithPages)
	tab := b.Dashboard(wire.Analyst)
	id, _, _ := b.pay(toThisBank, 100_00, "result=51@transfer:1")
	b.awaitStatus(id, wire.PaymentDeclined)
	wantMoney(t, b.Rig, tab, "Not paid: declined")

	id, _, _ = b.pay(toOtherBank, 200_00, "drop-after@transfer:1")
	b.awaitStatus(id, wire.PaymentUnderEnquiry)
	wantMoney(t, b.Rig, tab, "Under enquiry")
	wantSums(t, tab, "Rs 0.00", "Rs 0.00", "Rs 0.00")
	wantOn(t, tab.Read("?days=1"), "Another Rs 200.00 is unsettled")
}

func TestQuietSignInsAreHiddenUnlessAskedFor(t *testing.T) {
	w := newWorld(t, banktest.WithPages)
	tab := w.Dashboard(wire.Analyst)
	signIn := func(at *banktest.Kiosk) string {
		w.signIn(at, nil)
		return "decisions/" + string(lastDecision(t, w.Rig).ID)
	}
	quiet, marked, raised := signIn(w.home), signIn(w.home), signIn(w.KioskAt(fleet.Site{At: &delhi}))
	tab.Do(marked+"/mark", "mark", "fraud")
	for address, isShown := range map[string]bool{
		"decisions": false, "decisions?customer=&quiet=hide&event=sign_in": false, w.customerPage(): false,
		"decisions?quiet=show": true, "decisions?event=sign_in": true, "decisions?customer=" + w.username: true, w.customerPage() + "?quiet=show": true,
	} {
		links := linksTo("decisions", tab.Read(address))
		if slices.Contains(links, quiet) != isShown || !slices.Contains(links, marked) || !slices.Contains(links, raised) {
			t.Errorf("%s lists %q, and the quiet one is %s", address, links, quiet)
		}
	}
	wantOn(t, tab.Read("decisions"), `href="/dashboard/decisions?quiet=show">Show them`, `name="quiet" value="hide"`, "New device <b>+30</b>")
	if all, brief := exported(t, tab, "decisions"), exported(t, tab, "decisions", "quiet", "hide"); len(all) != len(brief)+1 {
		t.Errorf("the export has %d rows, and %d without the quiet sign-in", len(all), len(brief))
	}
}

func TestTheMapNamesBranchesAndCities(t *testing.T) {
	city := func(name string, latitude, longitude float64) mmdbtype.Map {
		return mmdbtype.Map{"city": mmdbtype.String(name), "latitude": mmdbtype.Float64(latitude), "longitude": mmdbtype.Float64(longitude)}
	}
	file := geoiptest.WriteRecords(t, "Test-City", map[netip.Prefix]mmdbtype.Map{
		netip.MustParsePrefix("203.0.113.1/32"): city("Sampleford", 25, 55), netip.MustParsePrefix("203.0.113.2/32"): city("<img>ton", 1, 103),
	})
	w := newWorld(t, banktest.WithPages, func(s *config.Settings) { s.Risk.GeoIP = file })
	tab, mobile := w.Dashboard(wire.Analyst), w.Channel("mobile")
	from := func(address string, position *wire.Position) wire.Assessment {
		w.Clock.Advance(time.Minute)
		return assess(t, mobile, wire.RiskRequest{Username: w.username, Occasion: wire.OnSignIn, Device: usualPhone, Address: address, Position: position})
	}
	asked := from("203.0.113.1", nil)
	wantCause(t, problem(tryReport(t, mobile, asked.ID, wire.OutcomeVerified)), "")
	// Nothing on the next page has the address of Sampleford, where the customer was last seen.
	wantOn(t, tab.Read("decisions/"+string(from("203.0.113.2", nil).ID)), "<bdi>&lt;img&gt;ton</bdi>", "<bdi>Sampleford</bdi>")
	// A phone's own position is not named after its carrier's city.
	wantNotOn(t, tab.Read("decisions/"+string(from("203.0.113.2", &wire.Position{Latitude: 40, Longitude: 116}).ID)), "&lt;img&gt;ton")

	w.signIn(w.KioskAt(fleet.Site{Branch: "Sample North", At: &delhi}), nil)
	from("", &wire.Position{Latitude: delhi.Latitude + 0.1, Longitude: delhi.Longitude})
	wantOn(t, tab.Read("map"), ">Sample North</text>", ">Sampleford</text>", ">&lt;img&gt;ton</text>", "near Sample North", "40.00°N 116.00°E")
}
