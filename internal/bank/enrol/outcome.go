package enrol

import (
	"fmt"
	"strings"

	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// apply decides an event and carries out the outcome. If the state machine refuses the event, it returns a txn.Refusal.
func (s *Service) apply(t *enrolmentTx, event enrolstate.Event) error {
	_, err := s.step(t, event)
	return err
}

// step is apply, and also returns the outcome.
func (s *Service) step(t *enrolmentTx, event enrolstate.Event) (enrolstate.Outcome, error) {
	out := s.Machine.Apply(t.enrolment.State, t.Now, event)
	t.enrolment.State = out.State
	if err := t.DB.SaveEnrolment(t.enrolment); err != nil {
		return out, fmt.Errorf("saving the enrolment: %w", err)
	}
	if err := s.carryOut(t, out); err != nil {
		return out, err
	}
	return out, txn.RefuseWith(out.Refusal)
}

func (s *Service) carryOut(t *enrolmentTx, out enrolstate.Outcome) error {
	e := t.enrolment
	switch {
	case out.Consented:
		// The digest ties the signed audit log to the very words of the notice.
		t.audit(database.Consented, fmt.Sprintf("face %t, notice %.16s", e.WithFace, s.Key.Digest("notice", e.Notice)))
	case out.NumberProved:
		t.audit(database.NumberProved, "ending "+e.Mobile.Ending())
	case out.Approved:
		t.audit(database.CheckerApproved, "begun by "+e.Staff)
	}
	if out.Lookalike != "" {
		if err := s.reportLookalike(t, out.Lookalike); err != nil {
			return err
		}
	}
	switch out.Entered {
	case wire.StageChecker:
		t.audit(database.CheckerAsked, strings.Join(e.Doubts, "; "))
	case wire.StageDone:
		return s.finish(t, out)
	case wire.StageStopped:
		return s.discard(t, database.FaceDataID(out.Face))
	default:
	}
	return nil
}

func (s *Service) reportLookalike(t *enrolmentTx, reason string) error {
	id := string(t.enrolment.ID)
	s.Log.Warn("an enrolled face matches another customer's", "customer", t.Customer.ID, "enrolment", id)
	t.audit(database.Lookalike, reason)
	if err := fraud.OpenCase(t.Tx, database.CaseLookalike, reason); err != nil {
		return err
	}
	return s.Notifications.MailFraudDesk(t.Tx, notifications.DeskMail{Kind: message.Lookalike, About: id, Ref: id, Reason: reason})
}

// discard cleans up after an enrolment that has stopped.
func (s *Service) discard(t *enrolmentTx, face database.FaceDataID) error {
	if err := s.Faces.Delete(t.Tx, face); err != nil {
		return err
	}
	t.audit(database.EnrolmentStopped, t.enrolment.Why)
	return fraud.Close(t.Tx, t.enrolment.Assessment, wire.OutcomeAbandoned)
}
