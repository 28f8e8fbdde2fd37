package camera

import (
	"context"
	"encoding/binary"
	"errors"
	"image"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const fakeInterval = time.Second / 30

// fakeWebcam stamps each frame with the time at which it began to be taken.
// Its tests run on synctest's clock, and fail if a goroutine is left behind.
type fakeWebcam struct {
	link                                    string // its stable name
	slots                                   readerSlots
	unplugged, frozen, hangsRead, hangsOpen atomic.Bool
	opens, closes                           atomic.Int32
	node                                    atomic.Value
	recovered                               chan struct{} // ends every hang
}

func withFakeWebcam(t *testing.T, test func(*testing.T, *fakeWebcam)) {
	synctest.Test(t, func(t *testing.T) {
		w := &fakeWebcam{link: filepath.Join(t.TempDir(), "by-id"), recovered: make(chan struct{})}
		w.plugIn(t, "video0")
		test(t, w)
		time.Sleep(fakeInterval) // lets a read that has just been unstuck finish
	})
}

func (w *fakeWebcam) plugIn(t *testing.T, node string) {
	check(t, os.Symlink(write(t, filepath.Dir(w.link), node, nil), w.link))
	w.unplugged.Store(false)
}

func (w *fakeWebcam) open(ctx context.Context) (Source, error) {
	in := webcamInput(w.link)
	in.open = func(node string) (device, error) {
		w.opens.Add(1)
		w.node.Store(filepath.Base(node))
		if w.hangsOpen.Load() {
			<-w.recovered
		}
		return w, nil
	}
	return openFeed(ctx, in, &w.slots)
}

func (w *fakeWebcam) interval() time.Duration { return 0 }
func (w *fakeWebcam) close()                  { w.closes.Add(1) }
func (w *fakeWebcam) mode() Mode              { return Mode{} }

func (w *fakeWebcam) read() (*image.RGBA, error) {
	if w.hangsRead.Load() {
		<-w.recovered
	}
	if w.unplugged.Load() {
		return nil, errors.New("stopped sending")
	}
	frame := image.NewRGBA(image.Rect(0, 0, 2, 1))
	stamp := time.Now().UnixNano()
	if w.frozen.Load() {
		stamp = stamp / int64(fakeInterval) % 3 // old buffers go round
	}
	binary.BigEndian.PutUint64(frame.Pix, uint64(stamp))
	time.Sleep(fakeInterval)
	return frame, nil
}

func takenAt(frame *image.RGBA) time.Time {
	return time.Unix(0, int64(binary.BigEndian.Uint64(frame.Pix)))
}

func wantFreshFrame(t *testing.T, source Source) {
	t.Helper()
	asked := time.Now()
	frame, err := source.Next(t.Context())
	if err != nil {
		t.Error(err)
	} else if takenAt(frame).Before(asked) {
		t.Errorf("the frame is from %v before the call", asked.Sub(takenAt(frame)))
	}
}

func TestWebcamSkipsWarmUpAndGivesOnlyFreshFrames(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		opened := time.Now()
		source := must(w.open(t.Context()))
		if age := takenAt(must(source.Next(t.Context()))).Sub(opened); age < warmUpTime {
			t.Errorf("the first frame is from %v after opening", age)
		}
		var callers sync.WaitGroup
		for _, pause := range []time.Duration{0, 0, 7 * time.Millisecond, 10 * time.Second} {
			callers.Go(func() {
				time.Sleep(pause)
				wantFreshFrame(t, source)
			})
		}
		callers.Wait()
		check(t, source.Close())
		if w.opens.Load() != 1 || w.closes.Load() != 1 {
			t.Errorf("opened %d times and closed %d", w.opens.Load(), w.closes.Load())
		}
		_, err := source.Next(t.Context())
		wantError(t, err, "closed")
		check(t, source.Close())
	})
}

func TestFrozenWebcamIsReportedAndReopened(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		source := must(w.open(t.Context()))
		defer source.Close()
		wantFreshFrame(t, source)
		w.frozen.Store(true)
		time.Sleep(5 * fakeInterval)
		for range 2 {
			_, err := source.Next(t.Context())
			wantError(t, err, "frozen")
		}
		w.frozen.Store(false)
		wantFreshFrame(t, source)
	})
}

func TestUnpluggedWebcamReturnsUnderAnotherNumber(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		source := must(w.open(t.Context()))
		defer source.Close()
		wantFreshFrame(t, source)

		w.unplugged.Store(true)
		check(t, os.Remove(w.link))
		time.Sleep(time.Second)
		_, err := source.Next(t.Context())
		wantError(t, err, "not connected")
		_, err = w.open(t.Context())
		wantError(t, err, "not connected")

		w.plugIn(t, "video2")
		wantFreshFrame(t, source)
		if w.node.Load() != "video2" {
			t.Errorf("opened %v", w.node.Load())
		}
	})
}

func TestHungReadMeetsDeadlinesAndStrandsOneReader(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		w.hangsRead.Store(true)
		source := must(w.open(t.Context()))
		began := time.Now()
		for range 3 {
			_, err := source.Next(t.Context())
			wantError(t, err, "no picture within 5 seconds")
		}
		check(t, source.Close())
		_, err := w.open(t.Context())
		wantError(t, err, "no picture")
		if took := time.Since(began); took > 4*waitLimit+closeLimit || w.opens.Load() != 1 {
			t.Errorf("took %v and opened %d times", took, w.opens.Load())
		}
		close(w.recovered)
		source = must(w.open(t.Context()))
		defer source.Close()
		wantFreshFrame(t, source)
	})
}

func TestHungOpenMeetsDeadlinesAndIsReleasedLater(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		w.hangsOpen.Store(true)
		for range 3 {
			_, err := w.open(t.Context())
			wantError(t, err, "no picture")
		}
		close(w.recovered)
		synctest.Wait()
		if w.opens.Load() != 1 || w.closes.Load() != 1 {
			t.Errorf("opened %d times and closed %d", w.opens.Load(), w.closes.Load())
		}
	})
}

func TestCloseInterruptsNextOnAHungWebcam(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		defer close(w.recovered)
		w.hangsRead.Store(true)
		source := must(w.open(t.Context()))
		result := make(chan error)
		go func() {
			_, err := source.Next(t.Context())
			result <- err
		}()
		synctest.Wait()
		began := time.Now()
		check(t, source.Close())
		wantError(t, <-result, "closed")
		if took := time.Since(began); took > closeLimit {
			t.Errorf("took %v", took)
		}
	})
}

func TestCancellingACallLeavesTheWebcamOpen(t *testing.T) {
	withFakeWebcam(t, func(t *testing.T, w *fakeWebcam) {
		ctx, cancel := context.WithTimeout(t.Context(), warmUpTime/2)
		defer cancel()
		source := must(w.open(ctx))
		defer source.Close()
		if _, err := source.Next(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		wantFreshFrame(t, source)
		if w.opens.Load() != 1 {
			t.Errorf("opened %d times", w.opens.Load())
		}
	})
}
