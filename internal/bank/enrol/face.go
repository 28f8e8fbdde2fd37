package enrol

import (
	"context"
	"fmt"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/session"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// UploadFace takes an enrolment's face from the kiosk's outbox, perhaps days later, and so needs no staff session.
// The bank accepts a template only for an enrolment that a signed-in operator began, and only once.
func (s *Service) UploadFace(ctx context.Context, caller api.Caller, in wire.EnrolledFace) (wire.Enrolment, error) {
	found, err := s.findOwn(ctx, caller, in.EnrolmentRef)
	if err != nil {
		return wire.Enrolment{}, err
	}
	if err := faces.Check(in.Template, in.Embedding); err != nil {
		return wire.Enrolment{}, err
	}
	if err := faces.CheckSupplement(in.Supplement); err != nil {
		return wire.Enrolment{}, err
	}
	if found.Stage != wire.StageFace {
		return s.Show(found), nil
	}
	lookalikes, err := s.Faces.Lookalikes(ctx, found.Customer, in)
	if err != nil {
		return wire.Enrolment{}, fmt.Errorf("searching for the same face: %w", err)
	}
	return s.advance(ctx, txn.Actor{Kiosk: caller.Kiosk, Staff: found.Staff}, found, func(t *enrolmentTx) error {
		if t.enrolment.Stage != wire.StageFace {
			return nil
		}
		stored, err := s.Faces.Store(t.Tx, in.Template, in.Embedding, in.Supplement)
		if err != nil {
			return err
		}
		earlier, err := t.DB.Face(t.Customer.ID)
		if err != nil {
			return fmt.Errorf("reading the earlier face: %w", err)
		}
		return s.apply(t, enrolstate.AddFace{Face: enrolstate.FaceID(stored), ReplacesEarlier: earlier.Version != 0, Lookalikes: lookalikes})
	})
}

// enrolFace puts a finished enrolment's face in force, at its kiosk's branch, with a full allowance of tries.
func (s *Service) enrolFace(t *enrolmentTx, data database.FaceDataID) error {
	kiosk, err := t.DB.Kiosk(t.enrolment.Kiosk)
	if err != nil {
		return fmt.Errorf("reading the kiosk: %w", err)
	}
	// This comes first, so that ending the sessions does not close the route for the new face.
	if err := session.SetFaceAllowance(t.Tx, auth.FaceAllowance{}); err != nil {
		return err
	}
	if err := s.changeFace(t.Tx, database.Face{Branch: kiosk.Branch, Data: data}); err != nil {
		return err
	}
	if t.enrolment.Purpose == wire.ForFace { // the other purposes trusted the kiosk along with the password
		if err := s.trustKiosk(t); err != nil {
			return err
		}
	}
	t.audit(database.FaceEnrolled, fmt.Sprintf("at the branch %q", kiosk.Branch))
	return s.Notifications.Notify(t.Tx, notifications.Notice{Kind: message.FaceEnrolled, About: string(t.enrolment.ID)})
}

// changeFace puts a face or an erasure in force, and ends the sessions whose kiosks might hold the last face.
func (s *Service) changeFace(tx *txn.Tx, face database.Face) error {
	if err := s.Faces.Set(tx, face); err != nil {
		return err
	}
	return s.Sessions.EndAll(tx, "the face changed")
}

// EraseFace erases the locked customer's face at the bank, and at each kiosk when it next syncs.
// It also voids any face that waits for a checker, or is still in an outbox.
func (s *Service) EraseFace(tx *txn.Tx) error {
	if err := s.stopOthers(tx, "", "the customer's face data was erased"); err != nil {
		return err
	}
	face, err := tx.DB.Face(tx.Customer.ID)
	if err != nil {
		return fmt.Errorf("reading the face: %w", err)
	}
	if face.InForce() != 0 {
		if err := s.Notifications.Notify(tx, notifications.Notice{Kind: message.FaceErased}); err != nil {
			return err
		}
	}
	// The erasure is recorded even if the bank knows of no face, since a kiosk may hold one that a restored backup lacks.
	if err := s.changeFace(tx, database.Face{Supersedes: true}); err != nil {
		return err
	}
	tx.Audit(database.FaceErased, "by staff")
	return nil
}

// RestoreFace takes back a face or an erasure that a restored backup lacks, from the kiosk that is the transaction's actor.
// The caller has checked its voucher. One that is no newer than the bank's is ignored.
func (s *Service) RestoreFace(tx *txn.Tx, returned wire.ReturnedFace) error {
	held, err := tx.DB.Face(tx.Customer.ID)
	if err != nil || returned.Version <= held.Version {
		return err
	}
	face, what := database.Face{Version: returned.Version, Supersedes: true}, "an erasure"
	if len(returned.Template) > 0 {
		if err := faces.Check(returned.Template, returned.Embedding); err != nil {
			return err
		}
		kiosk, err := tx.DB.Kiosk(tx.By.Kiosk)
		if err != nil {
			return fmt.Errorf("reading the kiosk: %w", err)
		}
		if face.Data, err = s.Faces.Store(tx, returned.Template, returned.Embedding, wire.Embedding{}); err != nil {
			return err
		}
		face.Branch, what = kiosk.Branch, "a face"
	}
	if err := s.changeFace(tx, face); err != nil {
		return err
	}
	if err := s.stopOthers(tx, "", "a kiosk had a later face or erasure than the restored backup"); err != nil {
		return err
	}
	tx.Audit(database.FaceReturned, what+" that the restored backup lacked")
	return nil
}
