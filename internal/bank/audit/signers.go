package audit

import (
	"bytes"
	"crypto/ed25519"
	"crypto/subtle"
	"encoding/hex"
	"math"

	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
)

// OtherSigners returns the audit keys of the other keys in the bank's key file. A retired one counts only for the entries before its retirement.
func OtherSigners(key secrets.Key) (signers database.AuditSigners) {
	for _, other := range key.Accepted()[1:] {
		signers = append(signers, database.AuditSigner{Key: PublicKey(other), LastEntry: math.MaxInt64})
	}
	for _, retired := range key.File().Retired {
		signers = append(signers, database.AuditSigner{Key: retired.AuditKey, LastEntry: retired.LastEntry})
	}
	return signers
}

// PublicKey returns the key that verifies what SigningKey signs.
func PublicKey(key secrets.Key) ed25519.PublicKey {
	return SigningKey(key).Public().(ed25519.PublicKey)
}

// NewAnchor returns the anchor in a file, for a bank with that key.
func NewAnchor(path string, key secrets.Key) Anchor {
	return Anchor{Path: path, Key: SigningKey(key), Others: OtherSigners(key)}
}

// isSigned reports whether text is exactly the anchor's line for a link, as one of the bank's keys would write it.
func (a Anchor) isSigned(text []byte, at database.AuditLink) bool {
	own := a.line(at) // Ed25519 signs the same text alike
	if len(text) != len(own) || text[len(text)-1] != '\n' {
		return false
	}
	split := bytes.LastIndexByte(own, ' ')
	signature, err := hex.DecodeString(string(text[split+1 : len(text)-1]))
	if err != nil || !bytes.HasPrefix(text, own[:split+1]) {
		return false
	}
	return subtle.ConstantTimeCompare(text, own) == 1 || a.Others.Signed(at.Number, own[:split], signature)
}
