package kiosk

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// amountScreen asks how much to send to a payee.
type amountScreen struct {
	*Kiosk
	payee        wire.Payee
	field        *widget.Field
	showsBalance bool
	// remark is the note that was typed for an earlier amount.
	remark string
}

// showAmount asks for the amount. The field starts with the given one, unless that is zero.
func (k *Kiosk) showAmount(payee wire.Payee, amount money.Amount) *amountScreen {
	field := widget.NewField("Amount")
	if amount > 0 {
		field.Set(strings.TrimSuffix(amount.Decimal(), ".00"))
	}
	screen := &amountScreen{Kiosk: k, payee: payee, field: field}
	k.Show(screen)
	return screen
}

// showAmountAgain is showAmount for a transfer that was not made. It keeps the note.
func (k *Kiosk) showAmountAgain(transfer wire.Transfer, amount money.Amount) {
	k.showAmount(transfer.Payee, amount).remark = transfer.Remark
}

func (s *amountScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc:
		s.showPayees()
	case key.Type == tea.KeyEnter:
		s.submit()
	case key.String() == clearKey.Name:
		s.field.Set("")
	case key.String() == balanceKey.Name && s.field.Value() == "": // after digits it is part of "500/-"
		s.showsBalance = !s.showsBalance
	default:
		s.field.Key(key)
	}
}

// submit goes on to the confirmation. It refuses an amount that is plainly too much, only to spare the customer a
// step: the bank makes the real decision.
func (s *amountScreen) submit() {
	amount, err := s.bank.Currency.ParsePositive(s.field.Value())
	if err != nil {
		s.WarnWith(func() string {
			return s.inEnglishOr(err.Error(), "That is not an amount. Please type it again in digits.")
		})
		return
	}
	state := s.session.State()
	if state.Face != 0 && !state.HasStrongProof() && state.QuestionLimit == nil { // the bank cannot know, and would send an OTP
		s.Warn(cannotCheckFace)
		return
	}
	if refusal := wire.Exceeded(limitsOf(state), s.payee.ID, amount); refusal != nil {
		if refusal.Cause == wire.LowBalance { // so that the key for the balance works
			s.field.Set("")
		}
		s.warnOf(refusal)
		return
	}
	s.Show(&confirmScreen{Kiosk: s.Kiosk, payee: s.payee, amount: amount, remark: newRemarkField(s.remark)})
}

// limitsOf returns the customer's balance and all their limits. The secret question's counts if that is their only third factor here.
func limitsOf(state station.State) []wire.Limit {
	fixed := []wire.Limit{
		{Cause: wire.LowBalance, Left: max(0, state.Customer.Balance)},
		{Cause: wire.OverLimit, Left: state.Customer.TransferLimit},
	}
	if state.QuestionLimit != nil && !state.HasStrongProof() && !state.FaceClosed {
		fixed = append(fixed, *state.QuestionLimit)
	}
	return append(fixed, state.Limits...)
}

// coolingLine says how much can be sent in the customer's cooling period, and until when. It is empty outside one.
func (k *Kiosk) coolingLine() string {
	for _, limit := range k.session.State().Limits {
		if limit.Cause == wire.OverCoolingLimit {
			return k.Say("After a change to how you sign in, a low limit applies until {1}. You can send up to {2} now.", limit.Ends.Format(dateTimeLayout), k.money(limit.Left))
		}
	}
	return ""
}

// isOverAmount reports whether err is a refusal that a smaller amount might pass.
func isOverAmount(err error) bool {
	causes := []wire.Cause{
		wire.LowBalance, wire.OverLimit, wire.OverDailyLimit, wire.OverFirstDayLimit, wire.OverCoolingLimit, wire.OverQuestionLimit,
		wire.CoreLowBalance, wire.CoreLimit,
	}
	return slices.Contains(causes, wire.CauseOf(err))
}

