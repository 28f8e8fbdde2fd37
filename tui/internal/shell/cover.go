package shell

import tea "github.com/charmbracelet/bubbletea"

// Bind gives a key one meaning on every screen.
func (s *Shell) Bind(key tea.KeyType, action func()) { s.bound[key] = action }

// Cover puts a screen in front of the present one, which keeps its state and carries on with its background work.
// The cover goes when that screen is replaced, or with Cover(nil).
func (s *Shell) Cover(screen Screen) { s.cover = screen }

// Covering returns the screen that Cover has put in front, or nil.
func (s *Shell) Covering() Screen { return s.cover }

// Screen returns the present screen, whether or not it is covered.
func (s *Shell) Screen() Screen { return s.screen }

// front returns the screen that is drawn and takes the keys.
func (s *Shell) front() Screen {
	if s.cover != nil {
		return s.cover
	}
	return s.screen
}
