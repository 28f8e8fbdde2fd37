package web

import (
	"strings"
	"testing"
)

func TestOnlyADashboardAloneCanDoWithoutADomainOrCertificate(t *testing.T) {
	const long = "https://dashboard.fraud-desk.head-office.internal.bank.example:8444"
	for _, c := range []struct {
		url, certificate, key string
		// These are the keys that the faults name, with and without passkeys.
		with, without string
	}{
		{"https://pay.bank.example", "web.pem", "key.pem", "", ""},
		{"https://10.1.2.3:8444", "web.pem", "key.pem", "web.url", ""},
		{"https://[fd00::1]:8444", "", "", "web.url", ""},
		{long, "web.pem", "key.pem", "web.url", ""},
		{"https://bank", "", "", "web.certificate", ""},
		{"https://bank", "web.pem", "", "web.certificate", "web.certificate"},
		{"https://bank", "", "key.pem", "web.certificate", "web.certificate"},
		{"http://10.1.2.3", "", "", "web.url", "web.url"},
		{"https://bank/dashboard", "", "", "web.url", "web.url"},
	} {
		for passkeys, want := range map[bool]string{true: c.with, false: c.without} {
			s := Defaults()
			s.Listen, s.URL, s.Certificate, s.CertificateKey, s.Passkeys = ":8444", c.url, c.certificate, c.key, passkeys
			got := ""
			if err := s.Check(); err != nil {
				got, _, _ = strings.Cut(err.Error(), " ")
			}
			if got != want {
				t.Errorf("%s with passkeys %t: the fault is in %q, want %q", c.url, passkeys, got, want)
			}
		}
	}
}
