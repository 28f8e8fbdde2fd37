package kiosk

import (
	"context"
	"errors"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/internal/wire"
	"trigate/tui/internal/widget"
)

const enquiryInterval = time.Second

// unknownOutcomeScreen repeats a status enquiry until the bank gives a transfer's outcome. Either the reply to its last
// factor was lost, or the bank is checking the payment.
type unknownOutcomeScreen struct {
	*Kiosk
	transfer wire.Transfer
	// beingChecked is set once the bank has said so. It stays set if the line then drops.
	beingChecked bool
}

// showIfOutcomeUnknown waits for the outcome if err says that it is unknown, and reports whether it does.
func (k *Kiosk) showIfOutcomeUnknown(err error) bool {
	if !errors.Is(err, station.ErrOutcomeUnknown) {
		return false
	}
	screen := &unknownOutcomeScreen{Kiosk: k, transfer: k.session.LastTransfer(), beingChecked: errors.Is(err, station.ErrBeingChecked)}
	k.Show(screen)
	k.Stir() // the customer may have been busy with their phone or the camera
	screen.enquire()
	return true
}

func (s *unknownOutcomeScreen) enquire() {
	var receipt *wire.Receipt
	session := s.session
	s.Background(func(ctx context.Context) (err error) {
		receipt, err = session.EnquireStatus(ctx)
		return err
	}, func(err error) {
		if err != nil {
			s.beingChecked = s.beingChecked || errors.Is(err, station.ErrBeingChecked)
			s.After(enquiryInterval, s.enquire)
			return
		}
		s.Stir() // so that there is time to read the outcome
		if receipt != nil {
			s.showReceipt(*receipt)
		} else {
			s.showNotPaid()
		}
	})
}

func (s *unknownOutcomeScreen) showNotPaid() {
	s.session.OutcomeShown()
	switch {
	case s.isTouchFree() && s.beingChecked:
		s.showFarewell("The transfer was not made", "Any money that was taken is back in your account.", scanAgain)
	case s.isTouchFree():
		s.showNotSent()
	default:
		s.showAmountAgain(s.transfer, s.transfer.Amount)
		s.warnOf(wire.Refuse(wire.NotPaid))
	}
}

func (s *unknownOutcomeScreen) Key(key tea.KeyMsg) {
	if key.Type == tea.KeyEsc {
		s.signOut()
	}
}

func (s *unknownOutcomeScreen) Page(room widget.Size) widget.Page {
	var facts []widget.Fact
	if s.transfer.Amount > 0 { // a touch-free session knows only the ID
		facts = append(facts,
			widget.Fact{Label: "To", Value: s.payeeLine(s.transfer.Payee)},
			widget.Fact{Label: "Amount", Value: s.money(s.transfer.Amount)})
	}
	facts = append(facts, widget.Fact{Label: "Reference", Value: reference(s.transfer.ID)})
	shown, _ := s.facts(room, facts...)

	title, cause, progress := "We are confirming your transfer", "The line to the bank dropped.", "Calling the bank"
	if s.beingChecked {
		title, cause, progress = "The bank is checking your payment", "It is not yet known whether the money has gone.", "Waiting for the outcome"
	}
	advice := strings.Join([]string{
		s.Say(cause),
		widget.Strong.Render(s.Say("Please do not send the money again.")),
		s.Say("You can wait here, or leave: the outcome will then follow by SMS."),
	}, " ")
	page := textPage(stepThirdFactor, title, advice)
	page.Body = append(page.Body, shown, "", s.Spinner(progress))
	page.Keys = []widget.Key{signOutKey}
	return page
}
