package message

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"trigate/internal/money"
)

// scrubber matches a text to a registered template as a strict carrier does, and captures the variables.
func scrubber(template string) *regexp.Regexp {
	rules := strings.NewReplacer(regexp.QuoteMeta(string(numeric)), `([0-9]{1,30})`, regexp.QuoteMeta(string(alphanumeric)), `([A-Za-z0-9]{1,30})`)
	return regexp.MustCompile("^" + rules.Replace(regexp.QuoteMeta(template)) + "$")
}

func TestEverySMSMatchesTheTemplateThatIsRegisteredForIt(t *testing.T) {
	const bank = "Sample’s {code} Bank"
	samples := Samples()
	samples[Bank] = bank
	for _, kind := range SMSKinds() {
		for _, field := range slices.Concat(kinds[kind].needs, kinds[kind].may) {
			if samples[field] == "" {
				t.Fatalf("%s can use {%s}, which needs a line in forms", kind, field)
			}
		}
		template, names := Defaults().Registration(kind, samples)
		for _, payee := range []string{"José O’Sample & Co", "नमूना ग्राहक", "12345", strings.Repeat("Long name ", 6)} {
			given := Samples()
			maps.Copy(given, transfer(bank, payee, money.Max))
			given[From] = "24 Dec 19:43"
			text, values := Defaults().RenderTyped(kind, given)
			found := scrubber(template).FindStringSubmatch(string(text))
			if found == nil {
				t.Fatalf("%q does not match %q", string(text), template)
			}
			for i, name := range names {
				if got := values.Variables()[name]; got != found[i+1] {
					t.Errorf("in %s, {%s} is %q but the text has %q", kind, name, got, found[i+1])
				}
			}
		}
	}
}

func TestTypedVariablesKeepTheFacts(t *testing.T) {
	templates := Templates{Paid: "{amount} to {account} ({payee}) at {time}. {bank}"}
	given := transfer("Sample Bank", "josé O’Sample & Co", 1_12_500_05)
	if text, _ := templates.RenderTyped(Paid, given); text != "Rs 112500.05 to 0700 (JoseOSampleCo) at 28Feb 23:59. Sample Bank" {
		t.Errorf("got %q", string(text))
	}
	template, variables := templates.Registration(Paid, Samples())
	const want = "Rs {#numeric#}.{#numeric#} to {#alphanumeric#} ({#alphanumeric#}) at {#alphanumeric#} {#numeric#}:{#numeric#}. Sample Bank"
	if template != want || fmt.Sprint(variables) != "[amount_whole amount_fraction account payee_strict time_date time_hour time_minute]" {
		t.Errorf("got %q with %v", template, variables)
	}
}

func TestOnlyCustomersTextsGoBySMS(t *testing.T) {
	for kind, want := range map[Kind]bool{OTP: true, Locked: true, Test: true, Call: false, Subject: false, FraudDesk: false, Lookalike: false} {
		if slices.Contains(SMSKinds(), kind) != want {
			t.Errorf("%s: want %t", kind, want)
		}
	}
}
