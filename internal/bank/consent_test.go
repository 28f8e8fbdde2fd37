package bank_test

import (
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/wire"
)

func TestABanksOwnNoticeGetsOnlyItsOwnTranslations(t *testing.T) {
	const tamil = "நான் ஒப்புக்கொள்கிறேன்."
	o := newOffice(t, func(s *config.Settings) {
		s.Enrolment.Notice = "I agree."
		s.Enrolment.Translations = map[wire.Language]config.Notices{"ta": {Notice: tamil}}
	})
	e := o.desk.Begin(banktest.Applicant(1))
	if len(e.Translations) != 1 || e.Translations["ta"] != tamil {
		t.Fatalf("the translations are %q", e.Translations)
	}
	wantCause(t, o.refusal(wire.PostConsent, wire.Consent{EnrolmentRef: e.Ref, Language: "hi"}), wire.BadRequest)
	e.Do(wire.PostConsent, wire.Consent{EnrolmentRef: e.Ref, Language: "ta"}).Reach(wire.StageDone)
	profile, err := o.Customers.Profile(t.Context(), o.ID("applicant1"))
	if must(t, err); profile.Enrolments[0].Notice != tamil {
		t.Errorf("the consent on record is to %q", profile.Enrolments[0].Notice)
	}

	change := o.desk.Begin(wire.NewEnrolment{Purpose: wire.ForQuestion, Customer: o.ID("applicant1")})
	if len(change.Translations) != 1 || !strings.Contains(change.Translations["hi"], "गुप्त प्रश्न") {
		t.Errorf("a notice that the bank has not reworded has the translations %q", change.Translations)
	}
}

func TestABadTranslationOfANoticeIsRefusedByItsKey(t *testing.T) {
	for phrase, translations := range map[string]map[wire.Language]config.Notices{
		`enrolment.translations has "Tamil"`:   {"Tamil": {}},
		`enrolment.translations has "en"`:      {"en": {}},
		"enrolment.translations.ta.notice":     {"ta": {Notice: strings.Repeat("அ", 601)}},
		"enrolment.translations.hi.new_number": {"hi": {NewNumber: "a\x1b[2J"}},
	} {
		s := config.Defaults()
		s.Enrolment.Translations = translations
		wantError(t, s.Check(), phrase)
	}
}
