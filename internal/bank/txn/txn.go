// Package txn runs the bank's business transactions. Each is one database transaction that holds
// the lock on the person it is about, reads the clock once, and names who acted in its audit entries.
//
// The work of a transaction ends in one of three ways:
//
//   - It returns nil, and the transaction commits.
//   - It returns a Refusal. The transaction commits, so that a wrong try is counted, and the caller gets the problem.
//   - It returns any other error, and the transaction is rolled back.
//
// Work never waits for the network or for a password hash. See Tx.AfterCommit and Runner.Try.
package txn

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"trigate/internal/bank/config"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// Runner runs transactions, and holds what every part of the bank needs. It is safe for concurrent use.
type Runner struct {
	Settings config.Settings
	// DB must not be used inside a transaction, which has Tx.DB.
	DB     *database.DB
	Key    secrets.Key
	Hasher *secrets.Hasher
	Log    *slog.Logger
	Zone   *time.Location
	Now    func() time.Time
	// Command is set if the bank was opened by a command that is audited.
	Command Command
}

// Command says who runs a command, and why. Audit entries name it, but no rule reads it.
type Command struct{ User, Reason string }

// Actor is who asked for a transaction, and from where. The zero Actor is the bank
// itself: its background jobs and its command line.
type Actor struct {
	Kiosk database.KioskID
	// SignedIn is set if the customer has proved to be at that kiosk: in their own session, or by an enrolment that is done.
	SignedIn bool
	// Staff is the user name of the member of staff who is signed in, if one is.
	Staff string
	Role  wire.Role
	// Reason is why they acted, if they had to say.
	Reason string
}

// Target is whom a transaction locks: a customer or, if Customer is empty, someone who is not one.
type Target struct {
	Customer wire.CustomerID
	// Other stands for an unknown user name, a member of staff or an applicant.
	Other database.Subject
	// EvenIfClosed lets staff lock a closed customer, to work on their history.
	EvenIfClosed bool
}

// Tx is one business transaction.
type Tx struct {
	DB  database.Tx
	Now time.Time
	By  Actor
	// Subject is whose tries are counted, and whom audit entries are about. It is empty if no one is locked.
	Subject database.Subject
	// Customer is the locked customer. It is zero if the subject is no customer.
	Customer database.Customer

	command     Command
	afterCommit []func()
}

// Audit adds an entry to the audit log. It is written as the transaction commits.
func (tx *Tx) Audit(event database.Event, detail string) {
	for _, reason := range []string{tx.By.Reason, tx.command.Reason} {
		if reason != "" {
			detail += "; reason: " + reason
		}
	}
	staff := cmp.Or(tx.By.Staff, tx.command.User)
	tx.DB.Audit(database.AuditEntry{At: tx.Now, Event: event, Subject: tx.Subject, Kiosk: tx.By.Kiosk, Staff: staff, Detail: detail})
}

// AfterCommit schedules what cannot be rolled back, such as sending an OTP. It runs only if the transaction commits.
func (tx *Tx) AfterCommit(action func()) { tx.afterCommit = append(tx.afterCommit, action) }

// About returns a view of the transaction that is about another customer, for telling them something. It does not lock them,
// and has no actor, so that their message is not handed to this kiosk.
func (tx *Tx) About(other database.Customer) *Tx {
	return &Tx{DB: tx.DB, Now: tx.Now, Subject: database.Subject(other.ID), Customer: other}
}

// Run runs work that is about no one person, and so locks no one.
func (r *Runner) Run(ctx context.Context, by Actor, work func(*Tx) error) error {
	tx := &Tx{By: by, command: r.Command}
	var refusal *wire.Problem
	err := r.DB.Update(ctx, func(db database.Tx) error {
		tx.DB, tx.Now = db, r.Now()
		err := work(tx)
		if refusal = RefusalOf(err); refusal == nil {
			return err
		}
		return nil // a refusal commits, and is returned afterwards
	})
	if err != nil {
		return err
	}
	for _, action := range tx.afterCommit {
		action()
	}
	if refusal != nil {
		return refusal
	}
	return nil
}

// ForCustomer runs work under a customer's lock. The error matches database.ErrNotFound if there is no such customer.
func (r *Runner) ForCustomer(ctx context.Context, by Actor, id wire.CustomerID, work func(*Tx) error) error {
	return r.ForTarget(ctx, by, Target{Customer: id}, work)
}

// ForTarget runs work under the target's lock. It refuses staff their own customer record, and a closed one.
func (r *Runner) ForTarget(ctx context.Context, by Actor, target Target, work func(*Tx) error) error {
	return r.Run(ctx, by, func(tx *Tx) error {
		if err := tx.lock(target); err != nil {
			return err
		}
		if err := tx.admitStaff(target); err != nil {
			return err
		}
		tx.Now = r.Now() // the lock may have taken a while
		return work(tx)
	})
}

func (tx *Tx) lock(target Target) (err error) {
	if target.Customer == "" && target.Other != "" {
		tx.Subject = target.Other
		return tx.DB.LockSubject(target.Other, tx.Now)
	}
	tx.Subject = database.Subject(target.Customer)
	tx.Customer, err = tx.DB.LockCustomer(target.Customer)
	return err
}

// RunBatch runs one transaction of a long job, then rests for as long as it took. SQLite gives
// its one lock to whoever asks first, so without the rest, kiosks would not get a turn.
func (r *Runner) RunBatch(ctx context.Context, work func(database.Tx) error) error {
	began := time.Now()
	err := r.DB.Update(ctx, work)
	time.Sleep(time.Since(began))
	return err
}

// TokenHash returns the form in which a session's token or an invitation is stored.
func (r *Runner) TokenHash(token wire.Secret) secrets.Digest {
	return r.Key.Digest("token", string(token))
}
