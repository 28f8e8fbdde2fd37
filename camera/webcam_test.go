package camera

import (
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
)

// pack returns quarters as uncompressed YUYV, UYVY, NV12, NV21 or GREY.
func pack(format string) (data []byte) {
	picture := quarters(64, 48)
	var colours []byte
	for i := 0; i < len(picture.Pix); i += 8 { // two pixels of one colour
		y, u, v := color.RGBToYCbCr(picture.Pix[i], picture.Pix[i+1], picture.Pix[i+2])
		data = append(data, map[string][]byte{"YUYV": {y, u, y, v}, "UYVY": {u, y, v, y}, "NV12": {y, y}, "NV21": {y, y}, "GREY": {y, y}}[format]...)
		if i/picture.Stride%2 == 0 {
			colours = append(colours, map[string][]byte{"NV12": {u, v}, "NV21": {v, u}}[format]...)
		}
	}
	return append(data, colours...)
}

// OpenCV's own V4L2 code runs here, in a process that has testdata/v4l2.c in place of a driver.
func TestWebcamFormats(t *testing.T) {
	if os.Getenv("WEBCAM") == "" {
		library := filepath.Join(t.TempDir(), "v4l2.so")
		if output, err := exec.CommandContext(t.Context(), "cc", "-shared", "-fPIC", "-o", library, "testdata/v4l2.c").CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, output)
		}
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "LD_PRELOAD="+library, "WEBCAM="+t.TempDir())
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, output)
		}
		return
	}
	whole := webcamJPEG(t, quarters(64, 48))
	other := webcamJPEG(t, rotations[180].upright(quarters(64, 48)))
	cut, padding := other[:len(other)*3/4], make([]byte, 999)
	for _, c := range []struct {
		name, want string
		files      map[string][]byte
	}{
		{"YUYV", "YUYV RGBW", map[string][]byte{"YUYV/0": pack("YUYV"), "MJPG/0": other}},
		{"padded YUYV", "YUYV RGBW", map[string][]byte{"YUYV/0": append(pack("YUYV"), padding...)}},
		{"UYVY", "UYVY RGBW", map[string][]byte{"UYVY/0": pack("UYVY")}},
		{"NV12", "NV12 RGBW", map[string][]byte{"NV12/0": pack("NV12")}},
		{"NV21", "NV21 RGBW", map[string][]byte{"NV21/0": pack("NV21")}},
		{"grey", "GREY KWKW", map[string][]byte{"GREY/0": pack("GREY")}},
		{"slow YUYV", "YUYV RGBW", map[string][]byte{"YUYV/0": pack("YUYV"), "slow": nil}},
		{"slow YUYV, or MJPEG", "MJPG RGBW", map[string][]byte{"YUYV/0": pack("YUYV"), "MJPG/0": whole, "slow": nil}},
		{"padded rows, or MJPEG", "MJPG RGBW", map[string][]byte{"YUYV/0": pack("YUYV"), "MJPG/0": whole, "padded": nil}},
		{"only padded rows", "pads the rows", map[string][]byte{"YUYV/0": pack("YUYV"), "padded": nil}},
		{"damaged MJPEG", "MJPG RGBW", map[string][]byte{
			"MJPG/0": cut, "MJPG/1": nil, "MJPG/2": whole, "MJPG/3": slices.Concat(cut, padding), "MJPG/4": slices.Concat(whole, padding),
		}},
		{"only cut frames", "stopped sending whole pictures", map[string][]byte{"MJPG/0": cut}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Setenv("WEBCAM", t.TempDir())
			for name, content := range c.files {
				write(t, os.Getenv("WEBCAM"), name, content)
			}
			dev, err := openWebcam("webcam", "/dev/zero")
			if err != nil {
				wantError(t, err, c.want)
				return
			}
			defer dev.close()
			for range 3 {
				frame, err := dev.read()
				if err != nil {
					wantError(t, err, c.want)
					return
				}
				if got := dev.mode().Format + " " + layout(frame); got != c.want {
					t.Errorf("got %s, want %s", got, c.want)
				}
			}
			if mode := dev.mode(); mode.Size != image.Pt(64, 48) || mode.Rate <= 0 || mode.Rate > 50 {
				t.Errorf("the mode is %+v", mode)
			}
		})
	}
}
