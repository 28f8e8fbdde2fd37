package notify_test

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"trigate/internal/bank/notify"
)

func probe(t *testing.T, s notify.Settings) map[string]error {
	t.Helper()
	findings, err := notify.Probe(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	faults := map[string]error{}
	for _, finding := range findings {
		faults[finding.Table] = finding.Err
	}
	return faults
}

func TestAProbeFindsFaultsAndSendsNothing(t *testing.T) {
	services, inbox := startServices(t)
	sound := map[string]error{"notify.twilio": nil, "notify.mail": nil, "notify.webhook": nil}
	if got := probe(t, services.Settings); !maps.Equal(got, sound) || len(inbox) != 0 {
		t.Errorf("got %v, and %d messages", got, len(inbox))
	}
	wrongSecret, untrusted := services.Settings, services.Settings
	wrongSecret.Twilio.TokenFile, wrongSecret.Mail.PasswordFile = write(t, secret), write(t, secret)
	got := probe(t, wrongSecret)
	if !strings.Contains(fmt.Sprint(got["notify.twilio"]), "401") || !strings.Contains(fmt.Sprint(got["notify.mail"]), "send through a relay") {
		t.Errorf("with wrong credentials: %v", got)
	}
	untrusted.CA = ""
	for table, err := range probe(t, untrusted) {
		if !strings.Contains(fmt.Sprint(err), "certificate") {
			t.Errorf("%s without trust: %v", table, err)
		}
	}
}

func TestAProbeLeavesTheGatewaysOwnURLAlone(t *testing.T) {
	asked := make(chan string, 2)
	s, address := serve(t, func(w http.ResponseWriter, r *http.Request) {
		asked <- r.Method + " " + r.RequestURI
		w.WriteHeader(http.StatusNotFound)
	})
	s.Gateway.URL = address + "/send?to={to}&text={text}"
	if err := probe(t, s)["notify.gateway"]; err != nil || len(asked) != 1 || <-asked != "HEAD /" {
		t.Errorf("got %v", err)
	}
}

func TestAProbeReadsTheStateOfTheTwilioAccount(t *testing.T) {
	for account, want := range map[string]string{
		`{"status": "suspended", "type": "Full"}`: "suspended", `{"status": "active", "type": "Trial"}`: "trial", "<html>": "not Twilio's",
	} {
		s, address := serve(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, account) })
		s.Twilio.SMS, s.Twilio.URL, s.Twilio.TokenFile = true, address, write(t, secret)
		if err := probe(t, s)["notify.twilio"]; !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v", account, err)
		}
	}
}
