package station

import (
	"context"
	"image"
	"time"

	"trigate/camera"
	"trigate/device/modem"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/wire"
	"trigate/models/face"
)

// Bank is the kiosk's line to the bank. A failed call returns one of package bankclient's errors, or the bank's
// refusal as a *wire.Problem. *bankclient.Client is the real one.
type Bank interface {
	bankclient.Caller
	// CertificateExpiry returns when the kiosk's mTLS certificate expires.
	CertificateExpiry() (time.Time, error)
	// RenewIfDue renews that certificate if it is old enough.
	RenewIfDue(ctx context.Context, now time.Time) (renewed bool, err error)
	// FollowCA takes up a change of the bank's CA.
	FollowCA(ctx context.Context) (changed bool, err error)
	Close()
}

// Modem sends SMS, and may know the kiosk's position. *modem.Modem is the real one.
type Modem interface {
	// Send blocks until the outcome is known, or is known to be unknown.
	Send(context.Context, modem.Message) modem.Result
	// Status does not block.
	Status() modem.Status
	Close() error
}

// Camera turns the camera on. Closing the source turns it off.
type Camera func(context.Context) (camera.Source, error)

func cameraAt(settings kioskfile.Camera) Camera {
	mounting := camera.Mounting{Rotate: settings.Rotate, Mirror: settings.Mirror}
	return func(ctx context.Context) (camera.Source, error) { return mounting.Open(ctx, settings.Source) }
}

// FaceEngine finds and compares faces. It knows the faces in the kiosk's store, and returns ErrStore if it cannot
// read them. It is safe for concurrent use; what it returns is for one goroutine at a time.
type FaceEngine interface {
	// NewPreview returns a judge that only coaches, says when an attempt could begin, and reaches no verdict.
	NewPreview() FrameJudge
	// NewCheck returns one attempt to pass as the customer while making the moves at their
	// times. With no moves, the timing is unused.
	NewCheck(claim Claim, moves []face.Pose, timing face.Timing) (Attempt, error)
	// NewTrial returns a judge of the match that ends an enrolment. It asks for no moves, and no lookalike can fail it.
	NewTrial(customer wire.CustomerID, template wire.Biometric) (FrameJudge, error)
	// NewPoseCollector starts a template. With checkTurns, the head must point as each pose asks.
	NewPoseCollector(checkTurns bool) PoseCollector
	// Lookalike returns another customer whose check the template's face would pass, or "" if there is none.
	Lookalike(customer wire.CustomerID, template wire.Biometric) (wire.CustomerID, error)
	// Split divides a collected template into the one that kiosks keep, and any supplement, which only the bank keeps.
	Split(template wire.Biometric) (wire.Biometric, wire.Embedding, error)
	// Embedding returns the template's embedding, or the zero one if the template has none or cannot be read.
	Embedding(template wire.Biometric) wire.Embedding
	Close()
}

// Claim is the customer whom a face is checked against.
type Claim struct {
	Customer wire.CustomerID
	// Template is nil for the customer's face in the store.
	Template    wire.Biometric
	Supplements []wire.Supplement
}

// Attempt is one try at a face check.
type Attempt struct {
	Judge FrameJudge
	// Learned returns a supplement for a customer who has just passed and lacks one. Otherwise it returns the zero one.
	Learned func() wire.Embedding
}

// FrameJudge takes the camera's frames in order, each with the time since the last, and says what each one showed.
type FrameJudge func(*image.RGBA, face.Interval) face.Progress

// PoseCollector makes a face template from the five poses of face.Poses.
type PoseCollector interface {
	// Look coaches for the next pose, and keeps nothing of the frame.
	Look(*image.RGBA) face.Progress
	// Capture takes the frame as the next pose, or says why it will not do.
	Capture(*image.RGBA) error
	// Template fails until every pose is taken.
	Template() (wire.Biometric, error)
}

// Clock tells the time and paces the station's loops. Deadlines on I/O are in contexts, and do not follow it.
type Clock interface {
	Now() time.Time
	After(time.Duration) <-chan time.Time
}

type systemClock struct{}

func (systemClock) Now() time.Time                         { return time.Now() }
func (systemClock) After(d time.Duration) <-chan time.Time { return time.After(d) }

func since(clock Clock, t time.Time) time.Duration { return clock.Now().Sub(t) }

// sleep waits for d to pass or ctx to end.
func sleep(ctx context.Context, clock Clock, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-clock.After(d):
	}
}
