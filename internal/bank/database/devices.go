package database

import (
	"errors"
	"time"

	"trigate/internal/wire"
)

// Source is a KioskID or a ChannelID. It is empty for what staff do.
type Source string

// DeviceKey names a device: a kiosk, whose Name is empty, or a customer's phone or browser on another channel.
type DeviceKey struct {
	Source Source
	Name   string
}

// KioskDevice returns the key of a kiosk.
func KioskDevice(id KioskID) DeviceKey { return DeviceKey{Source: Source(id)} }

// IsKiosk reports whether the bank knows the device by its own certificate.
func (k DeviceKey) IsKiosk() bool { return k.Source != "" && k.Name == "" }

// Device is the bank's record of one device for one customer.
type Device struct {
	DeviceKey
	// SourceName is the kiosk's or channel's, and is set only by Devices.
	SourceName string
	// Trusted is for a kiosk at which the customer enrolled. It does not expire, and extends to the kiosk's branch.
	Trusted bool
	TokenID string
	Expires time.Time
}

// sourceName is SQL for the name of the kiosk or channel in the column "source".
const sourceName = `COALESCE((SELECT name FROM kiosks WHERE kiosks.id = source), (SELECT name FROM channels WHERE channels.id = source), '')`

const deviceColumns = `source, name, trusted, token_id, expires_at`

func scanDevice(row Row) (d Device, err error) {
	var expires int64
	err = row.Scan(&d.Source, &d.Name, &d.Trusted, &d.TokenID, &expires, &d.SourceName)
	d.Expires = time.UnixMilli(expires)
	return d, err
}

// BlankDevice returns the record of a device with no trust and no token.
func BlankDevice(key DeviceKey) Device { return Device{DeviceKey: key, Expires: time.UnixMilli(0)} }

// Device reads the record of a customer's device. It is blank if there is none.
func (tx Tx) Device(customer wire.CustomerID, key DeviceKey) (Device, error) {
	d, err := scanDevice(tx.Row(`SELECT `+deviceColumns+`, '' FROM devices WHERE customer = $1 AND source = $2 AND name = $3`, customer, key.Source, key.Name))
	if errors.Is(err, ErrNotFound) {
		return BlankDevice(key), nil
	}
	return d, err
}

// Devices lists a customer's trusted devices, and those that hold a live token.
func (tx Tx) Devices(customer wire.CustomerID, now time.Time) ([]Device, error) {
	return All(tx, scanDevice, `SELECT `+deviceColumns+`, `+sourceName+` FROM devices
		WHERE customer = $1 AND (trusted OR expires_at > $2) ORDER BY source, name`, customer, now.UnixMilli())
}

// TrustsBranchOf reports whether a kiosk is in service, and is trusted for the customer or shares its branch
// with one that is. A kiosk that moves, or whose branch has no name, shares with no other.
func (tx Tx) TrustsBranchOf(customer wire.CustomerID, kiosk KioskID) (bool, error) {
	return Value[bool](tx.Row(`SELECT EXISTS (SELECT 1 FROM devices d JOIN kiosks own ON own.id = d.source JOIN kiosks here ON here.id = $2
		WHERE d.customer = $1 AND d.trusted AND here.revoked_at = 0
		AND (own.id = here.id OR own.branch = here.branch AND here.branch <> '' AND NOT own.moves AND NOT here.moves))`, customer, kiosk))
}

// SaveDevice stores the record of a customer's device.
func (tx Tx) SaveDevice(customer wire.CustomerID, d Device) error {
	return tx.Exec(`INSERT INTO devices (customer, source, name, trusted, token_id, expires_at) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (customer, source, name) DO UPDATE SET trusted = $4, token_id = $5, expires_at = $6`,
		customer, d.Source, d.Name, d.Trusted, d.TokenID, d.Expires.UnixMilli())
}

// RevokeTokens voids the tokens of all a customer's devices.
func (tx Tx) RevokeTokens(customer wire.CustomerID) error {
	return tx.Exec(`UPDATE devices SET token_id = '', expires_at = 0 WHERE customer = $1`, customer)
}
