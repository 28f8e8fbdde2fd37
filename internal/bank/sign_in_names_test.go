package bank_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/customers"
	"trigate/internal/wire"
)

func addCustomer(t *testing.T, rig *banktest.Rig, username, mobile, account string) wire.CustomerID {
	t.Helper()
	id, err := rig.Customers.Add(t.Context(), customers.New{Username: username, Name: "Sample Customer", Mobile: mobile, Account: account, Password: banktest.Password})
	must(t, err)
	return id
}

func TestSigningInByAnyNameAsPeopleTypeIt(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	kiosk := rig.Kiosk()
	first := addCustomer(t, rig, "first", "+918123400001", "000123456")
	wife := addCustomer(t, rig, "wife", "+918123400002", "SB123456")
	addCustomer(t, rig, "husband", "+918123400002", "700800900")
	numbered := addCustomer(t, rig, "700800900", "+447400123456", "8123400003")
	last := addCustomer(t, rig, "last", "+918123400003", "500600700")
	for typed, want := range map[string]wire.CustomerID{
		"8123400001": first, "081234 00001": first, "+91 81234-00001": first, "918123400001": first, "0091 (81234) 00001": first, "८१२३४००००१": first,
		"000123456": first, "000 123 456": first, "123456": first, "sb-123456": wife, "+44 7400 123456": numbered,
		"700800900":  numbered,                        // a user name comes before an account
		"8123400003": numbered, "+918123400003": last, // and an account before a mobile number
		"8123400002": "", "8123400009": "", "12345": "", "000": "",
	} {
		reply, err := kiosk.TrySignIn(t.Context(), typed, banktest.Password)
		if got := reply.Session.Customer.ID; got != want || want == "" && wire.CauseOf(err) != wire.WrongPassword {
			t.Errorf("%q signed in %q, want %q: %v", typed, got, want, err)
		}
	}
}

func TestRefusalsShowNothingOfWhoseANameIsShortOfALock(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	kiosk := rig.Kiosk()
	replies := func(names ...string) (all []wire.Problem) {
		for _, name := range names {
			all = append(all, problem(kiosk.TrySignIn(t.Context(), name, "a guess")))
		}
		return all
	}
	for i, spellings := range [][]string{
		{"81234000#", "+91 81234 000#", "081234000#"},
		{"0007008#", "7008 #", "07008-#"},
		{"user-#", "USER#", "user-#"},
		{"user-#", "81234000#"},
		{"81234000#", "0007008#"},
	} {
		known, unknown := fmt.Sprint(i+1, "1"), fmt.Sprint(i+1, "2")
		addCustomer(t, rig, "user-"+known, "81234000"+known, "0007008"+known)
		ending := func(digits string) []string {
			return strings.Split(strings.ReplaceAll(strings.Join(spellings, ","), "#", digits), ",")
		}
		if got, want := replies(ending(known)...), replies(ending(unknown)...); !slices.Equal(got, want) {
			t.Errorf("%q: a customer's get %+v, and nobody's get %+v", spellings, got, want)
		}
	}
}

func TestACustomersNamesShareTheirTries(t *testing.T) {
	t.Parallel()
	rig := banktest.Start(t)
	kiosk, c := rig.Kiosk(), rig.Customer()
	wantLeft := func(name string, want int) {
		t.Helper()
		if got := problem(kiosk.TrySignIn(t.Context(), name, "a guess")); got.TriesLeft != want {
			t.Fatalf("%s got %+v, want %d tries left", name, got, want)
		}
	}
	wantLeft(c.Mobile, 2)
	wantLeft(c.Mobile, 1)
	kiosk.SignIn(t, c.Account)
	wantLeft(c.Mobile, 2)
	wantLeft(c.Username, 2)
	wantCause(t, problem(kiosk.TrySignIn(t.Context(), c.Account, "a guess")), wire.Locked)
	for _, name := range []string{c.Username, c.Mobile, c.Account} {
		wantCause(t, problem(kiosk.TrySignIn(t.Context(), name, banktest.Password)), wire.Locked)
	}
	rig.Unlock(c.Username)
	wantLeft(c.Mobile, 2)
}
