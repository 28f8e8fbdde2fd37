package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// transactionSettings follow each BEGIN, in the same round trip. They free the locks of an instance that hangs, before
// those who wait for them give up, and let no commit return before it is on the disk. The result says whether the
// transaction is read-only.
const transactionSettings = `; SET LOCAL idle_in_transaction_session_timeout = '10s'; SET LOCAL lock_timeout = '14s';
	SELECT current_setting('transaction_read_only'),
		CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`

// beginBrowsing begins the transaction around one of the dashboard's queries. Compiling a search takes longer than running it.
const beginBrowsing = `BEGIN READ ONLY; SET LOCAL jit = off`

// postgresConn is a connection that works through a pooler in transaction mode, such as PgBouncer. The pooler gives
// each transaction any of its server sessions, so nothing may outlast a transaction: no setting, lock or prepared statement.
type postgresConn struct {
	*stdlib.Conn
	wire *pgconn.PgConn
	// mode says how queries are sent.
	mode pgx.QueryExecMode
	// browsing puts each query in a read-only transaction.
	browsing bool
}

// newPostgresConn takes over a connection, and closes it on an error.
func newPostgresConn(ctx context.Context, conn *stdlib.Conn, browsing bool) (driver.Conn, error) {
	config := conn.Conn().Config()
	c := &postgresConn{Conn: conn, wire: conn.Conn().PgConn(), mode: config.DefaultQueryExecMode, browsing: browsing}
	pooled, err := c.isPooled(ctx)
	if err == nil && pooled && (config.RuntimeParams["search_path"] != "" || config.RuntimeParams["options"] != "") {
		err = errPooledSettings // a pooler that ignored them would put the bank in another schema
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	// The default mode prepares each query under a name, which saves planning it again but belongs to the session. And a
	// search is better planned for its own values, as one customer or kiosk can have far more decisions than most.
	if c.mode == pgx.QueryExecModeCacheStatement && (pooled || browsing) {
		c.mode = pgx.QueryExecModeCacheDescribe
	}
	return c, nil
}

// isPooled reports whether a pooler stands before the server. It greets its clients with a process id of its own making.
func (c *postgresConn) isPooled(ctx context.Context) (bool, error) {
	pid, err := c.lastValue(ctx, `SELECT pg_backend_pid()`)
	return pid != strconv.FormatUint(uint64(c.wire.PID()), 10), err
}

// lastValue runs statements in one round trip, and returns the first value that the last of them selects.
func (c *postgresConn) lastValue(ctx context.Context, statements string) (string, error) {
	results, err := c.wire.Exec(ctx, statements).ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

// BeginTx implements driver.ConnBeginTx. It gives up a connection that is dead or leads to a standby, and database/sql
// then begins on another. That is safe, as nothing has been done yet.
func (c *postgresConn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	begin := `BEGIN ISOLATION LEVEL READ COMMITTED`
	if level := sql.IsolationLevel(options.Isolation); level != sql.LevelDefault {
		begin = `BEGIN ISOLATION LEVEL ` + level.String()
	}
	if options.ReadOnly {
		begin += ` READ ONLY`
	}
	readOnly, err := c.lastValue(ctx, begin+transactionSettings)
	if err != nil {
		return nil, c.failedToBegin(ctx, err)
	}
	if readOnly == "on" && !options.ReadOnly {
		return nil, fmt.Errorf("%w: %w", pgconn.ErrReadOnlyConnection, driver.ErrBadConn)
	}
	return postgresTx{ctx: ctx, wire: c.wire}, nil
}

// failedToBegin marks the error of a connection that has died, so that database/sql tries another.
func (c *postgresConn) failedToBegin(ctx context.Context, err error) error {
	if c.wire.IsClosed() && ctx.Err() == nil {
		return fmt.Errorf("%w: %w", err, driver.ErrBadConn)
	}
	return err
}

// IsValid implements driver.Validator. A connection that is left in a transaction would keep a pooler's session from others.
func (c *postgresConn) IsValid() bool { return !c.wire.IsClosed() && c.wire.TxStatus() == 'I' }

// ExecContext implements driver.ExecerContext.
func (c *postgresConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if c.browsing {
		return nil, errForbidden
	}
	return c.Conn.ExecContext(ctx, query, c.withMode(args))
}

// QueryContext implements driver.QueryerContext.
func (c *postgresConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if !c.browsing {
		return c.Conn.QueryContext(ctx, query, c.withMode(args))
	}
	if _, err := c.lastValue(ctx, beginBrowsing+transactionSettings); err != nil {
		return nil, c.failedToBegin(ctx, err)
	}
	tx := postgresTx{ctx: ctx, wire: c.wire}
	rows, err := c.Conn.QueryContext(ctx, query, c.withMode(args))
	if err != nil {
		_ = tx.Rollback() // if it fails, IsValid drops the connection
		return nil, err
	}
	return browsedRows{Rows: rows, tx: tx}, nil
}

// withMode puts the mode before a query's arguments, which is where pgx looks for it.
func (c *postgresConn) withMode(args []driver.NamedValue) []driver.NamedValue {
	return append([]driver.NamedValue{{Value: c.mode}}, args...)
}

// PrepareContext implements driver.ConnPrepareContext. It prepares nothing, and leaves that to the connection's mode.
func (c *postgresConn) PrepareContext(_ context.Context, query string) (driver.Stmt, error) {
	return unpreparedStatement{conn: c, query: query}, nil
}

// unpreparedStatement sends its query each time that it is run.
type unpreparedStatement struct {
	// Stmt is nil. It stands for Exec and Query, which database/sql does not call when their successors exist.
	driver.Stmt
	conn  *postgresConn
	query string
}

func (unpreparedStatement) Close() error  { return nil }
func (unpreparedStatement) NumInput() int { return -1 }

func (s unpreparedStatement) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.conn.ExecContext(ctx, s.query, args)
}

func (s unpreparedStatement) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.conn.QueryContext(ctx, s.query, args)
}

