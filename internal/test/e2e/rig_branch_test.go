package e2e

import (
	"database/sql"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	_ "modernc.org/sqlite"

	"trigate/internal/wire"
)

// The sample customer whom every branch starts with, and their approved payee.
const (
	username     = "sample"
	password     = "sample pass 7351"
	answer       = "Marigold Lane"
	customerName = "Sample Customer"
	mobile       = "+919000000001"
	opening      = "Rs 20,000.00"
	payeeName    = "Sample Grocer"
	payeeAccount = "200000004821"
)

// branch is a serving bank and the kiosks registered with it.
type branch struct {
	t      testing.TB
	dir    string
	server *exec.Cmd
	// name is the branch that new kiosks are registered to.
	name string
	// pages is their URL, if the settings have withPages.
	pages string
	hired int
	// counter calls the bank as a kiosk with no screen.
	counter *caller

	mu      sync.Mutex
	address string // empty while the bank is stopped
	secrets []string
}

// newBranch takes lines for bank.toml, such as `codes.resends = 1`. When the
// test ends, the ledger must balance and no log may hold a secret.
func newBranch(t testing.TB, settings ...string) *branch {
	t.Helper()
	b := &branch{t: t, dir: t.TempDir(), name: "Main Road", secrets: []string{password, answer, staffPassword}}
	b.staff("init", "--dir", b.path("bank"), "--name", "Sample Bank")
	b.configure(settings...)
	b.staffTyping(password+"\n"+answer+"\n", "customer", "add", username, "--name", customerName,
		"--mobile", mobile, "--account", "100000000001", "--balance", opening, "--question", "Which street was the sample on?")
	b.serve()
	t.Cleanup(func() {
		b.stopBank()
		wantOutput(b.t, b.staff("ledger", "check"), "The ledger balances")
		b.staff("audit", "verify")
		b.wantNoSecretLogged()
	})
	b.counter = b.newCaller()
	b.addPayee(payeeName, payeeAccount)
	return b
}

// configure writes bank.toml, which takes effect the next time that the bank starts.
func (b *branch) configure(settings ...string) {
	// A folder of frames cannot turn its head on request. The demo's head can.
	if !slices.ContainsFunc(settings, func(line string) bool { return strings.HasPrefix(line, "face.moves") }) {
		settings = append(settings, "face.moves = 0")
	}
	writeSettings(b.t, b.path("bank", "bank.toml"), append(settings,
		`name = "Sample Bank"`, `listen = "127.0.0.1:0"`, `url = "https://127.0.0.1:0"`,
		`hashing.memory_mib = 1`, `hashing.passes = 1`, `hashing.wait = "20s"`, `codes.resend_delay = "0s"`,
		`limits.payee_cooling = "0s"`, `limits.passkey_cooling = "0s"`, `limits.cooling = "0s"`, `enrolment.max_deposit = "50,000"`))
}

func writeSettings(t testing.TB, path string, lines []string) {
	check(t, os.WriteFile(path, []byte("version = 1\n"+strings.Join(lines, "\n")+"\n"), 0o600))
}

func (b *branch) path(names ...string) string { return filepath.Join(b.dir, filepath.Join(names...)) }

func (b *branch) command(args ...string) *exec.Cmd {
	command := program(b.t, "trigate-bank", args...)
	command.Env = append(command.Env, "TRIGATE_BANK_CONFIG="+b.path("bank", "bank.toml"))
	return command
}

// staff runs trigate-bank, which must succeed, and gives its output on one line.
func (b *branch) staff(args ...string) string {
	b.t.Helper()
	return b.staffTyping("", args...)
}

func (b *branch) staffTyping(input string, args ...string) string {
	b.t.Helper()
	command := b.command(args...)
	command.Stdin = strings.NewReader(input)
	out, err := command.CombinedOutput()
	if err != nil {
		b.t.Fatalf("trigate-bank %v: %v\n%s", args, err, out)
	}
	return oneLine(string(out))
}

var listening = regexp.MustCompile(`listening.*(127\.0\.0\.1:\d+).*\n`)

var servingPages = regexp.MustCompile(`serving pages.* url=(\S+)`)

// withPages is the settings of a bank that serves the phone's pages and the dashboard.
const withPages = "web.listen = '127.0.0.1:0'\nweb.url = 'http://localhost:0'\nweb.requests = 1000"

