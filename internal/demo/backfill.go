package demo

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// past is an invented history.
type past struct {
	Began time.Time
	// Customers have no secrets, so no one can sign in as one.
	Customers []customers.New
	// Attempts are in the order of their times.
	Attempts []pastAttempt
}

// pastAttempt is something for the risk engine to score, and what then comes of it.
type pastAttempt struct {
	At       time.Time
	Username string
	Occasion wire.Occasion
	// Source names a kiosk, or a channel if there is a Device.
	Source, Device string
	Address        netip.Addr
	// Position is for a channel, as a kiosk has its own.
	Position  *wire.Position
	Typing    wire.Timings
	SwappedAt time.Time
	// A new payee is left waiting under PayeeName. A kiosk's transfer that is verified is paid to a payee of that name.
	Payee     wire.AccountNumber
	PayeeName string
	Amount    money.Amount
	// Outcome holds unless the engine blocks. A failure locks the customer.
	Outcome wire.Outcome
	// Review is done if it has a mark, and can Freeze the customer.
	Review database.Handling
	Freeze bool
}

// backfill adds the customers, and has the risk engine score and learn from each attempt as at its time.
// It is one transaction, which sends no message. It moves money only in the embedded ledger.
func (d *Demo) backfill(ctx context.Context, p past) error {
	return d.bank.DB.UpdateWithin(ctx, customers.MaxImportTime, func(db database.Tx) (err error) {
		f := backfiller{
			bank: d.bank, db: db, customers: map[string]database.Customer{},
			tokens: map[string]wire.Secret{}, payees: map[wire.AccountNumber]database.Payee{},
		}
		if f.sources, err = db.Sources(); err != nil {
			return err
		}
		for _, customer := range p.Customers {
			if err := f.add(customer, p.Began); err != nil {
				return err
			}
		}
		for _, attempt := range p.Attempts {
			if err := f.replay(attempt); err != nil {
				return err
			}
		}
		for _, customer := range f.customers {
			if err := db.Exec(`DELETE FROM alerts WHERE customer = $1`, customer.ID); err != nil {
				return err
			}
		}
		return db.ForgetTallies()
	})
}

type backfiller struct {
	bank      *bank.Bank
	db        database.Tx
	sources   []database.NamedSource
	customers map[string]database.Customer
	// tokens are what the customers' devices would hold.
	tokens map[string]wire.Secret
	// payees are those who have been paid. No two customers pay the same account.
	payees map[wire.AccountNumber]database.Payee
}

func (f backfiller) add(in customers.New, at time.Time) error {
	customer, err := f.bank.Customers.Read(in)
	if err != nil {
		return err
	}
	customer.Password = f.bank.Hasher.Decoy()
	f.customers[in.Username] = customer
	tx := &txn.Tx{DB: f.db, Now: at}
	if f.bank.Accounts.HasCore() {
		in.Balance = 0
	}
	if err := f.bank.Customers.Create(tx, customer, in.Balance); err != nil {
		return err
	}
	return f.bank.Customers.SetHomeKiosk(tx, in.Kiosk)
}

func (f backfiller) replay(a pastAttempt) error {
	customer := f.customers[a.Username]
	tx := &txn.Tx{DB: f.db, Now: a.At, Customer: customer, Subject: database.Subject(customer.ID)}
	request, err := f.requestOf(tx, a)
	if err != nil {
		return err
	}
	verdict, err := f.bank.Fraud.Assess(tx, request)
	if err != nil {
		return err
	}
	if !verdict.Blocks() {
		if err := f.playOutcome(tx, a, request, verdict.ID); err != nil {
			return err
		}
	}
	if a.Review.Mark == "" {
		return nil
	}
	return f.review(tx, a, verdict.ID)
}

// requestOf also makes an attempt's kiosk the transaction's actor.
func (f backfiller) requestOf(tx *txn.Tx, a pastAttempt) (fraud.Request, error) {
	at := slices.IndexFunc(f.sources, func(s database.NamedSource) bool { return s.Name == a.Source && s.IsKiosk == (a.Device == "") })
	if at < 0 {
		return fraud.Request{}, fmt.Errorf("no kiosk or channel is named %q", a.Source)
	}
	device := database.DeviceKey{Source: f.sources[at].ID, Name: a.Device}
	swapped := f.bank.Settings.Risk.InSwapWindow(a.SwappedAt, a.At)
	r := fraud.Request{
		Occasion: a.Occasion, Device: device, Payee: a.Payee, Amount: a.Amount,
		SIMSwap:  f.bank.Fraud.CarrierAnswer(tx.Customer.Mobile, swapped),
		Evidence: fraud.Evidence{Address: a.Address, Position: fraud.ToRiskPosition(a.Position), Typing: a.Typing, Token: f.tokens[tokenKey(a, device)]},
	}
	if !device.IsKiosk() {
		return r, nil
	}
	kiosk, err := f.db.Kiosk(database.KioskID(device.Source))
	r.Position, tx.By.Kiosk = kiosk.Position, kiosk.ID
	if a.Occasion == wire.OnTransfer {
		r.Transfer = wire.NewTransferID()
	}
	return r, err
}

