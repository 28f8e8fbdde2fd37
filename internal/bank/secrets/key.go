// Package secrets generates, hashes and encrypts what must not be readable from the
// bank's database alone: passwords, security answers, OTPs, tokens and face
// templates.
package secrets

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/pem"
	"fmt"
	"io"
	"slices"

	"trigate/internal/wire"
)

const (
	keyBytes = 32
	keyLabel = "TRIGATE BANK KEY V1"
)

// Key is the bank's secret, kept in a file apart from the database. While the file holds other keys, because
// of a rotation, this one makes every new value, and what the others made is still accepted.
type Key struct {
	secret []byte
	// file is nil for a key that stands alone.
	file *KeyFile
}

// NewKeyFile returns the contents of a key file with a fresh key.
func NewKeyFile() []byte {
	secret := make([]byte, keyBytes)
	rand.Read(secret)
	return pem.EncodeToMemory(&pem.Block{Type: keyLabel, Bytes: secret})
}

// ParseKey reads a key file, and returns its oldest key that is not retired.
func ParseKey(text []byte) (Key, error) {
	file, err := ParseKeyFile(text)
	if err != nil {
		return Key{}, err
	}
	return file.Key(0), nil
}

// File returns the file that the key came from.
func (k Key) File() KeyFile {
	if k.file == nil {
		return KeyFile{Live: Keyring{k}}
	}
	return *k.file
}

// Alone returns the key without the others in its file.
func (k Key) Alone() Key { return Key{secret: k.secret} }

// Accepted returns this key, and then the others in its file that are not retired.
func (k Key) Accepted() []Key {
	keys := []Key{k}
	for _, other := range k.File().Live {
		if !hmac.Equal(other.secret, k.secret) {
			keys = append(keys, Key{other.secret, k.file})
		}
	}
	return keys
}

// Made reports whether one of the accepted keys gives that digest for a purpose and its parts.
func (k Key) Made(digest Digest, purpose string, parts ...string) bool {
	return slices.ContainsFunc(k.Accepted(), func(key Key) bool { return key.Digest(purpose, parts...).Equal(digest) })
}

// Digest is a keyed hash, in hex.
type Digest string

// Equal compares in constant time.
func (d Digest) Equal(other Digest) bool { return hmac.Equal([]byte(d), []byte(other)) }

// Digest returns the HMAC-SHA-256 of a purpose and its parts. Each is prefixed with
// its length, so that no two lists hash alike.
func (k Key) Digest(purpose string, parts ...string) Digest {
	mac := hmac.New(sha256.New, k.secret)
	for _, part := range append([]string{purpose}, parts...) {
		mac.Write(binary.BigEndian.AppendUint64(nil, uint64(len(part))))
		mac.Write([]byte(part))
	}
	return Digest(hex.EncodeToString(mac.Sum(nil)))
}

// RandomText returns a secret of length characters, each chosen uniformly from an ASCII alphabet.
func RandomText(random io.Reader, alphabet string, length int) (wire.Secret, error) {
	// Reject bytes from limit up, which would bias the result to the start of the alphabet.
	limit := 256 - 256%len(alphabet)
	drawn := make([]byte, 0, length)
	for len(drawn) < length {
		var b [1]byte
		if _, err := io.ReadFull(random, b[:]); err != nil {
			return "", fmt.Errorf("cannot read random bytes: %w", err)
		}
		if int(b[0]) < limit {
			drawn = append(drawn, alphabet[int(b[0])%len(alphabet)])
		}
	}
	return wire.Secret(drawn), nil
}
