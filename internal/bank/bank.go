// Package bank wires the bank's server together. The logic is in the packages below it, which
// docs/architecture.md describes layer by layer. routes.go says which method answers each route.
//
// Make a bank with Init, then call config.Load and Run, which calls Open and Serve. Nothing that matters is kept
// in memory, so several instances, and the command line, can work on one database at once.
package bank

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/audit"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/backoffice"
	"trigate/internal/bank/backup"
	"trigate/internal/bank/bankkey"
	"trigate/internal/bank/config"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/handoff"
	"trigate/internal/bank/message"
	"trigate/internal/bank/monitor"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/passkey"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/session"
	"trigate/internal/bank/simswap"
	"trigate/internal/bank/staff"
	"trigate/internal/bank/txn"
)

// Options are a bank's surroundings.
type Options struct {
	// Now defaults to time.Now.
	Now func() time.Time
	// CertificateNow is the clock for certificates, which kiosks must agree with. It defaults to time.Now.
	CertificateNow func() time.Time
	// Log defaults to none.
	Log *slog.Logger
}

func (o Options) withDefaults() Options {
	if o.Now == nil {
		o.Now = time.Now
	}
	if o.CertificateNow == nil {
		o.CertificateNow = time.Now
	}
	if o.Log == nil {
		o.Log = slog.New(slog.DiscardHandler)
	}
	return o
}

// Bank is an open bank. Its services are listed from the lowest layer up. It is safe for concurrent use.
type Bank struct {
	*txn.Runner
	Audit         *audit.Service
	Backups       *backup.Service
	Monitor       *monitor.Service
	Notifications *notifications.Service
	Accounts      *accounts.Service
	Faces         *faces.Service
	Staff         *staff.Service
	Keys          *bankkey.Service
	Fraud         *fraud.Service
	Payments      *payments.Service
	Passkeys      *passkey.Service
	Customers     *customers.Service
	Sessions      *session.Service
	Handoffs      *handoff.Service
	Enrol         *enrol.Service
	Fleet         *fleet.Service
	BackOffice    *backoffice.Service

	// Metrics is filled by Serve.
	Metrics *prometheus.Registry
	// pagesURL is set once the pages are served.
	pagesURL atomic.Pointer[string]
}

