package dashboard

import (
	"errors"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// customerPayments is how many of their latest payments a customer's page lists.
const customerPayments = 5

// customerStatus is what pages may show of a customer. It has no balance, and no number in full.
type customerStatus struct {
	wire.Summary
	Closed, Frozen, Locked, Enrolled, SlowFace bool
	// LockedBy is the proof whose tries ran out, and ClosedAt is zero unless they are closed.
	LockedBy string
	ClosedAt time.Time
	// Application is nil for all but an applicant, who has no account.
	Application *application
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
	status := customerStatus{
		LockedBy: lockedBy(failures), ClosedAt: customer.Closed,
		Summary: customer.Summary(), Closed: customer.IsClosed(), Frozen: customer.Frozen, Locked: failures.Locked(), Enrolled: customer.Enrolled(),
		SlowFace: customer.SlowFace, FaceTries: r.bank.Office.Customers.FaceTries(customer, face),
	}
	if customer.Applicant {
		status.Application, err = r.applicationOf(id)
	}
	return status, err
}

// lockedBy names the proof that has no tries left, or returns "".
func lockedBy(f auth.Failures) string {
	switch {
	case f.Left(auth.Password) <= 0:
		return "password"
	case f.Left(auth.FirstOTP) <= 0:
		return "OTP"
	case f.Left(auth.Face) <= 0:
		return "face"
	case f.Left(auth.Answer) <= 0:
		return "secret answer"
	}
	return ""
}

// application is how far an applicant's enrolment got. Why is set once it has stopped.
type application struct {
	Staff, Why string
	IsOver     bool
}

func (r *request) applicationOf(id wire.CustomerID) (*application, error) {
	enrolments, err := r.db.Enrolments(id)
	if err != nil || len(enrolments) == 0 {
		return &application{IsOver: true}, err
	}
	only := enrolments[0] // someone who applies again is a new applicant
	return &application{Staff: only.Staff, Why: only.Why, IsOver: only.Stage.Over()}, nil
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

func (r *request) customer() (err error) {
	var page struct {
		Customer customerStatus
		Payees   []database.Payee
		Payments []wire.PaymentRecord
		Devices  []database.Device
		Timeline []timelineItem
		Quiet    quietSwitch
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
	if page.Quiet, err = r.quietSwitch(hideQuiet); err != nil {
		return err
	}
	if page.Timeline, page.Paging, err = r.timeline(id, page.Quiet); err != nil {
		return err
	}
	if err := r.bank.Office.AuditView(r.Context(), r.actor(), page.Customer.Username); err != nil {
		return err
	}
	return r.show("customer", page.Customer.Name, page)
}
