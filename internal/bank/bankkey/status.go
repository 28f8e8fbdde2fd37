package bankkey

import (
	"context"

	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
)

// State is where a key is in its life.
type State string

// The states, from first to last.
const (
	Prepared State = "not in use yet"
	InUse    State = "in use"
	Old      State = "old"
	Retired  State = "retired"
)

// KeyState is one of the file's keys.
type KeyState struct {
	ID    secrets.KeyID
	State State
}

// States lists the keys with which the bank was opened, oldest first.
func (s *Service) States() []KeyState {
	file := s.Key.File()
	return keys{file, file.Live.Index(s.Key.ID())}.states()
}

func (k keys) states() (list []KeyState) {
	for _, key := range k.Retired {
		list = append(list, KeyState{key.ID, Retired})
	}
	for i, key := range k.Live {
		state := InUse
		switch {
		case i < k.inUse:
			state = Old
		case i > k.inUse:
			state = Prepared
		}
		list = append(list, KeyState{key.ID(), state})
	}
	return list
}

// Status counts what depends on the old keys that are not retired.
type Status struct {
	Keys    []KeyState
	Hashes  map[database.HashKind]int
	Records int
	// DeviceTokens and TemporaryPasswords are those that were issued before the last rotation, going by when they expire.
	DeviceTokens, TemporaryPasswords int
	// Lost counts the hashes whose key has been retired.
	Lost int
}

// HasDependants reports whether retiring the old keys would cost anyone anything.
func (s Status) HasDependants() bool { return len(s.Hashes)+s.DeviceTokens+s.TemporaryPasswords > 0 }

// Status reads every hash and encrypted record.
func (s *Service) Status(ctx context.Context) (status Status, err error) {
	db := s.DB.Read(ctx)
	held, err := s.readKeys(db)
	if err != nil {
		return status, err
	}
	status.Keys, status.Hashes = held.states(), map[database.HashKind]int{}
	err = held.eachDependant(db, func(d Dependant) {
		if d.Key == Retired {
			status.Lost++
		} else {
			status.Hashes[d.Kind]++
		}
	})
	if err != nil || held.inUse == 0 {
		return status, err
	}
	rotated, err := db.KeyRotated()
	if err != nil {
		return status, err
	}
	if status.DeviceTokens, err = db.DeviceTokensExpiring(s.Now(), rotated.Add(s.Settings.Risk.TokenLife.Duration)); err != nil {
		return status, err
	}
	if status.TemporaryPasswords, err = db.TemporaryPasswordsExpiring(s.Now(), rotated.Add(s.Settings.Risk.TemporaryPasswordLife.Duration)); err != nil {
		return status, err
	}
	err = s.eachOldBatch(ctx, held.current(), func(_ database.EncryptedColumn, old []oldRecord) error {
		status.Records += len(old)
		return nil
	})
	return status, err
}

// Dependant is someone with a hash under a key that is Old or Retired.
type Dependant struct {
	Username string
	Kind     database.HashKind
	Key      State
}

// Dependants lists them, staff first.
func (s *Service) Dependants(ctx context.Context) (list []Dependant, err error) {
	db := s.DB.Read(ctx)
	held, err := s.readKeys(db)
	if err != nil {
		return nil, err
	}
	err = held.eachDependant(db, func(d Dependant) { list = append(list, d) })
	return list, err
}

func (k keys) eachDependant(db database.Tx, visit func(Dependant)) error {
	key, stateOf := k.current(), map[secrets.KeyID]State{}
	for _, listed := range k.states() {
		stateOf[listed.ID] = listed.State
	}
	return db.EachHash(func(kind database.HashKind, username string, hash secrets.Hash) {
		if state := stateOf[key.PepperOf(hash)]; state == Old || state == Retired {
			visit(Dependant{username, kind, state})
		}
	})
}
