// Package camera reads frames from a webcam, a video file or photos.
//
//	source, err := camera.Open(ctx, "/dev/video0")
//	if err != nil {
//		return err
//	}
//	defer source.Close()
//	frame, err := source.Next(ctx)
//
// [Open] returns a [Source] of live frames. [ReadPhoto] reads a still picture, and
// [Photos] and [Folders] list them. Every picture is a standard Go image: OpenCV's
// types stay inside the package, and its messages never reach the terminal.
package camera

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// Source is a stream of frames from a camera, or from a file that stands in for one.
type Source interface {
	// Next returns a frame captured after the call began. The caller owns the frame.
	// Next waits a few seconds at most. An error names the cause and the remedy, and
	// a later call tries again.
	Next(ctx context.Context) (*image.RGBA, error)

	// Close releases the camera. It does not hang, even if the camera has.
	Close() error
}

// Open starts the camera that spec names:
//
//   - a webcam, as a number, /dev/videoN or a path under /dev/v4l
//   - a video file
//   - a photo, or a folder of photos
//
// Files play at a camera's pace and loop. Frames much larger than 640 x 480 are
// scaled down to about that. ctx limits only the opening. The Source is safe
// for concurrent use, and must be closed.
func Open(ctx context.Context, spec string) (Source, error) {
	return Mounting{}.Open(ctx, spec)
}

// inputFor works out what kind of source spec names.
func inputFor(spec string) (input, error) {
	if strings.TrimSpace(spec) == "" {
		return input{}, errors.New("no camera is named; give a webcam such as /dev/video0, a video, a photo or a folder of photos")
	}
	if number, err := strconv.ParseUint(strings.TrimSpace(spec), 10, 16); err == nil {
		return webcamInput(fmt.Sprintf("/dev/video%d", number)), nil
	}
	// An absolute path also stops FFmpeg from taking a file's name for a URL.
	path, err := filepath.Abs(spec)
	if err != nil {
		return input{}, fmt.Errorf("camera %q: %w", spec, err)
	}
	info, err := os.Stat(path)
	switch {
	case strings.HasPrefix(path, "/dev/video"), strings.HasPrefix(path, "/dev/v4l/"):
		return webcamInput(path), nil
	case err != nil:
		return input{}, fmt.Errorf("camera %q: %w", spec, explainFileError(err))
	case info.Mode()&fs.ModeCharDevice != 0:
		return webcamInput(path), nil
	case info.IsDir():
		return folderInput(path)
	case !info.Mode().IsRegular():
		return input{}, fmt.Errorf("camera %q: %w", spec, errNotFootage)
	}
	return fileInput(path)
}
