// Package handoff passes a passkey ceremony from a kiosk to the customer's phone, by QR code. It serves both
// sides: Service answers the kiosk, and Phone answers the phone's page. Package handoffstate decides each step.
package handoff

import (
	"context"
	"encoding/base32"
	"errors"
	"fmt"
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/internal/bank/handoff/handoffstate"
	"trigate/internal/bank/passkey"
	"trigate/internal/bank/payments"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/session"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

const (
	// Retention is how long a hand-off is kept after it expires, so that a phone which slept can still learn the outcome.
	Retention   = time.Hour
	qrCodeBytes = 10
)

// Service runs hand-offs.
type Service struct {
	*txn.Runner
	Fraud    *fraud.Service
	Passkeys *passkey.Service
	Sessions *session.Service
	// PagesURL returns the origin at which the phone's page is served.
	PagesURL func() string
}

// handoffTx is a transaction on one hand-off. Its customer is zero until one is known.
type handoffTx struct {
	*txn.Tx
	handoff database.Handoff
	// sessionLanguage is what the customer picked at the kiosk. It is empty once the hand-off is over.
	sessionLanguage wire.Language
}

// apply decides an event and stores the result. If the state machine refuses the event, it returns a txn.Refusal.
func (t *handoffTx) apply(event handoffstate.Event) error {
	state, refusal := handoffstate.Apply(t.handoff.State, t.Now, event)
	if state != t.handoff.State {
		t.handoff.State = state
		if err := t.DB.SaveHandoff(t.handoff); err != nil {
			return fmt.Errorf("saving the hand-off: %w", err)
		}
	}
	return txn.RefuseWith(refusal)
}

// within runs work under the locks on a customer, who may be empty, and on a hand-off that was found without a lock.
func (s *Service) within(ctx context.Context, found database.Handoff, customer wire.CustomerID, work func(*handoffTx) error) error {
	target := txn.Target{Customer: customer, Other: database.Subject("phones at " + found.Kiosk)}
	return s.ForTarget(ctx, txn.Actor{Kiosk: found.Kiosk}, target, func(tx *txn.Tx) error {
		locked, err := tx.DB.LockHandoff(found.ID)
		if err != nil {
			return fmt.Errorf("locking the hand-off: %w", err)
		}
		if locked.Holder != found.Holder || locked.Customer != found.Customer {
			return wire.Refuse(wire.LinkSpent) // another request was quicker
		}
		t := &handoffTx{Tx: tx, handoff: locked}
		if err := s.catchUp(t); err != nil {
			return err
		}
		return work(t)
	})
}

// catchUp tells the state machine what has become of the hand-off's kiosk, session and transfer.
func (s *Service) catchUp(t *handoffTx) error {
	h := t.handoff
	if h.Over() {
		return nil
	}
	kiosk, err := t.DB.Kiosk(h.Kiosk)
	if err != nil {
		return fmt.Errorf("reading the kiosk: %w", err)
	}
	current, err := t.DB.Session(h.Session)
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return fmt.Errorf("reading the session: %w", err)
	}
	t.sessionLanguage = current.Language
	payment, err := t.DB.Payment(h.Transfer)
	if err != nil && !errors.Is(err, database.ErrNotFound) {
		return fmt.Errorf("reading the payment: %w", err)
	}
	isWanted := current.State.Handoff == h.ID || h.TouchFree && current.State.InTransfer()
	sessionLeft := h.Session != "" && (!isWanted || !t.Now.Before(current.Expires))
	event := handoffstate.CatchUp{Abandoned: sessionLeft || !kiosk.Revoked.IsZero()}
	switch {
	case payment.Status == wire.PaymentPosted:
		event.Paid = s.describePayment(payment.Shown(t.Now))
	case payment.Status.Unsettled():
		event.Checking = true
	case payment.Status != "":
		event.NotPaid = payments.Refusal(payment).Message
	}
	return t.apply(event)
}

func (s *Service) describePayment(t wire.Transfer) string {
	verb := " was sent to "
	if t.Payee.OtherBank {
		verb = " was accepted for sending to "
	}
	return s.Settings.Currency.Format(t.Amount) + verb + t.Payee.Name + ", with the reference " + string(t.ID)
}

// qrSecret derives the secret in a hand-off's QR code, so that the database need hold only its hash.
func (s *Service) qrSecret(id wire.HandoffID) wire.Secret {
	return wire.Secret(base32.StdEncoding.EncodeToString(s.Key.Derive("QR code "+string(id), qrCodeBytes)))
}

func (s *Service) qrHash(secret wire.Secret) secrets.Digest {
	return s.Key.Digest("QR code", strings.ToUpper(string(secret)))
}

func (s *Service) phoneTokenHash(token wire.Secret) secrets.Digest {
	return s.Key.Digest("phone token", string(token))
}
