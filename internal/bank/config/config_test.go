package config

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"trigate/internal/money"
	"trigate/internal/process/settings/settingstest"
)

const leastSettings = "name = 'Sample Bank'\nlisten = ':8443'\nurl = 'https://bank.example'\n"

func loadText(t *testing.T, dir, text string) (Settings, error) {
	t.Helper()
	path := filepath.Join(dir, FileName)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestTheCommentedSettingsAreTheDefaults(t *testing.T) {
	dir := t.TempDir()
	want, err := loadText(t, dir, leastSettings)
	if err != nil {
		t.Fatal(err)
	}
	if want.Payees.NeedOTP {
		t.Error("a bank of release 1 has lost its route for adding a payee")
	}
	if want.Notify.Gateway.NeedAccepted {
		t.Error("a gateway of release 1 needs a pattern")
	}
	want.Notify.Gateway.NeedAccepted = true
	if want.Limits.Rolling {
		t.Error("the daily limits of a bank of release 1 no longer start again at midnight")
	}
	want.Limits.Rolling, want.Payees.NeedOTP = true, true // as in every new bank
	text := strings.NewReplacer("BANK_NAME", "'Sample Bank'", "BANK_LISTEN", "':8443'", "BANK_URL", "'https://bank.example'").Replace(fileTemplate)
	uncommented := regexp.MustCompile(`(?m)^# (\w+ = )`).ReplaceAllString(text, "$1")
	// An empty table and a missing one print alike.
	if got, err := loadText(t, dir, uncommented); err != nil || fmt.Sprint(got) != fmt.Sprint(want) || uncommented == text {
		t.Errorf("got %+v (%v), want %+v", got, err, want)
	}
}

func TestSettingsReadAsTheyAreMeant(t *testing.T) {
	dir := t.TempDir()
	text := strings.Replace(leastSettings, "'Sample Bank'", `" Sample \u202e  Bank\n"`, 1)
	s, err := loadText(t, dir, text+"currency\u00a0= 'inr'\r[limits]\ntransfer = 5000\ndaily = '1,00,000.50'")
	if err != nil || s.Name != "Sample Bank" || s.Currency != money.INR || s.Files.Key != filepath.Join(dir, "bank.key") ||
		s.Limits.Transfer.Amount != 5000*money.Unit || s.Limits.Daily.Amount != 100_000_50 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestTheFaceAllowanceIsSetByEitherOfItsNames(t *testing.T) {
	for text, want := range map[string]int{
		"":                            5,
		"face.unfinished_per_day = 8": 8,
		"face.tries = 3":              3,
		"face.tries = 5\nface.unfinished_per_day = 8": 5,
	} {
		if s, err := loadText(t, t.TempDir(), leastSettings+text); err != nil || s.Face.Tries != want {
			t.Errorf("%q: got %d, %v", text, s.Face.Tries, err)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"\r# Cr\xe9dit":                              "line 5: the text is in an old code page",
		"version = 2":                                "upgrade Trigate",
		"currency = 'JPY'":                           "decimals",
		"currency = 'Rupees'":                        "not a currency code",
		"phone_region = 'India'":                     "phone_region",
		"time_zone = 'Local'":                        "time_zone",
		"limits.transfer = 0":                        "limits.transfer",
		"limits.daily = '25,50'":                     "line 4",
		"limits.dayly = 5":                           "limits.dayly",
		"question.daily_limit = 0":                   "question.enabled",
		"codes.first_window = 45":                    "with a unit",
		"codes.second_window = '1h'":                 "codes.second_window",
		"visits.idle = '6m'":                         "visits.idle",
		"hashing.memory_mib = 4194304":               "hashing.memory_mib",
		"face.tries = 0":                             "face.tries",
		"face.unfinished_per_day = 0":                "face.unfinished_per_day",
		"hashing.passes = 0":                         "hashing.passes",
		"messages.paid = 'You have {balance}'":       "messages.paid cannot use {balance}",
		"alerts.code = ['mail']":                     "alerts.code is no alert",
		"alerts.paid = ['email']":                    "can list only",
		"notify.codes_first = 'gateway'":             "none is set up",
		"notify.webhook.url = 'http://push.example'": "notify.webhook.url must be an https",
		"files.key = ''":                             "line 4: files.key",
	} {
		if _, err := loadText(t, t.TempDir(), leastSettings+text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
	if _, err := loadText(t, t.TempDir(), strings.Replace(leastSettings, "https", "http", 1)); err == nil {
		t.Error("a url without TLS was accepted")
	}
}

// An OTP lives for its delivery and then its window, so five minutes for each keeps it within ten.
func TestOTPAndIdleTimesCannotBeSetOverFiveMinutes(t *testing.T) {
	for _, key := range []string{"codes.max_delivery", "codes.first_window", "codes.second_window", "codes.call_window", "visits.idle"} {
		if _, err := loadText(t, t.TempDir(), leastSettings+key+" = '5m'"); err != nil {
			t.Errorf("%s at the limit: %v", key, err)
		}
		if _, err := loadText(t, t.TempDir(), leastSettings+key+" = '5m1s'"); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s over the limit: got %v", key, err)
		}
	}
}

func TestEveryBadValueGivesItsLine(t *testing.T) {
	text := strings.NewReplacer("BANK_NAME", "'Sample Bank'", "BANK_LISTEN", "':8443'", "BANK_URL", "'https://bank.example'").Replace(fileTemplate)
	settingstest.WantLines(t, text, func(path string) error {
		_, err := Load(path)
		return err
	})
}
