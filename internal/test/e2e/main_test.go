// Package e2e drives the real programs on pseudo-terminals, as customers and
// staff do. The files named rig_* are the means; the others are the cases.
//
// A case here takes seconds, so it is for a whole journey, or for what needs a
// real terminal, process, model or browser. Test a rule of the kiosk in package
// station, and what a screen says in its own package under tui.
package e2e

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"trigate/internal/test/testset"
)

// patience is long because only a failing test waits it out.
const patience = 90 * time.Second

// scratch holds the programs, and whatever else the tests share.
var scratch string

func TestMain(m *testing.M) {
	if settings := os.Getenv(robotVariable); settings != "" {
		runRobot(settings)
		return
	}
	// The tests mostly wait, so more can run than there are processors. The
	// command line, which is read later, still has the last word.
	must(flag.Set("test.parallel", "6"))
	flag.Parse()
	var err error
	scratch, err = os.MkdirTemp("", "trigate-e2e-")
	must(err)
	defer os.RemoveAll(scratch)
	must(build())
	m.Run()
}

// must is check for code that has no test to fail.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// build makes the programs side by side, and with no debugging data, which is slow to link.
func build() error {
	race := fmt.Sprint("-race=", flag.Lookup("test.bench").Value.String() == "")
	var builds errgroup.Group
	for _, args := range [][]string{{race, "trigate/cmd/trigate"}, {"trigate/cmd/trigate-bank", "trigate/cmd/trigate-sim"}} {
		builds.Go(func() error {
			if out, err := exec.Command("go", append([]string{"build", "-ldflags=-w", "-o", scratch}, args...)...).CombinedOutput(); err != nil {
				return fmt.Errorf("building %v: %w\n%s", args, err, out)
			}
			return nil
		})
	}
	return builds.Wait()
}

func program(t testing.TB, name string, args ...string) *exec.Cmd {
	sourcesSeen.Do(func() { lookAtSources(t) })
	command := exec.Command(filepath.Join(scratch, name), args...)
	cache, err := os.UserCacheDir() // holds the face models
	check(t, err)
	command.Env = []string{"TERM=xterm-256color", "LANG=C.UTF-8", "HOME=" + scratch, "GORACE=halt_on_error=1 atexit_sleep_ms=0 " + os.Getenv("GORACE"),
		"XDG_CACHE_HOME=" + cache, "TRIGATE_MODELS=" + os.Getenv("TRIGATE_MODELS")}
	for _, name := range []string{"OPENCV_FOR_THREADS_NUM", "OPENBLAS_NUM_THREADS"} {
		if threads := os.Getenv(name); threads != "" {
			command.Env = append(command.Env, name+"="+threads)
		}
	}
	// A run that times out leaves no program behind.
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return command
}

var sourcesSeen sync.Once

// lookAtSources stops "go test" from reusing a result after the programs have
// changed: it notices only what a running test imports or opens.
func lookAtSources(t testing.TB) {
	root := testset.Checkout(t)
	check(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return nil
	}))
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eventually reports whether the condition came true in time.
func eventually(condition func() bool) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if condition() {
			return true
		}
	}
	return false
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return string(content)
}

// oneLine joins wrapped and aligned text, so that tests do not depend on layout.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
