package modem

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"

	"trigate/device/modem/internal/at"
)

const weakSignalDBm = -95

// probeStep is one named check in a probe.
type probeStep struct {
	name string
	run  func(context.Context) (Grade, string, error)
	// stopsProbe means that the probe stops if this step fails, since later findings would
	// only mislead.
	stopsProbe bool
}

func (s *session) probeSteps() []probeStep {
	return []probeStep{
		{"Modem", s.probeIdentity, true},
		{"SIM", s.probeSIM, true},
		{"PDU mode", s.probeMode, true},
		{"Service centre", s.probeServiceCentre, false},
		{"Network", s.probeNetwork, false},
		{"Signal", s.probeSignal, false},
		{"Storage", s.probeStorage, false},
		{"Delivery reports", s.probeReports, false},
		{"Position", s.probePosition, false},
	}
}

// unstableName matches a device name whose number depends on the order of plugging in.
var unstableName = regexp.MustCompile(`^/dev/tty(USB|ACM)\d+$`)

func portFinding(path string) Finding {
	if unstableName.MatchString(path) {
		return Finding{"Port", Warning, path + " can get another number when it is re-plugged; use its name under /dev/serial/by-id"}
	}
	return Finding{"Port", Good, path + " is open and locked"}
}

func (s *session) probeIdentity(ctx context.Context) (Grade, string, error) {
	if err := s.begin(ctx); err != nil {
		return Bad, "", err
	}
	var names []string
	for _, command := range []string{"AT+CGMI", "AT+CGMM", "AT+CGMR"} {
		name, err := s.conn.AskText(ctx, command)
		if at.IsBroken(err) {
			return Bad, "", err
		}
		if name != "" {
			names = append(names, name)
		}
	}
	return Good, cmp.Or(strings.Join(names, ", "), "it does not give its name"), nil
}

func (s *session) probeSIM(ctx context.Context) (Grade, string, error) {
	return Good, "ready", s.unlockSIM(ctx)
}

func (s *session) probeMode(ctx context.Context) (Grade, string, error) {
	switch err := s.selectMode(ctx); {
	case err != nil || s.text == nil:
		return Good, "accepted", err
	case s.text.wide:
		return Warning, "refused, so messages go in text mode, and a long one arrives as separate SMS", nil
	}
	return Warning, "refused, so messages go in text mode, where this modem has no Unicode (UCS-2); " +
		"Hindi and the rupee sign cannot be sent, and need another modem or the bank's SMS gateway", nil
}

func (s *session) probeServiceCentre(ctx context.Context) (Grade, string, error) {
	err := s.checkServiceCentre(ctx)
	switch {
	case !s.config.serviceCentre.IsZero():
		return Good, s.config.serviceCentre.String() + ", as set", err
	case s.simCentre.IsZero():
		return Warning, "the modem does not say; if sends fail, set the operator's number as the service centre", err
	}
	return Good, s.simCentre.String() + ", from the SIM", err
}

func (s *session) probeNetwork(ctx context.Context) (Grade, string, error) {
	if err := s.checkNetwork(ctx); err != nil {
		return Bad, "", err
	}
	answers, err := s.conn.Ask(ctx, "AT+COPS?")
	if len(answers) == 0 || answers[0].Text(2) == "" {
		return Good, "no fault reported", ifBroken(err)
	}
	return Good, "registered with " + answers[0].Text(2), nil
}

func (s *session) probeSignal(ctx context.Context) (Grade, string, error) {
	dBm, err := s.signal(ctx)
	switch {
	case dBm == 0:
		return Warning, "none reported; check the antenna", err
	case dBm < weakSignalDBm:
		return Warning, fmt.Sprintf("%d dBm is weak, so codes may come late; move the antenna", dBm), err
	}
	return Good, fmt.Sprint(dBm, " dBm"), err
}

func (s *session) probeStorage(ctx context.Context) (Grade, string, error) {
	answers, err := s.conn.Ask(ctx, "AT+CPMS?")
	for _, answer := range answers {
		used, _ := answer.Int(1)
		room, _ := answer.Int(2)
		if room > used {
			return Good, fmt.Sprintf("%d of %d messages", used, room), nil
		}
		if room > 0 {
			return Warning, "full; save any message that matters, since the kiosk deletes them if that stops a send", nil
		}
	}
	return Good, "the modem does not say", ifBroken(err)
}

func (s *session) probeReports(ctx context.Context) (Grade, string, error) {
	if err := s.askForReports(ctx); err != nil || !s.directReports {
		return Warning, "refused; messages still go, but their delivery is not logged", err
	}
	return Good, "accepted", nil
}

func (s *session) probePosition(ctx context.Context) (Grade, string, error) {
	if err := s.startGNSS(ctx); err != nil || s.gnss == nil {
		return Good, "no satellite receiver; only a kiosk that moves needs one", err
	}
	p, err := s.locate(ctx)
	if !p.Known {
		return Good, "no fix yet; if the kiosk moves, give the receiver a view of the sky and a few minutes", err
	}
	return Good, fmt.Sprintf("%.5f,%.5f", p.Latitude, p.Longitude), err
}
