package kiosk

import (
	"context"
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/tui/internal/shell"
	"trigate/tui/internal/widget"
)

const (
	// receiptTime is how long a receipt keeps its session open, since a customer who has one tends to walk away.
	receiptTime = 20 * time.Second
	// moreTime is how long it stays each time that the customer asks.
	moreTime = time.Minute
)

var moreTimeKey = widget.Key{Name: "*", Does: "More time"}

// receiptScreen shows a paid transfer, and signs the customer out unless they act. After a touch-free transfer it has no menu.
type receiptScreen struct {
	*Kiosk
	receipt      wire.Receipt
	menu         *shell.Menu
	showsBalance bool
}

func (k *Kiosk) showReceipt(receipt wire.Receipt) {
	k.session.OutcomeShown()
	s := &receiptScreen{Kiosk: k, receipt: receipt}
	k.Show(s)
	k.Stir()
	if k.isTouchFree() {
		k.onSessionEnd(k.showWelcome)
	} else {
		s.menu = k.Embed(&shell.Menu{Above: s.receiptPage, Choices: []widget.Choice{
			{Label: "Finish and sign out", Pick: k.signOut},
			{Label: "Make another transfer", Pick: k.afterRefresh(k.showPayees)},
			{Label: "Send this receipt by SMS", Pick: s.sendReceipt},
		}})
	}
	if k.alwaysSpeaks() { // only a customer who asked for speech has asked for longer
		k.LeaveIn(receiptTime)
	} else {
		k.LeaveIn(k.readingTime(receiptTime))
	}
}

// keepFor makes sure that the receipt stays for at least that long.
func (s *receiptScreen) keepFor(least time.Duration) { s.LeaveIn(max(s.TimeLeft(), least)) }

func (s *receiptScreen) Key(key tea.KeyMsg) {
	switch {
	case key.String() == moreTimeKey.Name:
		s.keepFor(moreTime)
		s.Tell("This screen will stay for one more minute.")
	case key.String() == balanceKey.Name:
		s.showsBalance = !s.showsBalance
		s.keepFor(receiptTime)
	case s.menu == nil, key.Type == tea.KeyEsc:
		s.signOut()
	default:
		s.menu.Key(key)
	}
}

func (s *receiptScreen) sendReceipt() {
	s.keepFor(receiptTime)
	send := func(session *station.Session, ctx context.Context) error {
		return session.SendReceipt(ctx, s.receipt.ID)
	}
	s.call("One moment", send, func(err error) {
		if err != nil {
			s.warnOf(err)
			return
		}
		s.Tell("We send one SMS for this transfer. If it has not come yet, it is on its way.")
	})
}

func (s *receiptScreen) Page(room widget.Size) widget.Page {
	if s.menu == nil {
		page := s.receiptPage(room)
		page.Keys = []widget.Key{finishKey, moreTimeKey, balanceKey}
		return page
	}
	page := s.menu.Page(room)
	page.Keys = []widget.Key{moreTimeKey, balanceKey, signOutKey, {Name: "Enter", Does: "Choose"}}
	return page
}

func (s *receiptScreen) receiptPage(room widget.Size) widget.Page {
	shown, spoken := s.facts(room, append(s.receiptFacts(), s.remarkFacts(s.receipt.Remark)...)...)
	const firstAmount = 4
	page := widget.Page{Step: stepDone, Body: []string{shown, ""}}
	// How to get more time is said first, as the rest can take longer than there is.
	page.Spoken = append([]string{s.Say("This screen signs you out soon. Press Star for more time.")}, spoken[firstAmount:]...)
	title := "Your money has been sent"
	if s.receipt.Payee.OtherBank {
		title = "Your payment has been accepted"
		note := s.Say("It goes to another bank, and may not have arrived yet.")
		page.Body = append(page.Body, note, "")
		page.Spoken = append(page.Spoken, note)
	}
	page.Title = widget.Good.Bold(true).Render("✓ " + s.Say(title))
	if !s.Aloud() {
		countdown := s.Say("Signing out in {1}", s.Seconds(s.TimeLeft()))
		page.Title = widget.Spread(page.Title, widget.Caution.Render(countdown), room.Width)
	}
	return page
}

func (s *receiptScreen) receiptFacts() []widget.Fact {
	receipt := s.receipt
	facts := []widget.Fact{
		{Label: "To", Value: s.payeeLine(receipt.Payee)},
		{Label: "Account holder", Value: s.holderLine(receipt.Payee)},
		{Label: "Date", Value: receipt.Paid.Format(dateTimeLayout)},
		{Label: "Reference", Value: reference(receipt.ID)},
	}
	if !s.showsBalance {
		return append(facts, widget.Fact{Label: "Amount sent", Value: widget.Strong.Render(s.money(receipt.Amount))})
	}
	// The opening balance is the widest of the three amounts.
	aligned := func(amount money.Amount) string {
		return fmt.Sprintf("%*s", len(s.money(receipt.Opening)), s.money(amount))
	}
	return append(facts,
		widget.Fact{Label: "Opening balance", Value: aligned(receipt.Opening)},
		widget.Fact{Label: "Amount sent", Value: aligned(receipt.Amount)},
		widget.Fact{Label: "New balance", Value: widget.Strong.Render(aligned(receipt.Closing))})
}
