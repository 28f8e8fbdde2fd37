package enrol

import (
	"fmt"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// finish puts in force all that an enrolment has gathered.
func (s *Service) finish(t *enrolmentTx, out enrolstate.Outcome) error {
	e := t.enrolment
	if e.Purpose != wire.ForReset {
		t.noteCustomerPresent()
	}
	if out.Open != nil {
		if err := s.Customers.Admit(t.Tx, t.asCustomer(*out.Open), out.Open.Deposit); err != nil {
			return err
		}
	}
	if err := s.replaceFactor(t, out.Credentials); err != nil {
		return err
	}
	if out.Face != "" {
		if err := s.enrolFace(t, database.FaceDataID(out.Face)); err != nil {
			return err
		}
	}
	if replacesFactors(e) {
		if err := s.Fraud.StartCooling(t.Tx); err != nil {
			return err
		}
	}
	if err := s.stopOthers(t.Tx, e.ID, "another enrolment was done meanwhile"); err != nil {
		return err
	}
	t.audit(database.EnrolmentDone, string(e.Purpose))
	return fraud.Close(t.Tx, e.Assessment, wire.OutcomePassed)
}

// replaceFactor makes the change that the enrolment's purpose names, unless that is a face.
func (s *Service) replaceFactor(t *enrolmentTx, credentials *enrolstate.Credentials) error {
	switch purpose := t.enrolment.Purpose; {
	case purpose == wire.ForNumber:
		return s.changeMobile(t.Tx, t.enrolment.Mobile)
	case purpose == wire.ForReset:
		return s.finishReset(t)
	case credentials == nil: // release 1 put them in force before the face came
		return nil
	case purpose == wire.ForQuestion:
		return s.changeQuestion(t, *credentials)
	}
	return s.setCredentials(t, *credentials)
}

// setCredentials puts a customer's first password and secret question in force.
func (s *Service) setCredentials(t *enrolmentTx, c enrolstate.Credentials) error {
	if err := t.DB.SetPassword(t.Customer.ID, c.Password); err != nil {
		return fmt.Errorf("storing the password: %w", err)
	}
	if err := t.DB.SetQuestion(t.Customer.ID, c.Question, c.Answer); err != nil {
		return fmt.Errorf("storing the secret question: %w", err)
	}
	// Guesses made before there was a password to guess do not count.
	if err := t.DB.SetFailures(t.Subject, auth.Failures{}, t.Now); err != nil {
		return fmt.Errorf("clearing the wrong tries: %w", err)
	}
	t.audit(database.PasswordChosen, "at enrolment")
	// An imported customer's money was there before, so they are told on every channel that they have.
	if t.enrolment.Purpose == wire.ForImported {
		if err := s.Notifications.Notify(t.Tx, notifications.Notice{Kind: message.PasswordChosen, About: string(t.enrolment.ID)}); err != nil {
			return err
		}
	}
	return s.trustKiosk(t)
}

// changeQuestion also ends the sessions that may have passed by the old answer.
func (s *Service) changeQuestion(t *enrolmentTx, c enrolstate.Credentials) error {
	if err := t.DB.SetQuestion(t.Customer.ID, c.Question, c.Answer); err != nil {
		return fmt.Errorf("storing the secret question: %w", err)
	}
	if err := s.Sessions.EndAll(t.Tx, "the secret question changed"); err != nil {
		return err
	}
	t.audit(database.QuestionChanged, "at a console")
	return s.Notifications.Notify(t.Tx, notifications.Notice{Kind: message.QuestionChanged, About: string(t.enrolment.ID)})
}

func (s *Service) trustKiosk(t *enrolmentTx) error {
	kiosk, err := t.DB.Kiosk(t.enrolment.Kiosk)
	if err != nil {
		return fmt.Errorf("reading the kiosk: %w", err)
	}
	return s.Fraud.TrustKiosk(t.Tx, kiosk, "by enrolling there")
}

// changeMobile notifies the old number, and ends the sessions whose OTPs went to it.
// The risk engine then treats the change like a SIM swap.
func (s *Service) changeMobile(tx *txn.Tx, mobile wire.Mobile) error {
	if err := s.Notifications.Notify(tx, notifications.Notice{Kind: message.MobileChanged}); err != nil {
		return err
	}
	if err := tx.DB.SetMobile(tx.Customer.ID, mobile, tx.Now); err != nil {
		return fmt.Errorf("storing the mobile number: %w", err)
	}
	if err := s.Sessions.EndAll(tx, "the mobile number changed"); err != nil {
		return err
	}
	tx.Audit(database.MobileChanged, "to one ending "+mobile.Ending())
	return nil
}
