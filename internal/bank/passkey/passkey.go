// Package passkey stores customers' passkeys, and verifies the WebAuthn signatures that they make.
package passkey

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Service keeps passkeys. Its methods act on the transaction's customer.
type Service struct {
	*txn.Runner
	Notifications *notifications.Service
}

// placeOf binds a passkey's ciphertext to its customer and id.
func placeOf(tx *txn.Tx, id wire.PasskeyID) string {
	return "passkey " + string(tx.Customer.ID) + " " + string(id)
}

// Owner returns the customer with their decrypted passkeys.
func (s *Service) Owner(tx *txn.Tx) (Owner, error) {
	owner, _, err := s.load(tx)
	return owner, err
}

// load is Owner, and also returns the passkeys' records in the same order.
func (s *Service) load(tx *txn.Tx) (Owner, []database.Passkey, error) {
	owner := Owner{ID: tx.Customer.ID, Username: tx.Customer.Username, Name: tx.Customer.Name}
	records, err := tx.DB.Passkeys(tx.Customer.ID)
	if err != nil {
		return owner, nil, fmt.Errorf("reading the passkeys: %w", err)
	}
	for _, record := range records {
		key, err := secrets.DecryptRecord[Key](s.Key, placeOf(tx, record.ID), record.Encrypted)
		if err != nil {
			return owner, nil, err
		}
		owner.Keys = append(owner.Keys, key)
	}
	return owner, records, nil
}

// Verify returns the id of the passkey that signed the challenge. The id is empty if the signature is bad,
// or the passkey is still in its cooling period. A passkey that turns out to be cloned is removed.
func (s *Service) Verify(tx *txn.Tx, party RelyingParty, challenge []byte, response json.RawMessage) (wire.PasskeyID, error) {
	owner, records, err := s.load(tx)
	if err != nil {
		return "", err
	}
	key, fault := party.Verify(owner, challenge, response)
	if errors.Is(fault, ErrCounterRestarted) {
		s.Log.Warn(fault.Error(), "customer", tx.Customer.ID)
		fault = nil
	}
	if fault != nil && !errors.Is(fault, ErrCloned) {
		s.Log.Info("a passkey's signature was refused", "customer", tx.Customer.ID, "cause", fault)
		return "", nil
	}
	signer := records[slices.IndexFunc(owner.Keys, func(k Key) bool { return bytes.Equal(k.ID, key.ID) })]
	if fault != nil {
		return "", s.removeClone(tx, signer.ID, fault.Error())
	}
	if !signer.IsReady(tx.Now) {
		return "", nil
	}
	encrypted, err := secrets.EncryptRecord(s.Key, placeOf(tx, signer.ID), key)
	if err != nil {
		return "", err
	}
	if err := tx.DB.UsePasskey(signer.ID, encrypted, tx.Now); err != nil {
		return "", fmt.Errorf("storing the passkey's counter: %w", err)
	}
	return signer.ID, nil
}

func (s *Service) removeClone(tx *txn.Tx, id wire.PasskeyID, evidence string) error {
	s.Log.Warn("a passkey has been cloned", "customer", tx.Customer.ID)
	if _, err := tx.DB.RemovePasskeys(tx.Customer.ID, id); err != nil {
		return fmt.Errorf("removing the cloned passkey: %w", err)
	}
	tx.Audit(database.PasskeyCloned, evidence)
	if err := fraud.OpenCase(tx, database.CaseClone, evidence+", so it was removed"); err != nil {
		return err
	}
	return s.Notifications.Notify(tx, notifications.Notice{Kind: message.PasskeyCloned, About: string(id)})
}

// Add stores a new passkey and notifies the customer. One that was approved by the secret question
// has a cooling period, which gives the customer time to act on the notification.
// Any passkey also waits for the end of the customer's own cooling period.
func (s *Service) Add(tx *txn.Tx, key Key, byQuestion bool) error {
	id := database.NewID[wire.PasskeyID]()
	ready := tx.Now
	if byQuestion {
		ready = ready.Add(s.Settings.Limits.PasskeyCooling.Duration)
	}
	if ends := tx.Customer.CoolingEnds(s.Settings.Limits.Cooling.Duration); ends.After(ready) {
		ready = ends
	}
	encrypted, err := secrets.EncryptRecord(s.Key, placeOf(tx, id), key)
	if err != nil {
		return err
	}
	if err := tx.DB.AddPasskey(tx.Customer.ID, id, encrypted, tx.Now, ready); err != nil {
		return fmt.Errorf("storing the passkey: %w", err)
	}
	tx.Audit(database.PasskeyAdded, string(id))
	return s.Notifications.Notify(tx, notifications.Notice{Kind: message.PasskeyAdded, About: string(id)})
}

// Remove removes one passkey, or all of them if id is empty, and notifies the customer. It reports whether there was any.
func (s *Service) Remove(tx *txn.Tx, id wire.PasskeyID) (bool, error) {
	removed, err := tx.DB.RemovePasskeys(tx.Customer.ID, id)
	if err != nil || !removed {
		return false, err
	}
	tx.Audit(database.PasskeyRemoved, cmp.Or(string(id), "all"))
	return true, s.Notifications.Notify(tx, notifications.Notice{Kind: message.PasskeyRemoved})
}
