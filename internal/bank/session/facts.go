package session

import (
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/payments"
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
		Session:       id,
		OTPsSince:     tx.Now.Add(-OTPWindow),
		SentSince:     startOfDay(tx.Now.In(s.Zone)),
		FirstDaySince: tx.Now.Add(-payments.FirstDay),
		RecentCount:   recentTransfers,
	})
	if err != nil {
		return facts, fmt.Errorf("reading the customer's facts: %w", err)
	}
	return facts, nil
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
	payees := make([]wire.Payee, len(t.facts.Payees))
	for i, payee := range t.facts.Payees {
		payees[i] = payee.Shown(t.Now)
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
		Now:                 t.Now,
		Session:             t.Session.ID,
		Failures:            t.facts.Failures,
		Payees:              payees,
		Face:                t.facts.Face,
		HasPasskey:          hasReadyPasskey && t.service.Settings.Web.HasPasskeys(),
		HasQuestion:         t.Customer.Question != "",
		HasEmail:            t.Customer.Email != "",
		Balance:             balance,
		SentToday:           t.facts.Sent,
		SentByQuestionToday: t.facts.SentByQuestion,
		SentFirstDay:        t.facts.SentFirstDay,
		BeingChecked:        beingChecked,
		OTPsThisHour:        t.facts.OTPs,
		FaceTriesSpent:      t.Customer.FaceAllowance.Spent,
		FaceTriesLeft:       t.Customer.FaceAllowance.Left(t.service.Settings.Face.Tries),
	}
}

func startOfDay(now time.Time) time.Time {
	year, month, day := now.Date()
	start := time.Date(year, month, day, 0, 0, 0, 0, now.Location())
	if start.Day() != day { // the clocks jumped over midnight
		_, start = start.ZoneBounds()
	}
	return start
}