// browsedRows is the result of a dashboard's query. Closing it ends the query's transaction.
type browsedRows struct {
	driver.Rows
	tx postgresTx
}

func (r browsedRows) Close() error {
	err := r.Rows.Close()
	_ = r.tx.Rollback() // if it fails, IsValid drops the connection
	return err
}

// postgresTx ends a transaction that postgresConn began.
type postgresTx struct {
	ctx  context.Context
	wire *pgconn.PgConn
}

func (tx postgresTx) Rollback() error { return tx.wire.Exec(tx.ctx, `ROLLBACK`).Close() }

// Commit succeeds only if the server has committed, and has waited for any synchronous standby.
func (tx postgresTx) Commit() error {
	delete(tx.wire.CustomData(), unreplicatedKey)
	results, err := tx.wire.Exec(tx.ctx, `COMMIT`).ReadAll()
	if err != nil {
		return err
	}
	if results[0].CommandTag.String() == "ROLLBACK" {
		return pgx.ErrTxCommitRollback
	}
	if _, unreplicated := tx.wire.CustomData()[unreplicatedKey]; unreplicated {
		return errors.New("the wait for the synchronous standby was cancelled")
	}
	return nil
}

// unreplicatedKey marks a connection whose last commit may not have reached the synchronous standby.
const unreplicatedKey = "unreplicated"

// noteUnreplicated watches for the warning that a commit's wait for the standby was cancelled. The server then reports
// success, although a failover could lose the transaction. The warning has no code, so it is known by its source.
func noteUnreplicated(wire *pgconn.PgConn, notice *pgconn.Notice) {
	if notice.Routine == "SyncRepWaitForLSN" {
		wire.CustomData()[unreplicatedKey] = true
	}
}
