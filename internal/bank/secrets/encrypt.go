package secrets

import (
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"

	"golang.org/x/crypto/chacha20poly1305"
)

// Ciphertext is a value encrypted with XChaCha20-Poly1305, in base64.
type Ciphertext string

// ErrDecrypt is the only error that Decrypt returns.
var ErrDecrypt = errors.New("an encrypted record is damaged or out of its place; restore the database from a backup")

// Derive returns length secret bytes for one purpose, by HKDF. It panics if length is over 8,160.
func (k Key) Derive(purpose string, length int) []byte {
	derived, err := hkdf.Key(sha256.New, k.secret, nil, purpose, length)
	if err != nil {
		panic(err) // only for a length that no caller uses
	}
	return derived
}

func (k Key) cipher() cipher.AEAD {
	aead, err := chacha20poly1305.NewX(k.Derive("sealing", chacha20poly1305.KeySize))
	if err != nil {
		panic(err) // only for a key of the wrong size
	}
	return aead
}

// Encrypt encrypts a value. place says where it is stored and is authenticated as
// associated data, so the ciphertext cannot be moved to another customer's row.
func (k Key) Encrypt(place string, value []byte) Ciphertext {
	nonce := make([]byte, chacha20poly1305.NonceSizeX)
	rand.Read(nonce)
	return Ciphertext(base64.RawStdEncoding.EncodeToString(k.cipher().Seal(nonce, nonce, value, []byte(place))))
}

// Decrypt reverses Encrypt. It fails unless the place is the same, and the key is an accepted one.
func (k Key) Decrypt(place string, ciphertext Ciphertext) ([]byte, error) {
	const nonce = chacha20poly1305.NonceSizeX
	raw, err := base64.RawStdEncoding.DecodeString(string(ciphertext))
	if err != nil || len(raw) < nonce {
		return nil, ErrDecrypt
	}
	for _, key := range k.Accepted() {
		if value, err := key.cipher().Open(nil, raw[:nonce], raw[nonce:], []byte(place)); err == nil {
			return value, nil
		}
	}
	return nil, ErrDecrypt
}
