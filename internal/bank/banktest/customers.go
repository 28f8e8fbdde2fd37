package banktest

import (
	"fmt"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// What every sample customer has.
const (
	Password wire.Secret  = "sample password"
	Question              = "My first school?"
	Answer   wire.Secret  = "Sample Hill School"
	Mobile   wire.Mobile  = "+918123456789"
	Email                 = "sample@example.com"
	Balance  money.Amount = 50_000 * money.Unit
	// PayeeName, PayeeAccount and PayeeIFSC are an approved payee at another bank.
	PayeeName              = "Sample Payee"
	PayeeAccount           = "900800700"
	PayeeIFSC    wire.IFSC = "SMPL0000001"
)

// Customer adds a sample customer with one approved payee, and a face that is only a record of
// having one. User names and accounts count up from sample1 and 100200001.
func (r *Rig) Customer() customers.New {
	r.t.Helper()
	c, id := r.Faceless()
	r.Update(func(tx database.Tx) error {
		return tx.SetFace(database.Face{Customer: id, Version: 1, Change: wire.FaceCursor(-r.faceCount.Add(1)), Branch: "elsewhere", Data: "none"})
	})
	return c
}

// Faceless is Customer for one who never had a face.
func (r *Rig) Faceless() (customers.New, wire.CustomerID) {
	r.t.Helper()
	ctx, n := r.t.Context(), r.customerCount.Add(1)
	c := customers.New{
		Username: fmt.Sprint("sample", n), Name: fmt.Sprint("Sample Customer ", n), Account: fmt.Sprint(100200000 + n),
		Mobile: string(Mobile), Email: Email, WantsCalls: true, Balance: Balance, Password: Password, Question: Question, Answer: Answer,
	}
	added := c
	if r.Core != nil {
		r.Core.Open(c.Account, c.Name, c.Balance)
		added.Balance = 0
	}
	id, err := r.Customers.Add(ctx, added)
	r.must(err)
	r.GivePayee(id, PayeeName, PayeeAccount, wire.Destination{OtherBank: true, IFSC: PayeeIFSC})
	return c, id
}

// ID returns a customer's id.
func (r *Rig) ID(username string) wire.CustomerID {
	r.t.Helper()
	customer, err := r.CustomerNamed(r.t.Context(), username)
	r.must(err)
	return customer.ID
}

// Profile describes a customer.
func (r *Rig) Profile(username string) customers.Profile {
	r.t.Helper()
	profile, err := r.Customers.Profile(r.t.Context(), r.ID(username))
	r.must(err)
	return profile
}

// GivePayee stores a payee of long standing, behind the bank's back, so that the customer is sent nothing.
func (r *Rig) GivePayee(customer wire.CustomerID, name string, account wire.AccountNumber, at wire.Destination) wire.PayeeID {
	r.t.Helper()
	payee := database.Payee{Candidate: auth.Candidate{ID: database.NewID[wire.PayeeID](), Name: name, Account: account, Destination: at, Ending: payments.ShortestEnding}}
	r.must(r.DB.Update(r.t.Context(), func(db database.Tx) error {
		if err := db.AddPayee(customer, payee, r.Clock.Now()); err != nil {
			return err
		}
		return db.ApprovePayee(payee.ID, database.Approval{Approved: true}, r.Clock.Now())
	}))
	return payee.ID
}

// AddPayee adds a payee who waits for approval, as staff would.
func (r *Rig) AddPayee(username, name, account string) wire.PayeeID {
	r.t.Helper()
	id, err := r.BackOffice.AddPayee(r.t.Context(), txn.Actor{}, r.ID(username), wire.NewPayee{Name: name, Account: wire.AccountNumber(account)})
	r.must(err)
	return id
}

// ApprovePayee approves a payee, as staff would.
func (r *Rig) ApprovePayee(id wire.PayeeID) {
	r.t.Helper()
	r.must(r.BackOffice.DecidePayee(r.t.Context(), txn.Actor{}, wire.PayeeDecision{Payee: id, Approve: true}))
}

// Unlock restores a customer's tries, as staff would.
func (r *Rig) Unlock(username string) {
	r.t.Helper()
	r.must(r.BackOffice.Unlock(r.t.Context(), txn.Actor{}, r.ID(username)))
}

// sampleRules lifts the rate limits, the payee cooling period and the OTP for a payee, so that a test can go at its own pace.
func sampleRules(s config.Settings) config.Settings {
	const plenty = 1_000_000
	s.Limits.PayeeCooling.Duration, s.Enrolment.PerStaffHour, s.Requests = 0, plenty, config.Requests{Kiosk: plenty, Channel: plenty}
	s.Payees.RequestsPerDay, s.Payees.NeedOTP = plenty, false
	s.Kiosks.FailedSignInsPerHour = plenty
	s.Enrolment.MaxDeposit.Amount = Balance
	return s
}
