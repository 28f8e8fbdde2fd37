// Package shell runs a series of screens in Bubble Tea: it routes keys, keeps
// slow work off the drawing loop, and ends a session that is left idle.
package shell

import (
	"context"
	"os"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/language"
	"trigate/tui/internal/widget"
)

// Screen is one page and what its keys do. Its methods run on the drawing loop
// and must not block.
type Screen interface {
	Key(tea.KeyMsg)
	Page(room widget.Size) widget.Page
}

// App is the program that the screens belong to.
type App interface {
	// Frame is what surrounds the current page.
	Frame() widget.Frame
	// Attended reports whether the screens hold anything of a person's.
	Attended() bool
	// Touch is called for each key.
	Touch()
	// Leave drops all that is held of the person, and shows another screen.
	Leave(Reason)
}

// Reason is why a session is cut short.
type Reason int

// The reasons.
const (
	Interrupted Reason = iota // Ctrl-C
	Idle
	TimeUp // the time that LeaveIn set
)

// Shell is a tea.Model. It never quits by itself.
type Shell struct {
	app  App
	size widget.Size
	layer
	cover   Screen
	lock    lock
	bound   map[tea.KeyType]func()
	queued  []tea.Cmd
	idle    idleTimer
	redraw  redrawTimer
	keyTime time.Time

	characters        kioskfile.Characters
	shownIn, spokenIn language.Catalogue
	voice             voice
	keypad            bool
}

// layer is a screen, with what ends when another replaces it.
type layer struct {
	screen Screen
	shown  context.Context
	hide   context.CancelFunc
	notice notice
	busy   string // the label of the Wait that is under way
}

func newLayer(screen Screen) layer {
	shown, hide := context.WithCancel(context.Background())
	return layer{screen: screen, shown: shown, hide: hide}
}

// notice is the message under a page. Its text is a function, because it is worded differently for the screen and
// for speech, and is nil if there is no notice.
type notice struct {
	text func() string
	good bool
}

// New makes a shell that has no screen yet.
func New(app App, settings kioskfile.Screen) *Shell {
	return &Shell{
		app:        app,
		layer:      newLayer(nil),
		bound:      map[tea.KeyType]func(){},
		size:       widget.Size{Width: 80, Height: 24},
		characters: widget.CharactersOf(settings.Characters, os.Getenv),
		idle: idleTimer{
			after:   settings.IdleAfter.Duration,
			warning: settings.IdleWarning.Duration,
			now:     time.Now,
			lastKey: time.Now(),
		},
	}
}

// Show replaces the screen. What the old one was waiting for is cancelled, and
// its result dropped, so nothing of one customer can reach the next.
func (s *Shell) Show(screen Screen) {
	if menu, is := screen.(*Menu); is {
		s.Embed(menu)
	}
	s.hide()
	s.dropLocked()
	s.layer, s.cover = newLayer(screen), nil
	s.idle.deadline = time.Time{}
}

// Close cancels what the screen is waiting for, which turns the camera off.
func (s *Shell) Close() {
	s.hide()
	s.dropLocked()
	s.Speak(false)
}

// Characters returns what the terminal can draw.
func (s *Shell) Characters() kioskfile.Characters { return s.characters }

// Warn shows what went wrong, until the next key. The text must be safe to print.
func (s *Shell) Warn(text string, values ...string) {
	s.WarnWith(func() string { return s.Say(text, values...) })
}

// WarnWith is Warn for a text that the caller translates.
func (s *Shell) WarnWith(text func() string) {
	s.notice = notice{text: text}
	s.voice.said.notice = "" // so that a repeated warning is spoken again
}

// Tell shows good news, until the next key. The text must be safe to print.
func (s *Shell) Tell(text string, values ...string) {
	s.Warn(text, values...)
	s.notice.good = true
}

// TellFor is Tell for a text that the caller translates, and that also goes after a while.
func (s *Shell) TellFor(while time.Duration, text func() string) {
	s.notice = notice{text: text, good: true}
	s.After(while, func() { s.notice = notice{} })
}

// workDone carries the result of background work to the drawing loop.
type workDone struct {
	shown context.Context
	then  func()
}

