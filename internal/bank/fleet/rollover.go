package fleet

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"
	"strings"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/monitor"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// A roll-over replaces the CA without stopping the fleet. The CA cannot sign another, so each client must be given the new one.
//
//  1. RotateCA adds the new CA. The bank trusts both, and issues clients' certificates from the new one.
//  2. Each client comes to trust the new CA, and to hold a certificate from it. The server's stays from the old one.
//  3. RetireCA gives the server a certificate from the new CA, and drops the old one.
//
// Either step can be run again if it is cut short.

// RotateCA begins a roll-over, or leaves one that has begun as it is. It refuses while a serving instance lacks the new CA.
func (s *Service) RotateCA(ctx context.Context) (wire.CAID, error) {
	next, err := s.prepareCA(ctx)
	if err != nil {
		return "", err
	}
	id, files := wire.IDOfCA(next), s.Settings.Files
	behind, err := s.Monitor.AwaitInstances(ctx, func(holds database.Holdings) bool { return slices.Contains(holds.CAs, id) })
	if err != nil {
		return "", err
	}
	if len(behind) > 0 {
		return "", fmt.Errorf("the new CA is made but not in use, as these instances lack it: %s; copy %s and then %s to them, and run this again",
			strings.Join(behind, ", "), files.CAKey, files.CA)
	}
	return id, s.withCAsLocked(ctx, func(tx *txn.Tx, cas monitor.CAs) error {
		if cas.Issuing.Equal(next) {
			return nil
		}
		tx.Audit(database.CAChanged, "rolling over to "+string(id))
		return tx.DB.SetIssuingCA(database.IssuingCA{ID: id, From: next.NotBefore})
	})
}

// prepareCA returns the CA to roll over to, which it makes unless an earlier run has.
func (s *Service) prepareCA(ctx context.Context) (next *x509.Certificate, err error) {
	err = s.withCAsLocked(ctx, func(tx *txn.Tx, cas monitor.CAs) error {
		if cas.RollingOver() {
			next = cas.Issuing
			return nil
		}
		next = cas.Trusted[len(cas.Trusted)-1]
		if _, err := s.signer(next); err == nil && next != cas.Issuing {
			return nil
		}
		if next, err = s.Settings.Files.PKI().AddCA(cas.Trusted, s.Settings.Name, s.Monitor.CertificateNow()); err != nil {
			return err
		}
		tx.Audit(database.CAChanged, "added "+string(wire.IDOfCA(next)))
		return nil
	})
	return next, err
}

// ShareCAs records whether a kiosk trusts the issuing CA, and tells it what it should trust.
func (s *Service) ShareCAs(ctx context.Context, caller api.Caller, in wire.Trust) (wire.CAs, error) {
	if len(in.CAs) > wire.MaxCAs {
		return wire.CAs{}, wire.Invalid("name at most %d CAs", wire.MaxCAs)
	}
	cas, err := s.Monitor.CAs(s.DB.Read(ctx))
	if err != nil {
		return wire.CAs{}, err
	}
	issuing := wire.IDOfCA(cas.Issuing)
	reply := wire.CAs{Certificates: string(cas.Trusted.PEM()), Renew: wire.IssuerOf(caller.Certificate) != issuing}
	var trusted wire.CAID
	if slices.Contains(in.CAs, issuing) {
		trusted = issuing
	}
	return reply, s.DB.Update(ctx, func(db database.Tx) error { return db.SetTrustedCA(caller.Kiosk, trusted) })
}

// ConfirmCA records that staff have given a kiosk the new CA by hand. A kiosk of release 1 cannot fetch it, or say what it trusts.
func (s *Service) ConfirmCA(ctx context.Context, name string) error {
	return s.withCAsLocked(ctx, func(tx *txn.Tx, cas monitor.CAs) error {
		if !cas.RollingOver() {
			return errors.New("no roll-over is under way; begin one with trigate-bank ca rotate")
		}
		kiosk, err := txn.KioskNamed(tx.DB, name)
		if err != nil {
			return err
		}
		id := wire.IDOfCA(cas.Issuing)
		auditKiosk(tx, kiosk.ID, database.CAChanged, fmt.Sprintf("%s was given %s by hand", kiosk.Name, id))
		return tx.DB.SetTrustedCA(kiosk.ID, id)
	})
}

