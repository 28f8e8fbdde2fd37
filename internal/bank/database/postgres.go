package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/pressly/goose/v3"
)

const (
	maxConnections = 16
	connectionLife = 30 * time.Minute
)

// postgres is the engine for a database on a server. It holds the database's name.
type postgres string

// strayAt matches a URL whose password would spill into the host or database, which errors quote.
var strayAt = regexp.MustCompile(`://.*[@/?#].*@`)

func openPostgres(source string, browsing bool) (*sql.DB, engine, error) {
	config, err := pgx.ParseConfig(source)
	if err != nil || strayAt.MatchString(source) {
		// The parser's own message can quote the password.
		return nil, nil, errors.New("files.database is not a URL such as postgres://user:password@host:5432/name?sslmode=verify-full, " +
			"or names a certificate that cannot be read; in a password, write @ / ? # % as %40 %2F %3F %23 %25")
	}
	pool := sql.OpenDB(newPrimaryConnector(*config, browsing))
	pool.SetMaxOpenConns(maxConnections)
	pool.SetMaxIdleConns(maxConnections)
	pool.SetConnMaxLifetime(connectionLife)
	return pool, postgres(fmt.Sprintf("%q at %s", config.Database, config.Host)), nil
}

func (p postgres) String() string          { return string(p) }
func (postgres) dialect() goose.Dialect    { return goose.DialectPostgres }
func (postgres) jsonArrayFunction() string { return "json_build_array" }

// lock takes an advisory lock. The schema is part of its name, for banks that share a database.
func (postgres) lock(tx Tx, name string) error {
	return tx.Exec(`SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || ' ' || $1, 0))`, name)
}

func (postgres) allow(tx Tx, limit time.Duration) error {
	return tx.Exec(`SELECT set_config('idle_in_transaction_session_timeout', $1, true), set_config('lock_timeout', $1, true)`,
		strconv.FormatInt(limit.Milliseconds(), 10))
}

// lockSchema takes a lock of its own, since goose's lock does not cover reading the version.
func (p postgres) lockSchema(ctx context.Context, db *DB) (func(), error) {
	begun, err := db.pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, explain(ctx, err)
	}
	tx := Tx{ctx: ctx, on: begun, db: db}
	if err = p.allow(tx, longDeadline); err == nil {
		err = tx.Lock("schema")
	}
	if err != nil {
		return nil, errors.Join(err, begun.Rollback())
	}
	return func() { _ = begun.Rollback() }, nil
}

func (postgres) references() string {
	return `SELECT t.relname, COALESCE(parent.relname, '') FROM pg_class t
		JOIN pg_namespace n ON n.oid = t.relnamespace AND n.nspname = current_schema()
		LEFT JOIN pg_constraint k ON k.conrelid = t.oid AND k.contype = 'f'
		LEFT JOIN pg_class parent ON parent.oid = k.confrelid WHERE t.relkind = 'r'`
}

// scrub rewrites the table, as a plain VACUUM leaves deleted bytes in its pages. CLUSTER rewrites it as VACUUM FULL
// does, but can run in a transaction, and so under the limit on waiting for a lock.
func (postgres) scrub(ctx context.Context, db *DB) error {
	if err := outlastReaders(db.Read(ctx)); err != nil {
		return err
	}
	begun, err := db.pool.BeginTx(ctx, nil)
	if err != nil {
		return explain(ctx, err)
	}
	defer begun.Rollback() //nolint:errcheck // does nothing after a commit
	tx := Tx{ctx: ctx, on: begun, db: db}
	if err := tx.Exec(`CLUSTER face_data USING face_data_pkey; ANALYSE face_data`); err != nil {
		return err
	}
	return explainCommit(ctx, begun.Commit())
}

// outlastReaders waits for transactions that began before now, since a rewrite keeps what they can see.
// A standby's transactions count if it reports them, which it does through a process of no database, or through a slot.
func outlastReaders(read Tx) error {
	const pause = 50 * time.Millisecond
	now, err := Value[string](read.Row(`SELECT pg_snapshot_xmax(pg_current_snapshot())::text`))
	if err != nil {
		return err
	}
	for range deadline / pause {
		older, err := Value[bool](read.Row(`SELECT EXISTS (SELECT 1 FROM pg_stat_activity WHERE (datname = current_database() OR datname IS NULL)
			AND backend_type IS DISTINCT FROM 'autovacuum worker' AND age(backend_xmin) > age($1::text::xid8::xid))
			OR EXISTS (SELECT 1 FROM pg_replication_slots WHERE age(xmin) > age($1::text::xid8::xid))`, now))
		if err != nil || !older {
			return err
		}
		time.Sleep(pause)
	}
	return ErrBusy
}
