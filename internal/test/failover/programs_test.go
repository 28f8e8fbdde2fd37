package failover

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// needVariable names the environment variable that makes a missing program a failure.
const needVariable = "TRIGATE_NEED_PGBOUNCER"

// patience bounds every wait. It is far longer than anything takes, so that a busy machine fails no test.
const patience = time.Minute

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// await polls until a condition is met, and returns how long that took.
func await(t testing.TB, what string, met func() bool) time.Duration {
	t.Helper()
	began := time.Now()
	for !met() {
		if time.Since(began) > patience {
			t.Fatalf("waited %v for %s", patience, what)
		}
		time.Sleep(10 * time.Millisecond)
	}
	return time.Since(began)
}

// find returns a program's path. Debian keeps neither PostgreSQL's nor PgBouncer on a user's PATH.
func find(t testing.TB, name string) string {
	t.Helper()
	paths, err := filepath.Glob("/usr/lib/postgresql/*/bin/" + name)
	must(t, err)
	slices.Reverse(paths)
	for _, path := range append(paths, name, "/usr/sbin/"+name) {
		if found, err := exec.LookPath(path); err == nil {
			return found
		}
	}
	if os.Getenv(needVariable) != "" {
		t.Fatalf("%s is not installed, and %s is set", name, needVariable)
	}
	t.Skipf("needs %s, from Debian's postgresql and pgbouncer packages", name)
	return ""
}

// workspace is a folder in which programs run. They refuse to run as root, so root's tests run them as postgres.
type workspace struct {
	t     testing.TB
	dir   string
	owner *syscall.Credential
}

// newWorkspace makes a folder, which the caller must remove.
func newWorkspace(t testing.TB) workspace {
	t.Helper()
	dir, err := os.MkdirTemp("", "trigate-failover") // another user cannot enter t.TempDir
	must(t, err)
	w := workspace{t: t, dir: dir}
	if os.Geteuid() != 0 {
		return w
	}
	account, err := user.Lookup("postgres")
	must(t, err)
	w.owner = new(syscall.Credential)
	_, err = fmt.Sscan(account.Uid+" "+account.Gid, &w.owner.Uid, &w.owner.Gid)
	must(t, err)
	must(t, os.Chown(dir, int(w.owner.Uid), int(w.owner.Gid)))
	return w
}

func (w workspace) write(name, content string) {
	w.t.Helper()
	path := filepath.Join(w.dir, name)
	must(w.t, os.WriteFile(path, []byte(content), 0o600))
	if w.owner != nil {
		must(w.t, os.Chown(path, int(w.owner.Uid), int(w.owner.Gid)))
	}
}

func (w workspace) command(name string, args ...string) *exec.Cmd {
	w.t.Helper()
	cmd := exec.Command(find(w.t, name), args...)
	cmd.Dir = w.dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: w.owner, Pdeathsig: syscall.SIGKILL}
	return cmd
}

// run runs a program to its end.
func (w workspace) run(name string, args ...string) {
	w.t.Helper()
	if output, err := w.command(name, args...).CombinedOutput(); err != nil {
		w.t.Fatalf("%s: %v\n%s", name, err, output)
	}
}

// daemon is a program that serves on a port of loopback.
type daemon struct {
	workspace
	port    int
	process *exec.Cmd
}

// portsTaken keeps tests from choosing the same port.
var portsTaken sync.Map

// newDaemon chooses a port below those that the kernel hands out, so that no client takes it while the program is down.
func newDaemon(t testing.TB) *daemon {
	t.Helper()
	d := &daemon{workspace: newWorkspace(t)}
	await(t, "a free port", func() bool {
		d.port = 10_000 + rand.IntN(10_000)
		if _, taken := portsTaken.LoadOrStore(d.port, true); taken {
			return false
		}
		listener, err := net.Listen("tcp", d.address())
		return err == nil && listener.Close() == nil
	})
	t.Cleanup(func() {
		d.kill()
		if log, err := os.ReadFile(filepath.Join(d.dir, "log")); t.Failed() && err == nil {
			t.Logf("the log of %s ends:\n%s", d.address(), log[max(0, len(log)-3000):])
		}
		must(t, os.RemoveAll(d.dir))
	})
	return d
}

func (d *daemon) address() string { return fmt.Sprint("127.0.0.1:", d.port) }

// start runs the program, and waits until it takes a connection to a database.
func (d *daemon) start(name string, args ...string) {
	d.t.Helper()
	log, err := os.OpenFile(filepath.Join(d.dir, "log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	must(d.t, err)
	defer log.Close()
	d.process = d.command(name, args...)
	d.process.Stdout, d.process.Stderr = log, log
	must(d.t, d.process.Start())
	await(d.t, name+" to start", func() bool {
		_, err := d.try(`SELECT 1`)
		return err == nil
	})
}

// kill sends SIGKILL to the program and its children, as a crash of their machine would end them all at once.
func (d *daemon) kill() {
	d.t.Helper()
	if d.process == nil {
		return
	}
	pid := d.process.Process.Pid
	must(d.t, syscall.Kill(pid, syscall.SIGSTOP)) // so that it starts no more children, and reaps none
	for _, child := range childrenOf(d.t, pid) {
		must(d.t, syscall.Kill(child, syscall.SIGKILL))
	}
	must(d.t, d.process.Process.Kill())
	_ = d.process.Wait() // it reports the signal
	d.process = nil
}

// childrenOf reads a process's children from /proc. Each of PostgreSQL's is in a process group of its own.
func childrenOf(t testing.TB, parent int) (children []int) {
	t.Helper()
	paths, err := filepath.Glob("/proc/[0-9]*/status")
	must(t, err)
	for _, path := range paths {
		status, _ := os.ReadFile(path) // the process may have ended
		if strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", parent)) {
			child, err := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			must(t, err)
			children = append(children, child)
		}
	}
	return children
}

// try runs SQL as the superuser, and returns the last statement's first value, if it has one.
func (d *daemon) try(statements string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	conn, err := pgx.Connect(ctx, urlOf(superuser, "postgres", d.address()))
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	results, err := conn.PgConn().Exec(ctx, statements).ReadAll()
	if err != nil || len(results[len(results)-1].Rows) == 0 {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

// sql is try for statements that must succeed.
func (d *daemon) sql(statements string) string {
	d.t.Helper()
	value, err := d.try(statements)
	must(d.t, err)
	return value
}
