package wire

import (
	"time"

	"trigate/internal/money"
)

// PaymentStatus is how far the money has come, for a transfer that passed all its factors.
type PaymentStatus string

// The statuses. Only a bank with a core has any but PaymentPosted and PaymentReversed.
const (
	// PaymentPending waits for the core's answer.
	PaymentPending PaymentStatus = "pending"
	PaymentPosted  PaymentStatus = "paid"
	// PaymentDeclined was refused by the core, or never reached it.
	PaymentDeclined PaymentStatus = "declined"
	// PaymentReversing waits for the core to acknowledge its reversal.
	PaymentReversing PaymentStatus = "reversing"
	PaymentReversed  PaymentStatus = "reversed"
	// PaymentUnderEnquiry has an outcome that only staff can find out.
	PaymentUnderEnquiry PaymentStatus = "under_enquiry"
	// PaymentReturned is one that staff found was not paid.
	PaymentReturned PaymentStatus = "returned"
)

// PaymentStatuses lists every status, in the order above.
func PaymentStatuses() []PaymentStatus {
	return []PaymentStatus{PaymentPending, PaymentPosted, PaymentDeclined, PaymentReversing, PaymentReversed, PaymentUnderEnquiry, PaymentReturned}
}

// Unsettled reports whether the payment's outcome is still open.
func (s PaymentStatus) Unsettled() bool {
	return s == PaymentPending || s == PaymentReversing || s == PaymentUnderEnquiry
}

// PaymentAction is a correction to a payment. One member of staff proposes it, and a supervisor confirms it.
type PaymentAction string

// The actions. The last two only record what the core's books show, and send nothing to it.
const (
	Reverse        PaymentAction = "reverse"
	SettleAsPaid   PaymentAction = "settle_paid"
	SettleAsUnpaid PaymentAction = "settle_unpaid"
)

// RRN is a retrieval reference number, by which a core knows a payment.
type RRN string

// PaymentRecord is a payment as staff see it. Times are in the bank's zone.
type PaymentRecord struct {
	ID TransferID `json:"id"`
	// RRN is empty for a payment in the embedded ledger.
	RRN      RRN           `json:"rrn,omitempty"`
	At       time.Time     `json:"at"`
	Customer Summary       `json:"customer"`
	Payee    PayeeRecord   `json:"payee"`
	Amount   money.Amount  `json:"amount"`
	Status   PaymentStatus `json:"status"`
	// Remark is the customer's own note on the transfer.
	Remark string `json:"remark,omitempty"`
	// Note says in words how the payment came to its status.
	Note string `json:"note,omitempty"`
	// UnsettledFor is how long its outcome has been open. It is zero for a settled payment.
	UnsettledFor Millis `json:"unsettled_for_ms,omitempty"`
	// Actions are those that can be proposed now. There are none while a Proposal waits.
	Actions  []PaymentAction `json:"actions,omitempty"`
	Proposal *Proposal       `json:"proposal,omitempty"`

	// From is the payer's whole account, and Since is when the payment was last settled or ceased to be. Neither leaves the bank.
	From  AccountNumber `json:"-"`
	Since time.Time     `json:"-"`
}

// Proposal is an action that waits for its checker.
type Proposal struct {
	// ID changes with each proposal, so that a checker confirms the one that they read.
	ID     ProposalID    `json:"id"`
	Action PaymentAction `json:"action"`
	// Maker is a user name, and is empty if reconciliation made the proposal.
	Maker  string `json:"maker"`
	Reason string `json:"reason"`
	// At is when it was made, in the bank's time zone.
	At time.Time `json:"at,omitzero"`
}

// CheckDecider returns why a member of staff cannot confirm the proposal, or drop it. It returns nil if they can.
// The bank enforces it, and screens use it to offer only what would work.
func (p Proposal) CheckDecider(username string, role Role, approve bool) *Problem {
	isMaker := username == p.Maker
	switch {
	case approve && isMaker:
		return &Problem{Cause: SamePerson, Message: "whoever proposed it cannot confirm it; ask another supervisor"}
	case role != Supervisor && !isMaker:
		return &Problem{Cause: WrongRole, Message: "only a supervisor can decide that"}
	}
	return nil
}

// ProposalID names a Proposal.
type ProposalID string

// MaxReason is the longest reason that staff can give, in Unicode code points.
const MaxReason = 300

// NewProposal is the maker's request for an action.
type NewProposal struct {
	Payment TransferID    `json:"payment"`
	Action  PaymentAction `json:"action"`
	Reason  string        `json:"reason"`
}

// ProposalDecision confirms a proposal, or drops it.
type ProposalDecision struct {
	Payment  TransferID `json:"payment"`
	Proposal ProposalID `json:"proposal"`
	Approve  bool       `json:"approve"`
}

// Statement is a mini statement: the last few entries of the customer's account, newest first.
type Statement struct {
	Lines []StatementLine `json:"lines"`
	// KioskOnly is set if the bank's core gives no statement. The lines are then only the transfers made at kiosks.
	KioskOnly bool `json:"kiosk_only,omitempty"`
}

// StatementLine is one entry.
type StatementLine struct {
	// At is in the bank's time zone. A core gives only the date.
	At   time.Time `json:"at"`
	Kind EntryKind `json:"kind"`
	// Amount is negative for a debit.
	Amount money.Amount `json:"amount"`
	// Text is the other party's name or, for EntryOther, the core's own words.
	Text      string `json:"text,omitempty"`
	Reference string `json:"reference,omitempty"`
	// Remark is the payer's note on a transfer that was made at a kiosk.
	Remark string `json:"remark,omitempty"`
}

// EntryKind is what a StatementLine is for.
type EntryKind string

// The kinds of entry.
const (
	EntryTransfer EntryKind = "transfer"
	EntryReversal EntryKind = "reversal"
	EntryOpening  EntryKind = "opening"
	EntryOther    EntryKind = "other"
)
