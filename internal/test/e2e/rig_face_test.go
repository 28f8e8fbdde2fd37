package e2e

import (
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"trigate/firmware-sim/head"
	"trigate/internal/test/testset"
)

// person is two folders of frames that share no picture.
type person struct{ enrolling, paying string }

var (
	customerHead = sync.OnceValue(func() person { return renderHead(4) })
	strangerHead = sync.OnceValue(func() person { return renderHead(11) })
)

func renderHead(seed uint64) person {
	folder := func(poses ...head.Pose) string {
		dir, err := os.MkdirTemp(scratch, "head-")
		must(err)
		for i, pose := range poses {
			must(writeFrame(filepath.Join(dir, fmt.Sprint(i, ".png")), head.New(seed), pose))
		}
		return dir
	}
	return person{
		enrolling: folder(enrolmentPoses...),
		paying:    folder(head.Pose{Yaw: 3, Pitch: 2}, head.Pose{Yaw: -4, Pitch: -1}),
	}
}

// enrolmentPoses can be taken in any order, as a looping folder offers them. Looking
// 15 degrees up and then as far down would, with no pose between, be taken for two people.
var enrolmentPoses = []head.Pose{{}, {Yaw: 15}, {Yaw: -15}, {Pitch: 9}, {Pitch: -9}}

func writeFrame(path string, h head.Head, pose head.Pose) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(file, h.Render(pose))
}

// orlPerson enrols with their first five photos and pays with the other five.
func orlPerson(t testing.TB, name string) person {
	photos := testset.Path(t, "faces/orl/"+name)
	folder := func(first int) string {
		dir := t.TempDir()
		for number := first; number < first+5; number++ {
			file := fmt.Sprint(number, ".pgm")
			check(t, os.WriteFile(filepath.Join(dir, file), []byte(readFile(t, filepath.Join(photos, file))), 0o600))
		}
		return dir
	}
	return person{enrolling: folder(1), paying: folder(6)}
}

// enrol gives the sample customer a face, at a console beside the kiosk.
func (k *kiosk) enrol(p person) {
	k.t.Helper()
	console := k.openConsole(p)
	console.signInAs(k.branch.hire("operator"))
	console.findCustomer("100000000001")
	console.choose("Enrol a face")
	console.consent(k.enrolmentOTP)
	console.takeFace(func(int) {})
	if strings.Contains(console.find("(The face is enrolled|A second person must agree)"), "second") {
		console.checkerAgrees(k.branch.hire("supervisor"))
	}
	console.waitFor("The face is enrolled")
	k.wantNotification("A face was enrolled")
	console.stop()
}

// takeDemoFace turns the demo's head to each pose with the arrow keys.
func (term *terminal) takeDemoFace() {
	term.t.Helper()
	term.takeFace(func(pose int) { term.press(" ", []string{" ", left, right, up, down, " "}[pose]) })
}

// takeFace takes the five poses and the trial match, and saves. It calls turnTo before each of those six.
func (term *terminal) takeFace(turnTo func(pose int)) {
	term.t.Helper()
	term.waitFor("Pose 1 of 5", "Your face is in view")
	for pose, next := range []string{"Pose 2 of 5", "Pose 3 of 5", "Pose 4 of 5", "Pose 5 of 5", "Now a trial match", "The trial matched"} {
		turnTo(pose)
		if !eventually(func() bool { return term.capture(next) }) {
			term.t.Fatalf("the camera never showed the pose:\n%s", term.screen())
		}
	}
	term.press(enter)
}

// capture presses Enter once, and reports whether that led to the next title.
//
// A test cannot choose the frame: a folder plays in a loop, and the demo's head takes time to turn. So the console may
// rightly say that the camera does not show the pose yet, which is logged. Any other refusal fails the test.
func (term *terminal) capture(nextTitle string) (taken bool) {
	term.t.Helper()
	notYet := []string{"Same picture", "The head is"}
	term.press("x") // any key clears the last refusal
	term.waitForNo(notYet...)
	term.press(enter)
	shown := term.find(`(` + nextTitle + `|Same picture|The head is|No face in|Blurred:|Not the person|It did not match)`)
	if shown == nextTitle {
		return true
	}
	if !slices.Contains(notYet, shown) {
		term.t.Fatalf("the console refused a good picture:\n%s", term.screen())
	}
	term.t.Logf("before %q the console said %q", nextTitle, shown)
	return false
}

// outOfStep repeats a folder's pictures to a prime count. A slow console takes every
// so-many frames, and in a loop of five could meet the same picture for ever.
func outOfStep(t testing.TB, folder string) string {
	const frames = 11
	pictures, err := filepath.Glob(filepath.Join(folder, "*"))
	check(t, err)
	dir := t.TempDir()
	for i := range frames {
		picture := pictures[i%len(pictures)]
		check(t, os.Link(picture, filepath.Join(dir, fmt.Sprint(i, filepath.Ext(picture)))))
	}
	return dir
}

// standAtCamera holds from the next time that the kiosk opens its camera.
func (k *kiosk) standAtCamera(p person) {
	k.t.Helper()
	check(k.t, os.RemoveAll(k.path("camera")))
	check(k.t, os.Symlink(p.paying, k.path("camera")))
}

func (term *terminal) chooseFace() {
	term.t.Helper()
	term.reachProof("Look at the camera", "Press Enter to check")
}

// showFace gives the face as the third factor of something other than a transfer.
func (k *kiosk) showFace() {
	k.t.Helper()
	k.chooseFace()
	k.waitFor("Your face is in view", "Press Enter to check")
	k.press(enter)
}

// followPrompts makes one attempt with the demo's head, pressing the first key when
// asked to turn left and the second for right, until the attempt ends.
func (term *terminal) followPrompts(forLeft, forRight string) {
	term.t.Helper()
	term.waitFor("Press Enter to check and send")
	term.press(" ")
	term.startAttempt()
	// The title is repainted before the lines under it.
	term.waitFor("Checking that it is you")
	term.waitForNo("Press Enter to check")
	pressed := " "
	term.waitUntil("the attempt to end", func(text string) bool {
		if strings.Contains(text, "That try has ended") {
			term.t.Fatalf("the try lapsed:\n%s", term.screen())
		}
		for prompt, key := range map[string]string{"your LEFT": forLeft, "your RIGHT": forRight, "Look straight": " "} {
			if strings.Contains(text, prompt) && key != pressed {
				pressed = key
				term.press(key)
			}
		}
		return strings.Contains(text, "Press Enter to check") || strings.Contains(text, "Amount sent")
	})
}

// tryFace makes one attempt at a bank that asks for no moves, and waits for its verdict.
func (term *terminal) tryFace() {
	term.t.Helper()
	const stalled = "Time ran out"
	term.startAttempt()
	if term.find(`(`+stalled+`|did not pass|Amount sent|locked)`) == stalled {
		term.t.Fatalf("the face check stalled:\n%s", term.screen())
	}
}

func (term *terminal) startAttempt() {
	term.t.Helper()
	term.waitFor("Your face is in view", "Press Enter to check and send")
	term.press(enter)
}
