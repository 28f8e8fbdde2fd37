package stationtest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"trigate/device/modem"
	"trigate/internal/wire"
)

// Modem is a station.Modem, and the phones that it reaches. It starts ready, and sends everything.
type Modem struct {
	t testing.TB

	mu      sync.Mutex
	status  modem.Status
	outcome modem.Outcome
	tries   int
	inbox   []modem.Message
	// delivered takes the network's report on the latest message.
	delivered chan bool
}

func newModem(t testing.TB) *Modem {
	return &Modem{t: t, status: modem.Status{Ready: true}, outcome: modem.Sent}
}

// SetStatus sets what Status returns. It does not change what Send does.
func (m *Modem) SetStatus(status modem.Status) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.status = status
}

// SetOutcome sets how each Send ends. A message whose outcome is unknown does arrive.
func (m *Modem) SetOutcome(outcome modem.Outcome) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.outcome = outcome
}

// Status implements station.Modem.
func (m *Modem) Status() modem.Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.status
}

// Send implements station.Modem.
func (m *Modem) Send(_ context.Context, message modem.Message) modem.Result {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.tries++
	if m.outcome == modem.Failed {
		return modem.Result{Outcome: modem.Failed, Reason: "the network refused it"}
	}
	m.inbox = append(m.inbox, message)
	m.delivered = make(chan bool, 1)
	return modem.Result{Outcome: m.outcome, Delivered: m.delivered}
}

// Report gives the network's delivery report on the latest message.
func (m *Modem) Report(reachedPhone bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.delivered <- reachedPhone
}

// Close implements station.Modem.
func (*Modem) Close() error { return nil }

// Tries returns how often Send has been called.
func (m *Modem) Tries() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.tries
}

// Has reports whether a message that holds the phrase has arrived, and has not been taken by Next.
func (m *Modem) Has(phrase string) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.index(phrase) >= 0
}

// Next waits for the first message that holds the phrase, and takes it.
func (m *Modem) Next(phrase string) modem.Message {
	m.t.Helper()
	eventually(m.t, fmt.Sprintf("an SMS with %q", phrase), func() bool { return m.Has(phrase) })
	m.mu.Lock()
	defer m.mu.Unlock()
	at := m.index(phrase)
	message := m.inbox[at]
	m.inbox = slices.Delete(m.inbox, at, at+1)
	return message
}

// NextOTP waits for the first message that carries an OTP, takes it and returns the OTP.
func (m *Modem) NextOTP() wire.Secret {
	m.t.Helper()
	const afterOTP = " is your code"
	otp, _, _ := strings.Cut(m.Next(afterOTP).Text, afterOTP)
	return wire.Secret(otp)
}

func (m *Modem) index(phrase string) int {
	return slices.IndexFunc(m.inbox, func(message modem.Message) bool { return strings.Contains(message.Text, phrase) })
}
