package payments

import (
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/holder"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const (
	// FirstDay is how long the first-day limit applies to a payee who had no cooling period.
	FirstDay = 24 * time.Hour
	// ShortestEnding is how much of an account is shown if no other payee's ends alike.
	ShortestEnding = 4
)

// checkRoom refuses a candidate that the locked customer cannot add, and returns the payees that they have.
func (s *Service) checkRoom(tx *txn.Tx, c auth.Candidate) ([]database.Payee, error) {
	existing, err := tx.DB.Payees(tx.Customer.ID)
	switch {
	case err != nil:
		return nil, fmt.Errorf("listing the customer's payees: %w", err)
	case c.Account == tx.Customer.Account && !c.OtherBank:
		return nil, txn.Refuse(wire.PayeeIsSelf)
	case slices.ContainsFunc(existing, func(p database.Payee) bool { return p.Account == c.Account }):
		return nil, txn.Refuse(wire.PayeeExists)
	case len(existing) >= s.Settings.Limits.Payees:
		return nil, txn.Refuse(wire.TooManyPayees)
	}
	return existing, nil
}

// endingFor returns how much of an account tells it from the locked customer's other payees.
// Removed ones count, or a payee could be swapped for another that looks the same.
func endingFor(tx *txn.Tx, account wire.AccountNumber) (int, error) {
	others, err := tx.DB.PayeeAccounts(tx.Customer.ID)
	if err != nil {
		return 0, fmt.Errorf("listing the payees' accounts: %w", err)
	}
	ending := ShortestEnding
	for _, other := range others {
		if other != account {
			ending = max(ending, sharedEnding(other, account)+1)
		}
	}
	return ending, nil
}

// sharedEnding counts the characters in which two accounts end alike.
func sharedEnding(a, b wire.AccountNumber) (count int) {
	for count < min(len(a), len(b)) && a[len(a)-1-count] == b[len(b)-1-count] {
		count++
	}
	return count
}

// Request is how a payee was asked for.
type Request struct {
	// Assessment is empty if staff add the payee.
	Assessment wire.AssessmentID
	// Trusted is set if the customer passed an OTP, and the risk engine had no doubts.
	Trusted bool
	// AtEnrolment is set if the operator adds the payee for a customer who has just enrolled.
	AtEnrolment bool
}

// AddPayee stores a payee of the locked customer, who then waits for approval unless the bank gives that by itself.
// If the request came from a kiosk or a console, the customer is notified.
func (s *Service) AddPayee(tx *txn.Tx, c auth.Candidate, r Request) (database.Payee, error) {
	isChecked := s.Settings.Payees.ApproveChecked && r.Trusted && holder.Matches(c.Name, c.Holder)
	payee, err := s.store(tx, c, r.Assessment, r.AtEnrolment || isChecked)
	if err != nil {
		return payee, err
	}
	if tx.By.Kiosk != "" {
		if err := s.tell(tx, message.PayeeAdded, payee); err != nil {
			return payee, err
		}
	}
	if isChecked && payee.Warning() == "" {
		return payee, s.approve(tx, payee, ", by the bank, as the name is the holder's")
	}
	return payee, nil
}

func (s *Service) store(tx *txn.Tx, c auth.Candidate, assessment wire.AssessmentID, firstVisit bool) (database.Payee, error) {
	if err := checkPayable(tx, c); err != nil {
		return database.Payee{}, err
	}
	existing, err := s.checkRoom(tx, c)
	if err != nil {
		return database.Payee{}, err
	}
	for _, other := range existing {
		if needed := sharedEnding(other.Account, c.Account) + 1; needed > other.Ending {
			if err := tx.DB.SetPayeeEnding(other.ID, needed); err != nil {
				return database.Payee{}, fmt.Errorf("telling two payees apart: %w", err)
			}
		}
	}
	payee := database.Payee{Candidate: c, Assessment: assessment, FirstVisit: firstVisit}
	if payee.Ending, err = endingFor(tx, c.Account); err != nil { // another session may have added a twin since the look-up
		return payee, err
	}
	if err := tx.DB.AddPayee(tx.Customer.ID, payee, tx.Now); err != nil {
		return payee, fmt.Errorf("adding the payee: %w", err)
	}
	tx.Audit(database.PayeeAdded, describePayee(payee))
	return tx.DB.Payee(payee.ID)
}

// RemovePayee takes one of the locked customer's payees off their list, and tells them. An open transfer to that payee can then not be paid.
func (s *Service) RemovePayee(tx *txn.Tx, id wire.PayeeID) error {
	payee, err := ownPayee(tx, id)
	if err != nil {
		return err
	}
	return s.remove(tx, payee, database.PayeeRemoved, message.PayeeRemoved)
}

func (s *Service) remove(tx *txn.Tx, payee database.Payee, event database.Event, kind message.Kind) error {
	if err := tx.DB.RemovePayee(payee.ID, tx.Now); err != nil {
		return fmt.Errorf("removing the payee: %w", err)
	}
	tx.Audit(event, describePayee(payee))
	return s.tell(tx, kind, payee)
}

// ownPayee reads one of the locked customer's payees. Its error matches database.ErrNotFound for anyone else's.
func ownPayee(tx *txn.Tx, id wire.PayeeID) (database.Payee, error) {
	payee, err := tx.DB.Payee(id)
	if err == nil && payee.Customer != tx.Customer.ID {
		return database.Payee{}, database.ErrNotFound
	}
	return payee, err
}

func (s *Service) tell(tx *txn.Tx, kind message.Kind, payee database.Payee) error {
	values := s.Notifications.PayeeValues(tx, payee.Shown(tx.Now))
	if kind == message.PayeeApproved {
		// A message shows minutes, so this is the first whole minute at which a payment goes through.
		values[message.From] = s.Notifications.FormatTime(roundUp(payee.Payable, tx.Now))
	}
	return s.Notifications.Notify(tx, notifications.Notice{Kind: kind, Values: values})
}

func roundUp(payable, now time.Time) time.Time {
	if !payable.After(now) {
		return now
	}
	return payable.Add(time.Minute - time.Nanosecond).Truncate(time.Minute)
}

func describePayee(p database.Payee) string {
	return fmt.Sprintf("account ending %s, %q, at %s", p.Account.Ending(), p.Name, p.Describe())
}
