package bank_test

import (
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/wire"
)

// indianGateway is a mock of a gateway that answers 200 whether or not it sends a message.
type indianGateway struct {
	*httptest.Server
	hasCredit atomic.Bool
	sent      chan string
	ca        string
}

func startIndianGateway(t *testing.T) *indianGateway {
	t.Helper()
	g := &indianGateway{sent: make(chan string, 9), ca: filepath.Join(t.TempDir(), "ca.pem")}
	g.Server = httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !g.hasCredit.Load() {
			fmt.Fprint(w, `{"type": "error", "message": "no credit"}`)
			return
		}
		g.sent <- r.FormValue("text")
		fmt.Fprint(w, `{"type": "success"}`)
	}))
	t.Cleanup(g.Close)
	must(t, os.WriteFile(g.ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: g.Certificate().Raw}), 0o600))
	return g
}

func (g *indianGateway) use(s *config.Settings) {
	s.Notify.CA, s.Notify.Gateway.URL, s.Notify.Gateway.Accepted = g.ca, g.URL+"/?to={to}&text={text}", `"success"`
}

func TestANotificationOutlastsAnHourWithoutCreditAndMatchesItsTemplate(t *testing.T) {
	gateway := startIndianGateway(t)
	rig, v := start(t, gateway.use, paidAlertsOn(message.SMS), func(s *config.Settings) { s.Notify.Gateway.TypedVariables = true })
	v.Reach(wire.StepPaid, sum)
	awaitNotifications(t, rig, "waiting 1")
	gateway.hasCredit.Store(true)
	rig.Clock.Advance(time.Hour)
	awaitNotifications(t, rig, "sent 2")

	template, _ := rig.Notifications.Registration(message.Paid)
	rules := strings.NewReplacer(`\{#numeric#\}`, `\d+`, `\{#alphanumeric#\}`, `[[:alnum:]]+`)
	if text := <-gateway.sent; !regexp.MustCompile("^" + rules.Replace(regexp.QuoteMeta(template)) + "$").MatchString(text) {
		t.Errorf("%q does not match %q", text, template)
	}
}

func TestWithNoPatternNothingIsShownAsSent(t *testing.T) {
	gateway := startIndianGateway(t)
	rig, v := start(t, gateway.use, paidAlertsOn(message.SMS), func(s *config.Settings) {
		s.Notify.Gateway.Accepted, s.Notify.Gateway.NeedAccepted = "", false // as in release 1
	})
	v.Reach(wire.StepPaid, sum)
	awaitNotifications(t, rig, "unknown 1")
	if !strings.Contains(rig.Log(), "notify.gateway.accepted is not set") {
		t.Error("the bank started with no warning")
	}
	otp := notify.Message{Kind: message.OTP, To: string(banktest.Mobile), Values: message.Samples()}
	if got := rig.Notifications.SendOTP(t.Context(), message.SMS, otp); got != wire.DeliveryUnknown {
		t.Errorf("an OTP's delivery is %s", got)
	}
}
