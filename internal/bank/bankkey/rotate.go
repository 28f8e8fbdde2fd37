package bankkey

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"trigate/internal/bank/audit"
	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/staff"
	"trigate/internal/bank/txn"
)

// Prepare adds a key to the file, unless one is there that has not been used yet, and returns its id.
func (s *Service) Prepare(ctx context.Context) (id secrets.KeyID, err error) {
	err = s.withKeysLocked(ctx, func(tx *txn.Tx, held keys) error {
		if last := len(held.Live) - 1; held.inUse < last {
			id = held.Live[last].ID()
			return nil
		}
		held.Live = held.Live.WithNewKey()
		id = held.Live[len(held.Live)-1].ID()
		tx.Audit(database.BankKeyChanged, "added "+string(id))
		return s.write(held.KeyFile)
	})
	return id, err
}

// Rotate changes to the prepared key or a new one, and encrypts the stored records under it. It refuses while
// a serving instance lacks that key. Customers' and staff's sessions end.
func (s *Service) Rotate(ctx context.Context) (secrets.KeyID, error) {
	id, err := s.Prepare(ctx)
	if err != nil {
		return "", err
	}
	behind, err := s.Monitor.AwaitInstances(ctx, func(holds database.Holdings) bool { return slices.Contains(holds.Keys, id) })
	if err != nil {
		return "", err
	}
	if len(behind) > 0 {
		return "", fmt.Errorf("the new key is made but not in use, as these instances lack it: %s; copy %s to them, and run this again", strings.Join(behind, ", "), s.Settings.Files.Key)
	}
	key, err := s.change(ctx, id)
	if err != nil {
		return "", err
	}
	// An instance that is slow to follow only leaves a few more records for Retire to move.
	if _, err = s.awaitUse(ctx, id); err == nil {
		err = s.reencrypt(ctx, key)
	}
	if err != nil {
		return "", fmt.Errorf("the key %s is in use, and the bank works, but some records are still under an old key: %w; trigate-bank key retire moves them first", id, err)
	}
	return id, nil
}

// change makes a key the one in use.
func (s *Service) change(ctx context.Context, id secrets.KeyID) (key secrets.Key, err error) {
	err = s.withKeysLocked(ctx, func(tx *txn.Tx, held keys) error {
		at := held.Live.Index(id)
		if at <= held.inUse {
			return errors.New("another command has changed the key meanwhile; see trigate-bank key status")
		}
		key = held.Key(at)
		members, err := tx.DB.AllStaff()
		if err != nil {
			return err
		}
		for _, member := range members {
			if err := tx.DB.MoveStaffTries(staff.Subject(held.current(), member.Username), staff.Subject(key, member.Username)); err != nil {
				return fmt.Errorf("moving the wrong tries of staff: %w", err)
			}
		}
		tx.Audit(database.BankKeyChanged, fmt.Sprintf("from %s to %s", held.current().ID(), id))
		return tx.DB.SetKeyCheck(Check(key), tx.Now)
	})
	return key, err
}

// awaitUse returns the instances that do not come to use a key within a few seconds.
func (s *Service) awaitUse(ctx context.Context, id secrets.KeyID) ([]string, error) {
	return s.Monitor.AwaitInstances(ctx, func(holds database.Holdings) bool { return slices.Index(holds.Keys, id) == 0 })
}

// CostError refuses to retire keys that people still depend on.
type CostError struct{ Status Status }

func (CostError) Error() string {
	return "nothing was retired, as people still depend on an old key; wait for them to sign in, or accept that cost with --force"
}

// Retire destroys the keys before the one in use, and returns how many there were. It first moves any record that is
// still under one. Unless forced, it returns a CostError while a hash or a token depends on one.
func (s *Service) Retire(ctx context.Context, force bool) (count int, err error) {
	held, err := s.readKeys(s.DB.Read(ctx))
	if err != nil || held.inUse == 0 {
		return 0, err
	}
	key := held.current()
	behind, err := s.awaitUse(ctx, key.ID())
	if err != nil {
		return 0, err
	}
	if len(behind) > 0 {
		return 0, fmt.Errorf("nothing was retired, as these instances still use an old key: %s; restart them with this %s", strings.Join(behind, ", "), s.Settings.Files.Key)
	}
	if err := s.reencrypt(ctx, key); err != nil {
		return 0, err
	}
	status, err := s.Status(ctx)
	switch {
	case err != nil:
		return 0, err
	case status.Records > 0:
		return 0, errors.New("nothing was retired, as records are still being written under an old key; let other commands end, and run this again")
	case status.HasDependants() && !force:
		return 0, CostError{status}
	}
	return held.inUse, s.destroyBefore(ctx, key, status)
}

// destroyBefore keeps only the audit key of each live key that is older than key.
func (s *Service) destroyBefore(ctx context.Context, key secrets.Key, lost Status) error {
	return s.withKeysLocked(ctx, func(tx *txn.Tx, held keys) error {
		if held.current().ID() != key.ID() || s.Key.ID() != key.ID() {
			return errors.New("nothing was retired, as the key was rotated meanwhile; run this again")
		}
		head, err := tx.DB.AuditHead()
		if err != nil {
			return err
		}
		for _, old := range held.Live[:held.inUse] {
			held.Retired = append(held.Retired, secrets.RetiredKey{ID: old.ID(), AuditKey: audit.PublicKey(old), LastEntry: head.Number})
		}
		held.Live = held.Live[held.inUse:]
		tx.Audit(database.BankKeyChanged, fmt.Sprintf("keys retired: %d, with %d passwords, %d secret answers and %d staff passwords", held.inUse,
			lost.Hashes[database.CustomerPassword], lost.Hashes[database.CustomerAnswer], lost.Hashes[database.StaffPassword]))
		return s.write(held.KeyFile)
	})
}
