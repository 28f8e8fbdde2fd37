package backoffice

import (
	"context"
	"iter"
	"slices"
	"strings"

	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/wire"
)

// Status is one thing that is true of a customer. Several can hold at once.
type Status string

// The statuses. A customer is Active if they can sign in, and one who is Closed has no other status.
const (
	Active      Status = "active"
	Cooling     Status = "cooling"
	Locked      Status = "locked"
	Frozen      Status = "frozen"
	NotEnrolled Status = "not-enrolled"
	Closed      Status = "closed"
)

// CustomerQuery chooses customers, as someone typed it. A field that is empty matches all.
type CustomerQuery struct {
	Search, Branch string
	Status         Status
	// After is the user name just before the first that is wanted.
	After string
}

// ListedCustomer is one line of a list of customers.
type ListedCustomer struct {
	database.ListedCustomer
	Statuses []Status
}

// Listing yields the chosen customers by user name. It reads them a batch at a time, so it holds neither a
// connection nor the whole list while its caller writes. It stops after an error.
func (s *Service) Listing(ctx context.Context, query CustomerQuery) iter.Seq2[ListedCustomer, error] {
	const batchSize = 1000
	return func(yield func(ListedCustomer, error) bool) {
		filter, err := s.readQuery(ctx, query)
		if err != nil {
			yield(ListedCustomer{}, err)
			return
		}
		for after := input.Fold(query.After); ; {
			batch, err := s.DB.Browse(ctx).CustomersAfter(filter, after, batchSize)
			if err != nil {
				yield(ListedCustomer{}, err)
				return
			}
			for _, customer := range batch {
				statuses := s.statusesOf(customer)
				isChosen := query.Status == "" || slices.Contains(statuses, query.Status)
				if isChosen && !yield(ListedCustomer{customer, statuses}, nil) {
					return
				}
			}
			if len(batch) < batchSize {
				return
			}
			after = batch[batchSize-1].Username
		}
	}
}

func (s *Service) readQuery(ctx context.Context, query CustomerQuery) (filter database.CustomerFilter, err error) {
	if query.Search != "" {
		text, err := readSearch(query.Search)
		if err != nil {
			return filter, err
		}
		filter.Search = new(s.customerSearch(text))
	}
	if filter.Branch = input.Tidy(query.Branch); filter.Branch == "" {
		return filter, nil
	}
	kiosks, err := s.DB.Browse(ctx).Kiosks()
	if err != nil {
		return filter, err
	}
	if !slices.ContainsFunc(kiosks, func(k database.Kiosk) bool { return k.Branch == filter.Branch }) {
		return filter, wire.Invalid("no kiosk is at a branch named %q; see trigate-bank kiosk list", query.Branch)
	}
	return filter, nil
}

// customerSearch returns the text of a search in the form of each column. Text that is no valid number is not looked for as one.
func (s *Service) customerSearch(text string) database.CustomerSearch {
	search := database.CustomerSearch{Username: input.Fold(text), Name: strings.Fields(text)}
	search.Mobile, _ = input.Mobile(text, s.Settings.PhoneRegion)
	search.Account, _ = input.Account(text)
	return search
}

func (s *Service) statusesOf(c database.ListedCustomer) (statuses []Status) {
	if c.IsClosed() {
		return []Status{Closed}
	}
	if c.Frozen {
		statuses = append(statuses, Frozen)
	}
	if c.Failures.Locked() {
		statuses = append(statuses, Locked)
	}
	if !c.Enrolled() {
		statuses = append(statuses, NotEnrolled)
	}
	if len(statuses) == 0 {
		statuses = append(statuses, Active)
	}
	if s.Now().Before(c.CoolingEnds(s.Settings.Limits.Cooling.Duration)) {
		statuses = append(statuses, Cooling)
	}
	return statuses
}
