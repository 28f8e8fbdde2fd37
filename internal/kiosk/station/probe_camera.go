package station

import (
	"context"
	"fmt"
	"image"
	"math"

	"trigate/camera"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
)

// leastCameraRate is the fewest frames a second at which the face check has been measured.
const leastCameraRate = 10

// Camera takes one picture, keeps nothing of it, and gives the camera's size, rate and format.
func (p Probe) Camera(ctx context.Context) Finding {
	ctx, cancel := context.WithTimeout(ctx, healthTimeout)
	defer cancel()
	source, err := cameraAt(p.Settings.Camera)(ctx)
	if err != nil {
		return failing(err)
	}
	defer source.Close()
	frame, err := source.Next(ctx)
	if err != nil {
		return failing(err)
	}
	mode, _ := camera.ModeOf(source)
	detail := describeCamera(frame.Rect.Size(), mode, p.Settings.Camera)
	if !camera.IsWebcam(p.Settings.Camera.Source) {
		return Finding{Warning, detail + "\nit is a video, photo or folder, so no customer's face is seen; set camera.source to a webcam under /dev/v4l/by-id"}
	}
	return judgeWebcam(mode, detail)
}

func describeCamera(size image.Point, mode camera.Mode, settings kioskfile.Camera) string {
	detail := fmt.Sprintf("gives pictures of %d by %d, at %.0f frames a second, from %s", size.X, size.Y, mode.Rate, mode.Format)
	if mode.Size != size && mode.Size != (image.Point{}) {
		detail += fmt.Sprintf(" of %d by %d", mode.Size.X, mode.Size.Y)
	}
	if settings.Rotate != 0 {
		detail += fmt.Sprintf(", turned by %d degrees", settings.Rotate)
	}
	if settings.Mirror {
		detail += ", mirrored"
	}
	return detail
}

// judgeWebcam warns of a mode in which the face check may not work.
func judgeWebcam(mode camera.Mode, detail string) Finding {
	switch {
	case mode.IsGrey():
		return Finding{Warning, detail + "\nit has no colour, and may be an infrared sensor; name the colour one, under /dev/v4l/by-path"}
	case math.Round(mode.Rate) < leastCameraRate:
		return Finding{Warning, detail + "\nthat is too slow to follow a head turn; add light, or try another USB port or camera"}
	}
	return Finding{wire.Working, detail}
}