// lacksProof reports whether err refuses a transfer because no third factor could serve for it.
func lacksProof(err error) bool {
	return slices.Contains([]wire.Cause{wire.FaceNeeded, wire.StrongProofNeeded, wire.StrongProofNeededHere}, wire.CauseOf(err))
}

func (s *amountScreen) Page(room widget.Size) widget.Page {
	words := widget.Muted.Render(s.Say("For example 500 or 2,500.50"))
	if amount, err := s.bank.Currency.ParsePositive(s.field.Value()); err == nil {
		words = s.amountInWords(amount)
	}
	facts := []widget.Fact{{Label: "To", Value: s.payeeLine(s.payee)}}
	if s.showsBalance {
		facts = append(facts, widget.Fact{Label: "Your balance", Value: s.money(s.session.State().Customer.Balance)})
	}
	shown, spoken := s.facts(room, facts...)
	field := s.field.Labelled(s.Say("Amount") + " (" + strings.TrimSpace(s.bank.Currency.Prefix()) + ")")
	page := widget.Page{
		Step:   stepTransfer,
		Title:  "How much do you want to send?",
		Body:   []string{shown, "", field.View(), words},
		Spoken: spoken,
		Keys:   []widget.Key{continueKey, backKey, clearKey},
		Typing: s.field.Digits(),
	}
	if s.field.Value() == "" {
		page.Keys = []widget.Key{continueKey, backKey, balanceKey}
	}
	if s.payee.FirstDay {
		page.Body = append(page.Body, "", s.firstDayLine())
		page.Spoken = append(page.Spoken, s.firstDayLine())
	}
	return page
}

// confirmScreen shows the payee and the amount once more, before the bank hears of the transfer. What is typed there is its note.
type confirmScreen struct {
	*Kiosk
	payee  wire.Payee
	amount money.Amount
	remark remarkField
}

func (s *confirmScreen) draft() wire.Transfer {
	return wire.Transfer{Payee: s.payee, Amount: s.amount, Remark: s.remark.text()}
}

func (s *confirmScreen) Key(key tea.KeyMsg) {
	switch key.Type {
	case tea.KeyEsc:
		s.showAmountAgain(s.draft(), s.amount)
	case tea.KeyEnter:
		if s.checkRemark(s.remark) {
			s.begin()
		}
	default:
		s.remark.edit(key)
	}
}

func (s *confirmScreen) begin() {
	before, draft := s.session.State(), s.draft()
	s.chosenProof = ""
	begin := func(session *station.Session, ctx context.Context) error {
		return session.BeginTransfer(ctx, draft.Payee.ID, draft.Amount, draft.Remark)
	}
	s.call("Asking the bank", begin, func(err error) {
		if isOverAmount(err) || lacksProof(err) {
			s.showAmountAgain(draft, 0)
			s.warnOf(err)
			return
		}
		s.showResult(before, err)
	})
}

func (s *confirmScreen) Page(room widget.Size) widget.Page {
	next := "We will send a code to your phone ending {1}."
	button, action := "Press Enter to get the code", "Get the code"
	if s.bank.Adaptive {
		next = "We may send a code to your phone ending {1}."
		button, action = "Press Enter to go on", "Go on"
	}
	next = s.Say(next, s.ending(s.session.State().Customer.MobileEnding))
	shown, spoken := s.facts(room,
		widget.Fact{Label: "To", Value: s.payeeLine(s.payee)},
		widget.Fact{Label: "Account holder", Value: s.holderLine(s.payee)},
		widget.Fact{Label: "Amount", Value: widget.Strong.Render(s.money(s.amount))},
		widget.Fact{Label: "In words", Value: s.personal(s.amountInWords(s.amount))})
	page := widget.Page{
		Step:   stepTransfer,
		Title:  "Check the transfer",
		Body:   []string{shown, "", next, "", widget.Button(s.Say(button))},
		Spoken: spoken[:3],
		Keys:   []widget.Key{{Name: "Enter", Does: action}, {Name: "Esc", Does: "Change"}},
	}
	return s.withRemarkField(page, s.remark)
}