// Background runs work off the drawing loop, then calls then on it, unless the
// screen has been replaced meanwhile.
func (s *Shell) Background(work func(context.Context) error, then func(error)) {
	shown := s.shown
	s.queued = append(s.queued, func() tea.Msg {
		err := work(shown)
		return workDone{shown, func() { then(err) }}
	})
}

// Wait is Background with a spinner. Only Ctrl-C is heard meanwhile.
func (s *Shell) Wait(label string, work func(context.Context) error, then func(error)) {
	s.busy = label
	s.Background(work, func(err error) {
		s.busy = ""
		then(err)
	})
}

// Stir restarts the idle timer as a key would. It is for a customer who is busy with their phone or the camera.
func (s *Shell) Stir() { s.idle.lastKey = s.idle.now() }

// KeyTime returns when the present key came from the terminal. Keys that came together share it.
func (s *Shell) KeyTime() time.Time { return s.keyTime }

// Waiting reports whether a Wait is under way.
func (s *Shell) Waiting() bool { return s.busy != "" }

// After calls then after a pause, unless the screen has been replaced.
func (s *Shell) After(pause time.Duration, then func()) {
	s.Background(func(ctx context.Context) error {
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
		return nil
	}, func(error) { then() })
}

// Init starts what the first screen asked for.
func (s *Shell) Init() tea.Cmd { return s.flush() }

// Update implements tea.Model.
func (s *Shell) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	s.lockIfIdle()
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		// A serial console reports no size.
		if msg.Width > 0 && msg.Height > 0 {
			s.size = widget.Size{Width: msg.Width, Height: msg.Height}
		}
	case keysArrived:
		s.keyTime = time.Time(msg)
	case tea.KeyMsg:
		for _, key := range widget.Presses(s.fromKeypad(msg)) {
			s.key(key)
		}
	case workDone:
		s.finish(msg)
	case tick:
		s.tick(msg)
	}
	return s, s.flush()
}

func (s *Shell) key(key tea.KeyMsg) {
	warned := s.warningLeft() > 0
	s.idle.lastKey = s.idle.now()
	s.app.Touch()
	if key.Type == tea.KeyCtrlJ { // what some keypads and scripts send for Enter
		key.Type = tea.KeyEnter
	}
	switch {
	case key.Type == tea.KeyCtrlC:
		s.app.Leave(Interrupted)
	case key.Type == tea.KeyF1:
		s.Speak(true)
	case s.bound[key.Type] != nil && s.busy == "":
		s.bound[key.Type]()
	case warned && key.Type == tea.KeyEsc && s.Locked():
		s.app.Leave(Interrupted)
	case warned: // the key only dismisses the idle warning
	case s.busy != "", key.Type == tea.KeyRunes && len(key.Runes) == 0: // ignored
	case s.cover != nil:
		s.voice.speaker.Hush()
		s.cover.Key(key)
	default:
		s.notice = notice{}
		s.voice.speaker.Hush()
		s.press(key)
	}
}

// flush speaks what has changed, and hands Bubble Tea the work that has been queued.
func (s *Shell) flush() tea.Cmd {
	s.speakChanges()
	s.scheduleRedraw()
	commands := s.queued
	s.queued = nil
	return tea.Batch(commands...)
}

// page returns the screen's page, or the idle warning in its place.
func (s *Shell) page() widget.Page {
	if left := s.warningLeft(); left > 0 {
		return s.warningPage(left)
	}
	return s.front().Page(widget.Room(s.size))
}

// View implements tea.Model.
func (s *Shell) View() string {
	frame, page := s.app.Frame(), s.page()
	frame.Language = s.shownIn
	frame.Corner = s.cornerHints(frame.Corner, page)
	if s.Locked() {
		frame.Who = ""
	}
	switch {
	case s.warningLeft() > 0:
		frame.Who = ""
	case s.busy != "":
		frame.Notice = s.Spinner(s.busy)
		page.Keys = nil
	case s.cover != nil: // the notice belongs to the screen behind
	case s.notice.good:
		frame.Notice = widget.Good.Render("✓ " + s.notice.text())
	case s.notice.text != nil:
		frame.Notice = widget.Bad.Bold(true).Render("! " + s.notice.text())
	}
	page.Keys = s.hints(page)
	return widget.Narrow(frame.Render(page, s.size), s.characters)
}

// Filming reports whether the screen shows the camera.
func (s *Shell) Filming() bool { return s.front().Page(widget.Room(s.size)).Filming }
