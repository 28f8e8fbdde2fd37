package failover

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"golang.org/x/sys/unix"
)

const (
	superuser = "postgres"
	// bankUser owns the bank's databases, and has no other right.
	bankUser = "trigate"
)

// password is that of both users.
var password = rand.Text()

func urlOf(user, database string, addresses ...string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=disable", user, password, strings.Join(addresses, ","), database)
}

// bankURL is a plain URL for files.database.
func bankURL(addresses ...string) string { return urlOf(bankUser, "bank", addresses...) }

// server is a PostgreSQL server.
type server struct{ *daemon }

// template is the files of a new server, which are made once because initdb is slow.
var template struct {
	sync.Once
	dir string
}

func TestMain(m *testing.M) {
	m.Run()
	os.RemoveAll(template.dir)
}

func makeTemplate(t testing.TB) {
	t.Helper()
	w := newWorkspace(t)
	template.dir = w.dir
	w.write("password", password)
	// SCRAM is slow for tests that connect so often, and the password is random and thrown away.
	w.run("initdb", "-D", "data", "-U", superuser, "--pwfile", "password", "-A", "md5", "-E", "UTF8", "--no-locale", "--no-sync", "--wal-segsize", "1")
}

// startPrimary starts a new server, with an empty database for the bank.
func startPrimary(t testing.TB) server {
	t.Helper()
	find(t, "initdb")
	template.Do(func() { makeTemplate(t) })
	s := server{newDaemon(t)}
	s.run("cp", "-a", filepath.Join(template.dir, "data"), "data")
	s.serve()
	s.sql(fmt.Sprintf(`CREATE ROLE %s LOGIN PASSWORD '%s'`, bankUser, password))
	s.createDatabase("bank")
	return s
}

func (s server) createDatabase(name string) {
	s.t.Helper()
	s.sql(`CREATE DATABASE ` + name + ` OWNER ` + bankUser + ` STRATEGY FILE_COPY`)
}

// serve starts the server. It does not wait for the disk, as a killed process loses nothing that it has written. Its
// dynamic shared memory is in files, which go with its folder.
func (s server) serve() {
	s.t.Helper()
	s.start("postgres", "-D", "data", "-p", strconv.Itoa(s.port), "-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories=",
		"-c", "fsync=off", "-c", "shared_buffers=16MB", "-c", "dynamic_shared_memory_type=mmap", "-c", "wal_keep_size=256MB")
	s.disownSharedMemory()
}

// disownSharedMemory has the kernel free the server's System V segment when its last process ends, as a killed server cannot.
func (s server) disownSharedMemory() {
	s.t.Helper()
	const segmentLine = 6
	lock, err := os.ReadFile(filepath.Join(s.dir, "data", "postmaster.pid"))
	must(s.t, err)
	var key, id int
	_, err = fmt.Sscan(strings.Split(string(lock), "\n")[segmentLine], &key, &id)
	must(s.t, err)
	_, err = unix.SysvShmCtl(id, unix.IPC_RMID, nil)
	must(s.t, err)
}

// startStandby starts a synchronous streaming standby of the server.
func (s server) startStandby() server {
	s.t.Helper()
	standby := server{newDaemon(s.t)}
	standby.follow(s)
	return standby
}

// follow replaces a stopped server's data with a copy of the primary's, and starts it as the synchronous standby.
func (s server) follow(primary server) {
	s.t.Helper()
	must(s.t, os.RemoveAll(filepath.Join(s.dir, "data")))
	s.run("pg_basebackup", "-D", "data", "-d", urlOf(superuser, "postgres", primary.address()),
		"--write-recovery-conf", "--checkpoint", "fast", "--no-sync", "--no-manifest")
	s.serve()
	primary.set("synchronous_standby_names", "*")
	await(s.t, "a synchronous standby", func() bool { return primary.sql(`SELECT sync_state FROM pg_stat_replication`) == "sync" })
	primary.sql(`CHECKPOINT`) // the checkpointer is what tells the sessions to wait
}

func (s server) set(name, value string) {
	s.t.Helper()
	s.sql(fmt.Sprintf(`ALTER SYSTEM SET %s = '%s'`, name, value))
	s.sql(`SELECT pg_reload_conf()`)
	await(s.t, "the setting "+name, func() bool { return s.sql(`SHOW `+name) == value })
}

// promote makes a standby the primary, and returns once it is.
func (s server) promote() {
	s.t.Helper()
	s.sql(`SELECT pg_promote(false)`)
	await(s.t, "the promotion", func() bool { return s.sql(`SELECT pg_is_in_recovery()`) == "f" })
}

// pooler is PgBouncer in transaction mode. It has few server sessions and takes them in turn, so that whatever one
// transaction left in a session would soon meet another.
type pooler struct{ *daemon }

const poolSize = 4

func startPooler(t testing.TB, to server) pooler {
	t.Helper()
	p := pooler{newDaemon(t)}
	p.write("users.txt", fmt.Sprintf("%q %q\n%q %q\n", superuser, password, bankUser, password))
	p.configure(to)
	p.start("pgbouncer", "pgbouncer.ini")
	return p
}

func (p pooler) configure(to server) {
	p.t.Helper()
	p.write("pgbouncer.ini", fmt.Sprintf(`[databases]
* = host=127.0.0.1 port=%d
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = md5
auth_file = users.txt
pool_mode = transaction
default_pool_size = %d
server_round_robin = 1
ignore_startup_parameters = options
`, to.port, p.port, poolSize))
}
