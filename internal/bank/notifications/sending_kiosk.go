package notifications

import (
	"cmp"
	"fmt"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// With no gateway, each SMS is given to one kiosk, which can read it and can hold it back. That is never
// a kiosk that is strange to the customer.

// assignToModem picks the kiosk that will send an SMS. It is the one that caused the SMS only
// if the customer has proved to be there, or if they know no other that works.
func assignToModem(tx *txn.Tx, n *database.Notification) error {
	if tx.By.SignedIn {
		n.Kiosk = tx.By.Kiosk
		return nil
	}
	known, err := tx.DB.KiosksKnownTo(tx.Customer.ID)
	if err != nil {
		return err
	}
	if len(known) == 0 {
		n.State, n.Reason = database.NotificationFailed, "there is no SMS gateway, and the customer has used no kiosk"
		return nil
	}
	n.Kiosk = cmp.Or(otherKiosk(known, tx.By.Kiosk, tx.Now), known[0].ID)
	return nil
}

// otherKiosk returns the first kiosk, apart from the one that asks, that can send an SMS now. It is empty if there is none.
func otherKiosk(kiosks []database.Kiosk, asking database.KioskID, now time.Time) database.KioskID {
	for _, kiosk := range kiosks {
		if kiosk.ID != asking && kiosk.State(now) != database.Silent && kiosk.Health.Modem != wire.Failing {
			return kiosk.ID
		}
	}
	return ""
}

// RouteAround says how a secret can reach the locked customer without passing through the kiosk that asks for it.
// via is the kiosk whose modem must send it, and is empty if the bank has a gateway. ok is false if there is no such way.
func (s *Service) RouteAround(tx *txn.Tx, asking database.KioskID) (via database.KioskID, ok bool, err error) {
	if _, hasGateway := s.Senders[message.SMS]; hasGateway {
		return "", true, nil
	}
	known, err := tx.DB.KiosksKnownTo(tx.Customer.ID)
	if err != nil {
		return "", false, fmt.Errorf("listing the customer's kiosks: %w", err)
	}
	via = otherKiosk(known, asking, tx.Now)
	return via, via != "", nil
}
