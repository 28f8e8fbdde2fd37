package kiosk

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// defaultPayeeName is for a payee who is added from a keypad, which has no letters.
const defaultPayeeName = "Payee"

var accountNumber = regexp.MustCompile(fmt.Sprintf("^[A-Z0-9]{%d,%d}$", wire.MinAccount, wire.MaxAccount))

// addPayeeScreen asks for a new payee's name, and twice for their account number. The screens that follow hold on to
// it, so that going back loses nothing that was typed.
type addPayeeScreen struct {
	*Kiosk
	form                       *widget.Form
	name, account, again, ifsc *widget.Field
}

func (k *Kiosk) showAddPayee() {
	screen := &addPayeeScreen{
		Kiosk:   k,
		name:    widget.NewField("Payee's name"),
		account: widget.NewField("Account number"),
		again:   widget.NewField("Number again"),
		ifsc:    widget.NewField("IFSC"),
	}
	screen.form = widget.NewForm(screen.name, screen.account, screen.again)
	k.Show(screen)
}

// showAgain returns to the form, at the account number.
func (s *addPayeeScreen) showAgain() {
	s.form.Focus(s.account)
	s.Show(s)
}

func (s *addPayeeScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc && len(s.session.State().Payees) == 0:
		s.showAccount()
	case key.Type == tea.KeyEsc:
		s.showPayees()
	case key.String() == clearKey.Name && s.form.Focused() != s.name:
		s.form.Focused().Set("")
	case s.form.Key(key):
		s.submit()
	}
}

// typed returns the payee in the form, with no IFSC.
func (s *addPayeeScreen) typed() wire.NewPayee {
	return wire.NewPayee{
		Name:    cmp.Or(plain.Tidy(s.name.Value()), defaultPayeeName),
		Account: wire.AccountNumber(plain.Compact(s.account.Value())),
	}
}

func (s *addPayeeScreen) submit() {
	switch payee := s.typed(); {
	case utf8.RuneCountInString(payee.Name) > wire.MaxName:
		s.form.Focus(s.name)
		s.Warn("Please type the payee's name, in at most {1} characters.", fmt.Sprint(wire.MaxName))
	case !accountNumber.MatchString(string(payee.Account)):
		s.form.Focus(s.account)
		s.Warn("An account number has {1} to {2} digits or letters.", fmt.Sprint(wire.MinAccount), fmt.Sprint(wire.MaxAccount))
	case string(payee.Account) != plain.Compact(s.again.Value()):
		s.form.Focus(s.account)
		s.Warn("The two account numbers differ. Please check both.")
	default:
		s.showBankChoice()
	}
}

func (s *addPayeeScreen) Page(widget.Size) widget.Page {
	page := textPage(stepTransfer, "Add a new payee", s.Say("The bank checks each new payee. The name can be left out."))
	typing := s.form.Focused().Digits()
	if s.form.Focused() == s.name && typing != widget.Nothing {
		typing = widget.Text
	}
	return s.withForm(page, s.form, typing, backKey, clearKey)
}

func (s *addPayeeScreen) showBankChoice() {
	s.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return widget.Page{Step: stepTransfer, Title: "Which bank is the account at?"}
		},
		Choices: []widget.Choice{
			{Label: "This bank", Note: plain.Line(s.bank.Name), Pick: func() { s.lookUp("") }},
			{Label: "Another bank", Note: "needs its IFSC", Pick: func() { s.Show(ifscScreen{s}) }},
		},
		Back:    s.showAgain,
		BackKey: backKey,
	})
}

// lookUp asks the bank whose account it is. The IFSC is empty for this bank.
func (s *addPayeeScreen) lookUp(ifsc wire.IFSC) {
	payee := s.typed()
	payee.IFSC = ifsc
	lookUp := func(session *station.Session, ctx context.Context) error { return session.LookUpPayee(ctx, payee) }
	s.call("Looking up the account", lookUp, func(err error) {
		if err == nil {
			s.Show(checkPayeeScreen{addPayeeScreen: s, found: *s.session.State().NewPayee})
			return
		}
		if slices.Contains([]wire.Cause{wire.UnknownAccount, wire.PayeeExists, wire.PayeeIsSelf}, wire.CauseOf(err)) {
			s.showAgain()
		}
		s.warnOf(err)
	})
}
