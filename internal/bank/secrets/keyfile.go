package secrets

import (
	"bytes"
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"strconv"
)

// A key file is PEM. Version 1 is one key. Version 2 is what a rotation writes: the retired keys, and then the live ones.
const (
	labelStem    = "TRIGATE BANK KEY V"
	liveLabel    = labelStem + "2"
	retiredLabel = liveLabel + " RETIRED"
	idHeader     = "Id"
	lastHeader   = "Last-Audit-Entry"
)

var errDamagedKey = errors.New("the key is damaged; restore it from a backup")

// KeyFile is the content of bank.key. Both lists are oldest first, and Live is never empty.
type KeyFile struct {
	Retired []RetiredKey
	Live    Keyring
}

// RetiredKey is what is kept of a key whose secret has been destroyed.
type RetiredKey struct {
	ID KeyID
	// AuditKey verifies what the key signed in the audit log, up to LastEntry.
	AuditKey  ed25519.PublicKey
	LastEntry int64
}

// Key returns one of the live keys, which accepts what the others made.
func (f KeyFile) Key(index int) Key { return Key{f.Live[index].secret, &f} }

// Text returns the file in version 2.
func (f KeyFile) Text() (text []byte) {
	for _, key := range f.Retired {
		headers := map[string]string{idHeader: string(key.ID), lastHeader: strconv.FormatInt(key.LastEntry, 10)}
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: retiredLabel, Headers: headers, Bytes: key.AuditKey})...)
	}
	for _, key := range f.Live {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: liveLabel, Bytes: key.secret})...)
	}
	return text
}

// ParseKeyFile reads a file of either version.
func ParseKeyFile(text []byte) (file KeyFile, err error) {
	if block, _ := pem.Decode(text); block != nil && block.Type == keyLabel && len(block.Bytes) == keyBytes {
		return KeyFile{Live: Keyring{{secret: block.Bytes}}}, nil
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if err := file.add(block); err != nil {
			return KeyFile{}, err
		}
	}
	// pem.Decode silently skips a damaged block, so count the blocks too.
	if len(file.Live) == 0 || len(file.Live)+len(file.Retired) != bytes.Count(text, []byte("-----BEGIN")) {
		return KeyFile{}, errDamagedKey
	}
	return file, nil
}

func (f *KeyFile) add(block *pem.Block) error {
	var version int
	if _, err := fmt.Sscanf(block.Type, labelStem+"%d", &version); err == nil && version > 2 {
		return fmt.Errorf("the key is from a newer Trigate: it is in format %d, but this program reads up to 2; upgrade Trigate", version)
	}
	last, lastErr := strconv.ParseInt(block.Headers[lastHeader], 10, 64)
	switch {
	case block.Type == liveLabel && len(block.Bytes) == keyBytes:
		f.Live = append(f.Live, Key{secret: block.Bytes})
	case block.Type == retiredLabel && len(block.Bytes) == ed25519.PublicKeySize && lastErr == nil && block.Headers[idHeader] != "":
		f.Retired = append(f.Retired, RetiredKey{KeyID(block.Headers[idHeader]), block.Bytes, last})
	default:
		return errDamagedKey
	}
	return nil
}

// firstID returns the id of the key with which the bank began.
func (f KeyFile) firstID() KeyID {
	if len(f.Retired) > 0 {
		return f.Retired[0].ID
	}
	return f.Live[0].ID()
}
