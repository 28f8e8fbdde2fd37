package modem

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"trigate/device/modem/internal/at"
	"trigate/device/sms"
)

// notReadyError is the reason why a modem that answers cannot send.
type notReadyError struct {
	state  State
	reason string
	// grace is how long after power-up a healthy modem may still have this problem.
	// Until then, its state is Starting.
	grace time.Duration
}

func (o notReadyError) Error() string { return o.reason }

const noCentreReason = "the SIM names no SMS service centre; set the operator's number as the service centre"

// begin synchronises with a modem that has just appeared or restarted, and switches its radio on.
func (s *session) begin(ctx context.Context) error {
	const off, flightMode = "0", "4"
	s.configured, s.startingSince = false, time.Now()
	// Publish Starting at the first answer, because a slow modem takes longer to set
	// up than a sender waits for an absent one.
	answered := func() { s.publish(Status{State: Starting, Reason: "the modem answers, and is being set up"}) }
	if err := s.conn.Sync(ctx, answered); err != nil {
		return err
	}
	answers, err := s.conn.Ask(ctx, "AT+CFUN?")
	if err == nil && (answers[0].Text(0) == off || answers[0].Text(0) == flightMode) {
		err = s.conn.RunWithin(ctx, "AT+CFUN=1", s.config.StartTimeout)
	}
	return ifBroken(err)
}

// checkStatus configures the modem if necessary, and returns its status. An error means
// that communication with the modem has broken down.
func (s *session) checkStatus(ctx context.Context) (Status, error) {
	if s.conn.WasReset() {
		if err := s.begin(ctx); err != nil {
			return Status{}, err
		}
	}
	status := Status{State: Working}
	err := s.asNotReady(s.prepare(ctx))
	if o, ok := errors.AsType[notReadyError](err); ok {
		status = Status{State: o.state, Reason: o.reason}
		if time.Since(s.startingSince) < o.grace {
			status = Status{State: Starting, Reason: "the modem is still starting; if this lasts: " + o.reason}
		}
	} else if err != nil {
		return Status{}, err
	} else {
		s.startingSince = time.Time{}
	}
	if status.SignalDBm, err = s.signal(ctx); err != nil {
		return status, err
	}
	status.Position, err = s.locate(ctx)
	return status, err
}

// asNotReady converts an error reply during set-up to a notReadyError. It returns any
// other error unchanged.
func (s *session) asNotReady(err error) error {
	refusal, refused := errors.AsType[at.Refusal](err)
	if !refused {
		return err
	}
	if refusal.Cause == at.Busy && s.startingSince.IsZero() {
		s.startingSince = time.Now()
	}
	return notReadyError{Faulty, "the modem refuses to be set up for SMS: " + refusal.Error() + "; restart it and check the SIM", s.config.StartTimeout}
}

// ifBroken returns err if communication has broken down, and nil for an error reply.
// It is for commands that sending can do without.
func ifBroken(err error) error {
	if at.IsBroken(err) {
		return err
	}
	return nil
}

// prepare unlocks the SIM, configures the modem if necessary, and checks that it is on a network.
func (s *session) prepare(ctx context.Context) error {
	if err := s.unlockSIM(ctx); err != nil {
		s.configured = false
		return err
	}
	if !s.configured {
		if err := s.configure(ctx); err != nil {
			return err
		}
		s.configured = true
	}
	return s.checkNetwork(ctx)
}

// configure selects PDU or text mode, and sets up the service centre, delivery reports and GNSS.
func (s *session) configure(ctx context.Context) error {
	if err := s.selectMode(ctx); err != nil {
		return err
	}
	if err := s.checkServiceCentre(ctx); err != nil {
		return err
	}
	if err := s.storeServiceCentre(ctx); err != nil {
		return err
	}
	if err := s.askForReports(ctx); err != nil {
		return err
	}
	if !s.config.GNSS {
		return nil
	}
	return s.startGNSS(ctx)
}

