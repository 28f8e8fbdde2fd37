package modem

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"time"

	"trigate/device/modem/internal/at"
	"trigate/device/sms"
)

var (
	errCancelled = errors.New("the send was called off")
	errResync    = errors.New("reconnecting to the modem")
	errNewMode   = errors.New("the modem changed its mode between two parts")
)

// part is one part of a message. It is encoded only when it is sent, because
// the encoding and the number of parts depend on what the connected modem supports.
type part struct {
	content  sms.Message
	index    int
	expires  time.Time
	patient  bool
	delivery *delivery
}

func (p part) expired(now time.Time) bool { return !p.expires.IsZero() && !now.Before(p.expires) }

// attempt is one try at sending a part. It is shared by the caller of Send and the
// goroutine that owns the port.
type attempt struct {
	part
	// decided is set by whichever comes first: the port's owner about to write the
	// PDU, or the sender giving up. So a PDU that was written is never reported as
	// Failed because its sender gave up.
	decided atomic.Bool
	result  chan attemptResult
	// overdue is closed when a sender who is not patient should stop waiting.
	overdue chan struct{}
}

// attemptResult is the result of an attempt, and whether to try again.
type attemptResult struct {
	Result
	retry bool // nothing was sent, and another try may work
	parts int  // how many parts the message has on this modem, or 0 if that is not known
}

// await waits for the attempt's result. If ctx ends first, the outcome is Failed if
// the PDU has not been written, and Unknown if it may have been.
func (a *attempt) await(ctx context.Context) attemptResult {
	select {
	case v := <-a.result:
		return v
	case <-a.overdue:
		return unknown(at.ErrSilent)
	case <-ctx.Done():
	}
	if a.decided.CompareAndSwap(false, true) {
		return attemptResult{Result: failed(errCancelled)}
	}
	return unknown(errors.New("the wait was called off"))
}

func unknown(err error) attemptResult {
	return attemptResult{Result: Result{Outcome: Unknown, Reason: "the message may or may not arrive: " + err.Error()}}
}

// perform carries out an attempt, and always delivers its result to the sender. An
// error ends the session.
func (s *session) perform(ctx context.Context, a *attempt) error {
	parts, err := s.encode(a.part)
	if a.index == 0 {
		a.delivery.unreported, a.delivery.textMode = len(parts), s.text
	} else if !s.text.sameAs(a.delivery.textMode) {
		err = errNewMode
	}
	if err != nil {
		a.result <- attemptResult{Result: failed(err)}
		return nil // the modem is not at fault
	}
	v, err := s.transmit(ctx, a, parts[a.index])
	v.parts = len(parts)
	if at.IsBroken(err) {
		s.publishFailure(ctx, err) // publish the failure before the sender reads the status again
		a.result <- v
		return err
	}
	a.result <- v
	if err == nil {
		s.storageClears = 0
		return nil
	}
	// After any command error, the modem may have lost its configuration.
	s.configured = false
	switch at.CauseOf(err) {
	case at.StorageFull:
		return s.clearStorage(ctx)
	case at.NoServiceCentre:
		s.config.Log.Warn("the modem has lost its SMS service centre; setting it up again")
		s.centreLost = true
	default:
	}
	return nil
}

// transmit sends one part with AT+CMGS. It returns the result for the sender, and the
// underlying error for the session to act on.
func (s *session) transmit(ctx context.Context, a *attempt, submission at.Submission) (attemptResult, error) {
	if err := s.conn.Prompt(ctx, submission); err != nil {
		// Do not retry on a silent modem: a second wait would only delay the customer.
		return attemptResult{Result: failed(describeSendError(err)), retry: !errors.Is(err, at.ErrSilent)}, err
	}
	if a.expired(s.config.Now()) || !a.decided.CompareAndSwap(false, true) {
		s.conn.Cancel()
		return attemptResult{Result: failed(errExpired)}, errResync
	}
	reference, err := s.submit(ctx, a, submission)
	switch cause := at.CauseOf(err); {
	case err == nil:
		s.reports.expect(reference, a.delivery)
		sent := Result{Outcome: Sent, Delivered: a.delivery.outcome}
		if s.directReports {
			sent.Reports = a.delivery.statuses
		}
		return attemptResult{Result: sent}, nil
	case at.IsBroken(err), cause == at.NoVerdict:
		return unknown(describeSendError(err)), err
	default:
		return attemptResult{Result: failed(describeSendError(err)), retry: cause != at.Other}, err
	}
}

// submit writes the part and waits for the modem's verdict. Once that is overdue the
// modem counts as Away, so that other senders fail soon and can try another way.
func (s *session) submit(ctx context.Context, a *attempt, submission at.Submission) (byte, error) {
	before := s.Status()
	reference, err := s.conn.Submit(ctx, submission, at.Wait{Usual: s.config.SendTimeout, Longest: s.config.BusyTimeout, Overdue: func() {
		s.publish(Status{Reason: "the modem is still waiting for the network to take an earlier message"})
		if !a.patient {
			close(a.overdue)
		}
	}})
	if !at.IsBroken(err) {
		s.publish(before)
	}
	return reference, err
}

// encode builds all the parts of a part's message, in the mode and with the service centre and
// the delivery report request that suit this modem.
func (s *session) encode(p part) ([]at.Submission, error) {
	p.content.WantReport = s.directReports
	if s.text != nil {
		return s.text.encode(p.content)
	}
	p.content.ServiceCentre = s.centreOverride()
	pdus, err := sms.Encode(p.content)
	var parts []at.Submission
	for _, pdu := range pdus {
		// Select PDU mode every time. After an unnoticed reboot the modem is in text
		// mode, and would send the PDU's digits as the message.
		parts = append(parts, at.Submission{Setup: []string{usePDUMode}, Argument: strconv.Itoa(pdu.TPDULength()), Body: pdu.Hex()})
	}
	return parts, err
}

// describeSendError rewords a send error for Result.Reason.
func describeSendError(err error) error {
	switch {
	case errors.Is(err, context.Canceled):
		return errors.New("the modem driver was closed")
	case at.IsBroken(err):
		return err
	case at.CauseOf(err) == at.NoServiceCentre:
		return errors.New(noCentreReason + ": " + err.Error())
	default:
		return errors.New("the modem answered: " + err.Error())
	}
}
