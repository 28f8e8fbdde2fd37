package camera

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gocv.io/x/gocv"
)

// writeQuarters records two frames of quarters, 64 by 32.
func writeQuarters(t *testing.T, path, codec string) []byte {
	mat := must(gocv.IMDecode(asPNG(t, quarters(64, 32)), gocv.IMReadColor))
	defer mat.Close()
	writer := must(gocv.VideoWriterFile(path, codec, 10, 64, 32, true))
	check(t, writer.Write(mat))
	check(t, writer.Write(mat))
	check(t, writer.Close())
	return must(os.ReadFile(path))
}

// withMatrix returns a copy of an MP4 file, with the matrix in one header set to a, b, c and d.
func withMatrix(file []byte, header string, offset int, cells [4]int32) []byte {
	file = slices.Clone(file)
	start := bytes.LastIndex(file, []byte(header)) + len(header) + offset
	for i, place := range []int{0, 1, 3, 4} {
		binary.BigEndian.PutUint32(file[start+4*place:], uint32(cells[i]<<16))
	}
	return file
}

func TestVideoPlaysAsItsMetadataSays(t *testing.T) {
	dir := t.TempDir()
	stored := writeQuarters(t, filepath.Join(dir, "stored.mp4"), "mp4v")
	clockwise := [4]int32{0, 1, -1, 0}
	mirror := [4]int32{-1, 0, 0, 1}
	for want, file := range map[string][]byte{
		"RGBW 64 stored":          stored,
		"BRWG 32 clockwise":       withMatrix(stored, "tkhd", 40, clockwise),
		"WBGR 64 half turn":       withMatrix(stored, "tkhd", 40, [4]int32{-1, 0, 0, -1}),
		"GWRB 32 anticlockwise":   withMatrix(stored, "tkhd", 40, [4]int32{0, -1, 1, 0}),
		"GRWB 64 mirrored":        withMatrix(stored, "tkhd", 40, mirror),
		"BWRG 64 flipped":         withMatrix(stored, "tkhd", 40, [4]int32{1, 0, 0, -1}),
		"RBGW 32 transposed":      withMatrix(stored, "tkhd", 40, [4]int32{0, 1, 1, 0}),
		"WGBR 32 transverse":      withMatrix(stored, "tkhd", 40, [4]int32{0, -1, -1, 0}),
		"BRWG 32 scaled":          withMatrix(stored, "tkhd", 40, [4]int32{0, 2, -2, 0}),
		"BRWG 32 the whole movie": withMatrix(stored, "mvhd", 36, clockwise),
		"RBGW 32 track and movie": withMatrix(withMatrix(stored, "tkhd", 40, clockwise), "mvhd", 36, mirror),
	} {
		dev := must(openVideo(write(t, dir, "turned.mp4", file)))
		for i := range 3 { // the third is the first again
			frame := must(dev.read())
			if got := fmt.Sprint(layout(frame), " ", frame.Rect.Dx()); !strings.HasPrefix(want, got) {
				t.Errorf("frame %d is %s, want %s", i, got, want)
			}
		}
		dev.close()
	}
}

func TestMountingTurnsAndThenMirrors(t *testing.T) {
	path := write(t, t.TempDir(), "still.png", asPNG(t, quarters(8, 4)))
	for mounting, want := range map[Mounting]string{
		{0, false}: "RGBW", {90, false}: "BRWG", {180, false}: "WBGR", {270, false}: "GWRB",
		{0, true}: "GRWB", {90, true}: "RBGW", {180, true}: "BWRG", {270, true}: "WGBR",
	} {
		source := must(mounting.Open(t.Context(), path))
		if got := layout(must(source.Next(t.Context()))); got != want {
			t.Errorf("%+v gave %s, want %s", mounting, got, want)
		}
		check(t, source.Close())
	}
	_, err := Mounting{Rotate: 45}.Open(t.Context(), path)
	wantError(t, err, "choose 0, 90, 180 or 270")
}

func TestModeOfAVideo(t *testing.T) {
	source := must(Open(t.Context(), writeVideo(t, filepath.Join(t.TempDir(), "clip.avi"), "MJPG", 1280, 960)))
	defer source.Close()
	must(source.Next(t.Context()))
	if got, _ := ModeOf(source); got != (Mode{image.Pt(1280, 960), 10, "MJPG"}) {
		t.Errorf("got %+v", got)
	}
}
