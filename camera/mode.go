package camera

import (
	"image"
	"slices"
)

// Mode is how a source delivers its pictures, before they are scaled or turned.
type Mode struct {
	// Size is zero for photos, which may differ.
	Size image.Point
	// Rate is in frames a second. A webcam's is measured, since many slow down in poor light.
	Rate float64
	// Format is a webcam's pixel format or a video's codec, such as "YUYV" or "MJPG", or else "photos".
	Format string
}

// IsGrey reports whether the format has no colour, as that of an infrared sensor has not.
func (m Mode) IsGrey() bool { return slices.Contains([]string{"GREY", "Y10", "Y16"}, m.Format) }

// ModeOf returns the mode of the last frame from a source that this package opened. It returns false
// before the first frame, and for any other source.
func ModeOf(source Source) (Mode, bool) {
	f, ours := source.(*feed)
	if !ours || f.mode.Load() == nil {
		return Mode{}, false
	}
	return *f.mode.Load(), true
}
