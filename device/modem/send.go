package modem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"trigate/device/sms"
)

const (
	// awayWait is how long a send waits for an absent modem. It covers a re-plug or a
	// reboot without keeping a customer waiting.
	awayWait        = 3 * time.Second
	maxTries        = 4
	firstRetryPause = 250 * time.Millisecond
	defaultValidity = 10 * time.Minute
)

var errExpired = errors.New("the message expired before it could be sent")

// Message is one SMS, of at most ten parts.
type Message struct {
	To, Text string
	// Expires is when the message becomes useless. No part goes to the modem after
	// that time, and the network is asked to give up soon after it. If it is zero,
	// the network tries for ten minutes.
	Expires time.Time
	// Patient makes Send wait up to Config.BusyTimeout for each part, in place of
	// Config.SendTimeout. It suits a message that nobody is waiting for.
	Patient bool
}

// Outcome is how a send ended.
type Outcome int

const (
	// Unknown means that the message may arrive. The driver never resends it.
	Unknown Outcome = iota
	// Failed means that the complete message will not arrive.
	Failed
	// Sent means that the modem accepted every part.
	Sent
)

func (o Outcome) String() string {
	switch o {
	case Sent:
		return "sent"
	case Failed:
		return "failed"
	default:
		return "unknown"
	}
}

// Result is what Send returns.
type Result struct {
	Outcome Outcome
	// Reason says why the outcome is not Sent. It never includes the text or the number.
	Reason string
	// Delivered yields one value if the network reports on a Sent message: whether
	// every part reached the phone. Many networks never report.
	Delivered <-chan bool
	// Reports yields the statuses that the network reports on a Sent message: a few from while it
	// is still trying, and last the final one of the whole message. It is nil if the modem takes no reports.
	Reports <-chan sms.Status
}

// Send sends a message. It returns when the modem has accepted every part or one has
// failed, or within a few seconds if the modem is Away. If ctx ends while a part is
// in flight, the outcome is Unknown.
func (m *Modem) Send(ctx context.Context, msg Message) Result {
	result := m.send(ctx, msg)
	if result.Outcome == Sent {
		m.config.Log.Info("SMS sent")
	} else {
		m.config.Log.Warn("SMS not confirmed", "outcome", result.Outcome.String(), "reason", result.Reason)
	}
	return result
}

func (m *Modem) send(ctx context.Context, msg Message) Result {
	to, err := sms.ParseNumber(msg.To)
	if err != nil {
		return failed(err)
	}
	content := sms.Message{To: to, Text: msg.Text, Validity: defaultValidity, Group: byte(m.groups.Add(1))}
	if !msg.Expires.IsZero() {
		content.Validity = msg.Expires.Sub(m.config.Now())
	}
	if _, err := sms.Encode(content); err != nil {
		return failed(err)
	}
	track := newDelivery(to)
	for i, parts := 0, 1; ; i++ {
		result := m.sendPart(ctx, part{content: content, index: i, expires: msg.Expires, patient: msg.Patient, delivery: track})
		parts = cmp.Or(result.parts, parts)
		if result.Outcome != Sent && parts > 1 {
			result.Reason = fmt.Sprintf("part %d of %d: %s", i+1, parts, result.Reason)
		}
		if result.Outcome != Sent || i+1 == parts {
			return result.Result
		}
	}
}

func failed(err error) Result { return Result{Outcome: Failed, Reason: err.Error()} }

// sendPart sends one part, and retries it while that is safe and may help. It pauses
// between tries without holding the port, so that trouble with one recipient does not
// delay the next.
func (m *Modem) sendPart(ctx context.Context, p part) attemptResult {
	pause := firstRetryPause
	for try := 1; ; try++ {
		a := &attempt{part: p, result: make(chan attemptResult, 1), overdue: make(chan struct{})}
		if err := m.enqueue(ctx, a); err != nil {
			return attemptResult{Result: failed(err)}
		}
		v := a.await(ctx)
		if !v.retry || try == maxTries || !sleep(ctx, pause) {
			return v
		}
		pause *= 2
	}
}

// enqueue passes an attempt to the goroutine that owns the port. How long it waits
// depends on the modem's state: not at all if its SIM is unusable, and briefly if
// it is away.
func (m *Modem) enqueue(ctx context.Context, a *attempt) error {
	began := time.Now()
	troubleBegan := began
	for {
		if ctx.Err() != nil {
			return errCancelled
		}
		if a.expired(m.config.Now()) {
			return errExpired
		}
		status := m.status.Load()
		limit := m.config.SendTimeout + awayWait - time.Since(began)
		switch status.State {
		case Working:
		case Starting:
			limit = m.config.StartTimeout + awayWait - time.Since(began)
		case Closed, SIMUnusable:
			limit = 0
		default:
			limit = min(limit, awayWait-time.Since(troubleBegan))
		}
		if limit <= 0 && status.Ready {
			return errors.New("the modem is still busy with earlier messages")
		}
		if limit <= 0 {
			return errors.New(status.Reason)
		}
		if !a.expires.IsZero() {
			limit = min(limit, a.expires.Sub(m.config.Now()))
		}
		select {
		case m.attempts <- a:
			return nil
		case <-status.changed:
			if status.Ready || status.State == Starting {
				troubleBegan = time.Now()
			}
		case <-time.After(limit):
		case <-ctx.Done():
		}
	}
}
