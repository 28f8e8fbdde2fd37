package camera

import (
	"context"
	"fmt"
)

// Mounting corrects the picture of a camera that hangs on its side or upside down, or that mirrors.
// The zero value changes nothing.
type Mounting struct {
	// Rotate is how far to turn the picture clockwise: 0, 90, 180 or 270 degrees.
	Rotate int
	// Mirror swaps the left and right of the turned picture.
	Mirror bool
}

var rotations = map[int]orientation{
	0:   {},
	90:  {swap: true, mirrorY: true},
	180: {mirrorX: true, mirrorY: true},
	270: {swap: true, mirrorX: true},
}

// Open is like the function [Open], but corrects every frame.
func (m Mounting) Open(ctx context.Context, spec string) (Source, error) {
	o, known := rotations[m.Rotate]
	if !known {
		return nil, fmt.Errorf("a picture cannot be turned by %d degrees; choose 0, 90, 180 or 270", m.Rotate)
	}
	if o.swap {
		o.mirrorY = o.mirrorY != m.Mirror
	} else {
		o.mirrorX = o.mirrorX != m.Mirror
	}
	in, err := inputFor(spec)
	if err != nil {
		return nil, err
	}
	in.mounting = o
	return openFeed(ctx, in, &processReaders)
}
