// Package faces stores customers' face templates, encrypted under keys that can be rotated, and searches them
// for duplicates. The bank never interprets a template. What else follows from a change of face is in package enrol.
package faces

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// scrubWithin is how long a request waits for deleted face data to be wiped from the database's files.
const scrubWithin = 3 * time.Second

// Service stores faces.
type Service struct{ *txn.Runner }

// Check checks the sizes of a template and its embedding.
func Check(template wire.Biometric, embedding wire.Embedding) error {
	if len(template) == 0 || len(template) > wire.MaxTemplate {
		return wire.Invalid("a template is 1 to %d bytes", wire.MaxTemplate)
	}
	return checkEmbedding(embedding)
}

// Store encrypts and stores a face of the transaction's customer. It is not in force until it is passed to Set.
func (s *Service) Store(tx *txn.Tx, template wire.Biometric, embedding, supplement wire.Embedding) (database.FaceDataID, error) {
	keys, current, err := s.lockKeys(tx.DB)
	if err != nil {
		return "", err
	}
	data := database.FaceData{ID: database.NewID[database.FaceDataID](), Customer: tx.Customer.ID}
	if data, err = encrypt(keys.ring[current], data, template, embeddings{Embedding: embedding, Enrolled: supplement}); err != nil {
		return "", err
	}
	if err := tx.DB.SaveFaceData(data); err != nil {
		return "", fmt.Errorf("storing the face: %w", err)
	}
	return data.ID, nil
}

// Delete deletes a stored face, and wipes it from the database's files after the commit. An empty id is ignored.
func (s *Service) Delete(tx *txn.Tx, id database.FaceDataID) error {
	if id == "" {
		return nil
	}
	// Without the lock, a key rotation could write the face back.
	if _, err := tx.DB.LockFaces(); err != nil {
		return err
	}
	if err := tx.DB.DeleteFaceData(id); err != nil {
		return fmt.Errorf("deleting the face: %w", err)
	}
	tx.AfterCommit(s.scrub)
	return nil
}

// scrub wipes deleted faces now if that is quick. Otherwise the bank's next housekeeping does.
func (s *Service) scrub() {
	ctx, cancel := context.WithTimeout(context.Background(), scrubWithin)
	defer cancel()
	if err := s.DB.ScrubIfDue(ctx); err != nil {
		s.Log.Warn("deleted face data is still in the database's files, until the next try", "error", err)
	}
}

// Set puts a stored face in force for the transaction's customer, and deletes their last one.
// A face with no Data is an erasure. A face with no Version gets a new one.
func (s *Service) Set(tx *txn.Tx, face database.Face) error {
	if _, err := tx.DB.LockFaces(); err != nil {
		return err
	}
	last, err := tx.DB.Face(tx.Customer.ID)
	if err != nil {
		return err
	}
	if face.Change, err = tx.DB.NewFaceChange(tx.Now, max(last.Version, face.Version)); err != nil {
		return fmt.Errorf("numbering the change of face: %w", err)
	}
	face.Customer = tx.Customer.ID
	face.Version = cmp.Or(face.Version, wire.FaceVersion(face.Change))
	face.Supersedes = face.Supersedes || last.Version != 0
	if err := tx.DB.SetFace(face); err != nil {
		return fmt.Errorf("putting the face in force: %w", err)
	}
	return s.Delete(tx, last.Data)
}

// Open decrypts a face for a kiosk. The error matches secrets.ErrDecrypt if the face is damaged.
func (s *Service) Open(db database.Tx, keys Keys, face database.Face) (wire.Face, error) {
	data, err := db.FaceData(face.Data)
	if err != nil {
		return wire.Face{}, err
	}
	// Decrypting for the face's own customer fails if someone pointed it at another customer's data.
	data.Customer = face.Customer
	template, err := keys.template(data)
	if err != nil {
		return wire.Face{}, err
	}
	return s.Vouch(wire.Face{Customer: face.Customer, Version: face.Version, Template: template}), nil
}

// Vouch adds the keyed hash by which the bank can recognise its own record when a kiosk returns it.
func (s *Service) Vouch(face wire.Face) wire.Face {
	face.Voucher = string(s.Key.Digest("face voucher", string(face.Customer), fmt.Sprint(face.Version), string(face.Template)))
	return face
}

// IsVouchedFor reports whether a face is exactly as the bank once sent it.
func (s *Service) IsVouchedFor(face wire.Face) bool {
	return s.Key.Made(secrets.Digest(face.Voucher), "face voucher", string(face.Customer), fmt.Sprint(face.Version), string(face.Template))
}
