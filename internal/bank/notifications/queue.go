package notifications

import (
	"context"
	"errors"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
)

const (
	pollEvery = 500 * time.Millisecond
	// lease is how long a sender has a notification to itself. If the sender dies, the
	// notification is due again after that. It may then arrive twice, which is better than never.
	lease = 10 * time.Minute
	// sendWithin is how long a kiosk may take to start sending a notification.
	sendWithin = 2 * time.Minute
	// Retention is how long the record of a notification is kept.
	Retention = 30 * 24 * time.Hour
)

// retryPauses follow the first attempt, the second and so on. The last one repeats.
var retryPauses = []time.Duration{5 * time.Second, 30 * time.Second, 2 * time.Minute, 10 * time.Minute, 30 * time.Minute, time.Hour}

// Deliver sends one channel's queue until ctx ends. Each channel has a worker of its own, so a slow service holds up no other.
func (s *Service) Deliver(ctx context.Context, channel message.Channel) {
	var resume time.Time
	for {
		for ctx.Err() == nil && !s.Now().Before(resume) {
			pause, err := s.sendNext(ctx, channel)
			if err != nil {
				if !errors.Is(err, database.ErrNotFound) && ctx.Err() == nil {
					s.Log.Error("cannot use the queue of alerts", "channel", channel, "error", err)
				}
				break
			}
			resume = s.Now().Add(pause)
		}
		select {
		case <-time.After(pollEvery):
		case <-ctx.Done():
			return
		}
	}
}

// sendNext sends the next notification that is due, and returns the pause that the service asked for.
func (s *Service) sendNext(ctx context.Context, channel message.Channel) (time.Duration, error) {
	n, err := s.take(ctx, database.Lane{Channel: channel})
	if err != nil {
		return 0, err
	}
	// An attempt that has begun is finished and recorded, even if the bank is stopping.
	ctx = context.WithoutCancel(ctx)
	result := s.Senders[channel].Send(ctx, s.render(s.messageOf(n), channel))
	return result.Pause, s.recordAttempt(ctx, n, result)
}

// take leases a lane's next notification. It returns database.ErrNotFound if none is due. An empty queue costs no write.
func (s *Service) take(ctx context.Context, lane database.Lane) (n database.Notification, err error) {
	now := s.Now()
	id, err := s.DB.Read(ctx).DueNotification(lane, now)
	if err != nil {
		return n, err
	}
	err = s.DB.Update(ctx, func(db database.Tx) (err error) {
		n, err = db.TakeNotification(id, now, now.Add(lease))
		return err
	})
	return n, err
}

func (s *Service) messageOf(n database.Notification) notify.Message {
	if n.Kind == message.TemporaryPassword {
		n.Values[message.Secret] = string(auth.TemporaryPassword(s.Key, auth.TemporaryPasswordID(n.About)))
	}
	return notify.Message{ID: n.ID, Kind: n.Kind, To: n.To, Values: n.Values, At: n.Raised, Life: n.Expires.Sub(s.Now())}
}

var stateAfter = map[notify.Outcome]database.NotificationState{
	notify.Sent:      database.NotificationSent,
	notify.Later:     database.NotificationWaiting,
	notify.Refused:   database.NotificationFailed,
	notify.Unknown:   database.NotificationUnknown,
	notify.Unchecked: database.NotificationUnknown,
}

func (s *Service) recordAttempt(ctx context.Context, n database.Notification, result notify.Result) error {
	n.State, n.Reason = stateAfter[result.Outcome], result.Reason
	if result.Outcome != notify.Sent {
		s.Log.Warn("an alert is not confirmed", "alert", n.ID, "channel", n.Channel, "state", n.State, "reason", n.Reason)
	}
	attempt := min(max(n.Tries, 1), len(retryPauses))
	pause := max(retryPauses[attempt-1], result.Pause)
	return s.DB.Update(ctx, func(db database.Tx) error { return db.NoteDelivery(n, s.Now().Add(pause)) })
}
