// Package notifications tells customers, and the fraud desk, what has happened. A notification is queued
// in the transaction of its cause, and delivered later by an outside service or by a kiosk's modem.
// The package also sends OTPs, which are never queued.
package notifications

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/txn"
	"trigate/internal/wire"
)

// Service queues and delivers messages.
type Service struct {
	*txn.Runner
	// Senders has an entry for each channel that the bank has set up.
	Senders map[message.Channel]notify.Sender
}

// Values returns the fields that every message to the transaction's customer has.
func (s *Service) Values(tx *txn.Tx) message.Values { return s.valuesFor(tx.Customer, tx.Now) }

func (s *Service) valuesFor(customer database.Customer, now time.Time) message.Values {
	return message.Values{
		message.Bank:     s.Settings.Name,
		message.Help:     cmp.Or(s.Settings.HelpLine, s.Settings.Name),
		message.Language: string(customer.Language),
		message.Time:     s.FormatTime(now),
	}
}

// FormatTime writes a time as messages show it.
func (s *Service) FormatTime(t time.Time) string { return t.In(s.Zone).Format("2 Jan 15:04") }

// PayeeValues is Values with a payee's fields.
func (s *Service) PayeeValues(tx *txn.Tx, payee wire.Payee) message.Values {
	values := s.Values(tx)
	values[message.Account] = payee.AccountEnding
	values[message.Payee] = payee.Name
	return values
}

// TransferValues is Values with a transfer's fields.
func (s *Service) TransferValues(tx *txn.Tx, transfer wire.Transfer) message.Values {
	values := s.PayeeValues(tx, transfer.Payee)
	values[message.Amount] = s.Settings.Currency.Format(transfer.Amount)
	values[message.Ref] = string(transfer.ID)
	return values
}

// Notice is something to tell a customer.
type Notice struct {
	Kind message.Kind
	// About is the idempotency key: notices of one kind with the same About are sent once. If it is empty, each is sent.
	About string
	// Values defaults to Service.Values.
	Values message.Values
	// Also lists channels to use besides those that the settings give the kind.
	Also []message.Channel
}

// Notify queues a notice for the transaction's customer. After a SIM swap the phone
// may be a thief's, so the notice then goes by mail and push too.
func (s *Service) Notify(tx *txn.Tx, notice Notice) error {
	channels := slices.Concat(s.Settings.Notifications[notice.Kind], notice.Also)
	if s.Settings.Risk.InSwapWindow(tx.Customer.SwapSeen, tx.Now) {
		channels = append(channels, message.Mail, message.Push)
	}
	n := database.Notification{Kind: notice.Kind, About: cmp.Or(notice.About, database.NewID[string]()), Values: notice.Values}
	if n.Values == nil {
		n.Values = s.Values(tx)
	}
	return s.queueOnEach(tx, n, channels)
}

// SecretRoute says how a temporary password may travel.
type SecretRoute struct {
	DoubtPhone bool
	// Kiosk is the one whose modem sends it, if the bank has no gateway. If it is empty, one is picked as for any other SMS.
	Kiosk database.KioskID
}

// SendTemporaryPassword queues the customer's temporary password. Only its id is stored. It goes by mail if
// the bank allows that, and by SMS unless the phone is in doubt and there is mail.
func (s *Service) SendTemporaryPassword(tx *txn.Tx, id auth.TemporaryPasswordID, expires time.Time, route SecretRoute) error {
	var channels []message.Channel
	byMail := s.Settings.OTP.ByMail && tx.Customer.Email != ""
	if byMail {
		channels = append(channels, message.Mail)
	}
	if !route.DoubtPhone || !byMail {
		channels = append(channels, message.SMS)
	}
	n := database.Notification{Kind: message.TemporaryPassword, About: string(id), Values: s.Values(tx), Expires: expires}
	n.Kiosk = route.Kiosk
	return s.queueOnEach(tx, n, channels)
}

// DeskMail is a mail to the fraud desk about the transaction's customer.
type DeskMail struct {
	Kind message.Kind
	// About is as in Notice.
	About       string
	Ref, Reason string
}

// MailFraudDesk queues a mail, if the settings give the desk an address.
func (s *Service) MailFraudDesk(tx *txn.Tx, mail DeskMail) error {
	values := s.Values(tx)
	values[message.Customer] = tx.Customer.Username
	values[message.Ref] = mail.Ref
	values[message.Reason] = mail.Reason
	lane := database.Lane{Channel: message.Mail}
	return s.queue(tx, database.Notification{Lane: lane, Kind: mail.Kind, About: mail.About, To: s.Settings.Risk.FraudDeskMail, Values: values})
}

func (s *Service) queueOnEach(tx *txn.Tx, n database.Notification, channels []message.Channel) error {
	for _, channel := range channels {
		n.Channel, n.To = channel, addressOf(tx.Customer, channel)
		if err := s.queue(tx, n); err != nil {
			return err
		}
	}
	return nil
}

// queue completes and stores one notification, unless there is no way to send it.
func (s *Service) queue(tx *txn.Tx, n database.Notification) error {
	_, hasSender := s.Senders[n.Channel]
	if n.To == "" || !hasSender && n.Channel != message.SMS {
		return nil
	}
	if hasSender {
		n.Kiosk = ""
	}
	n.ID = database.NewID[wire.MessageID]()
	n.Customer = tx.Customer.ID
	n.Raised = tx.Now
	n.State = database.NotificationWaiting
	if n.Expires.IsZero() {
		n.Expires = tx.Now.Add(s.Settings.Notify.KeepTrying.Duration)
	}
	if !hasSender && n.Kiosk == "" {
		if err := assignToModem(tx, &n); err != nil {
			return fmt.Errorf("choosing a kiosk to send an SMS: %w", err)
		}
	}
	if err := tx.DB.AddNotification(n); err != nil {
		return fmt.Errorf("queueing the %s notification: %w", n.Kind, err)
	}
	return nil
}

// addressOf returns the customer's address on a channel. It is empty if they cannot be reached that way.
func addressOf(c database.Customer, channel message.Channel) string {
	switch {
	case channel == message.Mail:
		return c.Email
	case channel == message.Push:
		return string(c.ID)
	case channel == message.Voice && !c.WantsCalls:
		return ""
	}
	return string(c.Mobile)
}

// Latest lists the latest notifications, newest first and in the bank's time zone.
func (s *Service) Latest(ctx context.Context, count int, unsentOnly bool) ([]database.Notification, error) {
	list, err := s.DB.Read(ctx).LastNotifications(count, unsentOnly)
	for i := range list {
		list[i].Raised = list[i].Raised.In(s.Zone)
	}
	return list, err
}
