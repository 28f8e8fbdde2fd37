package database

import (
	"encoding/json"
	"time"

	"trigate/internal/bank/message"
	"trigate/internal/wire"
)

// NotificationState is how far a notification has come.
type NotificationState string

// The states. Only NotificationWaiting ever changes.
const (
	NotificationWaiting NotificationState = "waiting"
	NotificationSent    NotificationState = "sent"
	NotificationUnknown NotificationState = "unknown"
	NotificationFailed  NotificationState = "failed"
)

// Lane is one queue of notifications: a channel's, or an SMS queue that one kiosk's modem serves.
type Lane struct {
	Channel message.Channel
	Kiosk   KioskID
}

// Notification is one message on one channel. It never holds an OTP.
type Notification struct {
	Lane
	ID       wire.MessageID
	Customer wire.CustomerID
	Kind     message.Kind
	// About is the idempotency key. A notification with the same Kind and About is queued only once on a channel.
	About           string
	To              string
	Values          message.Values
	Raised, Expires time.Time
	State           NotificationState
	Tries           int
	Reason          string
}

const notificationColumns = `id, channel, kiosk, customer, kind, about, recipient, fields, raised_at, expires_at, state, tries, reason`

func scanNotification(row Row) (a Notification, err error) {
	var values []byte
	var raised, expires int64
	err = row.Scan(&a.ID, &a.Channel, &a.Kiosk, &a.Customer, &a.Kind, &a.About, &a.To, &values, &raised, &expires, &a.State, &a.Tries, &a.Reason)
	if err != nil {
		return a, err
	}
	a.Raised, a.Expires = time.UnixMilli(raised), time.UnixMilli(expires)
	return a, json.Unmarshal(values, &a.Values)
}

// AddNotification queues a notification, due at once, unless that channel has one with the same kind and idempotency key.
func (tx Tx) AddNotification(a Notification) error {
	values, err := json.Marshal(a.Values)
	if err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO alerts (`+notificationColumns+`, due_at) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, 0, $12, $9) ON CONFLICT DO NOTHING`,
		a.ID, a.Channel, a.Kiosk, a.Customer, a.Kind, a.About, a.To, string(values), a.Raised.UnixMilli(), a.Expires.UnixMilli(), a.State, a.Reason)
}

// DueNotification finds the lane's next notification, or returns ErrNotFound.
func (tx Tx) DueNotification(lane Lane, now time.Time) (wire.MessageID, error) {
	return Value[wire.MessageID](tx.Row(`SELECT id FROM alerts WHERE state = 'waiting' AND channel = $1 AND kiosk = $2
		AND due_at <= $3 AND expires_at > $3 ORDER BY due_at, id LIMIT 1`, lane.Channel, lane.Kiosk, now.UnixMilli()))
}

// TakeNotification counts an attempt, and leases the notification until a time. It returns ErrNotFound if another sender was quicker.
func (tx Tx) TakeNotification(id wire.MessageID, now, until time.Time) (Notification, error) {
	return scanNotification(tx.Row(`UPDATE alerts SET tries = tries + 1, due_at = $3 WHERE id = $1 AND state = 'waiting' AND due_at <= $2
		RETURNING `+notificationColumns, id, now.UnixMilli(), until.UnixMilli()))
}

// NotificationIn reads a notification, if it is in that lane.
func (tx Tx) NotificationIn(lane Lane, id wire.MessageID) (Notification, error) {
	return scanNotification(tx.Row(`SELECT `+notificationColumns+` FROM alerts WHERE id = $1 AND channel = $2 AND kiosk = $3`, id, lane.Channel, lane.Kiosk))
}

// NoteDelivery stores the State and Reason of a notification that was waiting, and when it is next due.
func (tx Tx) NoteDelivery(a Notification, due time.Time) error {
	return tx.Exec(`UPDATE alerts SET state = $2, reason = $3, due_at = $4 WHERE id = $1 AND state = 'waiting'`, a.ID, a.State, a.Reason, due.UnixMilli())
}

// NotificationsWaiting counts the notifications that are yet to be sent.
func (tx Tx) NotificationsWaiting() (int, error) {
	return Value[int](tx.Row(`SELECT COUNT(*) FROM alerts WHERE state = 'waiting'`))
}

// LastNotifications lists notifications, newest first: all, or those not known to be sent.
func (tx Tx) LastNotifications(count int, unsentOnly bool) ([]Notification, error) {
	return All(tx, scanNotification, `SELECT `+notificationColumns+` FROM alerts WHERE NOT $2 OR state <> 'sent' ORDER BY raised_at DESC, id DESC LIMIT $1`, count, unsentOnly)
}
