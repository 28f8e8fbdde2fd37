package shell

// lock keeps the person's own screen out of sight and at rest, from the idle warning until they show who they are.
type lock struct {
	// gate returns the screen that asks, or nil if any key may carry on.
	gate func() Screen
	// behind is nil unless the shell is locked.
	behind *layer
	// held is what has come for that screen meanwhile.
	held []workDone
}

// LockWhenIdle sets the screen that follows the idle warning. It calls Unlock, or shows another screen.
func (s *Shell) LockWhenIdle(gate func() Screen) { s.lock.gate = gate }

// Locked reports whether the person's own screen is waiting for Unlock.
func (s *Shell) Locked() bool { return s.lock.behind != nil }

func (s *Shell) lockIfIdle() {
	if s.lock.gate == nil || s.warningLeft() == 0 {
		return
	}
	if s.Locked() && s.busy != "" {
		return
	}
	gate := s.lock.gate()
	if gate == nil {
		return
	}
	if s.Locked() { // a new gate drops what was typed at the old one
		s.hide()
	} else {
		s.lock.behind = new(s.layer)
	}
	s.layer, s.cover = newLayer(gate), nil
}

// Unlock brings back the screen that was left idle, with the results of its background work.
func (s *Shell) Unlock() {
	s.hide()
	s.layer, s.lock.behind = *s.lock.behind, nil
	held := s.lock.held
	s.lock.held = nil
	for _, done := range held {
		s.finish(done)
	}
}

// dropLocked forgets the screen behind the lock.
func (s *Shell) dropLocked() {
	if s.Locked() {
		s.lock.behind.hide()
	}
	s.lock.behind, s.lock.held = nil, nil
}

// finish passes on the result of background work, unless its screen has been replaced or is behind the lock.
func (s *Shell) finish(done workDone) {
	switch {
	case done.shown.Err() != nil:
	case s.Locked() && done.shown == s.lock.behind.shown:
		s.lock.held = append(s.lock.held, done)
	default:
		done.then()
	}
}
