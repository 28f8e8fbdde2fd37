// Package database stores the bank's records in SQLite or PostgreSQL. Queries
// and migrations suit both; what differs is in sqlite.go and the postgres files.
//
// SQLite runs one transaction at a time. PostgreSQL runs many, at READ
// COMMITTED, so work that reads and then writes must first take a lock:
// LockCustomer, or Lock for what belongs to no customer. Nothing may outlast
// a transaction there, as a pooler may give the next one another session.
package database

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/pressly/goose/v3"
	"golang.org/x/sync/singleflight"
)

const (
	// deadline bounds a transaction, with its wait for a turn.
	deadline = 15 * time.Second
	// longDeadline bounds a migration or a scrub, and copyDeadline a backup or a restore.
	longDeadline = 10 * time.Minute
	copyDeadline = 12 * time.Hour
	// pingDeadline bounds the write of Ping, so that one which hangs does not outlast the fault by much.
	pingDeadline = 5 * time.Second
	// browsingConnections is the size of the dashboard's own pool.
	browsingConnections = 2
)

// engine is what differs between the two databases.
type engine interface {
	// String names the database, without any password.
	String() string
	dialect() goose.Dialect
	// lockSchema keeps other processes from migrating until unlock is called.
	lockSchema(ctx context.Context, db *DB) (unlock func(), err error)
	lock(tx Tx, name string) error
	// allow lets a transaction last longer than the usual deadline.
	allow(tx Tx, limit time.Duration) error
	// references returns a query that lists each table's name, beside '' or the name of a table to which it refers.
	references() string
	scrub(ctx context.Context, db *DB) error
	// jsonArrayFunction names the SQL function that makes a JSON array of its arguments.
	jsonArrayFunction() string
}

// DB is the bank's database.
type DB struct {
	pool     *sql.DB
	browsing *sql.DB
	engine   engine
	auditKey ed25519.PrivateKey
	// otherSigners may have signed entries too, as the bank's key can be rotated.
	otherSigners AuditSigners
	// facts is the query of Tx.Facts, prepared. It is nil on PostgreSQL, whose driver keeps its own statements.
	facts *sql.Stmt
	pings singleflight.Group
}

// Open opens a SQLite file or a PostgreSQL URL, and migrates it. The database
// may be empty but must exist, so that a wrong name never looks like a bank
// with no customers. Without a key, audit entries go unsigned.
func Open(ctx context.Context, source string, auditKey ed25519.PrivateKey) (*DB, error) {
	db, err := connect(source, auditKey)
	if err != nil {
		return nil, err
	}
	if err = db.migrate(ctx, newestSchema); err == nil && !IsURL(source) {
		db.facts, err = db.pool.PrepareContext(ctx, db.factsQuery())
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot open the database %s: %w", db.engine, err), db.Close())
	}
	return db, nil
}

func connect(source string, auditKey ed25519.PrivateKey) (*DB, error) {
	open := openSQLite
	if IsURL(source) {
		open = openPostgres
	}
	pool, engine, err := open(source, false)
	if err != nil {
		return nil, err
	}
	browsing, _, err := open(source, true)
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	browsing.SetMaxOpenConns(browsingConnections)
	return &DB{pool: pool, browsing: browsing, engine: engine, auditKey: auditKey}, nil
}

// IsURL reports whether a source is a PostgreSQL URL, and not a SQLite file.
func IsURL(source string) bool {
	return strings.HasPrefix(source, "postgres://") || strings.HasPrefix(source, "postgresql://")
}

// Ping reports whether the database can commit a write. A standby cannot, and nor can a primary whose disk is full or
// whose synchronous standby is away. Calls that overlap share one write, so a flood of them holds one connection.
func (db *DB) Ping(ctx context.Context) error {
	result := db.pings.DoChan("", func() (any, error) {
		return nil, db.UpdateWithin(context.WithoutCancel(ctx), pingDeadline, func(tx Tx) error {
			return tx.Exec(`INSERT INTO constants (name, value) VALUES ('write check', $1) ON CONFLICT (name) DO UPDATE SET value = $1`, rand.Text())
		})
	})
	select {
	case done := <-result:
		return done.Err
	case <-ctx.Done():
		return explain(ctx, ctx.Err())
	}
}

// Scrub leaves no copy of deleted face data in the database's tables. It returns
// ErrBusy while a long reader, such as a backup, can still see some, and must
// then be called again. It must not be used inside Update.
func (db *DB) Scrub(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, longDeadline)
	defer cancel()
	return db.engine.scrub(ctx, db)
}

// Close closes the database.
func (db *DB) Close() error { return errors.Join(db.browsing.Close(), db.pool.Close()) }

// Update runs work in a transaction, and commits if it returns nil. Once begun,
// it ignores the end of ctx: a caller must not be able to keep a right guess
// and roll back a wrong one by hanging up at the right moment.
//
// Work runs once. The loser of a deadlock is rolled back and gets ErrBusy.
func (db *DB) Update(ctx context.Context, work func(Tx) error) error {
	return db.UpdateWithin(ctx, deadline, work)
}

// UpdateWithin is Update for long work, such as an import.
func (db *DB) UpdateWithin(ctx context.Context, limit time.Duration, work func(Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return db.transact(context.WithoutCancel(ctx), limit, sql.TxOptions{Isolation: sql.LevelReadCommitted}, work)
}

// UpdateRetryingDeadlocks is Update for work that changes nothing outside the database and locks
// rows in no set order. If it loses a deadlock, it runs again.
func (db *DB) UpdateRetryingDeadlocks(ctx context.Context, work func(Tx) error) (err error) {
	const tries = 3
	for range tries {
		if err = db.Update(ctx, work); !errors.Is(err, errDeadlock) {
			break
		}
	}
	return err
}

// snapshot runs work on the database as it stood at one moment, and holds up no writer.
func (db *DB) snapshot(ctx context.Context, work func(Tx) error) error {
	return db.transact(ctx, copyDeadline, sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}, work)
}

func (db *DB) transact(ctx context.Context, limit time.Duration, options sql.TxOptions, work func(Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	begun, err := db.pool.BeginTx(ctx, &options)
	if err != nil {
		return explain(ctx, err)
	}
	defer begun.Rollback() //nolint:errcheck // does nothing after a commit
	tx := Tx{ctx: ctx, on: begun, db: db, audited: new([]AuditEntry)}
	if limit > deadline {
		if err := db.engine.allow(tx, limit); err != nil {
			return err
		}
	}
	if err := work(tx); err != nil {
		return err
	}
	if err := tx.chainAudited(); err != nil {
		return err
	}
	return explainCommit(ctx, begun.Commit())
}

// Read runs queries that take no lock. Each sees the latest commit. It must not
// be used inside Update.
func (db *DB) Read(ctx context.Context) Tx { return Tx{ctx: ctx, on: db.pool, db: db} }

// Browse is Read on connections of its own, so that an analyst's search never keeps a kiosk waiting.
func (db *DB) Browse(ctx context.Context) Tx { return Tx{ctx: ctx, on: db.browsing, db: db} }
