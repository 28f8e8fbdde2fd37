package accounts

import (
	"context"
	"errors"
	"slices"

	"trigate/internal/bank/corebank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/ledger"
	"trigate/internal/wire"
)

// statementLines is the length of a mini statement.
const statementLines = 10

// Statement returns a customer's mini statement.
func (s *Service) Statement(ctx context.Context, customer database.Customer) (statement wire.Statement, err error) {
	if s.HasCore() {
		statement, err = s.statementAtCore(ctx, customer)
	} else {
		statement.Lines, err = ledger.Statement(s.DB.Read(ctx), customer.Account, statementLines)
	}
	for i, line := range statement.Lines {
		statement.Lines[i].At = line.At.In(s.Zone)
	}
	return statement, err
}

func (s *Service) statementAtCore(ctx context.Context, customer database.Customer) (wire.Statement, error) {
	entries, err := enquire(ctx, s, (*corebank.Client).Statement, corebank.Account(customer.Account))
	if errors.Is(err, corebank.ErrUnsupported) {
		return s.kioskStatement(ctx, customer)
	}
	if err != nil {
		return wire.Statement{}, s.refusal("mini statement", err)
	}
	// Hosts list their entries in either order.
	if len(entries) > 1 && entries[0].Date.Before(entries[len(entries)-1].Date) {
		slices.Reverse(entries)
	}
	lines := []wire.StatementLine{}
	for _, entry := range entries[:min(len(entries), statementLines)] {
		line, err := s.lineOf(ctx, customer, entry)
		if err != nil {
			return wire.Statement{}, err
		}
		lines = append(lines, line)
	}
	return wire.Statement{Lines: lines}, nil
}

// lineOf gives a payment that was made at a kiosk the reference on its receipt, its payee's name and its note.
func (s *Service) lineOf(ctx context.Context, customer database.Customer, entry corebank.Entry) (wire.StatementLine, error) {
	line := wire.StatementLine{At: entry.Date, Kind: wire.EntryOther, Amount: entry.Amount, Text: entry.Text, Reference: entry.Reference}
	p, err := s.DB.Read(ctx).PaymentWithRRN(wire.RRN(entry.Reference))
	if errors.Is(err, database.ErrNotFound) {
		return line, nil
	}
	if err != nil {
		return line, err
	}
	switch {
	case p.Payer() == customer.ID && entry.Amount == -p.Amount:
		line.Kind, line.Text, line.Reference = wire.EntryTransfer, p.Payee.Name, string(p.ID)
	case p.Payer() == customer.ID && entry.Amount == p.Amount:
		line.Kind, line.Text, line.Reference = wire.EntryReversal, p.Payee.Name, string(p.ID)
	case !p.Payee.OtherBank && p.Payee.Account == customer.Account && entry.Amount == p.Amount:
		line.Kind, line.Text, line.Reference = wire.EntryTransfer, p.PayerName, string(p.ID)
	default:
		return line, nil
	}
	line.Remark = p.Remark
	return line, nil
}

// kioskStatement lists the customer's own posted payments, for a core that gives no statement.
func (s *Service) kioskStatement(ctx context.Context, customer database.Customer) (wire.Statement, error) {
	filter := database.PaymentFilter{Customer: customer.ID, Status: wire.PaymentPosted}
	payments, _, err := s.DB.Read(ctx).Payments(filter, database.Cursor{}, statementLines)
	statement := wire.Statement{Lines: []wire.StatementLine{}, KioskOnly: true}
	for _, p := range payments {
		line := wire.StatementLine{At: p.At, Kind: wire.EntryTransfer, Amount: -p.Amount, Text: p.Payee.Name, Reference: string(p.ID), Remark: p.Remark}
		statement.Lines = append(statement.Lines, line)
	}
	return statement, err
}
