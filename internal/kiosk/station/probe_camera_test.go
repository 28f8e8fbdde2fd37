package station

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"trigate/camera"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
)

func TestCameraSettingsCorrectThePictureAndAreReported(t *testing.T) {
	picture := image.NewGray(image.Rect(0, 0, 8, 4))
	picture.Pix[0] = 255
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	settings := kioskfile.Camera{Source: filepath.Join(t.TempDir(), "still.png"), Rotate: 270, Mirror: true}
	if err := os.WriteFile(settings.Source, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	source, err := cameraAt(settings)(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	if frame, err := source.Next(t.Context()); err != nil || frame.RGBAAt(3, 7).R != 255 {
		t.Errorf("the top left corner is not at the bottom right (%v)", err)
	}
	const want = "4 by 8, at 20 frames a second, from photos, turned by 270 degrees, mirrored"
	if found := (Probe{kioskfile.Settings{Camera: settings}}).Camera(t.Context()); !strings.Contains(found.Detail, want) {
		t.Errorf("found %+v", found)
	}
}

func TestSlowAndGreyWebcamsAreWarnedOf(t *testing.T) {
	for mode, want := range map[camera.Mode]wire.Condition{
		{Rate: 9.8, Format: "YUYV"}: wire.Working, {Rate: 7.5, Format: "MJPG"}: Warning, {Rate: 30, Format: "GREY"}: Warning,
	} {
		if found := judgeWebcam(mode, ""); found.Condition != want {
			t.Errorf("%+v gave %+v", mode, found)
		}
	}
}
