package shell

import (
	"fmt"
	"math"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/tui/internal/widget"
)

// idleTimer times the wait for a key: a warning after a while, then the end.
type idleTimer struct {
	after, warning time.Duration
	now            func() time.Time
	lastKey        time.Time
	// deadline is when the present screen ends the session, whatever is pressed. It is zero for most screens.
	deadline time.Time
}

// redrawTimer redraws countdowns and spinners. It runs only while someone is being served, or work is awaited.
type redrawTimer struct {
	scheduled bool
	count     int
}

const redrawInterval = 200 * time.Millisecond

// tick is the message of the redrawTimer. It names its shell, because the demo has two in one program.
type tick struct{ shell *Shell }

func (s *Shell) scheduleRedraw() {
	if !s.redraw.scheduled && (s.app.Attended() || s.busy != "") {
		s.redraw.scheduled = true
		s.queued = append(s.queued, tea.Tick(redrawInterval, func(time.Time) tea.Msg { return tick{s} }))
	}
}

func (s *Shell) tick(t tick) {
	if t.shell == s {
		s.redraw.scheduled = false
		s.redraw.count++
		s.leaveIfIdle()
	}
}

func (s *Shell) leaveIfIdle() {
	switch {
	case !s.app.Attended():
	case !s.idle.deadline.IsZero() && s.TimeLeft() < redrawInterval: // the next tick would be late
		s.app.Leave(TimeUp)
	case s.IdleFor() >= s.idle.after+s.idle.warning:
		s.app.Leave(Idle)
	}
}

// LeaveIn ends the session after a wait, unless the screen is replaced first.
func (s *Shell) LeaveIn(wait time.Duration) { s.idle.deadline = s.idle.now().Add(wait) }

// TimeLeft returns what is left of the wait that LeaveIn set.
func (s *Shell) TimeLeft() time.Duration { return max(0, s.idle.deadline.Sub(s.idle.now())) }

// UseClock replaces the clock of the idle timer and of LeaveIn.
func (s *Shell) UseClock(now func() time.Time) { s.idle.now, s.idle.lastKey = now, now() }

// IdleFor returns the time since the last key.
func (s *Shell) IdleFor() time.Duration { return s.idle.now().Sub(s.idle.lastKey) }

// warningLeft returns how long the idle warning has left to run, or zero if it is not showing.
func (s *Shell) warningLeft() time.Duration {
	if !s.app.Attended() || s.IdleFor() < s.idle.after {
		return 0
	}
	return max(s.idle.after+s.idle.warning-s.IdleFor(), 1)
}

func (s *Shell) warningPage(left time.Duration) widget.Page {
	carryOn := s.Say("Press any key to carry on.")
	var keys []widget.Key
	if s.Locked() {
		carryOn = s.Say("To carry on, press Enter and type your password.")
		keys = []widget.Key{{Name: "Enter", Does: "Continue"}, {Name: "Esc", Does: "Sign out"}}
	}
	return widget.Page{
		Step:   widget.NoStep,
		Title:  "Are you still there?",
		Body:   []string{s.Say("To protect your account, this visit ends in {1}.", widget.Strong.Render(s.Seconds(left))), "", carryOn},
		Spoken: []string{carryOn},
		Keys:   keys,
	}
}

// Seconds words a wait, rounded up.
func (s *Shell) Seconds(d time.Duration) string {
	if d > time.Second {
		return s.Say("{1} seconds", fmt.Sprint(math.Ceil(d.Seconds())))
	}
	return s.Say("1 second")
}

// Spinner shows that something is under way.
func (s *Shell) Spinner(label string) string {
	frames := []string{"●○○", "○●○", "○○●", "○●○"}
	return widget.Accent.Render(frames[s.redraw.count%len(frames)] + " " + s.Say(label))
}
