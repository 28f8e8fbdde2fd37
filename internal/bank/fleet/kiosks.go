// Package fleet registers the bank's kiosks and other channels, issues their mTLS certificates,
// and keeps the faces at each kiosk in step with the bank's.
package fleet

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/x509"
	"errors"
	"fmt"
	"time"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/monitor"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// InvitationLife is how long a kiosk has to join.
const InvitationLife = 24 * time.Hour

// Service manages kiosks and channels.
type Service struct {
	*txn.Runner
	Monitor  *monitor.Service
	Accounts *accounts.Service
	Faces    *faces.Service
	Enrol    *enrol.Service
}

// Site is where a kiosk stands: at a position, or in a vehicle. The zero Site is unknown.
type Site struct {
	At    *wire.Position
	Moves bool
	// Branch is shared by kiosks that keep the same faces. The default is the kiosk's name.
	Branch string
}

// AddKiosk registers a kiosk, and writes ca.pem, kiosk.pem and kiosk-key.pem in dir. It does all of
// that or none, and never replaces a file. InviteKiosk is safer, as no key then travels.
func (s *Service) AddKiosk(ctx context.Context, name, dir string, site Site) error {
	client := identityRequest{name: input.Tidy(name), dir: dir, role: "kiosk", life: s.Settings.Kiosks.CertificateLife.Duration}
	return s.issueIdentity(ctx, client, func(tx *txn.Tx, leaf *x509.Certificate) error {
		kiosk, err := register(tx, name, site)
		if err != nil {
			return err
		}
		if err := tx.DB.SetKioskKey(kiosk.ID, wire.Fingerprint(leaf.RawSubjectPublicKeyInfo), tx.Now); err != nil {
			return err
		}
		return tx.DB.SetFirstCertificate(kiosk.ID, database.CertificateOf(leaf))
	})
}

// InviteKiosk registers a kiosk that will make its own key. One that has not joined yet, or was
// revoked, can be invited again. It keeps its branch and site unless new ones are given.
func (s *Service) InviteKiosk(ctx context.Context, name string, site Site) (wire.Invitation, error) {
	served, err := s.Monitor.Server.Current()
	if err != nil {
		return wire.Invitation{}, err
	}
	// A revocation that was cut short may have left enrolments, which must not come back to life with the kiosk.
	earlier, err := s.DB.Read(ctx).KioskNamed(input.Tidy(name))
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return wire.Invitation{}, err
	}
	if !earlier.Revoked.IsZero() {
		if err := s.Enrol.StopAtRevokedKiosk(ctx, earlier.ID); err != nil {
			return wire.Invitation{}, err
		}
	}
	invitation := wire.Invitation{URL: s.Settings.URL, CA: wire.Fingerprint(served.CA.RawSubjectPublicKeyInfo), Secret: wire.Secret(rand.Text())}
	return invitation, s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		kiosk, err := registerOrUpdate(tx, name, site)
		if err != nil {
			return err
		}
		invited, err := tx.DB.InviteKiosk(kiosk.ID, kiosk.Branch, invitationHash(s.Key, invitation.Secret), tx.Now.Add(InvitationLife))
		if err != nil {
			return fmt.Errorf("storing the invitation: %w", err)
		}
		if !invited {
			return fmt.Errorf("the kiosk %q is in service; choose another name, or revoke it first", kiosk.Name)
		}
		auditKiosk(tx, kiosk.ID, database.KioskInvited, kiosk.Name)
		return nil
	})
}

// registerOrUpdate returns the kiosk of that name with the site's branch, which the caller must store.
func registerOrUpdate(tx *txn.Tx, name string, site Site) (database.Kiosk, error) {
	kiosk, err := tx.DB.KioskNamed(input.Tidy(name))
	if errors.Is(err, database.ErrNotFound) {
		return register(tx, name, site)
	}
	if err != nil {
		return kiosk, err
	}
	if site.Branch != "" {
		if kiosk.Branch, err = input.Line("branch", site.Branch, wire.MaxName); err != nil {
			return kiosk, err
		}
	}
	return kiosk, place(tx, kiosk.ID, site)
}

func register(tx *txn.Tx, name string, site Site) (kiosk database.Kiosk, err error) {
	kiosk.ID = database.NewID[database.KioskID]()
	if kiosk.Name, err = input.Line("kiosk's name", name, wire.MaxName); err != nil {
		return kiosk, err
	}
	if kiosk.Branch, err = input.Line("branch", cmp.Or(site.Branch, name), wire.MaxName); err != nil {
		return kiosk, err
	}
	added, err := tx.DB.AddKiosk(kiosk.ID, kiosk.Name, kiosk.Branch, tx.Now)
	if err != nil {
		return kiosk, fmt.Errorf("registering the kiosk: %w", err)
	}
	if !added {
		return kiosk, fmt.Errorf("there is already a kiosk named %q; choose another name", kiosk.Name)
	}
	auditKiosk(tx, kiosk.ID, database.KioskAdded, kiosk.Name)
	return kiosk, place(tx, kiosk.ID, site)
}

// place stores where a kiosk stands, unless the site does not say.
func place(tx *txn.Tx, id database.KioskID, site Site) error {
	if err := input.CheckPosition(site.At); err != nil {
		return err
	}
	if site.At == nil && !site.Moves {
		return nil
	}
	return tx.DB.PlaceKiosk(id, database.Site{Position: fraud.ToRiskPosition(site.At), Moves: site.Moves})
}

// PlaceKiosk changes where a kiosk stands, but not its branch.
func (s *Service) PlaceKiosk(ctx context.Context, name string, site Site) error {
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		kiosk, err := txn.KioskNamed(tx.DB, name)
		if err != nil {
			return err
		}
		auditKiosk(tx, kiosk.ID, database.KioskPlaced, kiosk.Name)
		return place(tx, kiosk.ID, site)
	})
}

// RevokeKiosk refuses a kiosk from its next request on, and stops its enrolments. Doing so again changes nothing.
func (s *Service) RevokeKiosk(ctx context.Context, by txn.Actor, id database.KioskID) error {
	err := s.Run(ctx, by, func(tx *txn.Tx) error {
		kiosk, err := tx.DB.Kiosk(id)
		if err != nil {
			return err
		}
		revoked, err := tx.DB.RevokeKiosk(id, tx.Now)
		if err != nil {
			return fmt.Errorf("revoking the kiosk: %w", err)
		}
		if revoked {
			auditKiosk(tx, id, database.KioskRevoked, kiosk.Name)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.Enrol.StopAtRevokedKiosk(ctx, id)
}

// Kiosks lists the kiosks by name.
func (s *Service) Kiosks(ctx context.Context) ([]database.Kiosk, error) {
	return s.DB.Read(ctx).Kiosks()
}

// auditKiosk files an entry under the kiosk that it is about.
func auditKiosk(tx *txn.Tx, id database.KioskID, event database.Event, detail string) {
	tx.By.Kiosk = id
	tx.Audit(event, detail)
}
