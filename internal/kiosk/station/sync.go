package station

import (
	"context"
	"errors"
	"time"

	"trigate/internal/kiosk/bankclient"
)

const (
	syncInterval = 20 * time.Second
	// maxSyncDelay holds even while a queue of customers leaves no gap between sessions.
	maxSyncDelay = 2 * time.Minute
	// briefSyncTimeout is how long an operator waits for a sync that only tidies up.
	briefSyncTimeout     = 5 * time.Second
	renewalCheckInterval = time.Hour
)

// syncLoop syncs with the bank and renews the kiosk's certificate, until ctx ends. It works between customer sessions
// where it can, so that no customer waits for the store or the line.
func (s *Station) syncLoop(ctx context.Context) {
	var lastSync, lastRenewalCheck time.Time
	failing := false
	for {
		if s.activeSessions.Load() == 0 || since(s.clock, lastSync) > maxSyncDelay {
			lastSync = s.clock.Now()
			err := s.Sync(ctx)
			if !errors.Is(err, bankclient.ErrUnreachable) && since(s.clock, lastRenewalCheck) > renewalCheckInterval {
				lastRenewalCheck = s.clock.Now()
				s.renewCertificate(ctx)
			}
			if err != nil && !failing && ctx.Err() == nil {
				s.log.Warn("cannot sync with the bank, and will keep trying", "cause", err)
			}
			failing = err != nil
		}
		select {
		case <-ctx.Done():
			return
		case <-s.syncDue:
		case <-s.clock.After(syncInterval):
		}
	}
}

func (s *Station) renewCertificate(ctx context.Context) {
	changed, err := s.bank.FollowCA(ctx)
	switch {
	case ctx.Err() != nil: // the kiosk is stopping
		return
	case err != nil:
		s.log.Warn("cannot follow the bank's CA", "cause", err)
	case changed:
		s.log.Info("followed a change of the bank's CA")
	}
	renewed, err := s.bank.RenewIfDue(ctx, s.clock.Now())
	switch {
	case err != nil && ctx.Err() == nil:
		s.log.Warn("cannot renew the kiosk's certificate", "cause", err)
	case renewed:
		s.log.Info("renewed the kiosk's certificate")
	}
}

// syncBriefly brings what an operator has just done into this kiosk's store. It leaves a failure to syncLoop.
func (s *Station) syncBriefly(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, briefSyncTimeout)
	defer cancel()
	if err := s.Sync(ctx); err != nil {
		s.syncDue.signal()
	}
}

// Sync flushes the outbox and takes in the bank's changes of faces. Every part of it is safe to repeat.
func (s *Station) Sync(ctx context.Context) error {
	select {
	case s.syncLock <- struct{}{}:
		defer func() { <-s.syncLock }()
	case <-ctx.Done():
		return ctx.Err()
	}
	outboxErr := s.flushOutbox(ctx)
	if errors.Is(outboxErr, bankclient.ErrUnreachable) {
		return outboxErr
	}
	// The faces are fetched after any other failure, because a stuck outbox must not hold up an erasure.
	facesErr := s.syncFaces(ctx)
	return errors.Join(outboxErr, facesErr)
}
