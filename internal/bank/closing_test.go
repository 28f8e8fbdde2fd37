package bank_test

import (
	"slices"
	"testing"

	"trigate/internal/bank/backoffice"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

func TestAClosedCustomerIsUnknownAndCannotBePaid(t *testing.T) {
	rig, payer := start(t)
	ctx, leaver := t.Context(), rig.Customer()
	id, account := rig.ID(leaver.Username), wire.AccountNumber(leaver.Account)
	closeLeaver := func() error { return rig.BackOffice.CloseCustomer(ctx, txn.Actor{}, id) }
	wantError(t, closeLeaver(), "still holds Rs 50,000.00")
	v := payer.Kiosk.SignIn(t, leaver.Username)
	last := v.Reach(wire.StepPaid, banktest.Balance).Receipt.ID
	reversal := propose(t, rig, operator, last, wire.Reverse)
	wantError(t, closeLeaver(), string(last))
	reversal.Approve = false
	must(t, errorOf(rig.BackOffice.DecideProposal(ctx, supervisor, reversal)))

	desk := rig.Console(v.Kiosk, wire.Operator)
	enrolment := desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id})
	rig.Update(func(db database.Tx) error {
		return db.AddPasskey(id, "sample", "sample", rig.Clock.Now(), rig.Clock.Now())
	})
	payee := rig.GivePayee(payer.Customer.ID, leaver.Name, account, wire.Destination{})
	reachFace(payer, orderFor(payee, 100))
	must(t, closeLeaver())

	wantCause(t, problem(v.Try(wire.GetStatement, nil)), wire.NoSession)
	p, err := rig.Customers.Profile(ctx, id)
	must(t, err)
	if p.Face.InForce() != 0 || p.Passkeys+len(p.Devices)+len(p.Payees) != 0 || p.Password != "" || p.Answer != "" {
		t.Errorf("closing left %+v", p)
	}
	if e := p.Enrolments[0]; e.ID != enrolment.ID || e.Stage != wire.StageStopped {
		t.Errorf("the enrolment is %+v", e)
	}
	must(t, errorOf(rig.BackOffice.Payment(ctx, last)))
	must(t, rig.BackOffice.MarkAssessment(ctx, supervisor, lastDecisionOf(t, rig, id), database.FalseAlarm))
	if learned, err := database.Value[int](rig.DB.Read(ctx).Row(`SELECT COUNT(*) FROM profiles WHERE customer = $1`, id)); err != nil || learned != 0 {
		t.Errorf("%d parts of the profile are left: %v", learned, err)
	}
	var listed []string
	for c, err := range rig.BackOffice.Listing(ctx, backoffice.CustomerQuery{Status: backoffice.Closed, Search: "sample"}) {
		must(t, err)
		listed = append(listed, c.Username)
	}
	if !slices.Equal(listed, []string{leaver.Username}) {
		t.Errorf("the closed customers are %q", listed)
	}
	for range 4 {
		closed, unknown := problem(v.Kiosk.TrySignIn(ctx, leaver.Username, banktest.Password)), problem(v.Kiosk.TrySignIn(ctx, "nobody", banktest.Password))
		if closed != unknown {
			t.Errorf("a closed name gets %+v, and an unknown one %+v", closed, unknown)
		}
	}
	wantError(t, errorOf(banktest.Try[wire.Enrolment](desk, wire.PostEnrolment,
		wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForImported, Customer: id})), "is closed")
	wantError(t, errorOf(rig.BackOffice.Propose(ctx, operator, wire.NewProposal{Payment: last, Action: wire.Reverse, Reason: banktest.Reason})), "is closed")

	wantCause(t, problem(payer.Try(wire.PostFace, payer.Verdict(true))), wire.UnknownPayee)
	wantCause(t, problem(rig.BackOffice.AddPayee(ctx, txn.Actor{}, payer.Customer.ID, wire.NewPayee{Name: leaver.Name, Account: account})), wire.UnknownAccount)
	post := func() error {
		return rig.DB.Update(ctx, func(db database.Tx) error {
			return errorOf(ledger.Pay(db, ledger.Payment{ID: wire.NewTransferID(), From: "100200001", To: account, Amount: 100, At: rig.Clock.Now()}))
		})
	}
	wantError(t, post(), "posting")
	wantBalance(t, rig, "sample1", banktest.Balance)

	must(t, rig.BackOffice.ReopenCustomer(ctx, txn.Actor{}, id))
	payTo(v.Kiosk.SignIn(t, "sample1"), rig.GivePayee(payer.Customer.ID, leaver.Name, account, wire.Destination{}), 100)
	wantBalance(t, rig, leaver.Username, 100)
	wantCause(t, problem(v.Kiosk.TrySignIn(ctx, leaver.Username, banktest.Password)), wire.WrongPassword)
}

func lastDecisionOf(t *testing.T, rig *banktest.Rig, customer wire.CustomerID) wire.AssessmentID {
	t.Helper()
	found, err := rig.Fraud.Latest(t.Context(), customer, false, 1)
	must(t, err)
	return found[0].ID
}

func TestANewMailAddressTellsTheOldOneAndStartsCooling(t *testing.T) {
	w := newWorld(t, func(s *config.Settings) { s.Notifications[message.EmailChanged] = nil })
	ctx, id := t.Context(), w.ID(w.username)
	v := w.signIn(w.home, nil)
	edit := func(e backoffice.Edit) error { return errorOf(w.BackOffice.EditCustomer(ctx, txn.Actor{}, id, e)) }

	must(t, edit(backoffice.Edit{Email: new(banktest.Email), Name: new("Sample Renamed")}))
	w.wantNext(message.Mail, "details were changed")
	if !w.Profile(w.username).CoolingSince.IsZero() {
		t.Error("a new name started a cooling period")
	}
	must(t, edit(backoffice.Edit{Email: new("thief@example.com")}))
	if told := w.wantNext(message.Mail, "mail address was changed"); told.To != banktest.Email {
		t.Errorf("%s was told", told.To)
	}
	if p := w.Profile(w.username); p.Email != "thief@example.com" || !p.CoolingSince.Equal(w.Clock.Now()) {
		t.Errorf("got %q, cooling since %v", p.Email, p.CoolingSince)
	}
	wantCause(t, problem(v.Try(wire.GetStatement, nil)), wire.NoSession)

	wantError(t, edit(backoffice.Edit{Username: new(w.Customer().Username)}), "is taken")
	lock(t, w.home, w.username)
	must(t, edit(backoffice.Edit{Username: new("Renamed")}))
	wantCause(t, problem(w.home.TrySignIn(ctx, "renamed", banktest.Password)), wire.Locked)
}