// serve starts the bank. It takes a new port each time, which the relays follow.
func (b *branch) serve() {
	b.t.Helper()
	log, err := os.CreateTemp(b.path("bank"), "serve-*.log")
	check(b.t, err)
	defer log.Close()
	b.server = b.command("serve")
	b.server.Stdout, b.server.Stderr = log, log
	check(b.t, b.server.Start())
	var match []string
	if !eventually(func() bool {
		match = listening.FindStringSubmatch(readFile(b.t, log.Name()))
		return match != nil
	}) {
		b.t.Fatalf("the bank did not start:\n%s", readFile(b.t, log.Name()))
	}
	b.setAddress(match[1])
	if match = servingPages.FindStringSubmatch(readFile(b.t, log.Name())); match != nil {
		b.pages = match[1]
	}
}

func (b *branch) stopBank() {
	b.t.Helper()
	if b.bankAddress() != "" {
		b.setAddress("")
		check(b.t, b.server.Process.Signal(syscall.SIGTERM))
		check(b.t, b.server.Wait())
	}
}

func (b *branch) setAddress(address string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.address = address
}

func (b *branch) bankAddress() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.address
}

// register gives the settings file of a new kiosk, and its line to the bank.
func (b *branch) register(settings ...string) (string, *relay) {
	b.t.Helper()
	dir, err := os.MkdirTemp(b.dir, "kiosk-")
	check(b.t, err)
	b.staff("kiosk", "add", filepath.Base(dir), "--out", dir, "--branch", b.name)
	file, line := filepath.Join(dir, "kiosk.toml"), startRelay(b.t, b.bankAddress)
	// SFace takes all the generated heads for one person.
	if !slices.Contains(settings, defaultNetwork) {
		settings = append(settings, `face.network = "dlib"`)
	}
	writeSettings(b.t, file, append(settings,
		`bank.url = "`+line.url+`"`, `bank.timeout = "60s"`, `modem.port = "modem"`, `camera.source = "camera"`))
	return file, line
}

func (b *branch) addPayee(name string, account wire.AccountNumber) {
	b.t.Helper()
	session := b.counter.signIn()
	session.must(wire.PostPayee, wire.NewPayee{Name: name, Account: account})
	session.must(wire.DeleteSession, nil)
	b.staff("payee", "approve", username, string(account))
}

func wantOutput(t testing.TB, output string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(output, phrase) {
			t.Fatalf("no %q in: %s", phrase, output)
		}
	}
}

// wantCustomer checks what staff are shown of the customer.
func (b *branch) wantCustomer(phrases ...string) {
	b.t.Helper()
	wantOutput(b.t, b.staff("customer", "show", username), phrases...)
}

func (b *branch) wantBalance(balance string) {
	b.t.Helper()
	b.wantCustomer("Balance " + balance + " ")
}

func (b *branch) wantNothingLost() {
	b.t.Helper()
	b.wantCustomer("Balance "+opening+" ", "Status active", "password 0, code 0, face 0, answer 0")
}

func (b *branch) keepSecret(secret string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.secrets = append(b.secrets, secret)
}

func (b *branch) wantNoSecretLogged() {
	b.t.Helper()
	files, err := filepath.Glob(b.path("*", "*.log"))
	check(b.t, err)
	logs := b.staff("customer", "show", username)
	for _, file := range files {
		logs += "\n" + readFile(b.t, file)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, secret := range b.secrets {
		// Six digits after a point are part of a time.
		if regexp.MustCompile(`(?i)[^.\d]` + regexp.QuoteMeta(secret) + `\b`).MatchString(logs) {
			b.t.Errorf("%q is in a log:\n%s", secret, logs)
		}
	}
}

// rename writes to the database, as another system of the bank might, because
// the bank's own commands refuse a name with a control character.
func (b *branch) rename(customer, payee string) {
	b.t.Helper()
	b.stopBank()
	db, err := sql.Open("sqlite", b.path("bank", "bank.db"))
	check(b.t, err)
	for table, name := range map[string]string{"customers": customer, "payees": payee} {
		_, err := db.Exec("UPDATE "+table+" SET name = ?", name)
		check(b.t, err)
	}
	check(b.t, db.Close())
	b.serve()
}

// defaultNetwork is the setting for a kiosk that sees real people.
const defaultNetwork = `face.network = ""`
