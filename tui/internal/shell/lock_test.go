package shell

import (
	"context"
	"strings"
	"testing"
	"time"
)

func TestALockedScreenHearsNothingUntilItIsUnlocked(t *testing.T) {
	s, app, pass := start()
	gate := &counter{}
	s.LockWhenIdle(func() Screen { return gate })
	delivered := false
	s.Background(func(context.Context) error { return nil }, func(error) { delivered = true })
	result := s.queued[0]()

	pass(time.Minute)
	s.Update(result)
	s.Update(enter)
	s.Update(enter)
	if app.keys != 1 || gate.keys != 1 || delivered || strings.Contains(s.View(), "Sample Customer") {
		t.Fatalf("keys %d and %d, delivered %v:\n%s", app.keys, gate.keys, delivered, s.View())
	}
	s.Unlock()
	s.Update(enter)
	if app.keys != 2 || !delivered {
		t.Fatalf("after unlocking, keys %d, delivered %v", app.keys, delivered)
	}
}
