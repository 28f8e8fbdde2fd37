package database

import (
	"crypto/ed25519"
	"slices"
)

// AuditSigner is a key whose signatures are accepted up to an entry of the log.
type AuditSigner struct {
	Key       ed25519.PublicKey
	LastEntry int64
}

// AuditSigners are the keys that the bank has had.
type AuditSigners []AuditSigner

// Signed reports whether one of them signed a message about the entry with that number.
func (signers AuditSigners) Signed(number int64, message, signature []byte) bool {
	return slices.ContainsFunc(signers, func(signer AuditSigner) bool {
		return number <= signer.LastEntry && ed25519.Verify(signer.Key, message, signature)
	})
}

// UseAuditKey sets the key that signs new entries, and the other keys that are accepted. Call it before any other use of the database.
func (db *DB) UseAuditKey(key ed25519.PrivateKey, others AuditSigners) {
	db.auditKey, db.otherSigners = key, others
}
