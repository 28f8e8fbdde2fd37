package station

import (
	"context"
	"errors"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
	"trigate/models/face"
	"trigate/store"
)

// hasCurrentFace reports whether the store has the version of the customer's face that the bank names.
//
// It returns ErrFaceUnusable if the store knows of a later version. That happens after the bank is restored from a
// backup, and the bank's face may then be one that was erased.
func (s *Station) hasCurrentFace(session wire.Session) (bool, error) {
	stored, err := s.store.Face(session.Customer.ID)
	if err != nil && !errors.Is(err, store.ErrDamagedFace) {
		return false, fault(s.log, ErrStore, err)
	}
	if stored.Version > session.Face {
		s.syncDue.signal()
		return false, fault(s.log, ErrFaceUnusable, errors.New("the bank's face is older than this kiosk's record"))
	}
	return stored.Version == session.Face && len(stored.Template) > 0, nil
}

// canCheckFace reports whether a face check can be offered to the customer. A face that the store lacks is assumed
// to be usable, because the bank releases it only at the face step.
func (s *Station) canCheckFace(session wire.Session) bool {
	if session.Face == 0 {
		return false
	}
	stored, err := s.hasCurrentFace(session)
	if err != nil {
		return false
	}
	return !stored || s.verifyUsable(session.Customer.ID, nil) == nil
}

// verifyUsable returns ErrFaceUnusable if the engine cannot check against the face, as when another model made it.
// A nil template stands for the one in the store.
func (s *Station) verifyUsable(customer wire.CustomerID, template wire.Biometric) error {
	_, err := s.faces.NewCheck(Claim{Customer: customer, Template: template}, nil, face.Timing{})
	if err == nil || errors.Is(err, ErrStore) {
		return err
	}
	return fault(s.log, ErrFaceUnusable, err)
}

// fetchFaceIfNeeded returns the template of a customer from another branch, which is never stored.
// It returns nil if the store has the customer's face.
func (s *Session) fetchFaceIfNeeded(ctx context.Context) (wire.Biometric, error) {
	station, state := s.station, s.State()
	stored, err := station.hasCurrentFace(state.Session)
	if err != nil || stored {
		return nil, err
	}
	if state.Purpose() == wire.PurposeRecovery {
		station.syncDue.signal()
		return nil, fault(station.log, ErrFaceUnusable, errors.New("a recovery cannot fetch a face that the kiosk has not synced"))
	}
	fetched, err := bankclient.Call[wire.Face](ctx, station.bank, wire.GetTemplate, s.token, bankclient.None{})
	if err != nil {
		return nil, station.bankFault(err)
	}
	// An empty template must not stand for an older face in the store.
	if len(fetched.Template) == 0 {
		return nil, fault(station.log, ErrFaceUnusable, errors.New("the bank sent no template"))
	}
	if err := station.verifyUsable(state.Customer.ID, fetched.Template); err != nil {
		return nil, err
	}
	return fetched.Template, nil
}
