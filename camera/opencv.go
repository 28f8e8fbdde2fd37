package camera

/*
#cgo pkg-config: opencv4
void camera_silence();
unsigned camera_row_bytes(int fd);
int camera_read(void* capture, void* frame);
*/
import "C"

import (
	"encoding/binary"
	"image"
	"os"
	"reflect"
	"slices"
	"sync"
	"unicode"
	"unsafe"

	"gocv.io/x/gocv"
)

var silenceLibraries = sync.OnceFunc(func() { C.camera_silence() })

// capture owns an OpenCV capture and the only Mats in this package.
type capture struct {
	video                  *gocv.VideoCapture
	raw, converted, scaled gocv.Mat
}

// openCapture opens a webcam or video with one named backend. OpenCV would otherwise
// try each in turn, and GStreamer would run the path as a pipeline.
func openCapture(path string, backend gocv.VideoCaptureAPI) (*capture, bool) {
	silenceLibraries()
	video, err := gocv.VideoCaptureFileWithAPI(path, backend)
	if err != nil {
		video.Close() // gocv allocates it even on failure
		return nil, false
	}
	return &capture{video: video, raw: gocv.NewMat(), converted: gocv.NewMat(), scaled: gocv.NewMat()}, true
}

// grab reads the next frame into c.raw, and reports whether there was one of that type.
func (c *capture) grab(kind gocv.MatType) bool {
	// The C++ object is the only field of gocv's type, which has no accessor for it.
	video := reflect.ValueOf(c.video).Elem().FieldByName("p").UnsafePointer()
	ok := C.camera_read(video, unsafe.Pointer(c.raw.Ptr())) != 0
	return ok && !c.raw.Empty() && c.raw.Type() == kind
}

// compressedFrame is like frame, for a webcam whose MJPEG frames OpenCV has been told not to decode.
func (c *capture) compressedFrame() *image.RGBA {
	if !c.grab(gocv.MatTypeCV8UC1) {
		return nil
	}
	return decodeMJPEGFrame(c.raw.ToBytes())
}

// size returns the size of the frames as the webcam or file has them.
func (c *capture) size() image.Point {
	return image.Pt(int(c.video.Get(gocv.VideoCaptureFrameWidth)), int(c.video.Get(gocv.VideoCaptureFrameHeight)))
}

// fourCC returns the code of the pixel format or codec, without any byte that is not a letter or a digit.
func (c *capture) fourCC() string {
	code := binary.LittleEndian.AppendUint32(nil, uint32(int64(c.video.Get(gocv.VideoCaptureFOURCC))))
	return string(slices.DeleteFunc(code, func(b byte) bool {
		return b > unicode.MaxASCII || !unicode.In(rune(b), unicode.Letter, unicode.Digit)
	}))
}

// frame returns the next frame at about webcam size, or nil if there is none.
func (c *capture) frame() *image.RGBA {
	if !c.grab(gocv.MatTypeCV8UC3) {
		return nil
	}
	return c.toRGBA(&c.raw)
}

// planarFrame is like frame, for a webcam whose NV12 or NV21 frames OpenCV has been told not to convert.
func (c *capture) planarFrame(conversion gocv.ColorConversionCode) *image.RGBA {
	// OpenCV would throw on any other shape.
	if !c.grab(gocv.MatTypeCV8UC1) || c.raw.Cols()%2 != 0 || c.raw.Rows()%3 != 0 {
		return nil
	}
	gocv.CvtColor(c.raw, &c.converted, conversion)
	return c.toRGBA(&c.converted)
}

// toRGBA copies a BGR picture, at about webcam size.
func (c *capture) toRGBA(mat *gocv.Mat) *image.RGBA {
	full := image.Pt(mat.Cols(), mat.Rows())
	size := webcamSize(full)
	if size != full {
		gocv.Resize(*mat, &c.scaled, size, 0, 0, gocv.InterpolationArea)
		mat = &c.scaled
	}
	bgr, err := mat.DataPtrUint8()
	if err != nil {
		return nil
	}
	frame := image.NewRGBA(image.Rectangle{Max: size})
	for rgba := frame.Pix; len(rgba) >= 4 && len(bgr) >= 3; rgba, bgr = rgba[4:], bgr[3:] {
		rgba[0], rgba[1], rgba[2], rgba[3] = bgr[2], bgr[1], bgr[0], 0xff
	}
	return frame
}

// bytesPerPixel gives the size of a pixel in the first plane of each common uncompressed format.
var bytesPerPixel = map[string]int{
	"GREY": 1, "NV12": 1, "NV21": 1, "YU12": 1, "YV12": 1, "YUYV": 2, "UYVY": 2, "Y10": 2, "Y16": 2, "BGR3": 3, "RGB3": 3,
}

// padsRows reports whether the webcam at node leaves a gap after each row. OpenCV assumes that there is
// none, and would shear the picture.
func (c *capture) padsRows(node string) bool {
	file, err := os.Open(node)
	if err != nil {
		return false
	}
	defer file.Close()
	perPixel, known := bytesPerPixel[c.fourCC()]
	return known && int(C.camera_row_bytes(C.int(file.Fd()))) > perPixel*c.size().X
}

func (c *capture) close() {
	c.video.Close()
	c.raw.Close()
	c.converted.Close()
	c.scaled.Close()
}
