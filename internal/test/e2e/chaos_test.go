package e2e

import (
	"bufio"
	"cmp"
	"database/sql"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"trigate/store"
)

var (
	chaosSeed   = flag.Uint64("seed", 1, "the seed of TestChaos")
	chaosRounds = flag.Int("rounds", 30, "how many faults TestChaos springs")
)

// chaos is a branch whose kiosk is a robot.
type chaos struct {
	*branch
	settings string
	line     *relay
	robot    *exec.Cmd
	orders   io.Writer
	answers  <-chan string
	// told is what each transfer's customer, and each enrolment's operator, was told. The key is the amount or deposit.
	told map[string]map[int]string
}

func (c *chaos) startRobot() {
	c.robot = exec.Command(os.Args[0])
	c.robot.Env, c.robot.Stderr = append(os.Environ(), robotVariable+"="+c.settings, "GORACE=halt_on_error=1"), os.Stderr
	c.robot.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	var err error
	c.orders, err = c.robot.StdinPipe()
	check(c.t, err)
	out, err := c.robot.StdoutPipe()
	check(c.t, err)
	check(c.t, c.robot.Start())
	answers := make(chan string, 1)
	c.answers = answers
	go func() {
		defer close(answers)
		for lines := bufio.NewScanner(out); lines.Scan(); {
			answers <- lines.Text()
		}
	}()
}

func (c *chaos) killRobot() {
	_ = c.robot.Process.Kill()
	for range c.answers { // until its output ends
	}
	_ = c.robot.Wait()
}

// round gives an order, and springs one fault on a message of it. It reports whether the order got that far.
func (c *chaos) round(order string, messages int, dice *rand.Rand) (told string, struck bool) {
	way, victim := direction(dice.IntN(2)), []*exec.Cmd{nil, c.server, c.robot}[dice.IntN(3)]
	// A message that passes is being worked on, or written to disk, when the blow falls.
	passes, delay := victim != nil && dice.IntN(2) == 0, time.Duration(dice.IntN(8000))*time.Microsecond
	// Most is at stake in the last few.
	skip := max(dice.IntN(messages), dice.IntN(messages))
	fallen := make(chan struct{})
	strike := func() {
		if victim != nil {
			_ = victim.Process.Kill()
		}
		close(fallen)
	}
	c.line.set(way, trap{skip, func() bool {
		if passes {
			time.AfterFunc(delay, strike)
		} else {
			strike()
		}
		return passes
	}})
	_, err := fmt.Fprintln(c.orders, order)
	check(c.t, err)
	select {
	case told = <-c.answers:
		if c.line.set(way, trap{}) {
			return c.wantAnswer(told), false
		}
		<-fallen
	case <-fallen:
	}
	if victim == c.server {
		_ = c.server.Wait()
		c.serve()
	}
	if told == "" {
		told = <-c.answers
	}
	if victim != c.robot {
		return c.wantAnswer(told), true
	}
	c.killRobot()
	c.startRobot()
	return cmp.Or(told, untold), true
}

func (c *chaos) wantAnswer(told string) string {
	if told == "" {
		c.t.Fatal("the kiosk crashed by itself")
	}
	return told
}

// TestChaos kills the kiosk or the bank, or drops a request or a reply, at a seeded point of each transfer or enrolment.
func TestChaos(t *testing.T) {
	t.Parallel()
	const messagesOfTransfer, messagesOfEnrolment = 8, 9
	c := &chaos{branch: newBranch(t, "codes.per_hour = 100000", "requests.kiosk = 10000"), told: map[string]map[int]string{"pay": {}, "enrol": {}}}
	c.settings, c.line = c.register(`face.matcher = "eigen"`)
	c.startRobot()
	defer c.killRobot()
	dice := rand.New(rand.NewPCG(*chaosSeed, 0))
	for n, faults := 1, 0; faults < *chaosRounds; n++ {
		kind, order, messages := "pay", fmt.Sprint("pay ", n), messagesOfTransfer
		switch dice.IntN(3) {
		case 0: // the fault is on the request that pays
			_, err := fmt.Fprintln(c.orders, "prepare", n)
			check(t, err)
			wantOutput(t, <-c.answers, "ready")
			order, messages = "go on", 1
		case 1:
			by := c.hire("operator")
			kind, order, messages = "enrol", fmt.Sprint("enrol ", n, " ", by.username, " ", by.secret), messagesOfEnrolment
		}
		told, struck := c.round(order, messages, dice)
		c.told[kind][n] = told
		if struck {
			faults++
		}
	}
	c.awaitRest()
	c.wantEachOnce()
}

