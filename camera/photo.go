package camera

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"io/fs"
	"os"

	"golang.org/x/image/bmp"
	"golang.org/x/image/webp"
)

const (
	maxPhotoPixels = 50_000_000
	maxPhotoBytes  = 256 << 20
	signatureBytes = 16
)

// format is a photo file format. Photos are decoded in Go, because OpenCV aborts the
// process on some bad files and prints to the terminal on others.
type format struct {
	name    string
	matches func(start []byte) bool
	config  func(io.Reader) (image.Config, error)
	decode  func(io.Reader) (image.Image, error)
}

var jpegFormat = format{"JPEG", startsWith(jpegSignature), jpeg.DecodeConfig, decodeJPEG}

var formats = []format{
	jpegFormat,
	{"PNG", startsWith("\x89PNG"), png.DecodeConfig, png.Decode},
	{"GIF", startsWith("GIF8"), gif.DecodeConfig, gif.Decode},
	{"BMP", startsWith("BM"), bmp.DecodeConfig, bmp.Decode},
	{"WebP", isWebP, webp.DecodeConfig, decodeWebP},
	{"PGM or PPM", isNetpbm, decodeNetpbmConfig, decodeNetpbm},
}

func startsWith(signature string) func([]byte) bool {
	return func(start []byte) bool { return bytes.HasPrefix(start, []byte(signature)) }
}

var errNotPhoto = errors.New("not a JPEG, PNG, PGM, PPM, BMP, WebP or GIF picture; save it as JPEG or PNG")

// ReadPhoto reads a JPEG, PNG, PGM, PPM, BMP, WebP or GIF file, which it recognises
// by content. The result is opaque and starts at (0, 0). A JPEG is turned upright by
// its EXIF orientation. A file that is empty, truncated or over 50 megapixels is
// refused.
func ReadPhoto(path string) (*image.RGBA, error) {
	photo, err := readPhoto(path)
	if err != nil {
		return nil, fmt.Errorf("photo %q: %w", path, explainFileError(err))
	}
	return photo, nil
}

func readPhoto(path string) (*image.RGBA, error) {
	// Check the file's type before opening it, as opening a pipe can block for ever.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("not an ordinary file; give the path of a picture")
	case info.Size() == 0:
		return nil, errors.New("the file is empty; copy it again")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	fromStart := func() io.Reader { return io.NewSectionReader(file, 0, info.Size()) }

	kind, err := detectFormat(fromStart())
	if err != nil {
		return nil, err
	}
	if info.Size() > maxPhotoBytes {
		return nil, fmt.Errorf("the file is over %d MiB; save a smaller copy", maxPhotoBytes>>20)
	}
	decoded, err := kind.decodeWithinLimits(fromStart)
	if err != nil {
		return nil, err
	}
	return exifOrientation(fromStart()).upright(opaque(decoded)), nil
}

func detectFormat(r io.Reader) (format, error) {
	start, err := io.ReadAll(io.LimitReader(r, signatureBytes))
	if err != nil {
		return format{}, err
	}
	for _, f := range formats {
		if f.matches(start) {
			return f, nil
		}
	}
	return format{}, errNotPhoto
}

// decodeWithinLimits decodes a picture. It reads the dimensions first, so that a huge
// one is refused before any memory is allocated.
func (f format) decodeWithinLimits(fromStart func() io.Reader) (decoded image.Image, err error) {
	defer func() {
		// Image decoders have a history of panics on malformed files.
		if r := recover(); r != nil {
			decoded, err = nil, f.damaged(fmt.Errorf("%v", r))
		}
	}()
	size, err := f.config(fromStart())
	switch {
	case err != nil:
		return nil, f.damaged(err)
	case size.Width <= 0 || size.Height <= 0:
		return nil, f.damaged(errors.New("it has no pixels"))
	case size.Width > maxPhotoPixels/size.Height:
		return nil, fmt.Errorf("%d x %d is over the limit of %d megapixels; save a smaller copy",
			size.Width, size.Height, maxPhotoPixels/1_000_000)
	}
	if decoded, err = f.decode(fromStart()); err != nil {
		return nil, f.damaged(err)
	}
	if decoded.Bounds().Empty() {
		return nil, f.damaged(errors.New("it has no pixels"))
	}
	return decoded, nil
}

func (f format) damaged(cause error) error {
	return fmt.Errorf("the %s file is cut off, damaged or of an unusual kind (%w); copy it again, or save it afresh as JPEG or PNG",
		f.name, cause)
}

// opaque copies a picture, and puts any transparent parts on white, as image viewers do.
func opaque(src image.Image) *image.RGBA {
	dst := image.NewRGBA(image.Rectangle{Max: src.Bounds().Size()})
	op := draw.Src
	if o, ok := src.(interface{ Opaque() bool }); !ok || !o.Opaque() {
		draw.Draw(dst, dst.Rect, image.White, image.Point{}, draw.Src)
		op = draw.Over
	}
	draw.Draw(dst, dst.Rect, src, src.Bounds().Min, op)
	return dst
}

// explainFileError adds a remedy to a file system error, and removes the path from
// it. Callers add the path back in quotes, so that it cannot control a terminal.
func explainFileError(err error) error {
	var pathErr *fs.PathError
	if !errors.As(err, &pathErr) {
		return err
	}
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w; let this user read it", pathErr.Err)
	}
	return fmt.Errorf("%w; check the path", pathErr.Err)
}
