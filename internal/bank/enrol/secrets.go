package enrol

import (
	"cmp"
	"context"

	"trigate/internal/bank/api"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/enrol/enrolstate"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/input"
	"trigate/internal/wire"
)

// ChooseSecrets takes the customer's password and secret question, which are hashed between two transactions.
// An applicant is stored and scored here, since only now is the mobile number known to be theirs.
func (s *Service) ChooseSecrets(ctx context.Context, caller api.Caller, in wire.Secrets) (wire.Enrolment, error) {
	var customer database.Customer
	shown, err := s.asMaker(ctx, caller, in.EnrolmentRef, func(t *enrolmentTx) error {
		customer = t.customerOrApplicant()
		return s.apply(t, enrolstate.OfferSecrets{})
	})
	if err != nil || shown.Stage != wire.StageSecrets {
		return shown, err
	}
	if customer.Question, err = input.Line("question", in.Question, wire.MaxQuestion); err != nil {
		return shown, err
	}
	var credentials enrolstate.Credentials
	if shown.Purpose == wire.ForQuestion {
		credentials, err = s.Customers.HashQuestion(ctx, customer, in.Answer)
	} else {
		credentials, err = s.Customers.HashCredentials(ctx, customer, in.Password, in.Answer)
	}
	if err != nil {
		return shown, err
	}
	var sim fraud.SIMSwapResult
	if shown.Purpose == wire.ForNew {
		sim = s.Fraud.CheckSIMSwap(ctx, customer.Mobile)
	}
	return s.asMaker(ctx, caller, in.EnrolmentRef, func(t *enrolmentTx) error { return s.takeSecrets(t, credentials, sim) })
}

func (s *Service) takeSecrets(t *enrolmentTx, credentials enrolstate.Credentials, sim fraud.SIMSwapResult) error {
	// The enrolment can have stopped or moved on during the hashing.
	if err := s.apply(t, enrolstate.OfferSecrets{}); err != nil || t.enrolment.Stage != wire.StageSecrets {
		return err
	}
	event := enrolstate.ChooseSecrets{Credentials: credentials}
	if t.enrolment.Applicant != nil {
		if err := customers.AddApplicant(t.Tx, t.customerOrApplicant()); err != nil {
			return err
		}
		verdict, err := s.assess(t, sim)
		if err != nil {
			return err
		}
		event.ApplicantRisk = riskOf(verdict)
	}
	return s.apply(t, event)
}

// customerOrApplicant returns the customer, or the one that the applicant would become.
func (t *enrolmentTx) customerOrApplicant() database.Customer {
	if applicant := cmp.Or(t.enrolment.Applicant, t.enrolment.Unopened); applicant != nil {
		return t.asCustomer(*applicant)
	}
	return t.Customer
}

func (t *enrolmentTx) asCustomer(applicant enrolstate.Applicant) database.Customer {
	e := t.enrolment
	return database.Customer{
		ID: e.Customer, Username: e.Summary.Username, Name: e.Summary.Name, Mobile: e.Mobile, Email: applicant.Email, Account: applicant.Account,
	}
}
