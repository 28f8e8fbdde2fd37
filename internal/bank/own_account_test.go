package bank_test

import (
	"strings"
	"testing"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/database"
	"trigate/internal/bank/threats"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

func wantOwnAccountRefusal(t *testing.T, action string, err error) {
	t.Helper()
	if wire.CauseOf(err) != wire.BadRequest || !strings.Contains(err.Error(), "your own account") {
		t.Errorf("%s: got %v", action, err)
	}
}

func errorOf[Reply any](_ Reply, err error) error { return err }

func TestStaffCannotActOnTheirOwnRecord(t *testing.T) {
	rig, v := start(t, banktest.WithPages)
	ctx, id := t.Context(), v.Customer.ID
	paid := v.Reach(wire.StepPaid, 100).Receipt.ID
	proposal := propose(t, rig, operator, paid, wire.Reverse)
	waiting := rig.AddPayee("sample1", "Sample Waiting", "111222333")
	desk, colleague := rig.Console(v.Kiosk, wire.Supervisor), rig.Console(v.Kiosk, wire.Operator)
	begun := desk.Begin(wire.NewEnrolment{Purpose: wire.ForFace, Customer: id}).Reach(wire.StageFace)
	others := colleague.Begin(wire.NewEnrolment{Purpose: wire.ForNumber, Customer: id, Mobile: "90000 00007"}).Reach(wire.StageChecker)
	lock(t, v.Kiosk, "sample1")
	must(t, rig.Staff.Link(ctx, desk.Username, "Sample1"))

	whom := wire.CustomerRef{Customer: id}
	for route, body := range map[wire.Route]any{
		wire.PostUnlock: whom, wire.PostReset: whom, wire.PostFreeze: whom, wire.PostErasure: whom, wire.PostStaffPasskeys: whom,
		wire.PostEnrolment:        wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForFace, Customer: id},
		wire.PostEnrolledFace:     wire.EnrolledFace{EnrolmentRef: begun.Ref, Template: wire.Biometric("a template")},
		wire.PostReview:           wire.Review{EnrolmentRef: others.Ref, Approve: true},
		wire.PostPayeeDecision:    wire.PayeeDecision{Payee: waiting, Approve: true},
		wire.PostProposal:         wire.NewProposal{Payment: paid, Action: wire.Reverse, Reason: banktest.Reason},
		wire.PostProposalDecision: proposal,
	} {
		wantOwnAccountRefusal(t, string(route), errorOf(banktest.Try[wire.Done](desk, route, body)))
	}

	tab := rig.Dashboard(wire.Supervisor)
	must(t, rig.Staff.Link(ctx, tab.Username, "sample1"))
	cases, _, err := rig.DB.Read(ctx).Cases(database.CaseFilter{}, database.Cursor{}, 1)
	must(t, err)
	for _, path := range []string{
		"customers/" + string(id) + "/unfreeze", "customers/" + string(id) + "/unlock", "payees/" + string(waiting) + "/remove",
		"alerts/" + string(cases[0].ID) + "/close", "decisions/" + string(lastDecision(t, rig).ID) + "/mark",
	} {
		wantOn(t, tab.Post(path, "reason", banktest.Reason, "mark", "false_alarm").Body, "your own account")
	}

	must(t, rig.Staff.Unlink(ctx, desk.Username, "sample1"))
	banktest.Must[wire.Record](desk, wire.PostUnlock, whom)
}

func TestStaffCannotFavourTheirOwnAccountFromAnothersRecord(t *testing.T) {
	rig, v := start(t)
	ctx, own := t.Context(), rig.Customer()
	by := txn.Actor{Staff: rig.Member(wire.Supervisor).Username, Role: wire.Supervisor}
	must(t, rig.Staff.Link(ctx, by.Staff, own.Username))

	for _, account := range []string{"00" + own.Account, own.Account} {
		payee := rig.AddPayee("sample1", "Sample Member", account)
		wantOwnAccountRefusal(t, "approving", rig.BackOffice.DecidePayee(ctx, by, wire.PayeeDecision{Payee: payee, Approve: true}))
		rig.ApprovePayee(payee)
	}
	v.Do(wire.GetSession, nil)
	paid := payTo(v, v.Payees[2].ID, 100).ID
	wantOwnAccountRefusal(t, "marking", rig.BackOffice.MarkAssessment(ctx, by, lastDecision(t, rig).ID, database.FalseAlarm))
	dropping := propose(t, rig, operator, paid, wire.Reverse)
	dropping.Approve = false
	wantOwnAccountRefusal(t, "dropping a reversal", errorOf(rig.BackOffice.DecideProposal(ctx, by, dropping)))

	must(t, rig.Fraud.AddThreats(ctx, operator, "mules", threats.Account, own.Account))
	wantOwnAccountRefusal(t, "unlisting", rig.Fraud.RemoveThreat(ctx, by, "mules", own.Account))
	wantOwnAccountRefusal(t, "removing the list", rig.Fraud.RemoveThreatList(ctx, by, "mules"))
	must(t, rig.BackOffice.Freeze(ctx, by, v.Customer.ID))
}
