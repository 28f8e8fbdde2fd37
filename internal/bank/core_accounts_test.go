package bank_test

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/sim/core"
	"trigate/internal/wire"
)

func TestACoreNamesHoldersAndGivesStatements(t *testing.T) {
	b := startOnCore(t, core.Scenario{})
	v := b.session
	b.Core.Open("555666777", "Sample Tailor", 0)
	if got := v.Do(wire.PostPayeeLookUp, wire.NewPayee{Name: "Tailor", Account: "555666777"}).NewPayee; got.Holder != "Sam*** T***" || got.OtherBank {
		t.Errorf("an account that only the core knows is %+v", got)
	}
	for _, unknown := range []wire.NewPayee{
		{Name: "None", Account: "555666778"},
		{Name: "None", Account: "555666777", IFSC: banktest.PayeeIFSC},
		{Name: "Too long for the dialect", Account: wire.AccountNumber(strings.Repeat("1", 30)), IFSC: banktest.PayeeIFSC},
	} {
		wantCause(t, problem(v.Try(wire.PostPayeeLookUp, unknown)), wire.UnknownAccount)
	}
	id, _, err := b.pay(toThisBank, 300_00)
	must(t, err)
	wantStatement(t, v, "transfer -300.00 Sample Customer 2 "+string(id))
	wantStatement(t, v.Kiosk.SignIn(t, b.payee.Username), "transfer 300.00 Sample Customer 1 "+string(id))
}

func TestTheBankGoesOnWithoutNameEnquiryOrStatement(t *testing.T) {
	b := startOnCore(t, core.Scenario{NoNameEnquiry: true, NoStatement: true})
	v := b.session
	b.Core.Open("555666777", "Sample Tailor", 0)
	for account, holder := range map[string]string{"555666777": "", b.Customer().Account: "Sam*** C*** 3***"} {
		if got := v.Do(wire.PostPayeeLookUp, wire.NewPayee{Name: "Sample", Account: wire.AccountNumber(account)}).NewPayee; got.Holder != holder || got.OtherBank {
			t.Errorf("account %s is %+v", account, got)
		}
	}
	wantCause(t, problem(v.Try(wire.PostPayeeLookUp, wire.NewPayee{Name: "None", Account: "555666778"})), wire.UnknownAccount)
	id, _, err := b.pay(toThisBank, 300_00)
	must(t, err)
	wantStatement(t, v, "transfer -300.00 Sample Customer 2 "+string(id), "kiosk only")
}

func TestACoreIsSentNoPayeeWhoseBankIsUnknown(t *testing.T) {
	b := startOnCore(t, core.Scenario{})
	old := b.GivePayee(b.session.Customer.ID, "Of release 1", wire.AccountNumber(b.Customer().Account), wire.Destination{OtherBank: true})
	wantCause(t, problem(b.session.Try(wire.PostTransfer, orderFor(old, sum))), wire.PayeeNeedsIFSC)
	approve := wire.PayeeDecision{Payee: b.AddPayee("sample1", "Far", "111222333"), Approve: true}
	wantCause(t, problem(0, b.BackOffice.DecidePayee(t.Context(), supervisor, approve)), wire.BadRequest)
}

