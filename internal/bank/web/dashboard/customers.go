package dashboard

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// customerPayments is how many of their latest payments a customer's page lists.
const customerPayments = 5

// customerStatus is what pages may show of a customer. It has no balance, and no number in full.
type customerStatus struct {
	wire.Summary
	Closed, Frozen, Locked, Enrolled, SlowFace bool
	// FaceTries is nil if they have no face.
	FaceTries *wire.FaceTries
}

func (r *request) statusOf(id wire.CustomerID) (customerStatus, error) {
	customer, err := r.db.Customer(id)
	if err != nil {
		return customerStatus{}, err
	}
	failures, err := r.db.Failures(database.Subject(id))
	if err != nil {
		return customerStatus{}, err
	}
	face, err := r.db.Face(id)
	if err != nil {
		return customerStatus{}, err
	}
	return customerStatus{
		Summary: customer.Summary(), Closed: customer.IsClosed(), Frozen: customer.Frozen, Locked: failures.Locked(), Enrolled: customer.Enrolled(),
		SlowFace: customer.SlowFace, FaceTries: r.bank.Office.Customers.FaceTries(customer, face),
	}, nil
}

func (r *request) customers() error {
	page := struct {
		Search, Fault string
		Found         wire.Found
		Frozen        []wire.Summary
		Paging        paging
	}{Search: r.Form.Get("search")}
	frozen, err := r.db.FrozenCustomers(r.Form.Get("after"), pageSize+1)
	if err == nil && page.Search != "" {
		page.Found, err = r.bank.Office.Search(r.Context(), r.actor(), page.Search)
	}
	if problem, refused := errors.AsType[*wire.Problem](err); refused {
		page.Fault = problem.Message
	} else if err != nil {
		return err
	}
	next := ""
	if len(frozen) > pageSize {
		frozen, next = frozen[:pageSize], frozen[pageSize-1].Username
	}
	for _, customer := range frozen {
		page.Frozen = append(page.Frozen, customer.Summary())
	}
	page.Paging = r.paging(next)
	return r.show("customers", "Customers", page)
}

// timelineItem is a line of a timeline: a decision or an audit entry.
type timelineItem struct {
	At       time.Time
	Decision *database.Assessment
	Entry    *database.AuditEntry
}

// paymentEvents are those whose detail begins with a payment's reference and a colon.
var paymentEvents = []database.Event{database.Paid, database.PaymentChanged, database.Proposed, database.ProposalApproved, database.ProposalDropped}

// Payment returns the payment that the audit entry is about, if any.
func (i timelineItem) Payment() wire.TransferID {
	reference, _, _ := strings.Cut(i.Entry.Detail, ": ")
	if !slices.Contains(paymentEvents, i.Entry.Event) || len(reference) != wire.TransferIDLength {
		return ""
	}
	return wire.TransferID(reference)
}

// Detail returns the audit entry's detail, without the reference that Payment returns.
func (i timelineItem) Detail() string {
	return strings.TrimPrefix(i.Entry.Detail, string(i.Payment())+": ")
}

// timeline returns a page of a customer's decisions and audit entries, merged by time. Its address keeps a place in each list.
func (r *request) timeline(id wire.CustomerID) (moments []timelineItem, p paging, err error) {
	after, err := r.cursor()
	below, belowErr := strconv.ParseInt(cmp.Or(r.Form.Get("below"), strconv.FormatInt(math.MaxInt64, 10)), 10, 64)
	if err != nil || belowErr != nil {
		return nil, p, errCursor
	}
	decisions, _, err := r.db.Decisions(database.DecisionFilter{Customer: id}, after, pageSize+1)
	if err != nil {
		return nil, p, err
	}
	entries, err := r.db.AuditEntriesBefore(database.Subject(id), below, pageSize+1)
	if err != nil {
		return nil, p, err
	}
	for len(moments) < pageSize && len(decisions)+len(entries) > 0 {
		if len(entries) == 0 || len(decisions) > 0 && decisions[0].At.After(entries[0].At) {
			moments, after = append(moments, timelineItem{At: decisions[0].At, Decision: &decisions[0]}), decisions[0].Cursor()
			decisions = decisions[1:]
		} else {
			moments, below = append(moments, timelineItem{At: entries[0].At, Entry: &entries[0]}), entries[0].Number
			entries = entries[1:]
		}
	}
	if r.Form.Has("below") {
		p.First = r.URL.Path
	}
	if len(decisions)+len(entries) > 0 {
		p.Next = r.hereWith("after", cursorText(after), "below", strconv.FormatInt(below, 10))
	}
	return moments, p, nil
}

func (r *request) customer() (err error) {
	var page struct {
		Customer customerStatus
		Payees   []database.Payee
		Payments []wire.PaymentRecord
		Devices  []database.Device
		Timeline []timelineItem
		Paging   paging
	}
	id := wire.CustomerID(r.PathValue("id"))
	if page.Customer, err = r.statusOf(id); err != nil {
		return err
	}
	if page.Payees, err = r.db.Payees(id); err != nil {
		return err
	}
	if page.Payments, _, err = r.bank.Office.ListPayments(r.Context(), database.PaymentFilter{Customer: id}, database.Cursor{}, customerPayments); err != nil {
		return err
	}
	if page.Devices, err = r.db.Devices(id, r.Now()); err != nil {
		return err
	}
	if page.Timeline, page.Paging, err = r.timeline(id); err != nil {
		return err
	}
	if err := r.bank.Office.AuditView(r.Context(), r.actor(), page.Customer.Username); err != nil {
		return err
	}
	return r.show("customer", page.Customer.Name, page)
}
