package modem

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"trigate/device/modem/internal/port"
	"trigate/device/sms"
)

// Config says where the modem is and how to drive it. Only Port is required.
type Config struct {
	// Port is the serial device's path. Use a name that survives re-plugging, under
	// /dev/serial/by-id.
	Port string
	// Baud is the baud rate, 115200 by default.
	Baud int
	// PIN is the SIM's PIN. It is entered only when the SIM asks, and never again
	// once it has been rejected.
	PIN string
	// StateDir is the folder in which a rejected PIN is recorded. The default is
	// $XDG_STATE_HOME/trigate, or ~/.local/state/trigate.
	StateDir string
	// ServiceCentre overrides the SMS service centre (SMSC) number stored on the SIM.
	ServiceCentre string
	// GNSS switches the modem's satellite receiver on, and reads the position at
	// every status check.
	GNSS bool
	// Log receives changes of state and the outcomes of sends. It never receives a
	// message's text, a phone number or a PIN.
	Log *slog.Logger

	// CommandTimeout limits the wait for an ordinary AT command. The default is 4 s.
	CommandTimeout time.Duration
	// SendTimeout limits a sender's wait for the network to accept or refuse one part.
	// The default is 60 s, and a real network may need all of it.
	SendTimeout time.Duration
	// BusyTimeout is how long the modem itself may take over one part. Until it answers
	// or this has passed, nothing is written to it. The default is SendTimeout if that
	// is set, and otherwise the 120 s that Quectel's manuals allow.
	BusyTimeout time.Duration
	// StartTimeout is how long a modem that answers, but cannot send yet, counts as
	// Starting. The default is 20 s.
	StartTimeout time.Duration
	// Now is the clock that Message.Expires is compared with. The default is time.Now.
	Now func() time.Time
}

// settings is a validated Config with its defaults filled in.
type settings struct {
	Config
	serviceCentre sms.Number
}

var pinPattern = regexp.MustCompile(`^[0-9]{4,8}$`)

// Check validates the Config. It returns the error that Open would.
func (c Config) Check() error {
	_, err := c.settings()
	return err
}

func (c Config) settings() (s settings, err error) {
	c.Baud = cmp.Or(c.Baud, 115200)
	c.CommandTimeout = cmp.Or(c.CommandTimeout, 4*time.Second)
	c.BusyTimeout = cmp.Or(c.BusyTimeout, c.SendTimeout, 120*time.Second)
	c.SendTimeout = cmp.Or(c.SendTimeout, 60*time.Second)
	c.StartTimeout = cmp.Or(c.StartTimeout, 20*time.Second)
	c.Log = cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	if c.Now == nil {
		c.Now = time.Now
	}
	switch {
	case c.Port == "":
		return s, errors.New("no modem port is set; name one, such as a path under /dev/serial/by-id")
	case !slices.Contains(port.Rates, c.Baud):
		return s, fmt.Errorf("%d is not a usable baud rate; choose from %v", c.Baud, slices.Sorted(slices.Values(port.Rates)))
	case c.PIN != "" && !pinPattern.MatchString(c.PIN):
		return s, errors.New("a SIM PIN is 4 to 8 digits")
	case min(c.CommandTimeout, c.SendTimeout, c.StartTimeout) < 0:
		return s, errors.New("a modem time-out cannot be negative")
	case c.BusyTimeout < c.SendTimeout:
		return s, errors.New("a modem's busy time-out cannot be shorter than its send time-out")
	}
	if c.ServiceCentre != "" {
		if s.serviceCentre, err = sms.ParseNumber(c.ServiceCentre); err != nil {
			return s, fmt.Errorf("service centre: %w", err)
		}
	}
	if c.PIN != "" && c.StateDir == "" {
		if c.StateDir, err = defaultStateDir(); err != nil {
			return s, fmt.Errorf("a SIM PIN needs a state folder; name one: %w", err)
		}
	}
	s.Config = c
	return s, nil
}

func defaultStateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "trigate"), nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state", "trigate"), err
}
