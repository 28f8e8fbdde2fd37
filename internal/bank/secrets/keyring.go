package secrets

import (
	"bytes"
	"crypto/rand"
	"encoding/pem"
	"errors"
	"slices"
)

const ringLabel = "TRIGATE FACE KEY V1"

// KeyID identifies a key without revealing it.
type KeyID string

// ID returns the key's id. It is derived from the key, so every instance gets the same one.
func (k Key) ID() KeyID { return KeyID(k.Digest("key id")[:16]) }

// Keyring holds keys, oldest first. On its own it is the file of the keys that encrypt the stored face templates.
type Keyring []Key

// WithNewKey returns a copy of the ring with a new key at the end.
func (r Keyring) WithNewKey() Keyring {
	secret := make([]byte, keyBytes)
	rand.Read(secret)
	return append(slices.Clone(r), Key{secret: secret})
}

// Index returns the position of a key in the ring, or -1 if it is not there.
func (r Keyring) Index(id KeyID) int {
	return slices.IndexFunc(r, func(k Key) bool { return k.ID() == id })
}

// File returns the ring in PEM, as it is stored in its file.
func (r Keyring) File() (file []byte) {
	for _, key := range r {
		file = append(file, pem.EncodeToMemory(&pem.Block{Type: ringLabel, Bytes: key.secret})...)
	}
	return file
}

// ParseKeyring reads what File made. The ring is never empty.
func ParseKeyring(file []byte) (ring Keyring, err error) {
	for block, rest := pem.Decode(file); block != nil && block.Type == ringLabel && len(block.Bytes) == keyBytes; block, rest = pem.Decode(rest) {
		ring = append(ring, Key{secret: block.Bytes})
	}
	// pem.Decode silently skips a damaged block, so count the blocks too.
	if len(ring) == 0 || len(ring) != bytes.Count(file, []byte("-----BEGIN")) {
		return nil, errors.New("the face keys are damaged or from a newer Trigate; restore them from a backup, or upgrade")
	}
	return ring, nil
}