func tokenKey(a pastAttempt, device database.DeviceKey) string { return fmt.Sprint(a.Username, device) }

func (f backfiller) playOutcome(tx *txn.Tx, a pastAttempt, r fraud.Request, id wire.AssessmentID) (err error) {
	switch {
	case a.Outcome == wire.OutcomeVerified:
		success := fraud.Success{Request: r, Assessment: id, At: a.At, Verified: true, ExtendToken: r.Token == ""}
		if f.tokens[tokenKey(a, r.Device)], err = f.bank.Fraud.Learn(tx, success); err != nil {
			return err
		}
		return f.pay(tx, a, r.Transfer)
	case a.Outcome == wire.OutcomeFailed:
		if err := f.failFaces(tx); err != nil {
			return err
		}
	case a.Occasion == wire.OnNewPayee:
		payee := auth.Candidate{ID: database.NewID[wire.PayeeID](), Name: a.PayeeName, Account: a.Payee, Destination: wire.Destination{OtherBank: true, IFSC: sampleIFSC}}
		_, err := f.bank.Payments.AddPayee(tx, payee, payments.Request{Assessment: id})
		return err
	case a.Outcome == "":
		return nil
	}
	return fraud.Close(tx, id, a.Outcome)
}

// pay makes a kiosk's payment in the embedded ledger. It posts nothing to a core, and nothing for another channel, whose id is empty.
func (f backfiller) pay(tx *txn.Tx, a pastAttempt, id wire.TransferID) error {
	if id == "" || f.bank.Accounts.HasCore() {
		return nil
	}
	payee, err := f.approvedPayee(tx, a)
	if err != nil {
		return err
	}
	session := database.Session{Kiosk: tx.By.Kiosk, Customer: tx.Customer.ID}
	session.State.Transfer = wire.Transfer{ID: id, Payee: payee.Shown(tx.Now), Amount: a.Amount}
	if err := f.db.OpenTransfer(session, tx.Now); err != nil {
		return err
	}
	return f.bank.Payments.Pay(tx, session.State.Transfer, payee, wire.ProofFace)
}

// approvedPayee returns the attempt's payee, and adds them if this is their first payment.
func (f backfiller) approvedPayee(tx *txn.Tx, a pastAttempt) (database.Payee, error) {
	if payee, known := f.payees[a.Payee]; known {
		return payee, nil
	}
	payee := database.Payee{Customer: tx.Customer.ID, Candidate: auth.Candidate{
		ID: database.NewID[wire.PayeeID](), Name: a.PayeeName, Account: a.Payee, Ending: len(a.Payee.Ending()),
		Destination: wire.Destination{OtherBank: true, IFSC: sampleIFSC},
	}}
	f.payees[a.Payee] = payee
	if err := f.db.AddPayee(tx.Customer.ID, payee, tx.Now); err != nil {
		return payee, err
	}
	return payee, f.db.ApprovePayee(payee.ID, database.Approval{}, tx.Now)
}

// failFaces counts wrong faces until the customer is locked.
func (f backfiller) failFaces(tx *txn.Tx) error {
	for before := (auth.Failures{}); !before.Locked(); {
		after, _ := before.After(auth.Face, false)
		if err := f.bank.Sessions.RecordTry(tx, before, after, auth.Face); err != nil {
			return err
		}
		before = after
	}
	return nil
}

func (f backfiller) review(tx *txn.Tx, a pastAttempt, id wire.AssessmentID) error {
	tx.Now, tx.By = a.Review.Handled, txn.Actor{Staff: a.Review.Staff, Reason: a.Review.Note}
	if err := f.bank.Fraud.Mark(tx, id, a.Review.Mark); err != nil || !a.Freeze {
		return err
	}
	customer := f.customers[a.Username]
	customer.Frozen = true
	f.customers[a.Username] = customer
	tx.Audit(database.Frozen, "by staff")
	return f.db.SetFrozen(customer.ID, true)
}
