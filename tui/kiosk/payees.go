package kiosk

import (
	"context"
	"errors"
	"slices"
	"time"

	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

// payeePollInterval is how often an open list asks about a payee who cannot be paid yet.
const payeePollInterval = 2 * time.Second

func (k *Kiosk) showPayees() {
	k.watchPayees(k.showPayeeMenu("Who are you paying?", k.payeeChoices(), k.showAccount))
}

func (k *Kiosk) payeeChoices() (choices []widget.Choice) {
	state := k.session.State()
	for _, payee := range state.Payees {
		choices = append(choices, k.choiceToPay(payee, state.Remaining(payee.PayableIn)))
	}
	choices = append(choices, widget.Choice{Label: "Add a new payee", Pick: k.showAddPayee})
	if len(state.Payees) > 0 {
		choices = append(choices, widget.Choice{Label: "Remove a payee", Pick: k.showPayeesToRemove})
	}
	return choices
}

// watchPayees keeps the list up to date while it shows a payee who cannot be paid yet. That is no sign of the
// customer, so it restarts neither the kiosk's idle timer nor the bank's.
func (k *Kiosk) watchPayees(menu *shell.Menu) {
	session, shown := k.session, k.session.State().Payees
	if !slices.ContainsFunc(shown, isAwaited) {
		return
	}
	k.After(payeePollInterval, func() {
		k.Background(session.RefreshPayees, func(err error) {
			if err == nil {
				k.updatePayees(menu, shown)
			} else if errors.Is(err, station.ErrBankUnreachable) {
				k.watchPayees(menu)
			}
		})
	})
}

func isAwaited(payee wire.Payee) bool { return !payee.Approved || payee.PayableIn > 0 }

// updatePayees redraws a list that showed other payees, or the same ones as they were. In that case the cursor stays.
func (k *Kiosk) updatePayees(menu *shell.Menu, shown []wire.Payee) {
	latest := k.session.State().Payees
	if !slices.EqualFunc(shown, latest, func(a, b wire.Payee) bool { return a.ID == b.ID }) {
		k.showPayees()
		k.Warn("Your list of payees has changed.")
		return
	}
	menu.Choices = k.payeeChoices()
	for i, payee := range latest {
		if isAwaited(shown[i]) && !isAwaited(payee) {
			k.Tell("Your new payee can be paid now.")
		}
	}
	k.watchPayees(menu)
}

func (k *Kiosk) showPayeeMenu(title string, choices []widget.Choice, back func()) *shell.Menu {
	menu := &shell.Menu{
		Above:    func(widget.Size) widget.Page { return widget.Page{Step: stepTransfer, Title: title} },
		Choices:  choices,
		Back:     back,
		BackKey:  backKey,
		Personal: k.personal,
	}
	k.Show(menu)
	return menu
}

// payeeChoice is a payee's entry in a menu. The account's ending is in the detail, which is never cut.
func (k *Kiosk) payeeChoice(payee wire.Payee, pick func()) widget.Choice {
	return widget.Choice{
		Label:    plain.Line(payee.Name),
		Verbatim: true,
		Detail:   func() string { return k.Say("ending {1}", k.ending(payee.AccountEnding)) + ", " + k.holderLine(payee) },
		Pick:     pick,
	}
}

func (k *Kiosk) choiceToPay(payee wire.Payee, coolingLeft time.Duration) widget.Choice {
	choice := k.payeeChoice(payee, func() { k.showAmount(payee, 0) })
	switch {
	case k.bank.LinksAccounts && payee.LacksIFSC():
		choice.Note = "needs its IFSC"
		choice.Pick = func() { k.warnOf(wire.Refuse(wire.PayeeNeedsIFSC)) }
	case coolingLeft > 0:
		choice.Note = k.readyIn(coolingLeft)
		choice.Pick = k.afterRefresh(func() { k.showAmountIfCooled(payee.ID) })
	case !payee.Approved:
		choice.Note = "waiting for approval"
		choice.Pick = func() { k.warnOf(wire.Refuse(wire.PayeeWaiting)) }
	}
	return choice
}

// showAmountIfCooled goes on to the amount if the payee's cooling period has ended since the list was drawn.
func (k *Kiosk) showAmountIfCooled(id wire.PayeeID) {
	if payee, listed := k.session.State().Payee(id); listed && payee.PayableIn == 0 {
		k.showAmount(payee, 0)
		return
	}
	k.showPayees()
	k.warnOf(wire.Refuse(wire.PayeeCooling))
}

func (k *Kiosk) showPayeesToRemove() {
	var choices []widget.Choice
	for _, payee := range k.session.State().Payees {
		choices = append(choices, k.payeeChoice(payee, func() { k.showPayeeRemoval(payee) }))
	}
	choices = append(choices, widget.Choice{Label: "Back to your payees", Pick: k.showPayees})
	k.showPayeeMenu("Which payee do you want to remove?", choices, k.showPayees)
}

func (k *Kiosk) showPayeeRemoval(payee wire.Payee) {
	k.Show(&shell.Menu{
		Above: func(widget.Size) widget.Page {
			return textPage(stepTransfer, "Remove this payee?", k.payeeLine(payee)+", "+k.holderLine(payee),
				k.Say("To pay them after this, you would have to add them again."))
		},
		Choices: []widget.Choice{
			{Label: "Keep the payee", Pick: k.showPayees},
			{Label: "Remove the payee", Pick: func() { k.removePayee(payee.ID) }},
		},
		Back:    k.showPayees,
		BackKey: backKey,
	})
}

func (k *Kiosk) removePayee(id wire.PayeeID) {
	remove := func(session *station.Session, ctx context.Context) error { return session.RemovePayee(ctx, id) }
	k.call("One moment", remove, func(err error) {
		k.showPayees()
		if _, listed := k.session.State().Payee(id); listed && err != nil {
			k.warnOf(err)
			return
		}
		k.Tell("The payee was removed.")
	})
}
