package enrol

import (
	"context"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/api"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// maxPerCustomerDay bounds the OTPs that staff can send to one customer, and the guesses at them.
const maxPerCustomerDay = 5

// Begin starts an enrolment. Its id is the idempotency key: repeating the request returns the same enrolment.
func (s *Service) Begin(ctx context.Context, caller api.Caller, in wire.NewEnrolment) (shown wire.Enrolment, err error) {
	if err := input.CheckID("an enrolment's", in.ID); err != nil {
		return shown, err
	}
	if earlier, err := s.Status(ctx, caller, wire.EnrolmentRef{Enrolment: in.ID}); wire.CauseOf(err) != wire.UnknownEnrolment {
		return earlier, err
	}
	e := database.Enrolment{Kiosk: caller.Kiosk, State: enrolstate.State{ID: in.ID, Staff: caller.Staff.Username, Stage: wire.StageConsent}}
	if in.Purpose == wire.ForNew {
		e.Progress, err = s.readApplicant(ctx, in)
	} else {
		e.Progress, err = s.readChange(ctx, in)
	}
	if err != nil {
		return shown, err
	}
	e.Customer = e.Summary.ID
	e.Notice, e.Translations = s.Settings.Enrolment.NoticeFor(e.Purpose)
	var sim fraud.SIMSwapResult
	if e.Applicant == nil {
		sim = s.Fraud.CheckSIMSwap(ctx, e.Mobile)
	}
	err = s.ForTarget(ctx, ConsoleActor(caller), targetOf(e), func(tx *txn.Tx) error {
		e.Started = tx.Now
		t := &enrolmentTx{tx, e}
		if err := s.admit(t, sim); err != nil {
			return err
		}
		added, err := tx.DB.AddEnrolment(t.enrolment)
		if err != nil {
			return fmt.Errorf("storing the enrolment: %w", err)
		}
		if !added {
			return wire.Invalid("that enrolment id has been used; make a new one")
		}
		t.audit(database.EnrolmentBegun, string(e.Purpose))
		if err := s.apply(t, enrolstate.AskForReset{}); err != nil {
			return err
		}
		shown = s.Show(t.enrolment)
		return nil
	})
	return shown, err
}

// readChange validates a request about an existing customer.
func (s *Service) readChange(ctx context.Context, in wire.NewEnrolment) (p enrolstate.Progress, err error) {
	c, err := s.FindCustomer(ctx, in.Customer)
	if err != nil {
		return p, err
	}
	if c.Applicant {
		return p, wire.Refuse(wire.UnknownCustomer)
	}
	p = enrolstate.Progress{Purpose: in.Purpose}
	switch in.Purpose {
	case wire.ForImported:
		if c.Enrolled() {
			return p, wire.Invalid("the customer has a password already; enrol their face, or reset the password")
		}
		if p.Doubts, err = s.importDoubts(ctx, c); err != nil {
			return p, err
		}
	case wire.ForFace, wire.ForQuestion, wire.ForReset:
		if !c.Enrolled() {
			return p, wire.Invalid("the customer has no password yet; enrol them in full")
		}
		if in.Purpose == wire.ForQuestion {
			p.Doubts = []string{"it replaces the secret question"}
		}
	case wire.ForNumber:
		old := c.Mobile
		if c.Mobile, err = input.Mobile(in.Mobile, s.Settings.PhoneRegion); err != nil {
			return p, err
		}
		if c.Mobile == old {
			return p, wire.Invalid("that is the customer's number already")
		}
		p.Doubts = []string{"it replaces the mobile number ending " + old.Ending()}
	default:
		return p, wire.Invalid("a purpose is new, imported, face, number, question or reset")
	}
	p.Summary, p.Mobile = c.Summary(), c.Mobile
	return p, nil
}

// admit applies the caps on enrolments, and assesses a customer whom the bank knows already.
func (s *Service) admit(t *enrolmentTx, sim fraud.SIMSwapResult) error {
	e := &t.enrolment
	if err := s.checkCaps(t); err != nil {
		return err
	}
	if e.Applicant != nil {
		return nil
	}
	if e.Purpose != wire.ForNumber && e.Mobile != t.Customer.Mobile || e.Purpose == wire.ForImported && t.Customer.Enrolled() {
		return wire.Refuse(wire.Busy) // the customer changed between the validation and the lock
	}
	verdict, err := s.assess(t, sim)
	if err != nil {
		return err
	}
	if verdict.Blocks() {
		return verdict.RefuseStaff()
	}
	e.AddRisk(riskOf(verdict))
	if err := s.doubtSecondFactor(t); err != nil {
		return err
	}
	if e.Purpose == wire.ForReset {
		return s.doubtReset(t)
	}
	return nil
}

func (s *Service) checkCaps(t *enrolmentTx) error {
	byStaff, err := t.DB.CountEnrolmentsBy(t.enrolment.Staff, t.Now.Add(-time.Hour))
	if err != nil {
		return fmt.Errorf("counting the operator's enrolments: %w", err)
	}
	earlier, err := t.DB.Enrolments(t.enrolment.Customer)
	if err != nil {
		return fmt.Errorf("counting the customer's enrolments: %w", err)
	}
	today := slices.DeleteFunc(earlier, func(e database.Enrolment) bool { return t.Now.Sub(e.Started) >= 24*time.Hour })
	if byStaff >= s.Settings.Enrolment.PerStaffHour || len(today) >= maxPerCustomerDay {
		return wire.Refuse(wire.TooManyEnrolments)
	}
	return nil
}

func (s *Service) assess(t *enrolmentTx, sim fraud.SIMSwapResult) (fraud.Verdict, error) {
	kiosk, err := t.DB.Kiosk(t.enrolment.Kiosk)
	if err != nil {
		return fraud.Verdict{}, fmt.Errorf("reading the kiosk: %w", err)
	}
	request := fraud.Request{Occasion: wire.OnEnrolment, Device: database.KioskDevice(kiosk.ID), SIMSwap: sim}
	request.Position = kiosk.Position
	switch t.enrolment.Purpose {
	case wire.ForNumber:
		request.Occasion = wire.OnNewNumber
	case wire.ForReset:
		request.Occasion = wire.OnPasswordReset
	default:
	}
	return s.Fraud.Assess(t.Tx, request)
}

// riskOf makes a raised score a reason to ask for a checker.
func riskOf(v fraud.Verdict) enrolstate.Risk {
	result := enrolstate.Risk{Assessment: v.ID, SIMSwapped: v.Status(risk.SIMSwap) == risk.Raised, DoubtPhone: !v.SMSTrusted()}
	if v.NeedsStrongProof || v.Blocks() {
		result.Doubt = fmt.Sprintf("the risk score is %d: %s", v.Score, v.Reason())
	}
	return result
}
