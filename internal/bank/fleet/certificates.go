package fleet

import (
	"context"
	"crypto"
	"crypto/x509"
	"errors"
	"fmt"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

// identityRequest asks for a client's key and certificate. Its files go in dir, and are named after its role.
type identityRequest struct {
	name, dir, role string
	life            time.Duration
}

// issueIdentity writes a client's files, and keeps them only if register succeeds.
func (s *Service) issueIdentity(ctx context.Context, r identityRequest, register func(*txn.Tx, *x509.Certificate) error) error {
	cas, err := s.Monitor.CAs(s.DB.Read(ctx))
	if err != nil {
		return err
	}
	ca, err := s.signer(cas.Issuing)
	if err != nil {
		return err
	}
	identity, err := ca.IssueClient(r.name, r.life)
	if err != nil {
		return err
	}
	leaf, err := pki.Leaf(identity.Certificate)
	if err != nil {
		return err
	}
	files := []newfile.File{
		{Name: r.role + ".pem", Content: identity.Certificate},
		{Name: r.role + "-key.pem", Content: identity.Key},
		{Name: "ca.pem", Content: cas.Trusted.PEM()},
	}
	return newfile.WriteAll(r.dir, files, func() error {
		return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error { return register(tx, leaf) })
	})
}

// signer returns a CA with its key. The key is read at each use, so that it need not stay in memory.
func (s *Service) signer(ca *x509.Certificate) (pki.CA, error) {
	return s.Settings.Files.PKI().Signer(ca, s.Monitor.CertificateNow())
}

// Join trades an invitation for a certificate on the kiosk's own key. The same key can repeat the request.
// The certificate is from the CA that vouches for the server, which is the only one that a joining kiosk learns of.
func (s *Service) Join(ctx context.Context, caller api.Caller, in wire.Join) (membership wire.Membership, err error) {
	key, fingerprint, err := pki.ReadRequest(in.Request)
	if err != nil {
		return membership, wire.Invalid("%s", err)
	}
	served, err := s.Monitor.Server.Current()
	if err != nil {
		return membership, err
	}
	err = s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		id, err := s.admit(tx, in.Secret, fingerprint)
		if err != nil {
			return txn.OrRefuse(err, wire.UnknownInvitation)
		}
		if membership, err = s.certify(tx, served.CA, id, key, fmt.Sprint("joined from ", caller.Address)); err != nil {
			return err
		}
		leaf, err := pki.Leaf([]byte(membership.Certificate))
		if err != nil {
			return err
		}
		return tx.DB.SetFirstCertificate(id, database.CertificateOf(leaf))
	})
	return membership, err
}

// admit spends an invitation, which may have been made before a rotation of the bank's key.
func (s *Service) admit(tx *txn.Tx, secret wire.Secret, fingerprint string) (id database.KioskID, err error) {
	for _, key := range s.Key.Accepted() {
		if id, err = tx.DB.AdmitKiosk(invitationHash(key, secret), fingerprint, tx.Now); !errors.Is(err, database.ErrNotFound) {
			break
		}
	}
	return id, err
}

// invitationHash returns the form in which an invitation is stored.
func invitationHash(key secrets.Key, secret wire.Secret) secrets.Digest {
	return key.Digest("token", string(secret))
}

// RenewCertificate gives a kiosk a fresh certificate for the same key. Each is audited, so it counts as one of the kiosk's reports.
func (s *Service) RenewCertificate(ctx context.Context, caller api.Caller) (membership wire.Membership, err error) {
	err = s.Run(ctx, txn.Actor{Kiosk: caller.Kiosk}, func(tx *txn.Tx) error {
		allowed, err := countReport(tx)
		if err != nil {
			return err
		}
		if !allowed {
			return txn.Refuse(wire.TooManyRequests)
		}
		cas, err := s.Monitor.CAs(tx.DB)
		if err != nil {
			return err
		}
		membership, err = s.certify(tx, cas.Issuing, caller.Kiosk, caller.Certificate.PublicKey, "renewed")
		return err
	})
	return membership, err
}

func (s *Service) certify(tx *txn.Tx, issuer *x509.Certificate, id database.KioskID, key crypto.PublicKey, how string) (wire.Membership, error) {
	kiosk, err := tx.DB.Kiosk(id)
	if err != nil {
		return wire.Membership{}, fmt.Errorf("reading the kiosk: %w", err)
	}
	ca, err := s.signer(issuer)
	if err != nil {
		return wire.Membership{}, err
	}
	certificate, err := ca.SignClientKey(kiosk.Name, key, s.Settings.Kiosks.CertificateLife.Duration)
	if err != nil {
		return wire.Membership{}, fmt.Errorf("signing the certificate: %w", err)
	}
	if err := tx.DB.NoteCertificate(id, tx.Now); err != nil {
		return wire.Membership{}, fmt.Errorf("recording the certificate: %w", err)
	}
	auditKiosk(tx, id, database.KioskCertified, how)
	return wire.Membership{Certificate: string(certificate), Kiosk: kiosk.Name, Branch: kiosk.Branch, Moves: kiosk.Moves}, nil
}

// IdentifyKiosk returns the kiosk that holds a certificate's key, unless it is revoked. A renewed
// certificate is recorded when it is first shown, because the reply that carried it can have been lost.
func (s *Service) IdentifyKiosk(ctx context.Context, certificate *x509.Certificate) (database.KioskID, error) {
	id, known, err := s.DB.Read(ctx).KioskWithKey(wire.Fingerprint(certificate.RawSubjectPublicKeyInfo))
	if err != nil {
		return "", txn.OrRefuse(err, wire.UnknownKiosk)
	}
	if shown := database.CertificateOf(certificate); shown.Replaces(known) {
		s.record(ctx, func(db database.Tx) error { return db.SetKioskCertificate(id, shown) })
	}
	return id, nil
}

// record stores what a request has shown of its sender. A failure does not refuse the request, and the next one tries again.
func (s *Service) record(ctx context.Context, work func(database.Tx) error) {
	if err := s.DB.Update(ctx, work); err != nil {
		s.Log.Warn("cannot record a renewed certificate", "error", err)
	}
}
