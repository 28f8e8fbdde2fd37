package kiosk

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"trigate/internal/kiosk/station"
	"trigate/models/face"
	"trigate/tui/internal/coaching"
	"trigate/tui/internal/widget"
)

const (
	cameraRetryInterval = time.Second
	// A touch-free session starts up to autoAttempts face checks by itself, with autoAttemptPause before each retry.
	autoAttempts     = 3
	autoAttemptPause = 2500 * time.Millisecond
)

// faceScreen shows the camera's preview, and runs the face check.
type faceScreen struct {
	*Kiosk
	check        *station.FaceCheck
	seen         station.Observation // the latest frame
	attempting   bool
	cameraFailed bool
	autoStarts   int
	// justEnded gives a touch-free customer time to read why an attempt ended.
	justEnded bool
	// tryLost says that the camera failed after the first prompt.
	tryLost bool
	// seemedCovered says that the last attempt never began, because the face seemed to be covered.
	seemedCovered bool
}

func (k *Kiosk) showFace() {
	screen := &faceScreen{Kiosk: k, check: k.session.FaceCheck()}
	k.Show(screen)
	screen.watch()
	if k.isTouchFree() {
		screen.autoStart()
		k.onSessionEnd(k.showNotSent)
	}
}

// autoStart presses Enter for a touch-free customer, who has agreed by signing on their phone.
func (s *faceScreen) autoStart() {
	if !s.attempting && !s.Waiting() && !s.justEnded {
		s.autoStarts++
		if s.autoStarts > autoAttempts {
			s.showNotSent()
			return
		}
		s.Stir()
		s.start(false)
	}
	s.justEnded = false
	s.After(autoAttemptPause, s.autoStart)
}

// start begins an attempt. uncovered is the customer's word that nothing covers their face.
func (s *faceScreen) start(uncovered bool) {
	if !s.cameraFailed {
		s.attempting = true
		s.check.Start(station.StartOptions{Spoken: s.Speaking(), Uncovered: uncovered})
	}
}

// watch takes one frame after another for as long as the screen shows.
func (s *faceScreen) watch() {
	var seen station.Observation
	s.Background(func(ctx context.Context) (err error) {
		seen, err = s.check.Next(ctx)
		return err
	}, func(err error) { s.onFrame(seen, err) })
}

func (s *faceScreen) onFrame(seen station.Observation, err error) {
	s.seen = seen
	s.cameraFailed = errors.Is(err, station.ErrCameraUnavailable)
	_, tryEnded := errors.AsType[station.TryEndedError](err)
	s.tryLost = s.cameraFailed && (s.tryLost || tryEnded)
	if err != nil || seen.Decided() {
		s.attempting, s.justEnded = false, tryEnded
		s.seemedCovered = errors.Is(err, station.StalledError{Hint: face.HintCovered})
	}
	if seen.Prompting {
		s.Stir()
	}
	switch {
	case s.cameraFailed:
		s.After(cameraRetryInterval, s.watch)
		return
	case errors.Is(err, station.ErrFaceUnusable) && s.isTouchFree():
		s.showNotSent()
		return
	case errors.Is(err, station.ErrFaceUnusable) && s.isRecovering():
		s.showLocked()
		return
	case errors.Is(err, station.ErrFaceUnusable):
		s.showThirdFactorChoice()
		s.Warn("This kiosk cannot check your face. No try was used.")
		return
	case err != nil:
		if s.endIfFatal(err) || s.leaveIfFaceClosed(err) {
			return
		}
		s.warnOf(err)
	case seen.Decided():
		s.advance("Checking with the bank", func(_ *station.Session, ctx context.Context) error {
			return s.check.Report(ctx, seen)
		})
	}
	s.watch()
}

func (s *faceScreen) Key(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyEsc && s.isTouchFree():
		s.showNotSent()
	case key.Type == tea.KeyEsc && s.isRecovering():
		s.showLocked()
	case key.Type == tea.KeyEsc:
		s.showThirdFactorChoice()
	case key.Type == tea.KeyEnter && !s.attempting:
		s.start(s.seemedCovered)
	}
}

func (s *faceScreen) Page(widget.Size) widget.Page {
	page := widget.Page{Step: stepThirdFactor, Keys: []widget.Key{anotherWayKey}}
	if s.session.State().Purpose().HasNoPassword() {
		page.Keys = []widget.Key{giveUpKey}
	}
	if s.cameraFailed {
		page.Title = "The camera is not working"
		page.Body = []string{s.Say("No try was used. Press Esc to choose another way, or tell our staff.")}
		if s.tryLost {
			page.Body = []string{s.explainEndedTry(station.TryEndedError{}), s.Say("Press Esc to choose another way, or tell our staff.")}
		}
		page.Spoken = page.Body
		return page
	}
	page.Filming = true
	page.Hint = coaching.Advice(s.seen.Hint)
	page.Picture = func(room widget.Size) []string { return widget.Preview(s.seen.Frame, s.seen.Face, room) }
	if s.attempting || s.Waiting() || s.isTouchFree() {
		return s.attemptPage(page)
	}
	return s.previewPage(page)
}

// previewPage completes the page that waits for Enter.
func (s *faceScreen) previewPage(page widget.Page) widget.Page {
	state := s.session.State()
	button, action := "Press Enter to check and send", "Check and send"
	if !state.Purpose().MovesMoney() {
		button, action = "Press Enter to check", "Check"
	}
	page.Title = "Look at the camera"
	page.Body = []string{s.purposeLine(state), "", coaching.Line(s.seen, s.Language()), "", widget.Button(s.Say(button))}
	if s.bank.Liveness {
		advice := s.Say("Then turn your head a little as soon as each arrow shows.")
		if s.Aloud() {
			advice = s.Say("Then face the camera, and turn your head a little as soon as you hear left or right.")
		}
		page.Body = append(page.Body, widget.Muted.Render(advice))
		page.Spoken = []string{advice}
	}
	if s.seen.Frame != nil && page.Hint == "" {
		page.Hint = "Your face is in view."
	}
	page.Keys = append([]widget.Key{{Name: "Enter", Does: action}}, page.Keys...)
	return page
}
