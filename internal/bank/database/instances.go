package database

import (
	"encoding/json"
	"time"

	"trigate/internal/bank/secrets"
	"trigate/internal/wire"
)

// InstanceID names one run of a serving instance.
type InstanceID string

// Instance is a serving instance's report on itself.
type Instance struct {
	ID    InstanceID
	Host  string
	Holds Holdings
}

// Holdings names the keys and CAs that an instance has. It holds no secret.
type Holdings struct {
	// Keys begins with the bank key that it uses for new values.
	Keys []secrets.KeyID `json:"keys"`
	// CAs are those that it trusts and can issue from.
	CAs []wire.CAID `json:"cas"`
	// ServerCA issued the certificate that it serves.
	ServerCA wire.CAID `json:"server_ca"`
}

// SaveInstance stores a report, and forgets the instances that have made none since stale.
func (tx Tx) SaveInstance(i Instance, now, stale time.Time) error {
	holds, err := json.Marshal(i.Holds)
	if err != nil {
		return err
	}
	if err := tx.Lock("instances"); err != nil {
		return err
	}
	if err := tx.Exec(`DELETE FROM instances WHERE id = $1 OR seen_at < $2`, i.ID, stale.UnixMilli()); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO instances (id, host, seen_at, holds) VALUES ($1, $2, $3, $4)`, i.ID, i.Host, now.UnixMilli(), string(holds))
}

// ForgetInstance removes an instance that has stopped.
func (tx Tx) ForgetInstance(id InstanceID) error {
	return tx.Exec(`DELETE FROM instances WHERE id = $1`, id)
}

// ForgetInstances removes them all, as a restore brings back those of the backup's day.
func (tx Tx) ForgetInstances() error { return tx.Exec(`DELETE FROM instances`) }

// Instances lists those that have reported since a time.
func (tx Tx) Instances(since time.Time) ([]Instance, error) {
	return All(tx, func(row Row) (i Instance, err error) {
		var holds []byte
		if err := row.Scan(&i.ID, &i.Host, &holds); err != nil {
			return i, err
		}
		err = json.Unmarshal(holds, &i.Holds)
		return i, err
	}, `SELECT id, host, holds FROM instances WHERE seen_at >= $1 ORDER BY host`, since.UnixMilli())
}
