package session

import (
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/auth"
	"trigate/internal/bank/faces"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// supplements returns those that the kiosk may check the face with, if a face try is under way. Every reply has them
// meanwhile, so that losing one cannot put a try back on a weaker network.
func (t *Tx) supplements() ([]wire.Supplement, error) {
	if t.Session.State.Challenge == "" {
		return nil, nil
	}
	return t.service.Faces.Supplements(t.Tx)
}

// ShowFace takes the kiosk's verdict. After a match with head turns, it also takes any embedding that the
// kiosk learned, but not in a recovery, which rests on the kiosk's word alone if its modem sent the OTP.
func (s *Service) ShowFace(ctx context.Context, caller api.Caller, in wire.FaceVerdict) (wire.Reply, error) {
	if err := faces.CheckSupplement(in.Learned); err != nil {
		return wire.Reply{}, err
	}
	var customer wire.CustomerID
	var passedLive wire.FaceVersion
	reply, err := s.Do(ctx, caller, func(t *Tx) error {
		hadMoves := len(t.Session.State.Moves) > 0
		err := t.Apply(auth.ShowFace(in))
		if t.faceMatched && hadMoves && t.Session.State.Purpose != wire.PurposeRecovery {
			customer, passedLive = t.Customer.ID, t.facts.Face
		}
		return err
	})
	if passedLive != 0 && len(in.Learned.Vector) > 0 {
		// This has a transaction of its own, so that its failure changes nothing of the payment.
		learn := func(tx *txn.Tx) error { return s.Faces.Learn(tx, passedLive, in.Learned) }
		if err := s.ForCustomer(ctx, txn.Actor{Kiosk: caller.Kiosk}, customer, learn); err != nil {
			s.Log.Warn("cannot keep a learned face embedding", "customer", customer, "error", err)
		}
	}
	return reply, err
}

// Template gives a kiosk the face of a customer from another branch, but only once they have reached the face check.
func (s *Service) Template(ctx context.Context, caller api.Caller) (opened wire.Face, err error) {
	keys, err := s.Faces.LoadKeys()
	if err != nil {
		return opened, err
	}
	_, err = s.Do(ctx, caller, func(t *Tx) error {
		if err := t.Apply(auth.AskForTemplate{}); err != nil {
			return err
		}
		face, err := t.DB.Face(t.Customer.ID)
		if err != nil {
			return err
		}
		opened, err = s.Faces.Open(t.DB, keys, face)
		return err
	})
	return opened, err
}
