package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// Tx runs queries, with $n placeholders, for the length of one Update or Read.
type Tx struct {
	ctx context.Context
	on  interface {
		ExecContext(context.Context, string, ...any) (sql.Result, error)
		PrepareContext(context.Context, string) (*sql.Stmt, error)
		QueryContext(context.Context, string, ...any) (*sql.Rows, error)
		QueryRowContext(context.Context, string, ...any) *sql.Row
	}
	db *DB
	// audited holds the audit entries until the commit. It is nil in a Read.
	audited *[]AuditEntry
}

// Context returns the context that carries the transaction's deadline.
func (tx Tx) Context() context.Context { return tx.ctx }

// Lock makes every other transaction that locks this name wait for this one.
// Take it after the customer's lock, if there is one.
func (tx Tx) Lock(name string) error { return tx.db.engine.lock(tx, name) }

// Exec runs a statement.
func (tx Tx) Exec(query string, args ...any) error {
	_, err := tx.Changed(query, args...)
	return err
}

// Changed runs a statement and reports whether it touched any row.
func (tx Tx) Changed(query string, args ...any) (bool, error) {
	rows, err := tx.affected(query, args...)
	return rows > 0, err
}

// affected runs a statement and returns how many rows it touched.
func (tx Tx) affected(query string, args ...any) (int64, error) {
	args, err := plainValues(args)
	if err != nil {
		return 0, err
	}
	tx.countQuery()
	result, err := tx.on.ExecContext(tx.ctx, query, args...)
	if err != nil {
		return 0, explain(tx.ctx, err)
	}
	return result.RowsAffected()
}

// Row is one row of a result.
type Row interface{ Scan(into ...any) error }

// Row runs a query for one row. If there is none, Scan returns ErrNotFound.
func (tx Tx) Row(query string, args ...any) Row {
	args, err := plainValues(args)
	if err != nil {
		return oneRow{err: err}
	}
	tx.countQuery()
	return oneRow{ctx: tx.ctx, row: tx.on.QueryRowContext(tx.ctx, query, args...)}
}

// preparedRow is Row for a query that may have been prepared when the database was opened.
func (tx Tx) preparedRow(prepared *sql.Stmt, query string, args ...any) Row {
	begun, inTransaction := tx.on.(*sql.Tx)
	if prepared == nil || !inTransaction {
		return tx.Row(query, args...)
	}
	args, err := plainValues(args)
	if err != nil {
		return oneRow{err: err}
	}
	tx.countQuery()
	statement := begun.StmtContext(tx.ctx, prepared) //nolint:sqlclosecheck // the transaction closes it
	return oneRow{ctx: tx.ctx, row: statement.QueryRowContext(tx.ctx, args...)}
}

type oneRow struct {
	ctx context.Context
	row *sql.Row
	err error
}

func (r oneRow) Scan(into ...any) error {
	err := r.err
	if err == nil {
		err = explain(r.ctx, r.row.Scan(into...))
	}
	if errors.Is(err, sql.ErrNoRows) || errors.Is(err, errNotText) {
		return ErrNotFound
	}
	return err
}

// All runs a query and scans every row. An empty result is not nil.
func All[Record any](tx Tx, scan func(Row) (Record, error), query string, args ...any) ([]Record, error) {
	records := []Record{}
	err := tx.each(func(row Row) error {
		record, err := scan(row)
		records = append(records, record)
		return err
	}, query, args...)
	if err != nil && !errors.Is(err, errNotText) {
		return nil, err
	}
	return records, nil
}

// each is All for a result that is too large to hold. visit must run no query.
func (tx Tx) each(visit func(Row) error, query string, args ...any) error {
	args, err := plainValues(args)
	if err != nil {
		return err
	}
	tx.countQuery()
	rows, err := tx.on.QueryContext(tx.ctx, query, args...)
	if err != nil {
		return explain(tx.ctx, err)
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return explain(tx.ctx, rows.Err())
}

// plainValues strips arguments of their named types, so that both drivers store
// the same. Text that PostgreSQL cannot hold is refused in SQLite too.
func plainValues(args []any) ([]any, error) {
	values := make([]any, len(args))
	for i, arg := range args {
		value, err := driver.DefaultParameterConverter.ConvertValue(arg)
		if err != nil {
			return nil, err
		}
		if text, ok := value.(string); ok && text != storable(text) {
			return nil, errNotText
		}
		values[i] = value
	}
	return values, nil
}

func storable(text string) string {
	const replacement = "\uFFFD"
	if !utf8.ValidString(text) {
		text = strings.ToValidUTF8(text, replacement)
	}
	return strings.ReplaceAll(text, "\x00", replacement)
}

// Value scans a row of one column.
func Value[Column any](row Row) (Column, error) {
	var value Column
	err := row.Scan(&value)
	return value, err
}

// instant scans Unix milliseconds. Zero is the zero time.
type instant struct{ into *time.Time }

func (i instant) Scan(column any) error {
	stored, ok := column.(int64)
	if !ok {
		return fmt.Errorf("a time is stored as %T", column)
	}
	if *i.into = (time.Time{}); stored != 0 {
		*i.into = time.UnixMilli(stored)
	}
	return nil
}

// millis is the reverse of instant.
func millis(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMilli()
}

// placeholders returns count placeholders, from $first on.
func placeholders(first, count int) string {
	marks := make([]string, count)
	for i := range marks {
		marks[i] = "$" + strconv.Itoa(first+i)
	}
	return strings.Join(marks, ", ")
}

// Constant returns the value first stored under name, storing this one if there is none.
func (tx Tx) Constant(name, value string) (string, error) {
	if err := tx.Exec(`INSERT INTO constants (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, value); err != nil {
		return "", err
	}
	return Value[string](tx.Row(`SELECT value FROM constants WHERE name = $1`, name))
}

// HasConstant reports whether anything is stored under name.
func (tx Tx) HasConstant(name string) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM constants WHERE name = $1)`, name))
}

// withColumns is a row that has more columns after those of a record.
type withColumns struct {
	Row
	more []any
}

func (r withColumns) Scan(into ...any) error { return r.Row.Scan(append(into, r.more...)...) }
