package fraud

import (
	"crypto/rand"
	"fmt"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// tokenOf derives a device's token. Tokens are not stored, so a copy of the database yields none.
func (s *Service) tokenOf(tx *txn.Tx, device database.Device) secrets.Digest {
	return s.Key.Digest("device token", string(tx.Customer.ID), string(device.Source), device.Name, device.TokenID)
}

// isTokenOf reports whether a token is the device's. One from before a rotation of the bank's key still is.
func (s *Service) isTokenOf(tx *txn.Tx, device database.Device, token wire.Secret) bool {
	return s.Key.Made(secrets.Digest(token), "device token", string(tx.Customer.ID), string(device.Source), device.Name, device.TokenID)
}

// deviceSignal says how well the bank knows the request's device. The kiosks of a branch are trusted
// together, but each holds its own token.
func (s *Service) deviceSignal(tx *txn.Tx, r Request, facts database.RiskFacts) (risk.Standing, error) {
	hasToken := tx.Now.Before(facts.Device.Expires)
	// A kiosk looks the token up by the customer's id, so it can show it only with a transfer.
	couldNotShowToken := r.Device.IsKiosk() && r.Occasion != wire.OnTransfer
	switch {
	case r.Device.Source == "":
		return risk.NoDevice, nil
	case hasToken && s.isTokenOf(tx, facts.Device, r.Token):
		return risk.KnownDevice, nil
	case facts.Device.Trusted, hasToken && couldNotShowToken:
		return risk.TrustedDevice, nil
	case !r.Device.IsKiosk():
		return risk.NewDevice, nil
	case !facts.HasHadKiosk:
		return risk.FirstDevice, nil
	}
	own, err := tx.DB.TrustsBranchOf(tx.Customer.ID, database.KioskID(r.Device.Source))
	if err != nil || !own {
		return risk.NewDevice, err
	}
	return risk.TrustedDevice, nil
}

// AtOwnBranch reports whether a kiosk is at one of the customer's own branches: one with a kiosk at which they
// enrolled, or that they were given. A device token does not count, and a customer with no kiosk on record has no branch.
func AtOwnBranch(tx *txn.Tx, kiosk database.Kiosk) (bool, error) {
	own, err := tx.DB.TrustsBranchOf(tx.Customer.ID, kiosk.ID)
	if err != nil {
		return false, fmt.Errorf("reading the customer's branches: %w", err)
	}
	return own, nil
}

// issueToken returns the token for a verified customer's device. Unless extend is set, it returns
// only a token that is still valid. A customer's first kiosk becomes their trusted one.
func (s *Service) issueToken(tx *txn.Tx, facts database.RiskFacts, extend bool) (wire.Secret, error) {
	device := facts.Device
	expired := !tx.Now.Before(device.Expires)
	if expired && !extend {
		return "", nil
	}
	if expired {
		device.TokenID = rand.Text()
	}
	if extend {
		device.Expires = tx.Now.Add(s.Settings.Risk.TokenLife.Duration)
	}
	if device.IsKiosk() && !facts.HasHadKiosk {
		device.Trusted = true
	}
	if err := tx.DB.SaveDevice(tx.Customer.ID, device); err != nil {
		return "", fmt.Errorf("saving the device token: %w", err)
	}
	return wire.Secret(s.tokenOf(tx, device)), nil
}

// CurrentToken returns the token that Learn last issued for the customer's device, if it is still valid.
func (s *Service) CurrentToken(tx *txn.Tx, key database.DeviceKey) (wire.Secret, error) {
	device, err := tx.DB.Device(tx.Customer.ID, key)
	if err != nil || !tx.Now.Before(device.Expires) {
		return "", err
	}
	return wire.Secret(s.tokenOf(tx, device)), nil
}

// revokeToken voids a device's token. A customer's own kiosk stays trusted.
func revokeToken(tx *txn.Tx, key database.DeviceKey) error {
	device, err := tx.DB.Device(tx.Customer.ID, key)
	if err != nil || device.TokenID == "" {
		return err
	}
	blank := database.BlankDevice(key)
	blank.Trusted = device.Trusted
	return tx.DB.SaveDevice(tx.Customer.ID, blank)
}

// ExpectAt keeps a kiosk from counting as a new device for the customer's sign-ins until a time. Their transfers
// there gain nothing, as the kiosk is not given the token.
func ExpectAt(tx *txn.Tx, kiosk database.KioskID, until time.Time) error {
	device, err := tx.DB.Device(tx.Customer.ID, database.KioskDevice(kiosk))
	if err != nil {
		return fmt.Errorf("reading the device: %w", err)
	}
	device.TokenID, device.Expires = rand.Text(), until
	if err := tx.DB.SaveDevice(tx.Customer.ID, device); err != nil {
		return fmt.Errorf("saving the device: %w", err)
	}
	return nil
}

// TrustKiosk makes a kiosk, with its branch and its place, the customer's own. why goes in the audit log.
func (s *Service) TrustKiosk(tx *txn.Tx, kiosk database.Kiosk, why string) error {
	r := Request{Device: database.KioskDevice(kiosk.ID)}
	facts, history, err := s.load(tx, r)
	if err != nil {
		return err
	}
	if kiosk.Position != nil {
		if err := s.save(tx, r, history.WithPlace(*kiosk.Position), historyPart); err != nil {
			return err
		}
	}
	facts.Device.Trusted = true
	if err := tx.DB.SaveDevice(tx.Customer.ID, facts.Device); err != nil {
		return fmt.Errorf("trusting the kiosk: %w", err)
	}
	tx.Audit(database.DeviceTrusted, fmt.Sprintf("kiosk %q, %s", kiosk.Name, why))
	return nil
}

// RevokeDevices takes trust and token from the customer's devices, and returns how many there were.
// name picks a kiosk, a channel or one device. An empty name picks all.
func RevokeDevices(tx *txn.Tx, name string) (count int, err error) {
	devices, err := tx.DB.Devices(tx.Customer.ID, tx.Now)
	if err != nil {
		return 0, err
	}
	for _, device := range devices {
		if name != "" && name != device.SourceName && name != device.Name {
			continue
		}
		if err := tx.DB.SaveDevice(tx.Customer.ID, database.BlankDevice(device.DeviceKey)); err != nil {
			return 0, fmt.Errorf("revoking a device: %w", err)
		}
		tx.Audit(database.DeviceRevoked, device.SourceName+" "+device.Name)
		count++
	}
	return count, nil
}
