package station_test

import (
	"context"
	"image"
	"image/draw"
	"sync/atomic"
	"testing"
	"time"

	"trigate/camera"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/station"
	"trigate/internal/kiosk/station/stationtest"
	"trigate/internal/test/testset"
	"trigate/internal/wire"
	"trigate/models/face"
)

// volunteer is a camera that shows a real person's photos, swaying a little.
type volunteer struct {
	photos       map[face.Pose]*image.RGBA
	pose, frames atomic.Int64
}

func (r *rig) photosIn(folder string) (photos []*image.RGBA) {
	paths, err := camera.Photos(testset.Path(r.t, folder))
	r.must(err)
	for _, path := range paths {
		photo, err := camera.ReadPhoto(path)
		r.must(err)
		photos = append(photos, photo)
	}
	return photos
}

func (v *volunteer) Next(ctx context.Context) (*image.RGBA, error) {
	photo := v.photos[face.Pose(v.pose.Load())]
	frame := image.NewRGBA(photo.Rect)
	draw.Draw(frame, frame.Rect, photo, image.Pt(int(v.frames.Add(1)%3), 0), draw.Src)
	return frame, ctx.Err()
}

func (*volunteer) Close() error { return nil }

// useRealModels restarts the kiosk with these settings, and with the first person of the shared turns at its camera.
func (r *rig) useRealModels(settings kioskfile.Face) *volunteer {
	series := r.photosIn("faces/turns/p01-1")
	v := &volunteer{photos: map[face.Pose]*image.RGBA{face.Front: series[0], face.Left: series[2], face.Right: series[6]}}
	r.Settings.Face = settings
	r.reopen(func(options *station.Options) {
		options.Faces = nil
		options.Camera = func(context.Context) (camera.Source, error) { return v, nil }
	})
	return v
}

func (r *rig) enrolFromPhotos() wire.EnrolledFace {
	poses := r.ReachPoses(r.signInOperator(r.Station), r.customer)
	for _, photo := range r.photosIn("faces/poses/p01")[:5] {
		r.must(poses.Add(photo))
	}
	r.SaveApproved(r.bank, poses)
	return stationtest.Sent[wire.EnrolledFace](r.Line, wire.PostEnrolledFace)[0]
}

// payAs has the volunteer follow the prompts, and returns the verdict that the kiosk sent.
func (r *rig) payAs(v *volunteer) wire.FaceVerdict {
	r.t.Helper()
	v.pose.Store(int64(face.Front))
	session, check := r.reachFace()
	seen, err := r.attempt(check, 300*time.Millisecond, func(seen station.Observation) { v.pose.Store(int64(seen.Ask)) })
	r.must(err)
	r.must(check.Report(r.t.Context(), seen))
	r.wantStep(session, wire.StepPaid)
	sent := stationtest.Sent[wire.FaceVerdict](r.Line, wire.PostFace)
	return sent[len(sent)-1]
}

// modernNetwork gives SFace's settings, or else those of a bank's own network.
func modernNetwork(t *testing.T) kioskfile.Face {
	engine, err := face.Open(face.Config{Measuring: true})
	if err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	if engine.Network() == face.SFace {
		return kioskfile.Face{Network: string(face.SFace)}
	}
	return kioskfile.Face{ONNXModel: testset.Path(t, "models/mobilefacenet.onnx"), ONNXInput: "sface", MaxDistance: 0.98}
}

func TestACustomerMovesToAModernNetworkWithoutEnrollingAgain(t *testing.T) {
	testset.Slow(t)
	r := start(t, twoMoves)
	r.useRealModels(kioskfile.Face{Network: string(face.Dlib)})
	if enrolled := r.enrolFromPhotos(); len(enrolled.Supplement.Vector) > 0 {
		t.Fatal("a kiosk with dlib alone made a supplement")
	}

	customer := r.useRealModels(modernNetwork(t))
	if first := r.payAs(customer); len(first.Learned.Vector) == 0 {
		t.Error("nothing was learned from the first check")
	}
	if second := r.payAs(customer); len(second.Learned.Vector) > 0 {
		t.Error("the second check did not get what the first learned")
	}
}

func TestAnEnrolmentWithSFaceServesBothKindsOfKiosk(t *testing.T) {
	testset.Slow(t)
	settings := modernNetwork(t)
	if settings.ONNXModel != "" {
		testset.NeedsSFace(t)
	}
	r := start(t, twoMoves)
	customer := r.useRealModels(settings)
	const formatByte, releasedFormat = 4, 2
	if enrolled := r.enrolFromPhotos(); len(enrolled.Supplement.Vector) == 0 || enrolled.Template[formatByte] != releasedFormat {
		t.Fatalf("the template has format %d, and the supplement %d bytes", enrolled.Template[formatByte], len(enrolled.Supplement.Vector))
	}
	if verdict := r.payAs(customer); len(verdict.Learned.Vector) > 0 {
		t.Error("the check did not get the enrolled supplement")
	}
	r.payAs(r.useRealModels(kioskfile.Face{Network: string(face.Dlib)}))
}
