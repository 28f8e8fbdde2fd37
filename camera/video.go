package camera

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gocv.io/x/gocv"
)

const (
	// A video's stated frame rate is used only if it is within these bounds.
	slowestVideoRate = 1
	fastestVideoRate = 120
	sniffBytes       = 4096
	// autoRotate is OpenCV's CAP_PROP_ORIENTATION_AUTO, which gocv does not name.
	autoRotate gocv.VideoCaptureProperties = 49
)

var errNotFootage = errors.New("not a photo or a video that can be played; give a JPEG, PNG, MP4 or AVI file, or copy it again")

// fileInput returns the input for a file. It tells a photo from a video by its content, except
// that only its name shows a stream of JPEG frames to be more than its first picture.
func fileInput(path string) (input, error) {
	start, err := readStart(path)
	if err != nil {
		return input{}, fmt.Errorf("camera %q: %w", path, explainFileError(err))
	}
	isStream := slices.Contains([]string{".mjpeg", ".mjpg"}, strings.ToLower(filepath.Ext(path)))
	if _, err := detectFormat(bytes.NewReader(start)); err == nil && !isStream || len(start) == 0 {
		return photosInput(path, []string{path}), nil
	}
	// Refuse text files. FFmpeg would play plain text as a video, and would follow a
	// playlist to other files.
	if !bytes.Contains(start, []byte{0}) && !bytes.HasPrefix(start, []byte("YUV4MPEG2")) {
		return input{}, fmt.Errorf("camera %q: %w", path, errNotFootage)
	}
	return input{
		name:   fmt.Sprintf("video %q", path),
		remedy: "use a smaller copy on a local disk",
		locate: func() (string, error) { return path, nil },
		open:   openVideo,
	}, nil
}

func readStart(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, sniffBytes))
}

// video is a device that plays a video file in a loop.
type video struct {
	*capture
	path        string
	orientation orientation
	perFrame    time.Duration
	first       *image.RGBA // the frame that was read to check that the file plays, until it is returned
}

func openVideo(path string) (device, error) {
	v := &video{path: path, orientation: videoOrientation(path)}
	if err := v.rewind(); err != nil {
		return nil, err
	}
	return v, nil
}

// rewind goes back to the start by reopening the file, as not every container format can seek.
func (v *video) rewind() error {
	c, ok := openCapture(v.path, gocv.VideoCaptureFFmpeg)
	if !ok {
		return fmt.Errorf("video %q: %w", v.path, errNotFootage)
	}
	// OpenCV 4.6 makes quarter turns the wrong way, and takes a mirror image for a turn.
	c.video.Set(autoRotate, 0)
	if size := c.size(); size.X*size.Y > maxPhotoPixels {
		c.close()
		return fmt.Errorf("video %q is over the limit of %d megapixels; save a smaller copy", v.path, maxPhotoPixels/1_000_000)
	}
	if v.first = firstSound(c.frame); v.first == nil {
		c.close()
		return fmt.Errorf("video %q: %w", v.path, errNotFootage)
	}
	if v.capture != nil {
		v.close()
	}
	v.capture, v.perFrame = c, time.Second/webcamRate
	if rate := c.video.Get(gocv.VideoCaptureFPS); rate >= slowestVideoRate && rate <= fastestVideoRate {
		v.perFrame = time.Duration(float64(time.Second) / rate)
	}
	return nil
}

func (v *video) interval() time.Duration { return v.perFrame }

func (v *video) mode() Mode {
	return Mode{Size: v.size(), Rate: 1 / v.perFrame.Seconds(), Format: cmp.Or(v.fourCC(), "video")}
}

func (v *video) read() (*image.RGBA, error) {
	if v.first == nil {
		if frame := firstSound(v.frame); frame != nil {
			return v.orientation.upright(frame), nil
		}
		if err := v.rewind(); err != nil {
			return nil, err
		}
	}
	frame := v.first
	v.first = nil
	return v.orientation.upright(frame), nil
}
