package banktest

import (
	"sync/atomic"
	"testing"
	"time"

	"trigate/internal/bank/config"
	"trigate/internal/bank/message"
	"trigate/internal/sim/standin"
)

// patience is long because only a failing test waits it out.
const patience = time.Minute

// Services are stand-ins for a bank's outside services, and what they were given.
type Services struct {
	*standin.Services
	t       testing.TB
	inbox   map[message.Channel]chan standin.Message
	discard atomic.Bool
}

// StartServices starts the stand-ins. Call it before Start, so that they outlive the bank.
func StartServices(t testing.TB) *Services {
	t.Helper()
	s := &Services{t: t, inbox: map[message.Channel]chan standin.Message{}}
	for _, channel := range message.Channels() {
		s.inbox[channel] = make(chan standin.Message, 100)
	}
	var err error
	if s.Services, err = standin.Start(t.TempDir(), s.keep); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func (s *Services) keep(m standin.Message) {
	if !s.discard.Load() {
		s.inbox[m.Channel] <- m
	}
}

// Discard drops all later messages, for a test that causes many and reads none.
func (s *Services) Discard() { s.discard.Store(true) }

// Use is a change for Start.
func (s *Services) Use(settings *config.Settings) { settings.Notify = s.Settings }

// Next waits for a message.
func (s *Services) Next(channel message.Channel) standin.Message {
	s.t.Helper()
	select {
	case m := <-s.inbox[channel]:
		return m
	case <-time.After(patience):
		s.t.Fatalf("nothing came by %s", channel)
		return standin.Message{}
	}
}

// Unread counts the messages that Next has not taken.
func (s *Services) Unread(channel message.Channel) int { return len(s.inbox[channel]) }

// Eventually fails the test unless the condition comes true.
func Eventually(t testing.TB, what string, met func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !met(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never saw " + what)
		}
	}
}
