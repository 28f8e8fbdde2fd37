package camera

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"math"
	"path/filepath"
	"time"

	"gocv.io/x/gocv"
	"golang.org/x/sys/unix"
)

const (
	webcamWidth  = 640
	webcamHeight = 480
	webcamRate   = 30
	// slowWebcamRate is the rate below which a webcam is asked for MJPEG in place of its first format.
	slowWebcamRate = 15
	// webcamBuffers keeps the driver's queue short. With only one buffer, drivers
	// drop every other frame.
	webcamBuffers = 2
	// readAttempts allows for the run of damaged frames that a USB camera sometimes sends,
	// most often at the start.
	readAttempts = 10

	replug = "unplug it and plug it in again"
)

func webcamInput(path string) input {
	name := fmt.Sprintf("webcam %q", path)
	return input{
		name:   name,
		remedy: "close whatever else uses it, or " + replug,
		live:   true,
		// Resolve the link each time, as it can lead to another node after the camera
		// is re-plugged.
		locate: func() (string, error) {
			node, err := filepath.EvalSymlinks(path)
			if errors.Is(err, fs.ErrNotExist) {
				return "", fmt.Errorf("%s is not connected; plug it in, or name another camera", name)
			} else if err != nil {
				return "", fmt.Errorf("%s: %w", name, explainFileError(err))
			}
			return node, nil
		},
		open: func(node string) (device, error) { return openWebcam(name, node) },
	}
}

type webcam struct {
	*capture
	name, format string
	next         func() *image.RGBA // reads a frame in that format, or returns nil
	arrivals     []time.Time        // of the latest frames
}

func openWebcam(name, node string) (device, error) {
	if errors.Is(unix.Access(node, unix.R_OK|unix.W_OK), fs.ErrPermission) {
		return nil, fmt.Errorf("%s is closed to this user; add the user to the video group and sign in again", name)
	}
	c, ok := openCapture(node, gocv.VideoCaptureV4L2)
	if !ok {
		return nil, fmt.Errorf("%s is in use or is not a camera; close whatever else uses it, or name another camera", name)
	}
	c.video.Set(gocv.VideoCaptureFrameWidth, webcamWidth)
	c.video.Set(gocv.VideoCaptureFrameHeight, webcamHeight)
	c.video.Set(gocv.VideoCaptureFPS, webcamRate)
	c.video.Set(gocv.VideoCaptureBufferSize, webcamBuffers)
	if rate := c.video.Get(gocv.VideoCaptureFPS); rate > 0 && rate < slowWebcamRate || c.padsRows(node) {
		// Uncompressed frames can be too much for the USB link. A camera with no MJPEG keeps its format.
		c.video.Set(gocv.VideoCaptureFOURCC, c.video.ToCodec("MJPG"))
	}
	if c.padsRows(node) {
		c.close()
		return nil, fmt.Errorf("%s pads the rows of its pictures and has no MJPEG, so it cannot be read; use a USB (UVC) webcam", name)
	}
	w := &webcam{capture: c, name: name, format: c.fourCC(), next: c.frame}
	if own := ownDecoder(c, w.format); own != nil {
		c.video.Set(gocv.VideoCaptureConvertRGB, 0)
		w.next = own
	}
	return w, nil
}

// ownDecoder returns the way to read a format that OpenCV 4.6 converts wrongly, or nil for any other.
// It fills a cut MJPEG frame out, repeats the last picture for one that it cannot decode, and swaps
// red and blue in NV12 and NV21.
func ownDecoder(c *capture, format string) func() *image.RGBA {
	switch format {
	case "MJPG", "JPEG":
		return c.compressedFrame
	case "NV12":
		return func() *image.RGBA { return c.planarFrame(gocv.ColorYUVToBGRNV12) }
	case "NV21":
		return func() *image.RGBA { return c.planarFrame(gocv.ColorYUVToBGRNV21) }
	}
	return nil
}

func (w *webcam) interval() time.Duration { return 0 }

func (w *webcam) read() (*image.RGBA, error) {
	frame := firstSound(w.next)
	if frame == nil {
		return nil, fmt.Errorf("%s stopped sending whole pictures; check its cable, or %s", w.name, replug)
	}
	w.arrivals = append(w.arrivals[max(0, len(w.arrivals)-webcamRate):], time.Now())
	return frame, nil
}

// firstSound skips damaged frames. It returns nil if readAttempts of them come in a row.
func firstSound(next func() *image.RGBA) *image.RGBA {
	for range readAttempts {
		if frame := next(); frame != nil {
			return frame
		}
	}
	return nil
}

func (w *webcam) mode() Mode {
	mode := Mode{Size: w.size(), Format: w.format}
	if gaps := len(w.arrivals) - 1; gaps > 0 {
		mode.Rate = float64(gaps) / w.arrivals[gaps].Sub(w.arrivals[0]).Seconds()
	}
	return mode
}

// webcamSize returns the size at which to deliver a frame. One of over 800 x 600
// pixels shrinks to the area of a webcam's frame and keeps its aspect ratio, because
// the cost of face detection grows with the area.
func webcamSize(size image.Point) image.Point {
	area := size.X * size.Y
	if area <= 800*600 {
		return size
	}
	scale := math.Sqrt(webcamWidth * webcamHeight / float64(area))
	shrink := func(length int) int { return max(1, int(math.Round(float64(length)*scale))) }
	return image.Pt(shrink(size.X), shrink(size.Y))
}
