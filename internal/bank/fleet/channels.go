package fleet

import (
	"context"
	"crypto/x509"
	"fmt"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/pki"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// AddChannel registers a channel, and writes ca.pem, channel.pem and channel-key.pem in dir.
// It does all of that or none, and never replaces a file.
func (s *Service) AddChannel(ctx context.Context, name, dir string) error {
	name, err := input.Line("channel's name", name, wire.MaxName)
	if err != nil {
		return err
	}
	client := identityRequest{name: name, dir: dir, role: "channel", life: pki.LongLife}
	return s.issueIdentity(ctx, client, func(tx *txn.Tx, leaf *x509.Certificate) error {
		added, err := tx.DB.AddChannel(name, wire.Fingerprint(leaf.RawSubjectPublicKeyInfo), database.CertificateOf(leaf), tx.Now)
		if err != nil {
			return fmt.Errorf("registering the channel: %w", err)
		}
		if !added {
			return fmt.Errorf("there is already a channel named %q; choose another name, or revoke that one first", name)
		}
		tx.Audit(database.ChannelAdded, name)
		return nil
	})
}

// ChannelOverlap is how long a channel's earlier key is accepted after its renewed one is first used, for a channel with many servers.
const ChannelOverlap = 7 * 24 * time.Hour

// RenewChannel writes a new key and certificate for a channel, as AddChannel does. The key in use goes on
// working. The new one takes the place of any from an earlier renewal that was never used.
func (s *Service) RenewChannel(ctx context.Context, name, dir string) error {
	name = input.Tidy(name)
	client := identityRequest{name: name, dir: dir, role: "channel", life: pki.LongLife}
	return s.issueIdentity(ctx, client, func(tx *txn.Tx, leaf *x509.Certificate) error {
		found, err := tx.DB.SetNextChannelKey(name, wire.Fingerprint(leaf.RawSubjectPublicKeyInfo))
		if err != nil {
			return fmt.Errorf("registering the channel's key: %w", err)
		}
		if !found {
			return fmt.Errorf("no channel in use is named %q; see trigate-bank certificate list", name)
		}
		tx.Audit(database.ChannelRenewed, name)
		return nil
	})
}

// IdentifyChannel returns the channel that holds a certificate's key, unless it is revoked.
func (s *Service) IdentifyChannel(ctx context.Context, certificate *x509.Certificate) (database.ChannelID, error) {
	fingerprint, shown, now := wire.Fingerprint(certificate.RawSubjectPublicKeyInfo), database.CertificateOf(certificate), s.Now()
	channel, err := s.DB.Read(ctx).ChannelWithKey(fingerprint, now)
	switch {
	case err != nil:
		return "", txn.OrRefuse(err, wire.UnknownChannel)
	case fingerprint == channel.NextKey:
		s.record(ctx, func(db database.Tx) error { return db.UseNextChannelKey(fingerprint, shown, now.Add(ChannelOverlap)) })
	case fingerprint == channel.Key && shown.Replaces(channel.Certificate):
		s.record(ctx, func(db database.Tx) error { return db.SetChannelCertificate(fingerprint, shown) })
	}
	return channel.ID, nil
}

// RevokeChannel refuses a channel's certificates from its next request on.
func (s *Service) RevokeChannel(ctx context.Context, name string) error {
	name = input.Tidy(name)
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		revoked, err := tx.DB.RevokeChannel(name, tx.Now)
		if err != nil {
			return fmt.Errorf("revoking the channel: %w", err)
		}
		if !revoked {
			return fmt.Errorf("no channel in use is named %q; check its spelling", name)
		}
		tx.Audit(database.ChannelRevoked, name)
		return nil
	})
}
