package audit

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/process/filelock"
	"trigate/internal/process/newfile"
)

const (
	label = "trigate audit anchor 1 "
	// A line always has one length, and fits a disk sector. It is overwritten in
	// place, which works on a full disk and keeps the file's owner.
	sectorBytes = 512
	lockWait    = 10 * time.Second
)

// Anchor is a file outside the database that holds the audit log's newest link. A hash chain
// cannot show that its end was cut off, but the anchor can. Any number of processes can share one.
type Anchor struct {
	Path string
	Key  ed25519.PrivateKey
	// Others may have signed the file, before a rotation of the bank's key.
	Others database.AuditSigners
}

// line returns the file's content. It is signed apart from the entry, so that no anchor can be made from a row of the log.
func (a Anchor) line(at database.AuditLink) []byte {
	text := fmt.Appendf(nil, "%s%019d %064s", label, at.Number, at.Hash)
	return fmt.Appendf(text, " %x\n", ed25519.Sign(a.Key, text))
}

// Create writes a new anchor. It never replaces a file.
func (a Anchor) Create(at database.AuditLink) error {
	err := newfile.Write(a.Path, a.line(at))
	if errors.Is(err, os.ErrExist) {
		return a.errExists()
	} else if err != nil {
		return fmt.Errorf("cannot write the audit anchor: %w; check files.audit_anchor in the settings", err)
	}
	return nil
}

// Read returns the anchored link. With no file, the error matches os.ErrNotExist.
func (a Anchor) Read(ctx context.Context) (database.AuditLink, error) {
	file, at, err := a.open(ctx, os.O_RDONLY)
	if err != nil {
		return at, err
	}
	return at, file.Close()
}

// Advance moves the anchor to the link that follow finds from the anchored one.
// It never moves it back. follow holds no lock, as it may take long.
func (a Anchor) Advance(ctx context.Context, follow func(database.AuditLink) (database.AuditLink, error)) error {
	from, err := a.Read(ctx)
	if err != nil {
		return err
	}
	to, err := follow(from)
	if err != nil || to.Number <= from.Number {
		return err
	}
	file, now, err := a.open(ctx, os.O_RDWR)
	if err != nil {
		return err
	}
	if now != from { // another process moved it meanwhile
		if err := file.Close(); err != nil || now.Number >= to.Number {
			return err
		}
		return a.Advance(ctx, follow)
	}
	defer file.Close()
	if _, err := file.WriteAt(a.line(to), 0); err != nil {
		return err
	}
	return file.Sync()
}

func (a Anchor) open(ctx context.Context, flag int) (*os.File, database.AuditLink, error) {
	ctx, cancel := context.WithTimeout(ctx, lockWait)
	defer cancel()
	file, err := filelock.Open(ctx, a.Path, flag)
	if errors.Is(err, os.ErrNotExist) {
		return nil, database.AuditLink{}, fmt.Errorf("there is no audit anchor (%w); put it back, or begin another with trigate-bank audit anchor", err)
	} else if err != nil {
		return nil, database.AuditLink{}, fmt.Errorf("cannot use the audit anchor: %w; check files.audit_anchor in the settings", err)
	}
	at, err := a.parse(file)
	if err != nil {
		return nil, database.AuditLink{}, errors.Join(err, file.Close())
	}
	return file, at, nil
}

func (a Anchor) parse(file io.Reader) (at database.AuditLink, err error) {
	text, err := io.ReadAll(io.LimitReader(file, sectorBytes))
	if err != nil {
		return at, err
	}
	_, err = fmt.Sscanf(strings.TrimPrefix(string(text), label), "%d %s", &at.Number, &at.Hash)
	if at.Number == 0 {
		at.Hash = ""
	}
	if err != nil || !a.isSigned(text, at) {
		return at, fmt.Errorf("the audit anchor %s is damaged, another bank's or from a newer Trigate; put the right one back, "+
			"or move it aside and begin another with trigate-bank audit anchor", a.Path)
	}
	return at, nil
}

func (a Anchor) errExists() error {
	return fmt.Errorf("%s already exists and is left as it is; to begin another anchor, move it aside", a.Path)
}
