package camera

import (
	"context"
	"errors"
	"fmt"
	"image"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// waitLimit is the time limit on Open and on each Next, including any reopening.
	waitLimit = 5 * time.Second
	// closeLimit is how long Close waits for the device to be released.
	closeLimit = 500 * time.Millisecond
)

var errClosed = errors.New("the camera has been closed; open it again")

// device is an open webcam or file. Only one goroutine uses it, and any call may hang.
type device interface {
	read() (*image.RGBA, error)
	close()
	// interval returns the time between frames, or 0 if read itself waits for them.
	interval() time.Duration
	mode() Mode
}

// input says how to find and open a device, and how to treat its frames.
type input struct {
	name   string                            // what error messages call it
	remedy string                            // what to advise when it does not answer
	locate func() (string, error)            // returns the path to open, looked up afresh each time
	open   func(path string) (device, error) // may hang

	live     bool // a real sensor: it has one reader at a time, needs to warm up, and may freeze
	onDemand bool // read only when asked, so that no frame is skipped

	mounting orientation
}

// feed implements Source for every kind of input. Every call that can hang runs in a
// reader goroutine. The feed abandons a reader that fails or is late, and starts
// another when the next frame is requested.
type feed struct {
	input   input
	readers *readerSlots
	turn    chan struct{} // a lock on reader, which can be waited for with a time limit
	reader  *reader
	mode    atomic.Pointer[Mode] // that of the last frame
	life    context.Context
	end     context.CancelCauseFunc
}

func openFeed(ctx context.Context, in input, readers *readerSlots) (Source, error) {
	f := &feed{input: in, readers: readers, turn: make(chan struct{}, 1)}
	f.life, f.end = context.WithCancelCause(context.Background())
	ctx, cancel := f.withLimit(ctx)
	defer cancel()
	if err := f.start(ctx); err != nil {
		f.end(errClosed)
		return nil, err
	}
	return f, nil
}

func (f *feed) Next(caller context.Context) (*image.RGBA, error) {
	ctx, cancel := f.withLimit(caller)
	defer cancel()
	select {
	case f.turn <- struct{}{}:
		defer func() { <-f.turn }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if err := context.Cause(f.life); err != nil {
		return nil, err
	}
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	if f.reader == nil || f.reader.ended() {
		if err := f.start(ctx); err != nil {
			return nil, err
		}
	}
	frame, err := f.reader.next(ctx)
	if err != nil && caller.Err() == nil { // the caller's own cancellation is no fault of the device
		f.reader.stop()
		f.reader = nil
	}
	if err != nil {
		return nil, err
	}
	f.mode.Store(f.reader.mode.Load())
	return f.input.mounting.upright(frame), nil
}

func (f *feed) Close() error {
	f.end(errClosed)
	limit := time.After(closeLimit)
	select {
	case f.turn <- struct{}{}:
		defer func() { <-f.turn }()
	case <-limit:
		return nil
	}
	if f.reader != nil {
		select {
		case <-f.reader.done:
		case <-limit: // the reader releases the device if its call ever returns
		}
		f.reader = nil
	}
	return nil
}

// withLimit returns a context that also ends after waitLimit, and on Close. Its cause
// is then a message that can be shown to the user.
func (f *feed) withLimit(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	timer := time.AfterFunc(waitLimit, func() {
		cancel(fmt.Errorf("%s gave no picture within %.0f seconds; %s", f.input.name, waitLimit.Seconds(), f.input.remedy))
	})
	unlink := context.AfterFunc(f.life, func() { cancel(errClosed) })
	return ctx, func() {
		timer.Stop()
		unlink()
		cancel(nil)
	}
}

// start opens the device in a new reader.
func (f *feed) start(ctx context.Context) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	path, err := f.input.locate()
	if err != nil {
		return err
	}
	slots := f.readers.forPath(path, f.input.live)
	select {
	case slots <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	r := startReader(f.life, f.input, path, func() { <-slots })
	select {
	case <-r.opened:
		f.reader = r
		return nil
	case <-r.done:
		r.stop()
		return r.err
	case <-ctx.Done():
		r.stop()
		return context.Cause(ctx)
	}
}

// readerSlots limits how many readers each path has at once. A call that hangs in a
// driver cannot be interrupted, so without a limit every retry would leak another
// thread.
type readerSlots struct {
	mu     sync.Mutex
	byPath map[string]chan struct{}
}

const readersPerFile = 16

var processReaders readerSlots

// forPath returns the semaphore for a path.
func (s *readerSlots) forPath(path string, exclusive bool) chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byPath == nil {
		s.byPath = map[string]chan struct{}{}
	}
	if s.byPath[path] == nil {
		slots := readersPerFile
		if exclusive {
			slots = 1
		}
		s.byPath[path] = make(chan struct{}, slots)
	}
	return s.byPath[path]
}
