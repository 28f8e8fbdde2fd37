// Package corebank is an ISO 8583 client for a bank's core or switch.
//
// A [Client] keeps one link to the host, and offers enquiries, payments and
// reversals. A [Dialect] is a file that says how one host writes its messages.
// It also reads requests and writes replies, for a simulated host.
//
// The client stores nothing and repeats nothing. The caller commits a payment's
// [Trace] before sending it, and decides what follows an [Unknown] outcome.
package corebank

import (
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"strings"
	"time"

	"trigate/internal/money"
	"trigate/internal/parse/plain"
)

// STAN is a system trace audit number, by which a reply finds its request.
type STAN uint32

// Payments use the STANs from 1 to MaxPaymentSTAN. Every client takes those of
// its enquiries and network messages from the rest, so that no instance of the
// bank can collide with a payment.
const (
	MaxPaymentSTAN STAN = 499_999
	maxSTAN        STAN = 999_999
)

// RRN is a retrieval reference number: the 12 characters by which the host's
// statements and files name a payment.
type RRN string

// Trace identifies a request to the host.
type Trace struct {
	STAN STAN
	RRN  RRN
	// Time is sent to the second. Its zone does not matter.
	Time time.Time
}

// NewTrace returns the trace of the payment that has the given number in a
// counter which all instances share. The STAN wraps, and the counter need not.
func NewTrace(counter uint64, now time.Time) Trace {
	return traceAt(STAN((counter+uint64(MaxPaymentSTAN)-1)%uint64(MaxPaymentSTAN))+1, now)
}

// traceAt makes the RRN from the year's last digit, the day of the year, the hour and the STAN.
func traceAt(stan STAN, now time.Time) Trace {
	utc := now.UTC().Truncate(time.Second)
	rrn := fmt.Sprintf("%d%03d%02d%06d", utc.Year()%10, utc.YearDay(), utc.Hour(), stan)
	return Trace{STAN: stan, RRN: RRN(rrn), Time: utc}
}

// Account is an account number. It prints and logs masked; convert it to a string for the whole.
type Account string

// String returns the number with all but its last four characters hidden. A short one shows half at most.
func (a Account) String() string {
	hidden := len(a) - min(4, len(a)/2)
	return strings.Repeat("*", hidden) + plain.Line(string(a[hidden:]))
}

// LogValue masks the number in a log.
func (a Account) LogValue() slog.Value { return slog.StringValue(a.String()) }

// Check reports whether the number is made of letters and digits.
func (a Account) Check() error {
	if !accountPattern.MatchString(string(a)) {
		return errors.New("an account number must be 1 to 34 letters and digits")
	}
	return nil
}

// IFSC is the code of another bank's branch.
type IFSC string

// Check reports whether the code is well formed.
func (c IFSC) Check() error {
	if !ifscPattern.MatchString(string(c)) {
		return errors.New("an IFSC must be four capital letters, a zero, and six capital letters or digits")
	}
	return nil
}

var (
	accountPattern = regexp.MustCompile(`^[A-Za-z0-9]{1,34}$`)
	ifscPattern    = regexp.MustCompile(`^[A-Z]{4}0[A-Z0-9]{6}$`)
	rrnPattern     = regexp.MustCompile(`^[A-Za-z0-9]{12}$`)
)

// Payee is an account that money can go to. It is at this bank if IFSC is empty.
type Payee struct {
	Account Account
	IFSC    IFSC
}

// Check reports whether the account number, and the IFSC if there is one, are well formed.
func (p Payee) Check() error {
	if err := p.Account.Check(); err != nil {
		return err
	}
	if p.IFSC == "" {
		return nil
	}
	return p.IFSC.Check()
}

// Payment is a transfer, or a withdrawal if To is zero.
type Payment struct {
	Trace
	From   Account
	To     Payee
	Amount money.Amount
	// Remark is the customer's note. It is sent only if the dialect has {remark}.
	Remark string
}

func (p Payment) kind() Kind {
	if p.To == (Payee{}) {
		return KindWithdrawal
	}
	return KindTransfer
}

