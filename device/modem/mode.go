package modem

import (
	"context"

	"trigate/device/modem/internal/at"
	"trigate/device/sms"
)

const (
	usePDUMode  = "AT+CMGF=0"
	useTextMode = "AT+CMGF=1"
)

// selectMode selects PDU mode, or text mode if the modem has no other, and sets s.text to match.
func (s *session) selectMode(ctx context.Context) error {
	s.text = nil
	hasPDU, err := s.tryPDUMode(ctx)
	if hasPDU || err != nil {
		return err
	}
	if err := s.conn.Run(ctx, useTextMode); err != nil {
		return err
	}
	// A modem that is starting refuses both modes, and may have finished between the two commands.
	if hasPDU, err = s.tryPDUMode(ctx); hasPDU || err != nil {
		return err
	}
	s.text, err = s.learnTextMode(ctx)
	return err
}

// tryPDUMode selects PDU mode, and reports whether the modem is now in it.
func (s *session) tryPDUMode(ctx context.Context) (bool, error) {
	if accepted, err := s.accepts(ctx, usePDUMode); !accepted {
		return false, err
	}
	answers, err := s.conn.Ask(ctx, "AT+CMGF?")
	if err != nil {
		return !at.IsBroken(err), ifBroken(err)
	}
	return answers[0].Text(0) != "1", nil
}

// accepts runs a command that the modem may lack. It returns an error if the answer does not settle that.
func (s *session) accepts(ctx context.Context, command string) (bool, error) {
	err := s.conn.Run(ctx, command)
	if at.IsBroken(err) || at.CauseOf(err) != at.Other {
		return false, err
	}
	return err == nil, nil
}

// learnTextMode finds what the modem's text mode can do, and leaves it in its plain character set.
func (s *session) learnTextMode(ctx context.Context) (*textMode, error) {
	var t textMode
	var err error
	if t.hex, err = s.accepts(ctx, useCharset(charsetUCS2)); err != nil {
		return nil, err
	}
	if t.hex {
		if t.wide, err = s.accepts(ctx, useParameters(sms.Message{}, codingUCS2)); err != nil {
			return nil, err
		}
	}
	if t.parameters, err = s.accepts(ctx, useParameters(sms.Message{}, codingGSM7)); err != nil {
		return nil, err
	}
	for _, name := range []charset{charsetIRA, charsetGSM} {
		if accepted, err := s.accepts(ctx, useCharset(name)); err != nil || accepted {
			t.plain = name
			return &t, err
		}
	}
	return &t, nil
}

// storeServiceCentre gives a text-mode modem the service centre that a PDU would have carried. The modem
// keeps it on the SIM.
func (s *session) storeServiceCentre(ctx context.Context) error {
	centre := s.centreOverride()
	if s.text == nil || centre.IsZero() || centre == s.simCentre && !s.centreLost {
		return nil
	}
	if err := s.conn.Run(ctx, "AT+CSCA="+quoteNumber(centre, s.text.onlyHex())); err != nil {
		return err
	}
	s.centreLost = false
	return nil
}
