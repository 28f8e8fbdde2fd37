// Package modem sends SMS through an AT modem on a serial port. It uses PDU mode, or text
// mode if the modem has no other.
//
//	m, err := modem.Open(modem.Config{Port: "/dev/serial/by-id/..."})
//	if err != nil {
//		return err
//	}
//	defer m.Close()
//	result := m.Send(ctx, modem.Message{To: "+919876543210", Text: "Hello"})
//
// [Open] starts one goroutine that owns the port. It connects to the modem,
// configures it, checks it regularly, and reconnects after a fault. [Modem.Status]
// returns what it last found. [Modem.Send] hands that goroutine one part of a message
// at a time, and ends as [Sent], [Failed] or [Unknown]. A part that may have been
// sent is never sent again.
//
// [Probe] diagnoses a modem step by step, without sending a message.
package modem

import (
	"context"
	"sync/atomic"
	"time"

	"trigate/device/modem/internal/at"
	"trigate/device/modem/internal/port"
)

const (
	firstReopenPause = 50 * time.Millisecond
	maxReopenPause   = 500 * time.Millisecond
)

// Modem is the driver for one modem. It is safe for concurrent use.
type Modem struct {
	config   settings
	status   atomic.Pointer[statusSnapshot]
	attempts chan *attempt
	groups   atomic.Uint32
	reports  pendingReports
	silences at.Silences
	stop     context.CancelFunc
	stopped  chan struct{}
}

// Open starts the driver. It fails only for an invalid Config: if the modem is
// absent, the driver keeps trying to connect in the background.
func Open(config Config) (*Modem, error) {
	checked, err := config.settings()
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	m := newModem(checked)
	m.stop = stop
	go m.run(ctx)
	return m, nil
}

func newModem(config settings) *Modem {
	m := &Modem{config: config, attempts: make(chan *attempt), silences: at.Silences{}, stopped: make(chan struct{})}
	m.status.Store(&statusSnapshot{Status{Reason: m.silentReason()}, make(chan struct{})})
	// Start the concatenation reference at an arbitrary value. If every run counted
	// from the same one, phones would mix up parts from before and after a restart.
	m.groups.Store(uint32(time.Now().UnixMicro()))
	return m
}

// Close stops the driver and releases the port. A send in flight ends as Unknown.
func (m *Modem) Close() error {
	m.stop()
	<-m.stopped
	return nil
}

func (m *Modem) silentReason() string {
	return "no answer from a modem at " + m.config.Port + "; check its power, the port and the baud rate"
}

// run is the goroutine that owns the port. It opens the port and serves one session
// after another, with exponential back-off, until ctx ends.
func (m *Modem) run(ctx context.Context) {
	defer close(m.stopped)
	defer m.publish(Status{State: Closed, Reason: "the modem driver is closed"})
	for pause := firstReopenPause; ; pause = min(2*pause, maxReopenPause) {
		if p, err := port.Open(m.config.Port, m.config.Baud); err != nil {
			m.publish(Status{Reason: err.Error()})
			clear(m.silences)
		} else {
			s := session{Modem: m, conn: at.New(p, m.config.CommandTimeout, m.silences)}
			s.serve(ctx)
			p.Close()
			if s.answered {
				pause = firstReopenPause
			}
		}
		if !sleep(ctx, pause) {
			return
		}
	}
}

// sleep waits for pause, and returns false if ctx ends first.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
		return true
	case <-ctx.Done():
		return false
	}
}
