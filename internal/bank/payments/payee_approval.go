package payments

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// DecidePayee approves or declines one of the locked customer's waiting payees, and tells them. Approving again changes nothing.
func (s *Service) DecidePayee(tx *txn.Tx, decision wire.PayeeDecision) error {
	payee, err := ownPayee(tx, decision.Payee)
	isApproved := payee.Approved && !payee.NeedsSupervisor()
	switch {
	case err != nil:
		return err
	case isApproved && decision.Approve:
		return nil
	case isApproved:
		return wire.Invalid("that payee has been approved meanwhile; remove them instead")
	case !decision.Approve:
		return s.remove(tx, payee, database.PayeeDeclined, message.PayeeDeclined)
	}
	if err := s.CheckApprover(payee, tx.By.Role); err != nil {
		return err
	}
	if payee.Warning() != "" {
		if decision.Warning != payee.Warning() {
			return wire.Invalid("%s; look at the payee again, on the dashboard or at an upgraded console", payee.Warning())
		}
		return s.approve(tx, payee, ", although "+payee.Warning())
	}
	return s.approve(tx, payee, "")
}

// CheckApprover returns why staff of a role cannot approve a waiting payee, or nil if they can. It is the only
// rule of who may approve, so that the rule is the same at a console, on the dashboard and on the command line.
func (s *Service) CheckApprover(payee database.Payee, role wire.Role) error {
	switch {
	case role == wire.Analyst:
		return &wire.Problem{Cause: wire.WrongRole, Message: "an analyst can only decline a payee; ask an operator or a supervisor to approve"}
	case payee.Warning() != "" && role != wire.Supervisor:
		return &wire.Problem{Cause: wire.WrongRole, Message: payee.Warning() + ", so only a supervisor can approve it, at a console or on the dashboard"}
	case payee.LacksIFSC() && s.Accounts.HasCore():
		return wire.Invalid("that account is not at this bank and has no IFSC, so the core cannot pay it; decline it, and have it added with its IFSC")
	}
	return nil
}

// approve starts the cooling period or, on a first visit, the first-day limit. how is added to the audit entry.
func (s *Service) approve(tx *txn.Tx, payee database.Payee, how string) error {
	if err := checkPayable(tx, payee.Candidate); err != nil {
		return err
	}
	payee.Approval = database.Approval{Approved: true, Payable: tx.Now.Add(s.Settings.Limits.PayeeCooling.Duration), Cleared: payee.Warning()}
	if payee.FirstVisit && payee.Warning() == "" {
		payee.Payable, payee.FirstDayUntil = tx.Now, tx.Now.Add(FirstDay)
	}
	if err := tx.DB.ApprovePayee(payee.ID, payee.Approval, tx.Now); err != nil {
		return fmt.Errorf("approving the payee: %w", err)
	}
	tx.Audit(database.PayeeApproved, describePayee(payee)+how)
	return s.tell(tx, message.PayeeApproved, payee)
}

// checkPayable refuses a payee whose account is closed, or is that of the member of staff who is acting.
func checkPayable(tx *txn.Tx, payee auth.Candidate) error {
	isClosed, err := tx.DB.IsClosedAccount(payee.Account, payee.Destination)
	if err != nil {
		return fmt.Errorf("looking for a closed account: %w", err)
	}
	if isClosed {
		return wire.Refuse(wire.UnknownAccount)
	}
	return tx.RefuseOwnAccount(payee.Account)
}

// SuspendWarned puts back on the waiting list those of the locked customer's payees whose account was frozen or listed after approval.
// They cannot be paid meanwhile in any case, but only the list brings them to a supervisor.
func SuspendWarned(tx *txn.Tx, payees []database.Payee) error {
	for _, payee := range payees {
		if !payee.Approved || !payee.NeedsSupervisor() {
			continue
		}
		if err := tx.DB.SuspendPayee(payee.ID); err != nil {
			return fmt.Errorf("suspending a payee: %w", err)
		}
		tx.Audit(database.PayeeSuspended, describePayee(payee)+", as "+payee.Warning())
	}
	return nil
}

// WaitingPayee is a payee who waits for approval. Risk is zero if staff added them.
type WaitingPayee struct {
	database.Payee
	Risk database.Assessment
}

// Record returns what a console shows of the payee.
func (w WaitingPayee) Record() wire.PayeeRecord {
	record := w.Payee.Record()
	if w.Risk.Score > 0 {
		record.Risk = fmt.Sprintf("score %d: %s", w.Risk.Score, w.Risk.Reason)
	}
	parts := []string{record.Warning, "at " + record.Describe(), "held by " + cmp.Or(record.Holder, "someone unchecked"), record.Risk}
	record.Summary = strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
	return record
}

// WaitingPayees lists the payees who wait for approval, oldest first, from just after one of them. An empty id starts at the oldest.
func WaitingPayees(db database.Tx, after wire.PayeeID, count int) ([]WaitingPayee, error) {
	payees, err := db.WaitingPayees(after, count)
	if err != nil {
		return nil, err
	}
	waiting := make([]WaitingPayee, len(payees))
	for i, payee := range payees {
		waiting[i].Payee = payee
		if payee.Assessment == "" {
			continue
		}
		if waiting[i].Risk, err = db.Assessment(payee.Assessment); err != nil {
			return nil, err
		}
	}
	return waiting, nil
}
