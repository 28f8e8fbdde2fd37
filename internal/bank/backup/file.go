package backup

import (
	"bufio"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"

	"trigate/internal/bank/secrets"
)

// A backup file is one line in the clear, with its format and the name of its key.
// A dump of the database follows, compressed with gzip and encrypted with age.

const (
	format = 1
	header = "trigate bank backup %d %s\n"
	// scryptWork is low because the passphrase is a random key.
	scryptWork = 10
)

func keyName(key secrets.Key) string    { return hex.EncodeToString(key.Derive("backup key name", 8)) }
func passphrase(key secrets.Key) string { return hex.EncodeToString(key.Derive("backup", 32)) }

// encrypt writes a backup file, whose content comes from write.
func encrypt(file io.Writer, key secrets.Key, write func(io.Writer) error) error {
	recipient, err := age.NewScryptRecipient(passphrase(key))
	if err != nil {
		return err
	}
	recipient.SetWorkFactor(scryptWork)
	if _, err := fmt.Fprintf(file, header, format, keyName(key)); err != nil {
		return err
	}
	encrypted, err := age.Encrypt(file, recipient)
	if err != nil {
		return err
	}
	compressed := gzip.NewWriter(encrypted)
	if err := write(compressed); err != nil {
		return err
	}
	if err := compressed.Close(); err != nil {
		return err
	}
	return encrypted.Close()
}

// decrypt returns a backup file's content, from its start. Reading fails at any byte that was changed, and at an end that comes too soon.
func decrypt(file io.ReadSeeker, key secrets.Key) (io.Reader, error) {
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	in := bufio.NewReader(file)
	key, err := readHeader(in, key)
	if err != nil {
		return nil, err
	}
	identity, err := age.NewScryptIdentity(passphrase(key))
	if err != nil {
		return nil, err
	}
	identity.SetMaxWorkFactor(scryptWork)
	compressed, err := age.Decrypt(in, identity)
	if err != nil {
		return nil, damaged(err)
	}
	content, err := gzip.NewReader(compressed)
	if err != nil {
		return nil, damaged(err)
	}
	return content, nil
}

// readHeader returns the key that made the backup, among those that key accepts.
func readHeader(in *bufio.Reader, key secrets.Key) (secrets.Key, error) {
	line, _ := in.ReadSlice('\n') // part of a line does not parse
	var fileFormat int
	var fileKey string
	_, err := fmt.Sscanf(string(line), header, &fileFormat, &fileKey)
	switch {
	case fileFormat > format:
		return key, fmt.Errorf("it is in backup format %d, but this program reads up to %d; upgrade Trigate", fileFormat, format)
	case err != nil || string(line) != fmt.Sprintf(header, format, fileKey):
		return key, errors.New("it is not a bank's backup; name a file that trigate-bank backup made")
	}
	for _, accepted := range key.Accepted() {
		if keyName(accepted) == fileKey {
			return accepted, nil
		}
	}
	return key, errors.New("it was made with another key; set files.key to the bank.key of the bank that made it, as it was before that key was retired")
}

func damaged(cause error) error {
	return fmt.Errorf("it was cut short, changed or damaged; use another copy (%w)", cause)
}
