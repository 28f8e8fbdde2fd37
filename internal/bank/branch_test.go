package bank_test

import (
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/txn"
	"trigate/models/risk"
)

func (w world) atOwnBranch(kiosk *banktest.Kiosk) (own bool) {
	w.t.Helper()
	must(w.t, w.ForCustomer(w.t.Context(), txn.Actor{}, w.ID(w.username), func(tx *txn.Tx) error {
		found, err := txn.KioskNamed(tx.DB, kiosk.Name)
		if err != nil {
			return err
		}
		own, err = fraud.AtOwnBranch(tx, found)
		return err
	}))
	return own
}

func TestTheKiosksOfABranchAreTrustedTogether(t *testing.T) {
	w := newWorld(t, adaptive)
	next := w.KioskAt(fleet.Site{At: &bengaluru, Branch: w.home.Name})
	van := w.KioskAt(fleet.Site{Moves: true, Branch: w.home.Name})
	away := w.KioskAt(fleet.Site{At: &bengaluru})

	w.signIn(next, nil)
	w.wantStatus(risk.Device, risk.Clean)
	for _, kiosk := range []*banktest.Kiosk{van, away} {
		w.signIn(kiosk, nil)
		w.wantStatus(risk.Device, risk.Raised)
	}

	for days := 0; !w.payAsUsual(w.home); days++ {
		if days == 10 {
			t.Fatal("the OTP was never waived")
		}
	}
	if w.payAsUsual(next) {
		t.Error("the OTP was waived at a kiosk that holds no token")
	}
	w.payAsUsual(away)
	if !w.atOwnBranch(w.home) || !w.atOwnBranch(next) || w.atOwnBranch(van) || w.atOwnBranch(away) {
		t.Error("the own branch is not exactly its fixed kiosks")
	}
	w.RevokeKiosk(w.home.Name)
	if w.atOwnBranch(w.home) || !w.atOwnBranch(next) {
		t.Error("revoking a kiosk must affect that kiosk alone")
	}

	w.username = w.Customer().Username
	if w.atOwnBranch(next) {
		t.Error("a customer with no kiosk has a branch")
	}
	must(t, w.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, w.ID(w.username), van.Name))
	if !w.atOwnBranch(van) || w.atOwnBranch(next) {
		t.Error("a kiosk that moves does not stand alone")
	}
}