// askForReports turns delivery reports on, and records whether the modem accepted that.
func (s *session) askForReports(ctx context.Context) error {
	if s.text != nil && !s.text.parameters {
		s.directReports = false // text mode has no other way to ask for one
		return nil
	}
	// In message service 0, the modem acknowledges reports by itself.
	if _, err := s.conn.Ask(ctx, "AT+CSMS=0"); at.IsBroken(err) {
		return err
	}
	// Route reports straight to the port, and leave incoming messages on the SIM.
	// Manufacturers accept different forms of the command, and sending works without
	// any.
	for _, command := range []string{"AT+CNMI=2,1,0,1,0", "AT+CNMI=1,1,0,1,0", "AT+CNMI=2,0,0,1,0"} {
		err := s.conn.Run(ctx, command)
		if at.IsBroken(err) || at.CauseOf(err) == at.Busy {
			return err
		}
		s.directReports = err == nil
		if s.directReports {
			break
		}
	}
	return nil
}

// checkServiceCentre reads the SIM's service centre number, and fails if no number is
// known from any source.
func (s *session) checkServiceCentre(ctx context.Context) error {
	answers, err := s.conn.Ask(ctx, "AT+CSCA?")
	switch {
	case at.IsBroken(err), at.CauseOf(err) == at.Busy:
		return err
	case err == nil && answers[0].Text(0) != "":
		s.simCentre = centreOf(answers[0])
		return nil
	case !s.config.serviceCentre.IsZero():
		return nil
	case err != nil && at.CauseOf(err) != at.NoServiceCentre:
		// Either it is too early to ask, or this modem never reports the number.
		if time.Since(s.startingSince) < s.config.StartTimeout/2 {
			return err
		}
		return nil
	case s.simCentre.IsZero():
		return notReadyError{NoServiceCentre, noCentreReason, s.config.StartTimeout / 4}
	default:
		s.centreLost = true
		return nil
	}
}

// centreOverride returns the service centre to use in place of the modem's own, or the zero Number.
func (s *session) centreOverride() sms.Number {
	if s.centreLost && s.config.serviceCentre.IsZero() {
		return s.simCentre
	}
	return s.config.serviceCentre
}

// centreOf parses the reply to AT+CSCA?. It returns the zero Number for one that it cannot read.
func centreOf(answer at.Fields) sms.Number {
	const international = "145"
	text := numberFromUCS2(answer.Text(0))
	if answer.Text(1) == international && text[0] != '+' {
		text = "+" + text
	}
	number, _ := sms.ParseNumber(text)
	return number
}

// checkNetwork checks that the modem is registered on a network of any generation. A
// modem that does not report its registration passes, and the send itself then
// decides.
func (s *session) checkNetwork(ctx context.Context) error {
	const searching, denied = 2, 3
	registered := []int{1, 5, 6, 7, 9, 10} // home or roaming: full, SMS only, or without fallback
	var seen []int
	for _, command := range []string{"AT+CREG?", "AT+CEREG?", "AT+C5GREG?"} {
		answers, err := s.conn.Ask(ctx, command)
		if at.IsBroken(err) {
			return err
		}
		for _, answer := range answers {
			// Skip the unsolicited form, which has an area code or nothing in this field.
			if state, ok := answer.Int(1); ok && len(answer.Text(1)) <= 2 {
				if slices.Contains(registered, state) {
					return nil
				}
				seen = append(seen, state)
			}
		}
	}
	switch {
	case len(seen) == 0:
		return nil
	case slices.Contains(seen, denied) && !slices.Contains(seen, searching):
		return notReadyError{NoNetwork, "the network refuses this SIM; check the subscription", 0}
	default:
		return notReadyError{NoNetwork, "not registered on a network; check the antenna and the coverage", s.config.StartTimeout}
	}
}

// signal returns the signal strength, or zero if the modem does not report it.
func (s *session) signal(ctx context.Context) (dBm int, err error) {
	answers, err := s.conn.Ask(ctx, "AT+CSQ")
	if at.IsBroken(err) {
		return 0, err
	}
	for _, answer := range answers {
		if level, ok := answer.Int(0); ok && level <= 31 {
			dBm = -113 + 2*level
		}
	}
	return dBm, nil
}

// clearStorage deletes stored messages. It runs only when a full SIM has stopped a
// send, and deletes unread messages only if deleting the others was not enough.
func (s *session) clearStorage(ctx context.Context) error {
	const allButUnread, all = 3, 4
	which := min(allButUnread+s.storageClears, all)
	s.storageClears++
	s.config.Log.Warn("deleting stored messages from the full SIM", "unread_too", which == all)
	return ifBroken(s.conn.RunWithin(ctx, fmt.Sprintf("AT+CMGD=1,%d", which), s.config.SendTimeout))
}
