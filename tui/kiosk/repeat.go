package kiosk

import (
	"trigate/internal/kiosk/station"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

// lastTransfer returns the customer's latest paid transfer, with its payee as they now stand, and whether to offer it
// again. It is not offered while a later one is being checked, which the customer may take for the last.
func lastTransfer(state station.State) (last wire.Receipt, repeatable bool) {
	if len(state.Recent) == 0 || len(state.BeingChecked) > 0 {
		return last, false
	}
	last = state.Recent[0]
	payee, listed := state.Payee(last.Payee.ID)
	last.Payee = payee
	return last, listed && payee.Approved && payee.PayableIn == 0
}

// choiceToRepeat fills in the payee and the amount, and nothing else: the transfer is confirmed and proved like any other.
func (k *Kiosk) choiceToRepeat(last wire.Receipt) widget.Choice {
	return widget.Choice{
		Label: "The same as last time",
		Detail: func() string {
			name := k.personal(widget.Cut(plain.Line(last.Payee.Name), maxRepeatName))
			return k.Say("{1} to {2}, on {3}", k.money(last.Amount), name, last.Paid.Format(dayLayout))
		},
		Pick: func() {
			amount := k.showAmount(last.Payee, last.Amount)
			amount.submit()
		},
	}
}

// maxRepeatName keeps the offer to one line. The confirmation shows the whole name and the account.
const maxRepeatName = 24
