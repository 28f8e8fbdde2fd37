package backoffice

import (
	"context"
	"fmt"
	"strings"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

const (
	recordEvents   = 5
	recordPayments = 9
	// otpsPerTransfer is how many a transfer by the secret question takes.
	otpsPerTransfer = 2
)

// record is the part of a profile that a console may see. It has no balance.
func (c Console) record(ctx context.Context, id wire.CustomerID) (wire.Record, error) {
	p, err := c.Office.Customers.Profile(ctx, id)
	if err != nil {
		return wire.Record{}, err
	}
	if p.Applicant {
		return wire.Record{}, wire.Refuse(wire.UnknownCustomer)
	}
	record := wire.Record{
		Summary:          p.Summary(),
		Enrolled:         p.Enrolled(),
		Locked:           p.Failures.Locked(),
		WrongTries:       describeFailures(p.Failures),
		Frozen:           p.Frozen,
		PasswordReplaced: p.TemporaryPassword != "",
		HasQuestion:      p.Question != "",
		Passkeys:         p.Passkeys,
		FaceTries:        p.FaceTries,
		SlowFace:         p.SlowFace,
		Events:           []wire.AuditEntry{},
	}
	if until := p.CoolingEnds(c.Office.Settings.Limits.Cooling.Duration); until.After(c.Office.Now()) {
		record.CoolingUntil = until.In(c.Office.Zone)
	}
	if p.Face.InForce() != 0 {
		record.FaceBranch = p.Face.Branch
	}
	for _, payee := range p.Payees {
		record.Payees = append(record.Payees, payee.Record())
	}
	for _, entry := range p.Events[:min(len(p.Events), recordEvents)] {
		record.Events = append(record.Events, wire.AuditEntry{At: entry.At, Event: string(entry.Event)})
	}
	for _, e := range p.Enrolments { // the latest one wins
		if e.Stage == wire.StageFace || e.Stage == wire.StageChecker {
			record.Open = new(c.Office.Enrol.Show(e))
		}
	}
	otps, err := c.Office.DB.Read(ctx).OTPsSince(id, c.Office.Now().Add(-time.Hour))
	if err != nil {
		return wire.Record{}, fmt.Errorf("counting the OTPs: %w", err)
	}
	record.OutOfOTPs = otps+otpsPerTransfer > c.Office.Settings.OTP.PerHour
	record.Payments, _, err = c.Office.ListPayments(ctx, database.PaymentFilter{Customer: id}, database.Cursor{}, recordPayments)
	return record, err
}

// describeFailures names the factors that have wrong tries against them. It is empty if none has.
func describeFailures(f auth.Failures) string {
	var parts []string
	add := func(count int, factor string) {
		switch {
		case count == 1:
			parts = append(parts, "1 wrong "+factor)
		case count > 1:
			parts = append(parts, fmt.Sprintf("%d wrong %ss", count, factor))
		}
	}
	add(f.Password, "password")
	add(f.FirstOTP+f.SecondOTP, "code")
	add(f.Face, "face")
	add(f.Answer, "answer")
	return strings.Join(parts, ", ")
}
