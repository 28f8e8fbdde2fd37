package database

import (
	"fmt"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// The constants that say which of the bank's keys makes new values, and since when.
const (
	keyCheck     = "key check"
	keyRotatedAt = "key rotated at"
)

// KeyCheck returns the keyed hash by which the database knows the key in use. It is empty in a new database.
func (tx Tx) KeyCheck() (secrets.Digest, error) {
	check, err := tx.constantOrEmpty(keyCheck)
	return secrets.Digest(check), err
}

// SetKeyCheck changes the key in use.
func (tx Tx) SetKeyCheck(check secrets.Digest, now time.Time) error {
	if err := tx.replaceConstant(keyCheck, string(check)); err != nil {
		return err
	}
	return tx.replaceConstant(keyRotatedAt, now.UTC().Format(time.RFC3339Nano))
}

// KeyRotated returns when the key in use last changed, or the zero time.
func (tx Tx) KeyRotated() (time.Time, error) {
	text, err := tx.constantOrEmpty(keyRotatedAt)
	if err != nil || text == "" {
		return time.Time{}, err
	}
	return time.Parse(time.RFC3339Nano, text)
}

// MoveStaffTries keeps a member's wrong tries, and the places where they have signed in, when the keyed hash of their name changes.
func (tx Tx) MoveStaffTries(from, to Subject) error {
	for _, table := range []string{"failures", "staff_failures", "staff_places"} {
		if err := tx.Exec(`UPDATE `+table+` SET subject = $2 WHERE subject = $1`, from, to); err != nil {
			return err
		}
	}
	return nil
}

// HashKind is what a stored hash is of.
type HashKind string

// The kinds of hash.
const (
	CustomerPassword HashKind = "password"
	CustomerAnswer   HashKind = "secret answer"
	StaffPassword    HashKind = "staff password"
)

// EachHash visits every hash that someone can still pass with. visit must run no query.
func (tx Tx) EachHash(visit func(kind HashKind, username string, hash secrets.Hash)) error {
	for _, source := range []struct {
		kind  HashKind
		query string
	}{
		{StaffPassword, `SELECT username, password_hash FROM staff WHERE NOT disabled`},
		{CustomerPassword, `SELECT username, password_hash FROM customers WHERE password_hash <> '' AND replacement = '' AND closed_at = 0`},
		{CustomerAnswer, `SELECT username, answer_hash FROM customers WHERE answer_hash <> '' AND closed_at = 0`},
	} {
		err := tx.each(func(row Row) error {
			var username string
			var hash secrets.Hash
			if err := row.Scan(&username, &hash); err != nil {
				return err
			}
			visit(source.kind, username, hash)
			return nil
		}, source.query+` ORDER BY username`)
		if err != nil {
			return err
		}
	}
	return nil
}

// RehashAnswer replaces the hash of a customer's secret answer, unless it has changed meanwhile.
func (tx Tx) RehashAnswer(id wire.CustomerID, old, fresh secrets.Hash) error {
	return tx.Exec(`UPDATE customers SET answer_hash = $3 WHERE id = $1 AND answer_hash = $2`, id, old, fresh)
}

// RehashStaff replaces the hash of a member's password, unless it has changed meanwhile. Its salt makes it unique.
func (tx Tx) RehashStaff(old, fresh secrets.Hash) error {
	return tx.Exec(`UPDATE staff SET password_hash = $2 WHERE password_hash = $1`, old, fresh)
}

// DeviceTokensExpiring counts the device tokens that expire after one time, and no later than another.
func (tx Tx) DeviceTokensExpiring(after, by time.Time) (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM devices WHERE expires_at > $1 AND expires_at <= $2`, after.UnixMilli(), by.UnixMilli()))
}

// TemporaryPasswordsExpiring is DeviceTokensExpiring for temporary passwords.
func (tx Tx) TemporaryPasswordsExpiring(after, by time.Time) (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM customers WHERE replacement_expires_at > $1 AND replacement_expires_at <= $2`, after.UnixMilli(), by.UnixMilli()))
}

// EncryptedColumn is a column that is encrypted under the bank's key.
type EncryptedColumn struct {
	table, name string
	// first and second are the table's primary key, and may be the same. place is the SQL for the
	// text to which each value is bound, and must agree with the package that encrypts it.
	first, second, place string
}

// EncryptedColumns lists every such column. A rotation of the key loses any that is missing here.
func EncryptedColumns() []EncryptedColumn {
	return []EncryptedColumn{
		{"staff", "authenticator", "username", "username", `'authenticator ' || username`},
		{"passkeys", "sealed", "id", "id", `'passkey ' || customer || ' ' || id`},
		{"profiles", "sealed", "customer", "part", `customer || '/' || part`},
		{"assessments", "pending", "id", "id", `id`},
		{"visits", "evidence", "id", "id", `id`},
	}
}

// EncryptedValue is one row's value in an EncryptedColumn.
type EncryptedValue struct {
	Place      string
	Ciphertext secrets.Ciphertext

	first, second string
}

// EncryptedAfter reads the next few values of a column. The zero value comes before them all.
func (tx Tx) EncryptedAfter(c EncryptedColumn, after EncryptedValue, count int) ([]EncryptedValue, error) {
	return All(tx, func(row Row) (v EncryptedValue, err error) {
		err = row.Scan(&v.first, &v.second, &v.Place, &v.Ciphertext)
		return v, err
	}, fmt.Sprintf(`SELECT %[1]s, %[2]s, %[3]s, %[4]s FROM %[5]s WHERE %[1]s >= $1 AND (%[1]s > $1 OR %[2]s > $2) AND %[4]s <> '' ORDER BY 1, 2 LIMIT $3`,
		c.first, c.second, c.place, c.name, c.table), after.first, after.second, count)
}

// ReplaceEncrypted replaces a value, unless it has changed since it was read.
func (tx Tx) ReplaceEncrypted(c EncryptedColumn, read EncryptedValue, fresh secrets.Ciphertext) error {
	return tx.Exec(fmt.Sprintf(`UPDATE %[1]s SET %[2]s = $4 WHERE %[3]s = $1 AND %[4]s = $2 AND %[2]s = $3`, c.table, c.name, c.first, c.second),
		read.first, read.second, read.Ciphertext, fresh)
}
