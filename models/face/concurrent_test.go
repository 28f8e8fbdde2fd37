package face

import (
	"sync"
	"testing"
)

// "make test" runs this package without the race detector, but for this test.
func TestGoroutinesCanShareAnEngineAndAGallery(t *testing.T) {
	t.Parallel()
	e, frames := open(t), atYaws(headOf(1).Render, 0, 0, 25, 0, -25)
	gallery := must(e.NewGallery(map[ID]Template{"a": headTemplate(e, 1)}))
	var checks sync.WaitGroup
	for range 2 {
		checks.Go(func() {
			if got := feedAll(must(e.NewCheck(gallery, "a", leftRight)), frames); got.Verdict != Accepted {
				t.Errorf("got %+v", got)
			}
		})
	}
	checks.Wait()
}
