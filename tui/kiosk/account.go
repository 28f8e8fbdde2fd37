package kiosk

import (
	"trigate/internal/kiosk/station"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

func (k *Kiosk) showAccount() {
	changePassword := func() { k.advance("One moment", (*station.Session).BeginPasswordChange) }
	choices := []widget.Choice{
		{Label: "Send money", Pick: k.afterRefresh(k.showPayees)},
		{Label: "Mini statement", Pick: k.showStatement},
		{Label: "Change your password", Pick: changePassword},
	}
	if k.bank.Passkeys {
		choices = append(choices, widget.Choice{Label: "Passkeys", Note: "for your phone", Pick: k.afterRefresh(k.showPasskeys)})
	}
	choices = append(choices, widget.Choice{Label: "Sign out", Pick: k.signOut})
	k.Show(&shell.Menu{Above: k.accountPage, Choices: choices, Back: k.signOut, BackKey: signOutKey})
}

func (k *Kiosk) accountPage(room widget.Size) widget.Page {
	customer := k.session.State().Customer
	shown, spoken := k.facts(room,
		widget.Fact{Label: "Account", Value: k.Say("ending {1}", k.ending(customer.AccountEnding))},
		widget.Fact{Label: "Balance", Value: widget.Strong.Render(k.money(customer.Balance))},
		widget.Fact{Label: "Daily limit left", Value: k.money(customer.LeftToday)})
	balanceOnly := spoken[1:2]
	page := widget.Page{Step: stepTransfer, Title: "Your account", Body: []string{shown, ""}, Spoken: balanceOnly}
	if len(k.session.State().BeingChecked) > 0 {
		page.Body = append(page.Body, widget.Caution.Render(k.Say(doNotRepeat)), "")
		page.Spoken = append(page.Spoken, k.Say(doNotRepeat))
	}
	if cooling := k.coolingLine(); cooling != "" {
		page.Body = append(page.Body, widget.Caution.Render(cooling), "")
		page.Spoken = append(page.Spoken, cooling)
	}
	return page
}
