package apifuzz

import (
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/customers"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// caller is what hooks.py adds to a generated request.
type caller struct {
	Certificate string      `json:"certificate"`
	Key         string      `json:"key"`
	Token       wire.Secret `json:"token"`
	// Real holds values that the bank knows, by the name of their field.
	Real map[string]string `json:"real"`
}

// The step of a session, or the stage of an enrolment, at which a route is in order. Any other route gets a new one.
var (
	steps = map[wire.Route]wire.Step{
		wire.DeleteTransfer: wire.StepOTP, wire.PostDelivery: wire.StepOTP, wire.PostResend: wire.StepOTP, wire.PostCall: wire.StepOTP,
		wire.PostOTP: wire.StepOTP, wire.PostProof: wire.StepChoose, wire.PostChallenge: wire.StepFace, wire.PostFace: wire.StepFace,
		wire.GetTemplate: wire.StepFace, wire.PostAnswer: wire.StepAnswer,
		wire.PostStatusEnquiry: wire.StepPaid, wire.PostProposal: wire.StepPaid, wire.PostProposalDecision: wire.StepPaid,
	}
	stages = map[wire.Route]wire.Stage{
		wire.PostEnrolmentResend: wire.StageOTP, wire.PostEnrolmentOTP: wire.StageOTP, wire.PostSecrets: wire.StageSecrets,
		wire.PostEnrolledFace: wire.StageFace,
	}
)

// stage keeps a bank ready for generated requests. Those end sessions and lock customers, so it makes new ones as needed.
type stage struct {
	t              *testing.T
	rig            *banktest.Rig
	kiosk, channel *banktest.Kiosk

	// route is the one that the rest was prepared for.
	route      wire.Route
	customer   customers.New
	session    *banktest.Session
	console    banktest.Console
	enrolment  *banktest.Enrolment
	applicants int
}

func newStage(t *testing.T) *stage {
	rig := banktest.Start(t, banktest.WithPages)
	return &stage{t: t, rig: rig, kiosk: rig.Kiosk(), channel: rig.Channel("sample channel")}
}

func (s *stage) callerFor(route wire.Route, schemes openapi3.SecurityRequirement) caller {
	if route != s.route || s.isSpent(schemes) {
		s.prepare(route, schemes)
	}
	c := caller{Certificate: s.kiosk.Files.Certificate, Key: s.kiosk.Files.Key, Token: s.session.Token, Real: s.realValues()}
	switch {
	case schemes["channel"] != nil:
		c.Certificate, c.Key = s.channel.Files.Certificate, s.channel.Files.Key
	case schemes["shift"] != nil:
		c.Token = s.console.Token
	}
	return c
}

// isSpent reports whether the last request ended the session or the enrolment, or moved it on.
func (s *stage) isSpent(schemes openapi3.SecurityRequirement) bool {
	switch {
	case schemes["visit"] != nil:
		reply, err := s.session.Try(wire.GetSession, nil)
		return err != nil || reply.Session.Step != s.session.Step
	case schemes["shift"] != nil || s.route == wire.PostEnrolledFace:
		now, err := banktest.Try[wire.Enrolment](s.console, wire.PostEnrolmentStatus, s.enrolment.Ref)
		return err != nil || now.Stage != s.enrolment.Stage
	}
	return false
}

// prepare starts afresh at a new kiosk, since wrong tries slow one down.
func (s *stage) prepare(route wire.Route, schemes openapi3.SecurityRequirement) {
	s.route, s.kiosk, s.customer = route, s.rig.Kiosk(), s.newCustomer()
	s.session = s.kiosk.SignIn(s.t, s.customer.Username)
	if step, listed := steps[route]; listed {
		s.session.Reach(step, 100)
	}
	if schemes["shift"] == nil && route != wire.PostEnrolledFace {
		return
	}
	s.applicants++
	s.console = s.rig.Console(s.kiosk, wire.Supervisor)
	s.enrolment = s.console.Begin(banktest.Applicant(s.applicants))
	if stage, listed := stages[route]; listed {
		s.enrolment.Reach(stage)
	}
}

// newCustomer adds a sample customer whose face can be fetched.
func (s *stage) newCustomer() customers.New {
	customer, id := s.rig.Faceless()
	must(s.t, s.rig.ForCustomer(s.t.Context(), txn.Actor{}, id, func(tx *txn.Tx) error {
		data, err := s.rig.Faces.Store(tx, wire.Biometric("sample template"), wire.Embedding{}, wire.Embedding{})
		if err != nil {
			return err
		}
		return s.rig.Faces.Set(tx, database.Face{Branch: "elsewhere", Data: data})
	}))
	return customer
}

func (s *stage) realValues() map[string]string {
	values := map[string]string{
		"id":        string(wire.NewTransferID()),
		"username":  s.customer.Username,
		"password":  string(banktest.Password),
		"mobile":    string(banktest.Mobile),
		"account":   "100200001",
		"text":      s.customer.Username,
		"customer":  string(s.session.Customer.ID),
		"payee":     string(s.session.Payees[0].ID),
		"challenge": string(s.session.Challenge),
		"message":   string(s.session.SMS.ID),
	}
	if receipt := s.session.Receipt; receipt != nil {
		values["transfer"], values["payment"] = string(receipt.ID), string(receipt.ID)
	}
	if s.enrolment != nil {
		values["enrolment"] = string(s.enrolment.Ref.Enrolment)
	}
	return values
}
