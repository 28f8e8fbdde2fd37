package database

import (
	"encoding/json"
	"fmt"
	"time"

	"trigate/internal/bank/payments/paystate"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// Payment is a transfer that has passed all its factors.
type Payment struct {
	ID     wire.TransferID
	Payee  Payee
	Amount money.Amount
	// Remark is the customer's note.
	Remark string
	Proof  wire.Proof
	// At is when it passed, and Opening the payer's balance just before it.
	At      time.Time
	Opening money.Amount
	// STAN and RRN are the numbers under which it was sent to a core. They are zero in the embedded ledger.
	STAN int64
	RRN  wire.RRN
	// Sender is how the bank named itself to the core. A reversal must repeat that, even if the settings have changed.
	Sender Sender
	paystate.State

	// The rest is set only on reading. From is the payer's account.
	Kiosk       KioskID
	From        wire.AccountNumber
	PayerName   string
	PayerMobile wire.Mobile
}

// Sender is the ids and the time zone of a message to a core. It is stored as JSON.
type Sender struct {
	Acquirer string `json:"acquirer,omitempty"`
	Terminal string `json:"terminal,omitempty"`
	Bank     string `json:"bank,omitempty"`
	Branch   string `json:"branch,omitempty"`
	Zone     string `json:"zone,omitempty"`
}

// Payer returns the customer who made the payment.
func (p Payment) Payer() wire.CustomerID { return p.Payee.Customer }

// Embedded reports whether the payment was made in the embedded ledger, and not by a core.
func (p Payment) Embedded() bool { return p.RRN == "" }

// Shown returns what a kiosk may see of the payment.
func (p Payment) Shown(now time.Time) wire.Transfer {
	return wire.Transfer{ID: p.ID, Payee: p.Payee.Shown(now), Amount: p.Amount, Remark: p.Remark}
}

const (
	paymentColumns = payeeColumns + `, t.id, t.amount, t.proof, t.paid_at, t.opening, t.stan, t.rrn, t.sender, t.status, t.since, t.due_at, t.progress, t.proposal,
		t.kiosk, c.account, c.name, c.mobile, t.remark`
	fromPayments   = ` FROM transfers t JOIN payees p ON p.id = t.payee JOIN customers c ON c.id = t.customer `
	selectPayments = `SELECT ` + paymentColumns + fromPayments
	isPayment      = `t.paid_at IS NOT NULL`
	isUnsettled    = `t.status IN ('pending', 'reversing', 'under_enquiry')`
	// mayBeDebited is true of the payments that count against a limit.
	mayBeDebited = `t.status IN ('pending', 'paid', 'reversing', 'under_enquiry')`
)

func scanPayment(row Row) (p Payment, err error) {
	var sender, progress, proposal string
	p.Payee, err = scanPayee(withColumns{row, []any{&p.ID, &p.Amount, &p.Proof, instant{&p.At}, &p.Opening, &p.STAN, &p.RRN, &sender,
		&p.Status, instant{&p.Since}, instant{&p.Due}, &progress, &proposal, &p.Kiosk, &p.From, &p.PayerName, &p.PayerMobile, &p.Remark}})
	if err != nil {
		return p, err
	}
	if err := json.Unmarshal([]byte(sender), &p.Sender); err != nil {
		return p, fmt.Errorf("the sender of payment %s: %w", p.ID, err)
	}
	if proposal != "" {
		if err := json.Unmarshal([]byte(proposal), &p.Proposal); err != nil {
			return p, fmt.Errorf("the proposal for payment %s: %w", p.ID, err)
		}
	}
	return p, json.Unmarshal([]byte(progress), &p.Progress)
}

// setState is the assignments for the arguments that stateOf returns, which follow the id. A payment gets its serial when it is first posted.
const setState = `status = $2, since = $3, due_at = $4, progress = $5, proposal = $6, opening = $7,
	serial = CASE WHEN $9 AND serial IS NULL THEN (SELECT COALESCE(MAX(serial), 0) + 1 FROM transfers WHERE customer = $8) ELSE serial END`

func stateOf(p Payment) ([]any, error) {
	progress, err := json.Marshal(p.Progress)
	if err != nil {
		return nil, err
	}
	var proposal []byte
	if p.Proposal.ID != "" {
		if proposal, err = json.Marshal(p.Proposal); err != nil {
			return nil, err
		}
	}
	posted := p.Status == wire.PaymentPosted
	return []any{p.Status, millis(p.Since), millis(p.Due), string(progress), string(proposal), p.Opening, p.Payer(), posted}, nil
}

// AddPayment turns an open transfer into a payment.
func (tx Tx) AddPayment(p Payment) error {
	state, err := stateOf(p)
	if err != nil {
		return err
	}
	sender, err := json.Marshal(p.Sender)
	if err != nil {
		return err
	}
	return tx.closeTransfer(p.ID, setState+`, proof = $10, paid_at = $11, stan = $12, rrn = $13, sender = $14`,
		append(state, p.Proof, p.At.UnixMilli(), p.STAN, p.RRN, string(sender))...)
}

// SavePayment stores a payment's state and opening balance. Lock its payer first.
func (tx Tx) SavePayment(p Payment) error {
	state, err := stateOf(p)
	if err != nil {
		return err
	}
	return tx.Exec(`UPDATE transfers SET `+setState+` WHERE id = $1`, append([]any{p.ID}, state...)...)
}

// Payment reads one payment. It returns ErrNotFound for a transfer that is open or was cancelled.
func (tx Tx) Payment(id wire.TransferID) (Payment, error) {
	return scanPayment(tx.Row(selectPayments+`WHERE t.id = $1 AND `+isPayment, id))
}

// DuePayments lists the payments that need work by now, the longest overdue first.
func (tx Tx) DuePayments(now time.Time, withReversals bool, count int) ([]Payment, error) {
	return All(tx, scanPayment, selectPayments+`WHERE t.due_at <> 0 AND t.due_at <= $1 AND ($2 OR t.status <> 'reversing')
		ORDER BY t.due_at LIMIT $3`, now.UnixMilli(), withReversals, count)
}

// PaymentWithRRN reads the latest payment that a core knows by that number.
func (tx Tx) PaymentWithRRN(rrn wire.RRN) (Payment, error) {
	return scanPayment(tx.Row(selectPayments+`WHERE t.rrn <> '' AND t.rrn = $1 ORDER BY t.paid_at DESC LIMIT 1`, rrn))
}

// Advance adds to a counter, which starts at zero, and returns its new value. Other transactions that advance it wait for this one.
func (tx Tx) Advance(counter string, by int64) (int64, error) {
	return Value[int64](tx.Row(`INSERT INTO counters (name, value) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET value = counters.value + $2 RETURNING value`, counter, by))
}
