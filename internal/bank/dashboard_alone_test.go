package bank_test

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"testing"

	"trigate/internal/bank/config"
	"trigate/internal/wire"
)

func TestTheDashboardIsServedAloneUnderTheBanksOwnCertificate(t *testing.T) {
	rig, v := start(t, func(s *config.Settings) {
		s.Web.Listen, s.Web.URL, s.Web.Passkeys = "127.0.0.1:0", "https://127.0.0.1:0", false
	})
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(read(t, rig.Settings.Files.CA))
	browser := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true}}
	for path, want := range map[string]int{"/dashboard/sign-in": http.StatusOK, "/static/phone.js": http.StatusNotFound} {
		response, err := browser.Get(rig.Pages() + path)
		must(t, err)
		must(t, response.Body.Close())
		if response.StatusCode != want {
			t.Errorf("%s gave %d, want %d", path, response.StatusCode, want)
		}
	}
	wantCause(t, problem(v.Try(wire.PostPasskey, nil)), wire.ProofClosed)

	site := rig.Bank.Settings.Web
	must(t, site.CheckHost())
	site.URL = "https://another.example"
	wantError(t, site.CheckHost(), "not for another.example")
}
