package fleet

import (
	"context"
	"errors"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// About tells a kiosk what it needs to know of the bank before anyone signs in.
func (s *Service) About(context.Context, api.Caller) (wire.Bank, error) {
	return wire.Bank{
		Name:          s.Settings.Name,
		HelpLine:      s.Settings.HelpLine,
		Currency:      s.Settings.Currency,
		Liveness:      s.Settings.Face.Moves > 0,
		Gateway:       s.Settings.Notify.HasGateway(),
		Adaptive:      s.Settings.Risk.Mode == risk.Adaptive,
		Passkeys:      s.Settings.Web.HasPasskeys(),
		LinksAccounts: s.Accounts.HasCore(),
		CoreAway:      s.Accounts.CoreAway(),
	}, nil
}

// Sync records a kiosk's health, and returns the next changes of face after its cursor.
func (s *Service) Sync(ctx context.Context, caller api.Caller, in wire.Sync) (wire.Changes, error) {
	changes := wire.Changes{Faces: []wire.Face{}, Cursor: in.Cursor}
	if err := s.recordHealth(ctx, caller.Kiosk, in.Health); err != nil {
		return changes, err
	}
	db := s.DB.Read(ctx)
	known, err := db.HasFaceChange(in.Cursor)
	if err != nil {
		return changes, err
	}
	if in.Cursor != 0 && !known { // the bank was restored from an older backup
		changes.StartOver = true
		return changes, nil
	}
	last, err := db.LastFaceChange()
	if err != nil || last == in.Cursor {
		return changes, err
	}
	return s.changesBetween(db, caller.Kiosk, in.Cursor, last)
}

func (s *Service) changesBetween(db database.Tx, id database.KioskID, after, last wire.FaceCursor) (wire.Changes, error) {
	changes := wire.Changes{Faces: []wire.Face{}, Cursor: last}
	kiosk, err := db.Kiosk(id)
	if err != nil {
		return changes, err
	}
	changed, err := db.FacesChanged(kiosk.Branch, after, last, wire.MaxFaces)
	if err != nil {
		return changes, err
	}
	keys, err := s.Faces.LoadKeys()
	if err != nil {
		return changes, err
	}
	if len(changed) == wire.MaxFaces {
		changes.More, changes.Cursor = true, changed[len(changed)-1].Change
	}
	for _, face := range changed {
		change, err := s.changeFor(db, keys, face, kiosk.Branch)
		if err != nil {
			return changes, err
		}
		changes.Faces = append(changes.Faces, change)
	}
	return changes, nil
}

// changeFor returns a face with its template for the branch that keeps it. Any other branch is told only that all earlier versions are void.
func (s *Service) changeFor(db database.Tx, keys faces.Keys, face database.Face, branch string) (wire.Face, error) {
	if face.Data == "" {
		return s.Faces.Vouch(wire.Face{Customer: face.Customer, Version: face.Version}), nil
	}
	if face.Branch == branch {
		opened, err := s.Faces.Open(db, keys, face)
		switch {
		case errors.Is(err, database.ErrNotFound): // it was replaced just now, by a change that the kiosk gets next
		case errors.Is(err, secrets.ErrDecrypt):
			s.Log.Error("a stored face is damaged; enrol the customer again", "customer", face.Customer)
		default:
			return opened, err
		}
	}
	return s.Faces.Vouch(wire.Face{Customer: face.Customer, Version: face.Version - 1}), nil
}

// TakeReturns recovers the faces and erasures that a restored backup lacks. A kiosk can return only what the bank
// once vouched for. The reply voids the faces of customers whom the bank no longer knows.
func (s *Service) TakeReturns(ctx context.Context, caller api.Caller, in wire.Returns) (wire.Voided, error) {
	voided := wire.Voided{Faces: []wire.Face{}}
	if len(in.Faces) > wire.MaxFaces {
		return voided, wire.Invalid("return at most %d faces at once", wire.MaxFaces)
	}
	for _, face := range in.Faces {
		_, err := s.DB.Read(ctx).Customer(face.Customer)
		switch {
		case errors.Is(err, database.ErrNotFound):
			if len(face.Template) > 0 {
				voided.Faces = append(voided.Faces, wire.Face{Customer: face.Customer, Version: face.Version + 1})
			}
		case err != nil:
			return voided, err
		case s.Faces.IsVouchedFor(face.Face):
			restore := func(tx *txn.Tx) error { return s.Enrol.RestoreFace(tx, face) }
			if err := s.ForCustomer(ctx, txn.Actor{Kiosk: caller.Kiosk}, face.Customer, restore); err != nil {
				return voided, err
			}
		}
	}
	return voided, nil
}
