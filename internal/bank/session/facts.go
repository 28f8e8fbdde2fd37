package session

import (
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
)

const (
	// recentTransfers is how many receipts a session shows.
	recentTransfers = 5
	// OTPWindow is the period over which a customer's OTPs are capped.
	OTPWindow = time.Hour
)

// load reads one of the locked customer's sessions, with their facts.
func (s *Service) load(tx *txn.Tx, id auth.SessionID) (*Tx, error) {
	facts, err := s.readFacts(tx, id)
	if err != nil {
		return nil, err
	}
	if facts.Session == nil {
		return nil, wire.Refuse(wire.NoSession)
	}
	return &Tx{Tx: tx, Session: *facts.Session, service: s, facts: facts}, nil
}

func (s *Service) readFacts(tx *txn.Tx, id auth.SessionID) (database.Facts, error) {
	facts, err := tx.DB.Facts(tx.Customer.ID, database.FactsQuery{
		Session:     id,
		OTPsSince:   tx.Now.Add(-OTPWindow),
		DebitsSince: tx.Now.Add(-s.longestLimit(tx)),
		RecentCount: recentTransfers,
	})
	if err != nil {
		return facts, fmt.Errorf("reading the customer's facts: %w", err)
	}
	return facts, nil
}

// longestLimit returns how far back a payment can count against one of the customer's limits.
func (s *Service) longestLimit(tx *txn.Tx) time.Duration {
	const longestDay = 26 * time.Hour // when the clocks go back
	if tx.Now.Before(s.Fraud.CoolingEnds(tx)) {
		return max(longestDay, s.Settings.Limits.Cooling.Duration)
	}
	return longestDay
}

// reloadFacts reads the facts again after a change. It leaves t.Session as it is.
func (t *Tx) reloadFacts() (err error) {
	t.facts, err = t.service.readFacts(t.Tx, "")
	return err
}

// Facts reads the locked customer's facts outside any session. A core has not been asked for
// their balance, so that then sets no bound. The session that follows checks it.
func (s *Service) Facts(tx *txn.Tx) (auth.Facts, error) {
	t := &Tx{Tx: tx, service: s}
	if err := t.reloadFacts(); err != nil {
		return auth.Facts{}, err
	}
	facts := t.authFacts()
	if s.Accounts.HasCore() {
		facts.Balance = money.Max
	}
	return facts, nil
}

// authFacts returns the facts in the form that the state machine takes.
func (t *Tx) authFacts() auth.Facts {
	zone := t.service.Zone
	payees := make([]wire.Payee, len(t.facts.Payees))
	firstDayEnds := map[wire.PayeeID]time.Time{}
	for i, payee := range t.facts.Payees {
		payees[i] = payee.Shown(t.Now)
		if payees[i].FirstDay {
			firstDayEnds[payee.ID] = payee.FirstDayUntil.In(zone)
		}
	}
	debits := slices.Clone(t.facts.Debits)
	for i := range debits {
		debits[i].At = debits[i].At.In(zone)
	}
	var beingChecked []wire.Transfer
	for _, payment := range t.facts.Unsettled {
		beingChecked = append(beingChecked, payment.Shown(t.Now))
	}
	balance := t.facts.Balance
	if t.service.Accounts.HasCore() {
		balance = t.Customer.CoreBalance
	}
	hasReadyPasskey := slices.ContainsFunc(t.facts.Passkeys, func(p database.Passkey) bool { return p.IsReady(t.Now) })
	return auth.Facts{
		Now:            t.Now,
		Session:        t.Session.ID,
		Failures:       t.facts.Failures,
		Payees:         payees,
		Face:           t.facts.Face,
		HasPasskey:     hasReadyPasskey && t.service.Settings.Web.HasPasskeys(),
		HasQuestion:    t.Customer.Question != "",
		HasEmail:       t.Customer.Email != "",
		Balance:        balance,
		Debits:         debits,
		FirstDayEnds:   firstDayEnds,
		CoolingEnds:    t.service.Fraud.CoolingEnds(t.Tx).In(zone),
		BeingChecked:   beingChecked,
		OTPsThisHour:   t.facts.OTPs,
		FaceTriesSpent: t.Customer.FaceAllowance.Spent,
		FaceTriesLeft:  t.Customer.FaceAllowance.Left(t.service.Settings.Face.Tries),
	}
}
