package camera

import (
	"bytes"
	"image"
	"image/jpeg"
	"slices"
	"testing"
)

// webcamJPEG encodes a picture as a UVC camera does, with an AVI1 segment and no Huffman tables.
func webcamJPEG(t testing.TB, picture image.Image) []byte {
	var file bytes.Buffer
	check(t, jpeg.Encode(&file, picture, nil))
	whole := file.Bytes()
	tables, scan := bytes.Index(whole, []byte("\xff\xc4")), bytes.Index(whole, []byte("\xff\xda"))
	return slices.Concat(whole[:2], []byte("\xff\xe0\x00\x07AVI1\x00"), whole[2:tables], whole[scan:])
}

func TestFramesAreReadAsWebcamsWriteThem(t *testing.T) {
	frame := webcamJPEG(t, quarters(64, 48))
	noEnd, zeros := frame[:len(frame)-2], make([]byte, 4096)
	for name, data := range map[string][]byte{
		"no tables":             frame,
		"padded":                slices.Concat(frame, zeros),
		"stale bytes after":     slices.Concat(frame, frame[100:200]),
		"no end marker":         noEnd,
		"no end marker, padded": slices.Concat(noEnd, zeros),
		"filled before its end": slices.Concat(noEnd, bytes.Repeat([]byte{0xff}, 7), frame[len(noEnd):]),
	} {
		photo, err := ReadPhoto(write(t, t.TempDir(), "frame.jpg", data))
		if err != nil || layout(photo) != "RGBW" {
			t.Errorf("%s, as a file: %v", name, err)
		}
		if live := decodeMJPEGFrame(slices.Concat(zeros[:12], data)); live == nil || layout(live) != "RGBW" {
			t.Errorf("%s, from a webcam: not read", name)
		}
	}
}

func TestCutFramesAreRefused(t *testing.T) {
	frame := webcamJPEG(t, quarters(64, 48))
	for length := range len(frame) - 4 {
		for _, tail := range [][]byte{nil, make([]byte, 4096), []byte(jpegEnd)} {
			if decodeMJPEGFrame(slices.Concat(frame[:length], tail)) != nil {
				t.Errorf("%d of %d bytes and a tail of %d gave a picture", length, len(frame), len(tail))
			}
		}
	}
}

func TestRecordingsOfAWebcamPlay(t *testing.T) {
	upright, turned := quarters(64, 48), rotations[180].upright(quarters(64, 48))
	grey := slices.Concat([]byte("YUV4MPEG2 W2 H2 F10:1 Cmono\n"), []byte("FRAME\n\xff\x00\x00\xff"), []byte("FRAME\n\x00\xff\xff\x00"))
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"stream.MJPEG": {slices.Concat(webcamJPEG(t, upright), make([]byte, 99), webcamJPEG(t, turned)), "RGBW WBGR"},
		"cut.mjpg":     {slices.Concat(webcamJPEG(t, upright), webcamJPEG(t, upright)[:60], webcamJPEG(t, upright), webcamJPEG(t, turned)), "RGBW WBGR"},
		"grey.y4m":     {grey, "WKKW KWWK"},
	} {
		path := write(t, t.TempDir(), name, c.content)
		dev := must(must(inputFor(path)).open(path))
		if got := layout(must(dev.read())) + " " + layout(must(dev.read())); got != c.want {
			t.Errorf("%s shows %s", name, got)
		}
		dev.close()
	}
}

func BenchmarkMJPEGFrame(b *testing.B) {
	picture := quarters(webcamWidth, webcamHeight)
	for i := range picture.Pix {
		picture.Pix[i] ^= byte(i * i >> 7 & 15) // a sensor's noise
	}
	frame := webcamJPEG(b, picture)
	for b.Loop() {
		decodeMJPEGFrame(frame)
	}
}