// awaitRest lets the kiosk resolve its abandoned transfers and empty its outbox.
func (c *chaos) awaitRest() {
	dir := filepath.Dir(c.settings)
	kept, err := store.Open(filepath.Join(dir, "kiosk.db"), filepath.Join(dir, "store.key"))
	check(c.t, err)
	if !eventually(func() bool {
		_, err := fmt.Fprintln(c.orders, "sync")
		check(c.t, err)
		c.wantAnswer(<-c.answers)
		transfers, err := kept.Transfers()
		check(c.t, err)
		items, err := kept.OutboxSize()
		check(c.t, err)
		return len(transfers)+items == 0
	}) {
		c.t.Fatal("the kiosk never came to rest")
	}
}

func (c *chaos) wantEachOnce() {
	db, err := sql.Open("sqlite", c.path("bank", "bank.db")+"?_pragma=busy_timeout(10000)")
	check(c.t, err)
	defer db.Close()
	number := func(query string, args ...any) (n int) {
		check(c.t, db.QueryRow(query, args...).Scan(&n))
		return n
	}
	money, tally := 20_000_00, map[string]int{}
	for amount, told := range c.told["pay"] {
		paid := number(`SELECT COUNT(*) FROM ledger_entries WHERE account = '100000000001' AND amount = ?`, -amount)
		bySMS := number(`SELECT COUNT(*) FROM alerts a JOIN transfers t ON t.id = a.about WHERE t.amount = ? AND kind = 'paid' AND channel = 'sms'`, amount)
		if want := map[string]int{confirmed: 1, denied: 0, untold: bySMS}[told]; paid != want {
			c.t.Errorf("transfer %d was %s, but paid %d times and told by SMS %d times", amount, told, paid, bySMS)
		}
		money -= paid * amount
		tally[fmt.Sprint("transfer ", told, ", paid ", paid)]++
	}
	for deposit, told := range c.told["enrol"] {
		name := fmt.Sprint("new", deposit)
		customers := number(`SELECT COUNT(*) FROM customers WHERE username = ?`, name)
		// Every robot has the same face, so all but the first wait for a checker, as applicants.
		applicants := number(`SELECT COUNT(*) FROM customers WHERE applicant AND username LIKE ?`, name+" %")
		faces := number(`SELECT COUNT(*) FROM face_data f JOIN customers c ON c.id = f.customer WHERE username = ? OR username LIKE ?`, name, name+" %")
		begun := number(`SELECT COUNT(*) FROM enrolments WHERE progress LIKE ?`, `%"`+name+`"%`)
		if faces > customers+applicants || customers+applicants > 1 || begun > 1 || told == confirmed && faces != 1 {
			c.t.Errorf("enrolment %d was %s, but begun %d times, with %d customers, %d applicants and %d faces", deposit, told, begun, customers, applicants, faces)
		}
		money += customers * deposit
		tally[fmt.Sprint("enrolment ", told, ", faces ", faces)]++
	}
	if held := number(`SELECT SUM(balance) FROM ledger_accounts`); held != money {
		c.t.Errorf("the accounts hold %d, want %d", held, money)
	}
	c.t.Log(tally)
	const enoughForEveryOutcome = 200
	if *chaosRounds < enoughForEveryOutcome {
		return
	}
	for _, outcome := range []string{"transfer confirmed, paid 1", "transfer denied, paid 0", "transfer untold, paid 0", "transfer untold, paid 1", "enrolment confirmed, faces 1"} {
		if tally[outcome] == 0 {
			c.t.Errorf("no round ended as %q", outcome)
		}
	}
}
