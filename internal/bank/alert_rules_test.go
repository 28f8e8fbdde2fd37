package bank_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/pki"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/process/newfile"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
)

var alertRules = filepath.Join("..", "..", "packaging", "prometheus")

func TestEveryMetricInTheAlertRulesIsServed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	pages, err := pki.NewCA("a stand-in for any certificate")
	must(t, err)
	must(t, newfile.WriteAll(dir, []newfile.File{{Name: "pages.pem", Content: pages.Certificate}, {Name: "pages-key.pem", Content: pages.Key}}, func() error { return nil }))
	rig := banktest.StartWithCore(t, core.Scenario{}, banktest.WithPages, func(s *config.Settings) {
		s.Monitor.Listen = "127.0.0.1:0"
		s.Web.URL, s.Web.Certificate, s.Web.CertificateKey = "https://localhost:0", filepath.Join(dir, "pages.pem"), filepath.Join(dir, "pages-key.pem")
	})
	rig.Channel("mobile")
	_, err = bankclient.Call[wire.Changes](t.Context(), rig.Kiosk().Client, wire.PostSync, "", wire.Sync{Health: &wire.Health{Camera: wire.Working, Modem: wire.Working}})
	must(t, err)
	scrape := httptest.NewRecorder()
	promhttp.HandlerFor(rig.Metrics, promhttp.HandlerOpts{}).ServeHTTP(scrape, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/metrics", nil))

	rules := contentOf(t, filepath.Join(alertRules, "alerts.yml"))
	wanted := regexp.MustCompile(`trigate_\w+`).FindAllString(rules, -1)
	if len(wanted) == 0 {
		t.Fatal("the rules name no metric")
	}
	for _, kind := range []string{"ca", "server", "pages", "kiosk", "channel"} {
		wanted = append(wanted, `trigate_certificate_expiry_timestamp_seconds\{kind="`+kind)
	}
	for _, metric := range wanted {
		if !regexp.MustCompile(`(?m)^` + metric + `\b`).Match(scrape.Body.Bytes()) {
			t.Errorf("the bank does not serve %s", metric)
		}
	}
	// The values of labels are the bank's own words.
	for _, selector := range []string{
		fmt.Sprintf(`{result=~"%s|%s"}`, wire.Internal, wire.Busy),
		fmt.Sprintf(`{status=~"%s|%s"}`, wire.PaymentPending, wire.PaymentReversing),
		fmt.Sprintf(`{status="%s"}`, wire.PaymentUnderEnquiry),
	} {
		if !strings.Contains(rules, selector) {
			t.Errorf("no rule selects %s", selector)
		}
	}
}

func TestPromtoolPassesTheAlertRules(t *testing.T) {
	t.Parallel()
	cases := contentOf(t, filepath.Join(alertRules, "alerts_test.yml"))
	for _, alert := range regexp.MustCompile(`- alert: (\w+)`).FindAllStringSubmatch(contentOf(t, filepath.Join(alertRules, "alerts.yml")), -1) {
		if !strings.Contains(cases, "alertname: "+alert[1]+"\n") {
			t.Errorf("%s has no test", alert[1])
		}
	}
	if _, err := exec.LookPath("promtool"); err != nil && os.Getenv("TRIGATE_NEED_PROMTOOL") == "" {
		t.Skip("promtool is not installed")
	}
	for _, args := range [][]string{{"check", "rules", "alerts.yml"}, {"test", "rules", "alerts_test.yml"}} {
		promtool := exec.CommandContext(t.Context(), "promtool", args...)
		promtool.Dir = alertRules
		if out, err := promtool.CombinedOutput(); err != nil {
			t.Errorf("promtool %v: %v\n%s", args, err, out)
		}
	}
}