// Straggler is a client that would be cut off if the old CA were retired now.
type Straggler struct {
	database.Client
	LacksCA, LacksCertificate bool
}

// Rollover is how far a roll-over has come.
type Rollover struct {
	monitor.CAs
	Stragglers []Straggler
}

// Rollover reports on the CAs. There are no stragglers unless a roll-over is under way.
func (s *Service) Rollover(ctx context.Context) (r Rollover, err error) {
	db := s.DB.Read(ctx)
	if r.CAs, err = s.Monitor.CAs(db); err != nil || !r.RollingOver() {
		return r, err
	}
	r.Stragglers, err = stragglers(db, wire.IDOfCA(r.Issuing))
	return r, err
}

func stragglers(db database.Tx, issuing wire.CAID) (found []Straggler, err error) {
	clients, err := db.Clients()
	for _, client := range clients {
		straggler := Straggler{client, client.TrustedCA != issuing, client.Certificate.CA != issuing}
		if straggler.LacksCA || straggler.LacksCertificate {
			found = append(found, straggler)
		}
	}
	return found, err
}

// StragglersError refuses to retire a CA that clients still need.
type StragglersError struct{ Stragglers []Straggler }

func (e StragglersError) Error() string {
	return fmt.Sprintf("nothing was retired, as kiosks or channels still need the old CA: %d; move or revoke them, or cut them off with --force", len(e.Stragglers))
}

// RetireCA ends a roll-over at this instance. Unless forced, it returns a StragglersError while a client needs the old CA.
// It keeps the old CA while another instance serves a certificate from it, since kiosks drop a CA once the bank does.
func (s *Service) RetireCA(ctx context.Context, force bool) error {
	issuing, err := s.moveServer(ctx, force)
	if err != nil {
		return err
	}
	id := wire.IDOfCA(issuing)
	behind, err := s.Monitor.AwaitInstances(ctx, func(holds database.Holdings) bool { return holds.ServerCA == id })
	if err != nil {
		return err
	}
	if len(behind) > 0 {
		return fmt.Errorf("this instance now has a certificate from the new CA, but the old CA is kept, as these instances do not: %s; run this command there, and then here again",
			strings.Join(behind, ", "))
	}
	return s.withCAsLocked(ctx, func(tx *txn.Tx, cas monitor.CAs) error {
		if cas.RollingOver() {
			tx.Audit(database.CAChanged, "retired "+string(wire.IDOfCA(cas.Trusted[0])))
		}
		return s.Settings.Files.PKI().KeepOnly(cas.Issuing)
	})
}

// moveServer gives this instance a certificate from the issuing CA, unless it has one, and returns that CA.
func (s *Service) moveServer(ctx context.Context, force bool) (issuing *x509.Certificate, err error) {
	err = s.withCAsLocked(ctx, func(tx *txn.Tx, cas monitor.CAs) error {
		issuing = cas.Issuing
		if !cas.RollingOver() {
			if len(cas.Trusted) > 1 {
				return errors.New("the new CA is not in use yet, so nothing was retired; run trigate-bank ca rotate")
			}
			return nil
		}
		left, err := stragglers(tx.DB, wire.IDOfCA(issuing))
		switch {
		case err != nil:
			return err
		case len(left) > 0 && !force:
			return StragglersError{left}
		case len(left) > 0:
			tx.Audit(database.CAChanged, fmt.Sprint("retirement forced; kiosks and channels left behind: ", len(left)))
		}
		last, err := s.lastServerCertificate()
		if err != nil || wire.IssuerOf(last) == wire.IDOfCA(issuing) {
			return err
		}
		_, err = s.certifyServer(tx, issuing, pki.Hosts(last))
		return err
	})
	return issuing, err
}
