package operator

import (
	"strings"
	"testing"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
	"trigate/tui/internal/screentest"
)

func TestTheCustomerReadsTheNoticeInHindiAndTheBankRecordsThat(t *testing.T) {
	r := startSignedIn(t)
	r.search(r.username)
	r.Choose("Enrol a face")
	r.Choose("हिन्दी")
	r.WaitFor("कृपया इसे पढ़ें", "एन्क्रिप्टेड", "पढ़ सकता है।", "English")
	r.consentAndProveNumber("मेरी सहमति है, चेहरे")
	profile, err := r.bank.Customers.Profile(t.Context(), r.customer)
	if err != nil {
		t.Fatal(err)
	}
	if len(profile.Enrolments) != 1 || !strings.HasPrefix(profile.Enrolments[0].Notice, "मेरी सहमति है कि बैंक") {
		t.Errorf("the consent on record is %+v", profile.Enrolments)
	}
}

func TestTheLinuxConsoleOffersNoNoticeThatItCannotDraw(t *testing.T) {
	r := start(t)
	r.kiosk.Settings.Screen.Characters = kioskfile.Console
	r.console = New(r.kiosk.OpenConsole(), func() {})
	r.Terminal = screentest.Start(t, r.console)
	r.signInAs(wire.Operator)
	r.search(r.username)
	r.Choose("Enrol a face")
	r.WaitFor("I do not agree")
	if offered := r.console.consentLanguages(); len(offered) != 1 || offered[0].Code != "en" {
		t.Errorf("%d languages are offered", len(offered))
	}
}
