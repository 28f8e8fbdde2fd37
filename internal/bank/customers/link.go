package customers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"trigate/internal/bank/accounts"
	"trigate/internal/bank/customerfile"
	"trigate/internal/bank/database"
	"trigate/internal/bank/holder"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// linkChecksAtOnce bounds the enquiries that an import has in flight at the core.
const linkChecksAtOnce = 16

var errNotAtCore = errors.New("the core has no such account; correct it, or remove the row")

// CheckOpening refuses an opening balance at a bank that has a core.
func (s *Service) CheckOpening(opening money.Amount) error {
	if s.Accounts.HasCore() && opening != 0 {
		return wire.Invalid("the core keeps this bank's accounts, so none can be given a balance here; leave it out")
	}
	return nil
}

// CheckLink refuses a new customer's account unless it can be linked: the core must have it, and no money may come with it.
// It returns what a checker should be told of the link. If the bank has no core, it does nothing.
func (s *Service) CheckLink(ctx context.Context, account wire.AccountNumber, opening money.Amount) (string, error) {
	if !s.Accounts.HasCore() {
		return "", nil
	}
	if err := s.CheckOpening(opening); err != nil {
		return "", err
	}
	name, err := s.Accounts.Holder(ctx, account, wire.Destination{})
	if errors.Is(err, accounts.ErrNoSuchAccount) {
		return "", wire.Invalid("the core has no account %s; check the number, or open the account there first", account)
	}
	return fmt.Sprintf("it links the existing account %s, held by %s", account, cmp.Or(name, "someone whom the core does not name")), err
}

// refuseUnlinkable names every row whose account the core does not have. It stops at the first that the core does not answer for.
func (s *Service) refuseUnlinkable(ctx context.Context, rows []customerfile.Customer, progress func(ImportStage, int)) error {
	if !s.Accounts.HasCore() {
		return nil
	}
	var checked atomic.Int64
	missing := make([]bool, len(rows))
	checks, ctx := errgroup.WithContext(ctx)
	checks.SetLimit(linkChecksAtOnce)
	for i, row := range rows {
		checks.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			err := s.Accounts.CheckExists(ctx, wire.AccountNumber(row.Account))
			missing[i] = errors.Is(err, accounts.ErrNoSuchAccount)
			// An account that the core refuses to show, such as a dormant one, does exist.
			if err != nil && !missing[i] && wire.CauseOf(err) != wire.CoreRefused {
				return fmt.Errorf("the core did not answer for row %d; see trigate-bank core check", row.Row)
			}
			progress(CheckingAtCore, int(checked.Add(1)))
			return nil
		})
	}
	if err := checks.Wait(); err != nil {
		return err
	}
	var refusal customerfile.Refusal
	for i, row := range rows {
		if missing[i] {
			refusal.Add(row.Row, customerfile.Account, row.Account, errNotAtCore)
		}
	}
	return refusal.Err()
}

// describeOpening is for the audit log.
func (s *Service) describeOpening(label string, balance money.Amount) string {
	if s.Accounts.HasCore() {
		return "linked to the core"
	}
	return label + s.Settings.Currency.Format(balance)
}

// DoubtLinks says why each of the embedded ledger's customers may not hold the core's account of their number. It is empty for one who does.
func (s *Service) DoubtLinks(ctx context.Context, customers []database.Customer) ([]string, error) {
	doubts := make([]string, len(customers))
	checks, ctx := errgroup.WithContext(ctx)
	checks.SetLimit(linkChecksAtOnce)
	for i, customer := range customers {
		checks.Go(func() (err error) {
			doubts[i], err = s.doubtLink(ctx, customer)
			return err
		})
	}
	return doubts, checks.Wait()
}

func (s *Service) doubtLink(ctx context.Context, c database.Customer) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	name, err := s.Accounts.Holder(ctx, c.Account, wire.Destination{})
	switch {
	case errors.Is(err, accounts.ErrNoSuchAccount):
		return "the core has no such account", nil
	case wire.CauseOf(err) == wire.CoreRefused:
		return "the core refuses to show the account", nil
	case err != nil:
		return "", fmt.Errorf("the core did not answer for %s; see trigate-bank core check", c.Username)
	case name != "" && !holder.Matches(c.Name, name):
		return "the account is held by " + name, nil
	}
	// An operator can type anyone's name and number, so a name that matches shows nothing.
	applied, err := s.DB.Read(ctx).AppliedAtConsole(c.ID)
	if applied {
		return "an operator typed the account's number", nil
	}
	return "", err
}
