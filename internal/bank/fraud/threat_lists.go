package fraud

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/threats"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const (
	// importBatch keeps each transaction of an import short.
	importBatch = 5000
	// maxTypedThreats bounds one edit, since its transaction and its audit entry hold every entry.
	maxTypedThreats = 200
)

// ImportThreats replaces the named list's entries with keys. Until it has finished, and if it fails, the list stays as it was.
func (s *Service) ImportThreats(ctx context.Context, by txn.Actor, name string, kind threats.Kind, keys []threats.Key) error {
	name, err := readListName(name)
	if err != nil {
		return err
	}
	edition := database.NewID[database.Edition]()
	for batch := range slices.Chunk(keys, importBatch) {
		if err := s.RunBatch(ctx, func(db database.Tx) error { return db.AddThreats(edition, batch) }); err != nil {
			return errors.Join(err, s.deleteEdition(ctx, edition))
		}
	}
	var replaced database.Edition
	err = s.editList(ctx, by, name, func(tx *txn.Tx, list database.ThreatList) error {
		if err := setKind(&list, kind); err != nil {
			return err
		}
		replaced = list.Edition
		list.Edition, list.Entries = edition, len(keys)
		return saveList(tx, list, fmt.Sprintf("%d entries", len(keys)))
	})
	if err != nil {
		return errors.Join(err, s.deleteEdition(ctx, edition))
	}
	return s.deleteEdition(ctx, replaced)
}

// AddThreats adds the entries that were typed, one on each line. It creates the list if there is none.
func (s *Service) AddThreats(ctx context.Context, by txn.Actor, name string, kind threats.Kind, typed string) error {
	if strings.TrimSpace(typed) == "" {
		return wire.Invalid("there is no entry; type one on each line")
	}
	keys, err := readTypedThreats(typed, kind)
	if err != nil {
		return err
	}
	if len(keys) > maxTypedThreats {
		return wire.Invalid("that is over %d entries; use trigate-bank threats import for a long list", maxTypedThreats)
	}
	return s.editList(ctx, by, name, func(tx *txn.Tx, list database.ThreatList) error {
		if err := setKind(&list, kind); err != nil {
			return err
		}
		if list.Edition == "" {
			list.Edition = database.NewID[database.Edition]()
		}
		var added []string
		for _, key := range keys {
			isNew, err := tx.DB.AddThreat(list.Edition, key)
			if err != nil {
				return fmt.Errorf("adding an entry: %w", err)
			}
			if isNew {
				added = append(added, key.Value)
			}
		}
		list.Entries += len(added)
		return saveList(tx, list, fmt.Sprintf("added %q", added))
	})
}

// readTypedThreats refuses a private address where a file's would be left out, since someone chose to type it.
func readTypedThreats(typed string, kind threats.Kind) ([]threats.Key, error) {
	list, err := threats.ReadList(strings.NewReader(typed), kind, threats.Options{Private: threats.RefusePrivate})
	if bad, ok := errors.AsType[*threats.BadLinesError](err); ok {
		return nil, wire.Invalid("%s", strings.ReplaceAll(strings.Join(bad.Describe(), ". "), ". line ", ". Line "))
	}
	if err != nil {
		return nil, wire.Invalid("%s", err)
	}
	return list.Keys, nil
}

// RemoveThreat removes one entry from a list.
func (s *Service) RemoveThreat(ctx context.Context, by txn.Actor, name, value string) error {
	return s.editList(ctx, by, name, func(tx *txn.Tx, list database.ThreatList) error {
		if list.Kind == threats.Account {
			if err := tx.RefuseOwnAccount(wire.AccountNumber(value)); err != nil {
				return err
			}
		}
		removed, err := tx.DB.RemoveThreat(list.Edition, threats.Key{Kind: list.Kind, Value: value})
		if err != nil {
			return fmt.Errorf("removing the entry: %w", err)
		}
		if !removed {
			return wire.Invalid("that entry is no longer on the list")
		}
		list.Entries--
		return saveList(tx, list, fmt.Sprintf("removed %q", value))
	})
}

// RemoveThreatList removes a whole list. The error matches database.ErrNotFound if there is none of that name.
func (s *Service) RemoveThreatList(ctx context.Context, by txn.Actor, name string) error {
	var edition database.Edition
	err := s.editList(ctx, by, name, func(tx *txn.Tx, list database.ThreatList) error {
		if list.Edition == "" {
			return database.ErrNotFound
		}
		listsOwn, err := tx.DB.ListsOwnAccount(by.Staff, list.Edition)
		if err != nil {
			return fmt.Errorf("looking for the member's own accounts: %w", err)
		}
		if listsOwn {
			return wire.Invalid("that list holds your own account, so nothing was changed; ask a colleague")
		}
		edition = list.Edition
		tx.Audit(database.ListChanged, fmt.Sprintf("threat list %q, removed", list.Name))
		return tx.DB.RemoveThreatList(list.Name)
	})
	if err != nil {
		return err
	}
	return s.deleteEdition(ctx, edition)
}

// ThreatLists lists the threat lists by name, with times in the bank's zone.
func (s *Service) ThreatLists(ctx context.Context) ([]database.ThreatList, error) {
	lists, err := s.DB.Read(ctx).ThreatLists()
	for i := range lists {
		lists[i].Imported = lists[i].Imported.In(s.Zone)
	}
	return lists, err
}

func readListName(typed string) (string, error) {
	return input.Line("list's name", typed, wire.MaxName)
}

// editList runs edit under the lock on a list's name, so that of two imports the later one deletes the
// edition of the earlier. If there is no such list, edit gets one that has only its name.
func (s *Service) editList(ctx context.Context, by txn.Actor, name string, edit func(*txn.Tx, database.ThreatList) error) error {
	name, err := readListName(name)
	if err != nil {
		return err
	}
	return s.Run(ctx, by, func(tx *txn.Tx) error {
		if err := tx.DB.Lock("threat list " + name); err != nil {
			return err
		}
		lists, err := tx.DB.ThreatLists()
		if err != nil {
			return err
		}
		for _, list := range lists {
			if list.Name != name {
				continue
			}
			if err := edit(tx, list); err != nil {
				return err
			}
			return tx.DB.ForgetEndedListings()
		}
		return edit(tx, database.ThreatList{Name: name})
	})
}

// setKind gives a new list its kind, and refuses to change an existing list's.
func setKind(list *database.ThreatList, kind threats.Kind) error {
	if list.Kind != "" && list.Kind != kind {
		return wire.Invalid("the list %q is of the kind %s; give this one another name", list.Name, list.Kind)
	}
	list.Kind = kind
	return nil
}

func saveList(tx *txn.Tx, list database.ThreatList, change string) error {
	list.Imported = tx.Now
	tx.Audit(database.ListChanged, fmt.Sprintf("threat list %q, %s", list.Name, change))
	return tx.DB.PutThreatList(list)
}

// deleteEdition deletes entries that no list points to any more. It finishes even after an interrupt.
func (s *Service) deleteEdition(ctx context.Context, edition database.Edition) error {
	for more := edition != ""; more; {
		err := s.RunBatch(context.WithoutCancel(ctx), func(db database.Tx) (err error) {
			more, err = db.DropThreats(edition, importBatch)
			return err
		})
		if err != nil {
			return fmt.Errorf("deleting a list's old entries: %w", err)
		}
	}
	return nil
}
