package kiosk

import (
	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

func (k *Kiosk) showAccount() {
	k.chosenProof = ""
	changePassword := func() { k.advance("One moment", (*station.Session).BeginPasswordChange) }
	choices := []widget.Choice{{Label: "Send money", Pick: k.afterRefresh(k.startTransfer)}}
	if last, repeatable := lastTransfer(k.session.State()); repeatable {
		choices = append(choices, k.choiceToRepeat(last))
	}
	choices = append(choices,
		widget.Choice{Label: "Show the balance", Pick: k.afterRefresh(k.showBalance)},
		widget.Choice{Label: "Mini statement", Pick: k.showStatement},
		widget.Choice{Label: "Change your password", Pick: changePassword})
	if k.bank.Passkeys {
		choices = append(choices, widget.Choice{Label: "Passkeys", Note: "for your phone", Pick: k.afterRefresh(k.showPasskeys)})
	}
	choices = append(choices, widget.Choice{Label: "Sign out", Pick: k.signOut})
	k.Show(&shell.Menu{Above: k.accountPage, Choices: choices, Back: k.signOut, BackKey: signOutKey})
}

func (k *Kiosk) accountPage(room widget.Size) widget.Page {
	shown, _ := k.facts(room, k.accountFact(), widget.Fact{Label: "Daily limit left", Value: k.money(k.session.State().Customer.LeftToday)})
	page := widget.Page{Step: stepTransfer, Title: "Your account", Body: []string{shown, ""}}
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

func (k *Kiosk) accountFact() widget.Fact {
	return widget.Fact{Label: "Account", Value: k.Say("ending {1}", k.ending(k.session.State().Customer.AccountEnding))}
}

// startTransfer lists the payees. For a customer who has none, it goes straight to adding one.
func (k *Kiosk) startTransfer() {
	if len(k.session.State().Payees) == 0 {
		k.showAddPayee()
		return
	}
	k.showPayees()
}

// balanceScreen shows the balance to a customer who has asked for it.
type balanceScreen struct{ *Kiosk }

func (k *Kiosk) showBalance() { k.Show(balanceScreen{k}) }

func (s balanceScreen) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyEnter || key.Type == tea.KeyEsc {
		s.showAccount()
	}
}

func (s balanceScreen) Page(room widget.Size) widget.Page {
	balance := widget.Strong.Render(s.money(s.session.State().Customer.Balance))
	shown, spoken := s.facts(room, s.accountFact(), widget.Fact{Label: "Balance", Value: balance})
	return widget.Page{
		Step:   stepTransfer,
		Title:  "Your balance",
		Body:   []string{shown, "", widget.Button(s.Say("Back to your account"))},
		Spoken: spoken[1:],
		Keys:   []widget.Key{continueKey, backKey},
	}
}