func TestLinkingAnAccountTakesAChecker(t *testing.T) {
	t.Parallel()
	o := officeAt(t, banktest.StartWithCore(t, core.Scenario{}), "Main Road")
	applicant := banktest.Applicant(1)
	applicant.ID = wire.NewEnrolmentID()
	o.Core.Open(applicant.Account, "Sample Victim", 9000_00)
	wantCause(t, o.refusal(wire.PostEnrolment, applicant), wire.BadRequest) // it brings a deposit
	unknown := banktest.Applicant(2)
	unknown.ID, unknown.Deposit = wire.NewEnrolmentID(), 0
	wantCause(t, o.refusal(wire.PostEnrolment, unknown), wire.BadRequest)

	applicant.Deposit = 0
	first := o.desk.Begin(applicant).Give("a face")
	wantDoubt(t, first, "held by Sample Victim")
	// The operator gives up, and tries again as if the bank had imported the customer.
	first.Do(wire.PostEnrolmentStop, first.Ref)
	asImported := wire.NewEnrolment{ID: wire.NewEnrolmentID(), Purpose: wire.ForImported, Customer: first.Customer.ID}
	wantCause(t, o.refusal(wire.PostEnrolment, asImported), wire.UnknownCustomer)
	second := o.desk.Begin(applicant).Give("a face")
	wantDoubt(t, second, "held by Sample Victim")
	planted := wire.EnrolmentPayee{EnrolmentRef: second.Ref, NewPayee: wire.NewPayee{Name: "Sample", Account: banktest.PayeeAccount, IFSC: banktest.PayeeIFSC}}
	wantCause(t, o.refusal(wire.PostEnrolmentPayee, planted), wire.BadRequest)
	wantCause(t, problem(o.kiosk.TrySignIn(t.Context(), applicant.Username, banktest.Password)), wire.WrongPassword)

	second.Approve(o.second)
	if got := o.kiosk.SignIn(t, applicant.Username).Customer.Balance; got != 9000_00 {
		t.Errorf("the balance is %d", got)
	}
}

func TestAnImportLinksAccountsAndCreatesNoMoney(t *testing.T) {
	t.Parallel()
	rig := banktest.StartWithCore(t, core.Scenario{})
	file := readCustomers(t, customersCSV(40))
	for _, c := range file.Customers[1:] {
		rig.Core.Open(c.Account, c.Name, 0)
	}
	wantError(t, rig.Customers.Import(t.Context(), "customers.csv", file, func(customers.ImportStage, int) {}), "the core has no such account")
	rig.Core.Open(file.Customers[0].Account, "Sample", 0)
	must(t, rig.Customers.Import(t.Context(), "customers.csv", file, func(customers.ImportStage, int) {}))
	entries, err := database.Value[int](rig.DB.Read(t.Context()).Row(`SELECT COUNT(*) FROM ledger_entries`))
	if err != nil || entries != 0 || len(rig.Core.Books.Postings()) != 0 {
		t.Errorf("there are %d entries in the ledger, and %d postings at the core: %v", entries, len(rig.Core.Books.Postings()), err)
	}

	rig.Settings.Core.Address = ""
	_, err = bank.Open(t.Context(), rig.Settings, bank.Options{})
	wantError(t, err, "kept by a core")
}

func TestMovingToACoreFreezesWhoeverMayNotHoldTheAccount(t *testing.T) {
	host := banktest.StartCore(t, core.Scenario{})
	o := newOffice(t)
	holder, stranger, missing := o.Customer(), o.Customer(), o.Customer()
	typed := banktest.Applicant(1)
	o.desk.Begin(typed).Give("a face")
	host.Open(holder.Account, strings.ToUpper(holder.Name), 9000_00)
	host.Open(stranger.Account, "Sample Victim", 9000_00)
	host.Open(typed.Account, typed.Name, 9000_00)

	o.Stop()
	host.Use(&o.Settings)
	b, err := bank.Open(t.Context(), o.Settings, bank.Options{Now: o.Clock.Now})
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	wantError(t, b.Serve(t.Context(), listener), "core adopt")
	doubted, err := b.BackOffice.Adopt(t.Context(), txn.Actor{}, func(int) {})
	must(t, errors.Join(err, b.Close()))
	if got, want := fmt.Sprint(doubted), "[{sample2 100200002 the account is held by Sample Victim} {sample3 100200003 the core has no such account} "+
		"{applicant1 300400001 an operator typed the account's number}]"; got != want {
		t.Errorf("those in doubt are %s", got)
	}

	o.Restart()
	if got := o.kiosk.SignIn(t, holder.Username).Customer.Balance; got != 9000_00 {
		t.Errorf("the balance is %d", got)
	}
	for _, username := range []string{stranger.Username, missing.Username, typed.Username} {
		wantCause(t, problem(o.kiosk.TrySignIn(t.Context(), username, banktest.Password)), wire.Declined)
	}
}
