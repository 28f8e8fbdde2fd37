// Package bankkey rotates the bank's key.
//
// The key file holds the keys, and the database says which of them makes new values. What an older key made is
// accepted until that key is retired. Each step changes either the file or the database, so a crash leaves a bank that works.
// An open bank keeps the keys with which it was opened, and a serving one is opened again when they change.
package bankkey

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/audit"
	"trigate/internal/bank/database"
	"trigate/internal/bank/monitor"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/process/newfile"
)

// Service rotates and retires keys.
type Service struct {
	*txn.Runner
	Monitor *monitor.Service
}

// Check returns the keyed hash by which a database knows its key.
func Check(key secrets.Key) secrets.Digest { return key.Digest("key check") }

// indexInUse returns the position of the database's key among the file's live keys, or -1.
func indexInUse(db database.Tx, file secrets.KeyFile) (int, error) {
	check, err := db.KeyCheck()
	if err != nil {
		return 0, fmt.Errorf("reading which key is in use: %w", err)
	}
	return slices.IndexFunc(file.Live, func(key secrets.Key) bool { return Check(key) == check }), nil
}

// Choose returns the file's key that the database uses, and has the database sign with it. If the database is
// new or another bank's, that is the oldest key, and the caller must store or compare its Check.
func Choose(ctx context.Context, db *database.DB, file secrets.KeyFile) (secrets.Key, error) {
	at, err := indexInUse(db.Read(ctx), file)
	if err != nil {
		return secrets.Key{}, err
	}
	key := file.Key(max(at, 0))
	db.UseAuditKey(audit.SigningKey(key), audit.OtherSigners(key))
	return key, nil
}

// AwaitChange returns true once the bank must be opened again to use other keys, and false if ctx ends first.
func (s *Service) AwaitChange(ctx context.Context) bool {
	for {
		select {
		case <-time.After(monitor.LookEvery):
		case <-ctx.Done():
			return false
		}
		if s.changed(ctx) {
			return true
		}
	}
}

// changed reports a change of the key in use, or a new file that still has that key. A fault
// is no change, so that neither an outage nor a badly copied file stops a bank that works.
func (s *Service) changed(ctx context.Context) bool {
	const patience = 3 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	check, err := s.DB.Read(ctx).KeyCheck()
	if err != nil || check == "" {
		return false
	}
	if check != Check(s.Key) {
		return true
	}
	loaded, err := s.Settings.Files.LoadKey()
	if err != nil {
		return false
	}
	file := loaded.File()
	return file.Live.Index(s.Key.ID()) >= 0 && !bytes.Equal(file.Text(), s.Key.File().Text())
}

// keys is the key file as it is now.
type keys struct {
	secrets.KeyFile
	// inUse is the position of the key in use among the live ones.
	inUse int
}

func (k keys) current() secrets.Key { return k.Key(k.inUse) }

func (s *Service) readKeys(db database.Tx) (keys, error) {
	loaded, err := s.Settings.Files.LoadKey()
	if err != nil {
		return keys{}, err
	}
	at, err := indexInUse(db, loaded.File())
	if err == nil && at < 0 {
		err = fmt.Errorf("%s lacks the key in use; copy it from the instance where the key was rotated", s.Settings.Files.Key)
	}
	return keys{loaded.File(), at}, err
}

// withKeysLocked runs work under a lock, so that two commands cannot lose a key between them.
func (s *Service) withKeysLocked(ctx context.Context, work func(*txn.Tx, keys) error) error {
	return s.Run(ctx, txn.Actor{}, func(tx *txn.Tx) error {
		if err := tx.DB.Lock("bank key"); err != nil {
			return err
		}
		held, err := s.readKeys(tx.DB)
		if err != nil {
			return err
		}
		return work(tx, held)
	})
}

func (s *Service) write(file secrets.KeyFile) error {
	if err := newfile.Replace(s.Settings.Files.Key, file.Text()); err != nil {
		return fmt.Errorf("cannot write the bank's key: %w; make its folder writable, and run the command again", err)
	}
	return nil
}