// Open opens a bank that Init made, and migrates its database.
func Open(ctx context.Context, s config.Settings, o Options) (*Bank, error) {
	o = o.withDefaults()
	if err := s.Check(); err != nil {
		return nil, err
	}
	s.Web = s.Web.OrCertificate(s.Files.Certificate, s.Files.CertificateKey)
	zone, err := time.LoadLocation(s.TimeZone)
	if err != nil {
		return nil, err
	}
	key, err := s.Files.LoadKey()
	if err != nil {
		return nil, err
	}
	senders, err := notify.Open(s.Notify)
	if err != nil {
		return nil, err
	}
	carrier, err := simswap.Open(s.Risk.SIMSwap)
	if err != nil {
		return nil, err
	}
	if carrier != nil {
		carrier.Now = o.Now
	}
	db, err := database.Open(ctx, s.Files.Database, audit.SigningKey(key))
	if err != nil {
		return nil, err
	}
	if key, err = bankkey.Choose(ctx, db, key.File()); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	cost := secrets.Cost{MemoryKiB: s.Hashing.MemoryMiB << 10, Passes: s.Hashing.Passes}
	hasher := secrets.NewHasher(key, cost, cmp.Or(s.Hashing.AtOnce, runtime.GOMAXPROCS(0)), s.Hashing.Wait.Duration)
	b := newBank(&txn.Runner{Settings: s, DB: db, Key: key, Hasher: hasher, Log: o.Log, Zone: zone, Now: o.Now}, senders, carrier, o.CertificateNow)
	if err := b.checkDatabase(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return b, nil
}

// newBank builds each service from those before it.
func newBank(run *txn.Runner, senders map[message.Channel]notify.Sender, carrier *simswap.Client, certificateNow func() time.Time) *Bank {
	b := &Bank{Runner: run, Metrics: prometheus.NewRegistry()}
	b.Audit = &audit.Service{Runner: run}
	b.Backups = &backup.Service{Runner: run}
	b.Notifications = &notifications.Service{Runner: run, Senders: senders}
	b.Accounts = &accounts.Service{Runner: run}
	b.Faces = &faces.Service{Runner: run}
	b.Staff = &staff.Service{Runner: run}
	b.Monitor = &monitor.Service{Runner: run, CoreAway: b.Accounts.CoreAway, CertificateNow: certificateNow, Server: pki.NewServer(run.Settings.Files.PKI())}
	b.Keys = &bankkey.Service{Runner: run, Monitor: b.Monitor}
	b.Fraud = &fraud.Service{Runner: run, Notifications: b.Notifications, Carrier: carrier}
	b.Payments = &payments.Service{Runner: run, Accounts: b.Accounts, Notifications: b.Notifications}
	b.Accounts.OnLate = b.Payments.TakeLate
	b.Passkeys = &passkey.Service{Runner: run, Notifications: b.Notifications}
	b.Customers = &customers.Service{Runner: run, Accounts: b.Accounts, Fraud: b.Fraud}
	b.Sessions = &session.Service{
		Runner: run, Machine: auth.Machine{Rules: run.Settings.Rules(), Key: run.Key, Random: rand.Reader},
		Notifications: b.Notifications, Fraud: b.Fraud, Faces: b.Faces, Accounts: b.Accounts, Payments: b.Payments, Passkeys: b.Passkeys,
	}
	b.Handoffs = &handoff.Service{Runner: run, Fraud: b.Fraud, Passkeys: b.Passkeys, Sessions: b.Sessions, PagesURL: b.PagesURL}
	b.Enrol = &enrol.Service{
		Runner: run, Machine: enrolstate.Machine{Key: run.Key, Transports: run.Settings.Transports()},
		Notifications: b.Notifications, Fraud: b.Fraud, Faces: b.Faces, Sessions: b.Sessions, Customers: b.Customers, Payments: b.Payments,
	}
	b.Fleet = &fleet.Service{Runner: run, Monitor: b.Monitor, Accounts: b.Accounts, Faces: b.Faces, Enrol: b.Enrol}
	b.BackOffice = &backoffice.Service{Runner: run, Fraud: b.Fraud, Payments: b.Payments, Sessions: b.Sessions, Customers: b.Customers, Enrol: b.Enrol}
	return b
}

var errWrongKey = errors.New("is not the key of the database; restore the key that was made with it or, after a rotation, copy the file from the instance where that was done")

// checkDatabase refuses a database that does not belong with the keys, the currency, the core or the audit anchor.
func (b *Bank) checkDatabase(ctx context.Context) error {
	err := b.DB.Update(ctx, func(db database.Tx) error {
		// Under another bank's key every password would be wrong, and every customer soon locked.
		want := string(bankkey.Check(b.Key))
		stored, err := db.Constant("key check", want)
		if err != nil {
			return err
		}
		if stored != want {
			return fmt.Errorf("%s %w", b.Settings.Files.Key, errWrongKey)
		}
		if err := b.Faces.CheckKeys(db); err != nil {
			return err
		}
		if err := b.Accounts.RefuseLostCore(db); err != nil {
			return err
		}
		hasCustomers, err := db.HasCustomers()
		if err != nil || !hasCustomers {
			return err
		}
		return b.Customers.FixCurrency(db)
	})
	if err != nil {
		return err
	}
	return b.Audit.RefuseLostDatabase(ctx)
}

// Close waits for the OTPs and payments that are on their way, and anchors the audit log. Call it after Serve has returned.
func (b *Bank) Close() error {
	b.Sessions.Wait()
	b.Payments.Wait()
	b.Accounts.Close()
	b.Fraud.Carrier.Close()
	b.Audit.AnchorNow(context.Background())
	return b.DB.Close()
}
