package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// Errors that callers branch on.
var (
	ErrNotFound = errors.New("no such record")
	ErrBusy     = errors.New("the database is busy or locked by another program; try again, and if it lasts, stop that program")
	ErrFull     = errors.New("the database's disk is full or failing; free some space or mend it, then try again")
	ErrDamaged  = errors.New("the database is damaged, or is not a database; move it aside and use trigate-bank restore")
	ErrNewer    = errors.New("upgrade Trigate")
	// ErrUnconfirmed is a commit whose outcome is not known.
	ErrUnconfirmed = errors.New("the database did not confirm a change; see whether it was made before repeating it")
)

var (
	errDeadlock       = fmt.Errorf("%w", ErrBusy)
	errForbidden      = errors.New("this user may not write to the database; check its owner and rights, and that it is not read-only")
	errUnreachable    = outageError("PostgreSQL cannot be reached; check that it runs, and files.database in the settings")
	errNoPrimary      = outageError("PostgreSQL is a standby or is read-only; promote a standby, or name the primary too in files.database")
	errPooler         = outageError("the connection pooler refused the bank or lost PostgreSQL; check its log, and files.database in the settings")
	errPooledSettings = errors.New("a connection pooler does not pass on search_path or options; remove them from files.database, and set them with ALTER ROLE")
	errRefused        = errors.New("PostgreSQL refused the user or password; check files.database in the settings, and pg_hba.conf")
	errNoDatabase     = errors.New("PostgreSQL has no such database or schema; make it with createdb, or check files.database in the settings")
	errNotText        = errors.New("text that holds a NUL or is not in UTF-8 cannot be stored")
)

// outageError is a fault that passes when the database is back. It matches ErrBusy, as the transaction was not committed.
type outageError string

func (e outageError) Error() string      { return string(e) }
func (outageError) Is(target error) bool { return target == ErrBusy }

// The SQLSTATE codes that are looked for by name.
const (
	readOnlyTransaction = "25006"
	// protocolViolation is the code of all PgBouncer's own errors.
	protocolViolation = "08P01"
)

var sqliteFaults = map[int]error{
	sqlite3.SQLITE_BUSY: ErrBusy, sqlite3.SQLITE_LOCKED: ErrBusy,
	sqlite3.SQLITE_FULL: ErrFull, sqlite3.SQLITE_IOERR: ErrFull,
	sqlite3.SQLITE_CORRUPT: ErrDamaged, sqlite3.SQLITE_NOTADB: ErrDamaged,
	sqlite3.SQLITE_READONLY: errForbidden, sqlite3.SQLITE_CANTOPEN: errForbidden, sqlite3.SQLITE_PERM: errForbidden,
}

var postgresFaults = map[string]error{
	"40P01": errDeadlock,
	"55P03": ErrBusy,        // lock_not_available
	"57014": ErrBusy,        // query_canceled
	"53300": ErrBusy,        // too_many_connections
	"53100": ErrFull,        // disk_full
	"58030": ErrFull,        // io_error
	"XX001": ErrDamaged,     // data_corrupted
	"XX002": ErrDamaged,     // index_corrupted
	"42501": errForbidden,   // insufficient_privilege
	"28000": errRefused,     // invalid_authorization_specification
	"28P01": errRefused,     // invalid_password
	"3D000": errNoDatabase,  // invalid_catalog_name
	"3F000": errNoDatabase,  // invalid_schema_name
	"57P01": errUnreachable, // admin_shutdown
	"57P02": errUnreachable, // crash_shutdown
	"57P03": errUnreachable, // cannot_connect_now

	readOnlyTransaction: errNoPrimary,
	protocolViolation:   errPooler,
}

// explain puts the cause and the remedy before a driver's own words.
func explain(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	const primaryCode = 0xff
	var cause error
	if fault, ok := errors.AsType[*sqlite.Error](err); ok {
		cause = sqliteFaults[fault.Code()&primaryCode]
	} else if fault, ok := errors.AsType[*pgconn.PgError](err); ok {
		cause = postgresFaults[fault.Code]
	}
	switch _, connecting := errors.AsType[*pgconn.ConnectError](err); {
	case cause != nil:
	case errors.Is(err, pgconn.ErrReadOnlyConnection):
		cause = errNoPrimary
	case connecting:
		cause = errUnreachable
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		cause = ErrBusy
	case ctx.Err() == nil && isConnectionLost(err):
		cause = errUnreachable
	default:
		return err
	}
	return fmt.Errorf("%w (%w)", cause, err)
}

func isConnectionLost(err error) bool {
	_, onNetwork := errors.AsType[*net.OpError](err)
	return onNetwork || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed)
}

// explainCommit is explain for a commit. If the commit may have been made, it returns ErrUnconfirmed and never ErrBusy,
// which promises that nothing was done. A server that is going down, or a pooler that has lost it, answers with an
// error whether or not it was made.
func explainCommit(ctx context.Context, err error) error {
	_, local := errors.AsType[*sqlite.Error](err)
	fault, answered := errors.AsType[*pgconn.PgError](err)
	refused := answered && !isFatal(fault) && fault.Code != protocolViolation
	if err == nil || local || refused || errors.Is(err, sql.ErrTxDone) || errors.Is(err, pgx.ErrTxCommitRollback) {
		return explain(ctx, err)
	}
	return fmt.Errorf("%w (%s)", ErrUnconfirmed, err.Error()) // not wrapped, as a deadline too would read as "busy"
}
