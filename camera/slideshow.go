package camera

import (
	"fmt"
	"image"
	"slices"
	"sync"
	"time"

	"golang.org/x/image/draw"
)

const (
	// slideInterval is the time between photos. It keeps a preview above 15 frames a
	// second, even after timer delays.
	slideInterval = time.Second / 20
	// cachedSlides is how many decoded photos are cached. That takes under 64 MB.
	cachedSlides = 32
)

func folderInput(dir string) (input, error) {
	paths, err := Photos(dir)
	if err != nil {
		return input{}, err
	}
	if len(paths) == 0 {
		return input{}, fmt.Errorf("folder %q holds no photos; name the folder that the photos themselves are in", dir)
	}
	return photosInput(dir, paths), nil
}

func photosInput(origin string, paths []string) input {
	show := &slides{paths: paths, cache: map[string]*image.RGBA{}}
	first := sync.OnceValue(func() error {
		_, err := show.load(paths[0])
		return err
	})
	return input{
		name:     fmt.Sprintf("camera %q", origin),
		remedy:   "use smaller photos on a local disk",
		onDemand: true,
		locate:   func() (string, error) { return origin, nil },
		open:     func(string) (device, error) { return show, first() },
	}
}

// slides is a device that plays photos in a loop. It outlives its readers, so that
// after a photo that cannot be read it continues with the next.
type slides struct {
	paths []string

	mu    sync.Mutex // a late reader may overlap with the one that replaced it
	shown int
	cache map[string]*image.RGBA
}

func (s *slides) interval() time.Duration { return slideInterval }
func (s *slides) close()                  {}
func (s *slides) mode() Mode {
	return Mode{Rate: float64(time.Second / slideInterval), Format: "photos"}
}

func (s *slides) read() (*image.RGBA, error) {
	s.mu.Lock()
	path := s.paths[s.shown%len(s.paths)]
	s.shown++
	s.mu.Unlock()

	photo, err := s.load(path)
	if err != nil {
		return nil, err
	}
	return &image.RGBA{Pix: slices.Clone(photo.Pix), Stride: photo.Stride, Rect: photo.Rect}, nil
}

// load returns a photo at about webcam size, which the caller must not change.
func (s *slides) load(path string) (*image.RGBA, error) {
	s.mu.Lock()
	photo := s.cache[path]
	s.mu.Unlock()
	if photo != nil {
		return photo, nil
	}
	photo, err := ReadFrame(path)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.cache) < cachedSlides {
		s.cache[path] = photo
	}
	return photo, nil
}

// ReadFrame reads a photo as a Source would return it: a large one is scaled down to
// about webcam size.
func ReadFrame(path string) (*image.RGBA, error) {
	photo, err := ReadPhoto(path)
	if err != nil {
		return nil, err
	}
	return shrink(photo, draw.BiLinear), nil
}

// shrink scales a large picture down to about webcam size. It returns any other unchanged.
func shrink(photo *image.RGBA, scaler draw.Scaler) *image.RGBA {
	size := webcamSize(photo.Rect.Size())
	if size == photo.Rect.Size() {
		return photo
	}
	small := image.NewRGBA(image.Rectangle{Max: size})
	scaler.Scale(small, small.Rect, photo, photo.Rect, draw.Src, nil)
	return small
}
