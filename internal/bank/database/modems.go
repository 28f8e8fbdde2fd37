package database

import "trigate/internal/wire"

// KiosksKnownTo lists the unrevoked kiosks at which a customer has given their password, and those of their own branches.
// The one that reported last comes first.
func (tx Tx) KiosksKnownTo(customer wire.CustomerID) ([]Kiosk, error) {
	return All(tx, scanKiosk, selectKiosks+`WHERE revoked_at = 0 AND certified_at <> 0 AND (
			id IN (SELECT kiosk FROM audit WHERE subject = $1 AND event = $2 AND detail LIKE $3)
			OR id IN (SELECT kiosk FROM archived_events WHERE subject = $1 AND password_at > 0)
			OR branch IN (SELECT own.branch FROM devices d JOIN kiosks own ON own.id = d.source WHERE d.customer = $1 AND d.trusted))
		ORDER BY seen_at DESC, name`, customer, SignedIn, PasswordSessionLabel+"%")
}
