package notifications

import (
	"fmt"
	"math/rand/v2"
	"slices"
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
	n.Kiosk = otherKiosk(known, tx.By.Kiosk, tx.Now).ID
	if n.Kiosk == "" {
		asking := slices.IndexFunc(known, func(k database.Kiosk) bool { return k.ID == tx.By.Kiosk })
		n.Kiosk = known[max(asking, 0)].ID
	}
	return nil
}

// otherKiosk returns a kiosk, apart from the one that asks, that has lately reported a working modem. It is zero
// if there is none. The pick is random, so that a kiosk cannot draw every SMS to itself.
func otherKiosk(kiosks []database.Kiosk, asking database.KioskID, now time.Time) database.Kiosk {
	able := slices.DeleteFunc(slices.Clone(kiosks), func(k database.Kiosk) bool {
		return k.ID == asking || k.State(now) == database.Silent || k.Health.Modem != wire.Working
	})
	if len(able) == 0 {
		return database.Kiosk{}
	}
	return able[rand.IntN(len(able))] //nolint:gosec // the generator is seeded by the system, and no kiosk sees its output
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
	via = otherKiosk(known, asking, tx.Now).ID
	return via, via != "", nil
}

// SpareKiosk returns a kiosk that can send the locked customer a secret, and whose branch has another kiosk at which
// they could then use it. It is empty if there is none, or the bank has a gateway.
func (s *Service) SpareKiosk(tx *txn.Tx) (database.KioskID, error) {
	if _, hasGateway := s.Senders[message.SMS]; hasGateway {
		return "", nil
	}
	known, err := tx.DB.KiosksKnownTo(tx.Customer.ID)
	if err != nil {
		return "", fmt.Errorf("listing the customer's kiosks: %w", err)
	}
	sender := otherKiosk(known, "", tx.Now)
	if !slices.ContainsFunc(known, func(k database.Kiosk) bool { return k.Branch == sender.Branch && k.ID != sender.ID }) {
		return "", nil
	}
	return sender.ID, nil
}
