package session

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/input"
	"trigate/internal/bank/txn"
	"trigate/internal/parse/plain"
	"trigate/internal/wire"
)

// A customer has three names at sign-in: their user name, mobile number and account number. They share one count of tries.
// Two rules keep the replies from showing whose a name is. All the spellings of a number are one name, whether or
// not it is a customer's. And a refusal counts down only the tries that were made under its own name.

// numberForm matches the compacted text that could be an account number.
var numberForm = regexp.MustCompile(`^[A-Z0-9]*[0-9][A-Z0-9]*$`)

// identify returns the customer whom a normalised name or number stands for, and whose tries count for it.
// The customer is zero if there is none, or more than one. The target's Other stands for the name in either case.
func (s *Service) identify(ctx context.Context, typed string) (customer database.Customer, target txn.Target, err error) {
	name := typed
	if number, isNumber := readNumber(typed, s.Settings.PhoneRegion); isNumber {
		name = strings.ToLower(number.Long)
		customer, err = s.DB.Read(ctx).CustomerWithNumber(number)
	} else {
		customer, err = s.DB.Read(ctx).CustomerNamed(typed)
	}
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return customer, target, fmt.Errorf("finding the customer: %w", err)
	}
	return customer, txn.Target{Customer: customer.ID, Other: database.Subject(s.Key.Digest("user name", name))}, nil
}

// readNumber reads typed as each thing that it could be, and reports whether it could be a number at all.
func readNumber(typed, region string) (database.SignInNumber, bool) {
	compact := strings.ReplaceAll(plain.Compact(typed), "+", "")
	bare := strings.TrimLeft(compact, "0")
	number := database.SignInNumber{Username: typed, Account: wire.AccountNumber(compact), Long: bare, Short: bare}
	for _, spelling := range []string{typed, bare, "+" + bare} {
		mobile, err := input.Mobile(spelling, region)
		if err != nil {
			continue
		}
		home := fmt.Sprint("+", phonenumbers.GetCountryCodeForRegion(region))
		number.Mobile, number.Long = mobile, string(mobile[1:])
		number.Short = strings.TrimLeft(strings.TrimPrefix(string(mobile), home), "+0")
		return number, true
	}
	return number, numberForm.MatchString(bare)
}

// countUnderName records the name under which a password has just been wrong, and returns the tries that would be left
// if no other name had been used. earlier is how many wrong passwords the subject had before this one.
func countUnderName(tx *txn.Tx, name database.Subject, earlier int) (triesLeft int, err error) {
	names, err := tx.DB.WrongPasswordNames(tx.Subject)
	if err != nil {
		return 0, fmt.Errorf("reading the names that were tried: %w", err)
	}
	names = append(names[:min(len(names), earlier)], name) // any others are from before the count was last cleared
	if err := tx.DB.SetWrongPasswordNames(tx.Subject, names); err != nil {
		return 0, fmt.Errorf("storing the names that were tried: %w", err)
	}
	triesLeft = auth.Tries - earlier - 1
	for _, other := range names {
		if other != name {
			triesLeft++
		}
	}
	return triesLeft, nil
}
