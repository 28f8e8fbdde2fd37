package demo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/pquerna/otp/totp"

	"trigate/internal/bank/staff"
	"trigate/internal/bank/txn"
	"trigate/internal/process/newfile"
	"trigate/internal/wire"
)

// Staff is a made-up member of staff, whose password is public.
type Staff struct {
	Username string    `json:"username"`
	Password string    `json:"password"`
	Role     wire.Role `json:"role"`
	// Secret is what their authenticator app would hold.
	Secret string `json:"totp_secret"`
}

// Code returns the TOTP that their authenticator app shows now.
func (s Staff) Code() string {
	code, _ := totp.GenerateCode(s.Secret, time.Now()) // the bank made the secret
	return code
}

// addStaff adds the sample staff. It keeps their TOTP secrets from one run to the next, since the bank reveals each only once.
func (d *Demo) addStaff(ctx context.Context) error {
	file := d.path("staff.json")
	if kept, err := os.ReadFile(file); !errors.Is(err, os.ErrNotExist) {
		if err == nil {
			err = json.Unmarshal(kept, &d.Staff)
		}
		if err != nil {
			return fmt.Errorf("%s: %w; remove it", file, err)
		}
		return nil
	}
	//nolint:gosec // samples
	d.Staff = []Staff{{Username: "operator", Password: "demo-staff-1", Role: wire.Operator}, {Username: "supervisor", Password: "demo-staff-2", Role: wire.Supervisor},
		{Username: "analyst", Password: "demo-staff-3", Role: wire.Analyst}}
	for i := range d.Staff {
		if err := d.addOrResetStaff(ctx, &d.Staff[i]); err != nil {
			return err
		}
	}
	text, err := json.Marshal(d.Staff) //nolint:gosec // samples' secrets, which the demo shows
	if err != nil {
		return err
	}
	return newfile.Write(file, text)
}

// addOrResetStaff adds a member of staff, or resets one whom an earlier run added.
func (d *Demo) addOrResetStaff(ctx context.Context, s *Staff) error {
	app, err := d.bank.Staff.Reset(ctx, s.Username, wire.Secret(s.Password))
	if err != nil {
		app, err = d.bank.Staff.Add(ctx, staff.NewMember{Username: s.Username, Name: "Sample Staff", Role: s.Role, Password: wire.Secret(s.Password)})
	}
	s.Secret = string(app.Secret)
	return err
}

// ActAsStaff unlocks the sample customers and staff, sends a fresh temporary password to a
// customer who has no password, and approves the waiting payees. It says what it did.
func (d *Demo) ActAsStaff(ctx context.Context) (string, error) {
	if err := d.unlockStaff(ctx); err != nil {
		return "", err
	}
	// The bank can refuse a payee or one customer's reset, which must not hold up the rest.
	approved, err := d.approvePayees(ctx)
	faults := []error{err}
	for id := range d.ids {
		faults = append(faults, d.unlockCustomer(ctx, id))
	}
	return fmt.Sprintf("Staff unlocked the sample customers. New payees approved: %d.", approved), errors.Join(faults...)
}

func (d *Demo) unlockCustomer(ctx context.Context, id wire.CustomerID) error {
	if err := d.bank.BackOffice.Unlock(ctx, txn.Actor{}, id); err != nil {
		return err
	}
	customer, err := d.bank.FindCustomer(ctx, id)
	if err != nil || customer.TemporaryPassword == "" {
		return err
	}
	return d.bank.BackOffice.ResetPassword(ctx, txn.Actor{}, id)
}

func (d *Demo) unlockStaff(ctx context.Context) error {
	members, err := d.bank.Staff.List(ctx)
	if err != nil {
		return err
	}
	for _, member := range members {
		if member.Lock == staff.NotLocked {
			continue
		}
		if err := d.bank.Staff.Unlock(ctx, member.Username); err != nil {
			return err
		}
	}
	return nil
}

// approvePayees leaves the invented month's payees waiting, for the dashboard to show.
func (d *Demo) approvePayees(ctx context.Context) (approved int, err error) {
	const maxPayees = 1000
	payees, err := d.bank.BackOffice.WaitingPayees(ctx, "", maxPayees)
	if err != nil {
		return 0, err
	}
	var refusals []error
	for _, payee := range payees {
		if isExample(payee.Username) {
			continue
		}
		if err := d.bank.BackOffice.DecidePayee(ctx, txn.Actor{}, wire.PayeeDecision{Payee: payee.ID, Approve: true}); err != nil {
			refusals = append(refusals, err)
			continue
		}
		approved++
	}
	return approved, errors.Join(refusals...)
}
