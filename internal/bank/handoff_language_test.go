package bank_test

import (
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/web/phone"
	"trigate/internal/wire"
)

func TestAPhoneIsToldTheLanguageOfTheSessionOrOfWhoSignedIn(t *testing.T) {
	w := newPocket(t)
	id := w.ID(w.username)
	must(t, w.DB.Update(t.Context(), func(db database.Tx) error { return db.SetLanguage(id, "ta") }))

	h := w.scan(w.welcome)
	if h.Language != "" {
		t.Errorf("before a passkey has signed in, the language is %q", h.Language)
	}
	if h.sign(phone.Order{}); h.Language != "ta" {
		t.Errorf("after it has, the language is %q", h.Language)
	}

	v := w.home.SignInWith(t, wire.SignIn{Username: w.username, Password: banktest.Password, Language: "hi"}).Do(wire.PostPasskey, nil)
	v.Do(wire.PostOTP, v.RightOTP()).Do(wire.PostProof, byPasskey)
	if h = w.scanIn(v); h.Language != "hi" {
		t.Errorf("in a Hindi session, the language is %q", h.Language)
	}
}
