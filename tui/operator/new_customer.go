package operator

import (
	"context"
	"errors"
	"strings"

	"trigate/internal/money"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// newCustomerScreen is the form of a new customer's details. After a refusal it lists every fault above the form.
type newCustomerScreen struct {
	*Console
	formScreen
	name, username, mobile, account, deposit, email *widget.Field
	requests                                        idempotentRequests
}

func (c *Console) showNewCustomer() {
	s := &newCustomerScreen{
		Console:  c,
		name:     widget.NewField("Full name"),
		username: widget.NewField("User name"),
		mobile:   widget.NewField("Mobile number"),
		account:  widget.NewField("Account number"),
		deposit:  widget.NewField("Deposit (if any)"),
		email:    widget.NewField("Mail (if any)"),
	}
	form := widget.NewForm(s.name, s.username, s.mobile, s.account, s.deposit, s.email)
	advice := "Copy them from the proof of identity. If the bank knows the customer already, go back and find them."
	if c.staff.Bank.LinksAccounts {
		form = widget.NewForm(s.name, s.username, s.mobile, s.account, s.email)
		advice += " This links an account that they already have, so a supervisor must agree."
	}
	s.formScreen = formScreen{heading: heading{title: "A new customer's details", text: []string{advice}}, form: form, back: c.showHome, submit: s.send}
	c.Show(&s.formScreen)
}

func (s *newCustomerScreen) send() {
	deposit, depositErr := s.parseDeposit()
	in := s.requests.withID(wire.NewEnrolment{
		Purpose:  wire.ForNew,
		Name:     s.name.Value(),
		Username: s.username.Value(),
		Mobile:   s.mobile.Value(),
		Account:  s.account.Value(),
		Email:    s.email.Value(),
		Deposit:  deposit,
	})
	staff := s.staff
	var faults *wire.DetailFaults
	enrol := func(ctx context.Context) (wire.Enrolment, error) {
		e, err := staff.Enrol(ctx, in)
		if problem, ok := errors.AsType[*wire.Problem](err); ok && problem.Details != nil {
			faults = problem.Details
			return e, nil
		}
		return e, err
	}
	call(s.Console, askingTheBank, enrol, func(e wire.Enrolment) {
		if faults == nil {
			s.showStage(e)
			return
		}
		if depositErr != nil {
			faults.Deposit = depositErr.Error()
		}
		s.showFaults(*faults)
	})
}

// parseDeposit reads the deposit, which is zero if the field is empty. One that is no amount
// comes back negative, so that the bank refuses it and still checks the other details.
func (s *newCustomerScreen) parseDeposit() (money.Amount, error) {
	typed := strings.TrimSpace(s.deposit.Value())
	if typed == "" {
		return 0, nil
	}
	amount, err := s.staff.Bank.Currency.Parse(typed)
	if err != nil {
		return -1, err
	}
	return amount, nil
}

func (s *newCustomerScreen) showFaults(faults wire.DetailFaults) {
	s.text, s.facts = nil, nil
	for _, detail := range []struct {
		field *widget.Field
		fault string
	}{
		{s.name, faults.Name}, {s.username, faults.Username}, {s.mobile, faults.Mobile},
		{s.account, faults.Account}, {s.deposit, faults.Deposit}, {s.email, faults.Email},
	} {
		if detail.fault == "" {
			continue
		}
		if len(s.facts) == 0 {
			s.form.Focus(detail.field)
		}
		text := widget.Sentence(plain.Line(detail.fault))
		if strings.TrimSpace(detail.field.Value()) == "" {
			text = "Please fill this in."
		}
		label := strings.TrimSuffix(detail.field.Label(), " (if any)")
		s.facts = append(s.facts, widget.Fact{Label: "! " + label, Value: widget.Caution.Render(text)})
	}
	s.title = "Please correct " + plural(len(s.facts), "detail", "details")
}
