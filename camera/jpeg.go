package camera

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"slices"
	"sync"

	"golang.org/x/image/draw"
)

const (
	jpegEnd           = "\xff\xd9"
	markerHuffman     = "\xff\xc4"
	markerProgressive = "\xff\xc2"
)

// standardHuffman returns a DHT segment with the tables of ITU-T T.81 annex K, which Go's encoder always writes.
var standardHuffman = sync.OnceValue(func() []byte {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil) // a buffer takes every write
	_, segment, _ := bytes.Cut(file.Bytes(), []byte(markerHuffman))
	return append([]byte(markerHuffman), segment[:binary.BigEndian.Uint16(segment)]...)
})

// decodeJPEG decodes a JPEG file, or a frame as a webcam writes it. Such a frame may leave out the
// standard Huffman tables and its end marker, and may be padded. One that lacks part of its picture is refused.
func decodeJPEG(r io.Reader) (image.Image, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	body, ok := bytes.CutPrefix(data, []byte(jpegSignature))
	if !ok {
		return nil, errors.New("it does not begin as a JPEG")
	}
	// Zeros decode as picture data, so padding could complete a cut frame. The first may be the frame's own.
	body = body[:min(len(body), len(bytes.TrimRight(body, "\x00"))+1)]
	end := jpegEnd
	if bytes.Contains(body, []byte(markerProgressive)) {
		end = "" // only the marker shows that no scan is missing
	}
	// Any tables of the picture's own come later, and so replace the standard ones.
	return jpeg.Decode(bytes.NewReader(slices.Concat([]byte(jpegSignature), standardHuffman(), body, []byte(end))))
}

// decodeMJPEGFrame returns a webcam's compressed frame at about webcam size, or nil if it is damaged.
func decodeMJPEGFrame(data []byte) *image.RGBA {
	start := bytes.Index(data, []byte(jpegSignature))
	if start < 0 {
		return nil
	}
	decoded, err := jpegFormat.decodeWithinLimits(func() io.Reader { return bytes.NewReader(data[start:]) })
	if err != nil {
		return nil
	}
	return shrink(opaque(decoded), draw.ApproxBiLinear)
}
