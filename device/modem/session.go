package modem

import (
	"context"
	"errors"
	"time"

	"trigate/device/modem/internal/at"
	"trigate/device/sms"
)

// The interval between status checks, by the modem's state.
const (
	workingInterval  = 10 * time.Second
	troubledInterval = time.Second
	startingInterval = 250 * time.Millisecond
)

// session is the driver's state for one opening of the port. It ends as soon as
// commands and replies may be out of step, and the next one starts from a flushed
// port.
type session struct {
	*Modem
	conn     *at.Conn
	answered bool

	configured    bool
	startingSince time.Time // zero once the modem has worked
	directReports bool
	text          *textMode // nil if the modem has PDU mode
	// simCentre is the service centre last read from the SIM. It goes into
	// each PDU once the modem has lost its own.
	simCentre     sms.Number
	centreLost    bool
	storageClears int
	gnss          *gnssDialect // nil if there is no receiver, or none is wanted
}

// serve alternates between checking the modem and serving sends, until an error ends the session.
func (s *session) serve(ctx context.Context) {
	err := s.begin(ctx)
	s.answered = err == nil
	for err == nil {
		var status Status
		if status, err = s.checkStatus(ctx); err == nil {
			s.publish(status)
			err = s.serveUntilNextCheck(ctx, status)
		}
	}
	s.publishFailure(ctx, err)
}

// publishFailure publishes an Away status that says why the session is ending.
func (s *session) publishFailure(ctx context.Context, err error) {
	switch {
	case ctx.Err() != nil:
	case errors.Is(err, at.ErrSilent):
		s.publish(Status{Reason: s.silentReason()})
	default:
		s.publish(Status{Reason: err.Error()})
	}
}

// serveUntilNextCheck handles unsolicited output, and sends if the modem is Working, until the
// next status check is due.
func (s *session) serveUntilNextCheck(ctx context.Context, status Status) error {
	var attempts chan *attempt
	interval := troubledInterval
	switch status.State {
	case Working:
		attempts, interval = s.attempts, workingInterval
	case Starting:
		interval = startingInterval
	default:
	}
	due := time.NewTimer(interval)
	defer due.Stop()
	for {
		s.conn.Overhear(nil) // process any lines that arrived with the last reply
		s.reports.apply(s.conn.TakeReports(), s.config.Log)
		if attempts != nil && (s.conn.WasReset() || !s.configured) {
			return nil
		}
		select {
		case data, open := <-s.conn.Input():
			if !open {
				return at.ErrLost
			}
			s.conn.Overhear(data)
		case a := <-attempts:
			if err := s.perform(ctx, a); err != nil {
				return err
			}
		case <-due.C:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