// Cause says why a payment is reversed.
type Cause string

// The causes of a reversal.
const (
	Cancelled   Cause = "cancelled"
	Malfunction Cause = "malfunction"
	DoneInPart  Cause = "done_in_part"
	LateReply   Cause = "late_reply"
	NoCash      Cause = "no_cash"
	TimedOut    Cause = "timed_out"
)

var causes = []Cause{Cancelled, Malfunction, DoneInPart, LateReply, NoCash, TimedOut}

// Reversal undoes a payment, in full or in part.
type Reversal struct {
	// Original is the payment exactly as it was sent. The reversal shares its trace.
	Original Payment
	// Sender is the original's. If it is zero, the client's own is used.
	Sender Sender
	Cause  Cause
	// PaidOut is the part that stands, such as the notes that did come out. It is zero in a full reversal.
	PaidOut money.Amount
	// Repeat is set if this reversal may have been sent before.
	Repeat bool
}

// Kind is what a request asks for.
type Kind string

// The kinds of request.
const (
	KindSignOn     Kind = "sign_on"
	KindSignOff    Kind = "sign_off"
	KindEcho       Kind = "echo"
	KindBalance    Kind = "balance"
	KindStatement  Kind = "statement"
	KindName       Kind = "name"
	KindTransfer   Kind = "transfer"
	KindWithdrawal Kind = "withdrawal"
	KindReversal   Kind = "reversal"
)

// IsNetwork reports whether the request manages the link.
func (k Kind) IsNetwork() bool { return k == KindSignOn || k == KindSignOff || k == KindEcho }

// IsEnquiry reports whether the request only reads an account.
func (k Kind) IsEnquiry() bool { return k == KindBalance || k == KindStatement || k == KindName }

// IsPayment reports whether the request is a transfer or a withdrawal.
func (k Kind) IsPayment() bool { return k == KindTransfer || k == KindWithdrawal }

// Sender is how the host knows the bank's kiosks.
type Sender struct {
	Acquirer, Terminal, Bank, Branch string
	// Zone is that of the local times in messages.
	Zone *time.Location
}

// Request is a request of any kind, as a dialect writes and reads it.
type Request struct {
	Kind   Kind
	Sender Sender
	// Payment holds the original in a reversal. A name enquiry uses its To, and other enquiries its From.
	Payment
	// These belong to a reversal.
	Cause   Cause
	PaidOut money.Amount
	Repeat  bool
}

// Request returns the reversal as a request with no sender.
func (r Reversal) Request() Request {
	return Request{Kind: KindReversal, Sender: r.Sender, Payment: r.Original, Cause: r.Cause, PaidOut: r.PaidOut, Repeat: r.Repeat}
}

// check validates the accounts and amounts, which the codec would take in any form.
func (r Request) check() error {
	switch {
	case r.Kind.IsNetwork():
		return nil
	case r.Kind == KindName:
		return r.To.Check()
	case r.Kind.IsEnquiry():
		return r.From.Check()
	case r.Amount <= 0 || r.Amount > money.Max:
		return errors.New("the amount must be more than zero, and within the largest that is accepted")
	case r.PaidOut < 0 || r.PaidOut >= r.Amount:
		return errors.New("the amount paid out must be less than the original amount")
	case r.Kind == KindWithdrawal && r.To != Payee{}:
		return errors.New("a withdrawal has no payee")
	}
	if err := r.From.Check(); err != nil {
		return err
	}
	if r.Kind == KindTransfer || r.To != (Payee{}) {
		return r.To.Check()
	}
	return nil
}

// checkPayment validates a trace that a caller has made.
func (t Trace) checkPayment() error {
	switch {
	case t.STAN < 1 || t.STAN > MaxPaymentSTAN:
		return fmt.Errorf("a payment's STAN must be from 1 to %d", MaxPaymentSTAN)
	case !rrnPattern.MatchString(string(t.RRN)):
		return errors.New("an RRN must be 12 letters and digits")
	case t.Time.IsZero():
		return errors.New("the payment has no time")
	}
	return nil
}
