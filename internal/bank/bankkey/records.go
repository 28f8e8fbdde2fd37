package bankkey

import (
	"context"
	"fmt"
	"slices"

	"trigate/internal/bank/database"
	"trigate/internal/bank/secrets"
)

// batchSize keeps each transaction of a rotation short.
const batchSize = 256

// oldRecord is a value that is encrypted under another key than the one in use.
type oldRecord struct {
	database.EncryptedValue
	plain []byte
}

// eachOldBatch visits the records that are under another of the file's keys. It passes over a damaged one, which no key can read.
func (s *Service) eachOldBatch(ctx context.Context, key secrets.Key, visit func(database.EncryptedColumn, []oldRecord) error) error {
	for _, column := range database.EncryptedColumns() {
		for after := (database.EncryptedValue{}); ; {
			values, err := s.DB.Read(ctx).EncryptedAfter(column, after, batchSize)
			if err != nil {
				return fmt.Errorf("reading the encrypted records: %w", err)
			}
			if len(values) == 0 {
				break
			}
			if err := visit(column, oldAmong(values, key)); err != nil {
				return err
			}
			after = values[len(values)-1]
		}
	}
	return nil
}

func oldAmong(values []database.EncryptedValue, key secrets.Key) (old []oldRecord) {
	for _, value := range values {
		if _, err := key.Alone().Decrypt(value.Place, value.Ciphertext); err == nil {
			continue
		}
		if plain, err := key.Decrypt(value.Place, value.Ciphertext); err == nil {
			old = append(old, oldRecord{value, plain})
		}
	}
	return old
}

// reencrypt moves every record to key. It takes no customer's lock, and leaves a record that has changed since it was read.
func (s *Service) reencrypt(ctx context.Context, key secrets.Key) error {
	perTransaction := batchSize
	if database.IsURL(s.Settings.Files.Database) {
		perTransaction = 1 // a transaction that held two rows could deadlock with a customer's
	}
	return s.eachOldBatch(ctx, key, func(column database.EncryptedColumn, old []oldRecord) error {
		for records := range slices.Chunk(old, perTransaction) {
			err := s.RunBatch(ctx, func(db database.Tx) error {
				for _, record := range records {
					if err := db.ReplaceEncrypted(column, record.EncryptedValue, key.Encrypt(record.Place, record.plain)); err != nil {
						return err
					}
				}
				return nil
			})
			if err != nil {
				return fmt.Errorf("encrypting the records anew: %w", err)
			}
		}
		return nil
	})
}
