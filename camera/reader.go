package camera

import (
	"context"
	"fmt"
	"hash/maphash"
	"image"
	"slices"
	"sync/atomic"
	"time"
)

const (
	// A webcam's first frames are dark, or left over from its last use, so they are
	// dropped until both of these have passed.
	warmUpFrames = 5
	warmUpTime   = 400 * time.Millisecond

	frozenLimit = 2 * time.Second
	// rememberedFrames is how many frames are compared to find a repeat. It is more
	// than a driver has buffers to cycle through.
	rememberedFrames = 8
	// shortestInterval is the least time between reads. It stops a faulty device that
	// answers at once from using a whole core.
	shortestInterval = 5 * time.Millisecond
)

// reader is the one goroutine that uses a device. Unless the input is on demand, it
// reads continuously, so that no frame grows stale in the driver's queue, and drops
// the frames that nobody asked for.
type reader struct {
	requests chan chan<- *image.RGBA
	opened   chan struct{}
	done     chan struct{} // closed once the device is released
	err      error         // why it ended; set before done is closed
	stop     context.CancelFunc
	mode     atomic.Pointer[Mode] // set before each reply
}

func startReader(ctx context.Context, in input, path string, release func()) *reader {
	r := &reader{requests: make(chan chan<- *image.RGBA), opened: make(chan struct{}), done: make(chan struct{})}
	ctx, r.stop = context.WithCancel(ctx)
	go func() {
		defer close(r.done)
		defer release()
		defer r.stop()
		dev, err := in.open(path)
		if err != nil {
			r.err = err
			return
		}
		defer dev.close()
		close(r.opened)
		r.err = r.serve(ctx, in, dev)
	}()
	return r
}

// serve reads frames and answers requests, until the device fails or ctx ends.
func (r *reader) serve(ctx context.Context, in input, dev device) error {
	sensor := newSensorCheck()
	var reply chan<- *image.RGBA
	for due := time.Now(); ; {
		select {
		case <-ctx.Done():
		case <-time.After(time.Until(due)):
		}
		// Take a request only before a read, so that its frame is captured after it was made.
		if reply == nil {
			reply = r.takeRequest(ctx, in.onDemand)
		}
		if ctx.Err() != nil {
			return errClosed
		}
		due = time.Now().Add(max(dev.interval(), shortestInterval))
		frame, err := dev.read()
		if err != nil {
			return err
		}
		if in.live && !sensor.usable(frame) {
			if sensor.frozen() {
				return fmt.Errorf("%s shows a frozen picture; uncover its lens, or %s", in.name, in.remedy)
			}
			continue
		}
		if reply != nil {
			r.mode.Store(new(dev.mode()))
			reply <- frame
			reply = nil
		}
	}
}

// takeRequest returns the reply channel of a pending request, or nil if there is
// none. If wait is set, it blocks until there is one or ctx ends.
func (r *reader) takeRequest(ctx context.Context, wait bool) (reply chan<- *image.RGBA) {
	if wait {
		select {
		case reply = <-r.requests:
		case <-ctx.Done():
		}
		return reply
	}
	select {
	case reply = <-r.requests:
	default:
	}
	return reply
}

// next requests a frame, and waits for it.
func (r *reader) next(ctx context.Context) (*image.RGBA, error) {
	reply := make(chan *image.RGBA, 1)
	requests := r.requests
	for {
		select {
		case requests <- reply:
			requests = nil
		case frame := <-reply:
			return frame, nil
		case <-r.done:
			if len(reply) > 0 { // answered just before it ended
				return <-reply, nil
			}
			return nil, r.err
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

func (r *reader) ended() bool {
	select {
	case <-r.done:
		return true
	default:
		return false
	}
}

// sensorCheck filters out a webcam's warm-up frames and stale frames. Sensor noise
// makes real frames differ, so an exact repeat is an old picture.
type sensorCheck struct {
	seed           maphash.Seed
	recent         [rememberedFrames]uint64
	distinct       int
	first, changed time.Time
}

func newSensorCheck() *sensorCheck { return &sensorCheck{seed: maphash.MakeSeed()} }

// usable records a frame, and reports whether it is new and the camera has warmed up.
func (s *sensorCheck) usable(frame *image.RGBA) bool {
	sum := maphash.Bytes(s.seed, frame.Pix)
	if s.distinct == 0 {
		s.first = time.Now()
	} else if slices.Contains(s.recent[:], sum) {
		return false
	}
	s.recent[s.distinct%rememberedFrames] = sum
	s.distinct++
	s.changed = time.Now()
	return s.distinct > warmUpFrames && time.Since(s.first) >= warmUpTime
}

// frozen reports whether there has been no new frame for frozenLimit.
func (s *sensorCheck) frozen() bool { return time.Since(s.changed) >= frozenLimit }
