package corechaos

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"trigate/internal/bank"
	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/corebank"
	"trigate/internal/bank/database"
	"trigate/internal/bank/message"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/process/settings"
	"trigate/internal/sim/core"
	"trigate/internal/test/testset"
	"trigate/internal/wire"
)

var (
	paymentCount = flag.Int("payments", 700, "how many payments to make")
	seed         = flag.Uint64("seed", 1, "chooses the payments, the faults and the kills")
)

const (
	kiosks = 16
	// meanKills is about how often an instance is killed, however many payments there are.
	meanKills = 13
)

var faults = []string{
	"lost-request@payment:1%", "lost-reply@payment:2%", "late-request@payment:1%", "late-reply@payment:2%", "garbled-reply@payment:2%",
	"result=51@payment:2%", "result=10@payment:1%", "posted-result=91@payment:1%", "drop-before@payment:0.3%", "drop-after@payment:0.3%",
	"lost-request@reversal:5%", "lost-reply@reversal:5%", "late-reply@reversal:5%", "garbled-reply@reversal:5%", "result=96@reversal:5%", "drop-after@reversal:2%",
	"doubled-reply:3%", "reordered-reply:3%", "reply-and-drop:0.2%",
}

// TestCustomersAreToldWhatTheCoresBooksShow runs one instance on SQLite, or two on PostgreSQL.
// The seed fixes each kiosk's choices and the order of the faults. The scheduler decides which request meets each fault.
func TestCustomersAreToldWhatTheCoresBooksShow(t *testing.T) {
	testset.Slow(t)
	program := filepath.Join(t.TempDir(), "trigate-bank")
	testset.Go(t, "build", "-ldflags=-s -w", "-o", program, "./cmd/trigate-bank")
	rig := banktest.StartWithCore(t, core.Scenario{Seed: *seed, Late: settings.Duration{Duration: 500 * time.Millisecond}})
	customers, instances := setUp(t, program, rig)
	office := openOffice(t, instances[0])

	began := time.Now()
	rig.Core.Fail(faults...)
	kills := payUnderFire(t, customers, instances, office)
	rig.Core.Fail()
	settledByStaff := settle(t, office, instances[0], rig.Core, began)
	for _, c := range customers {
		banktest.Eventually(t, "a final answer to every status enquiry", c.followUp)
	}

	ends := check(t, office, rig.Core, customers)
	t.Logf("%d instances, %d kills, %d settled by staff, %v", len(instances), kills, settledByStaff, ends)
	if kills == 0 || settledByStaff == 0 || ends[wire.PaymentReversed] == 0 || ends[wire.PaymentDeclined] == 0 || ends[wire.PaymentPosted] < *paymentCount/2 {
		t.Error("the run did not meet every kind of outcome")
	}
}

// setUp fills the bank, and moves it from the test's own process to processes that can be killed.
func setUp(t *testing.T, program string, rig *banktest.Rig) (customers []*customer, instances []*instance) {
	rig.Core.Open("555666777", "Sample Tailor", 0)
	at := make([]*banktest.Kiosk, kiosks)
	for i := range at {
		at[i] = rig.Kiosk()
		c := &customer{t: t, username: rig.Customer().Username, random: rand.New(rand.NewPCG(*seed, uint64(i))), screens: map[wire.TransferID]bool{}}
		rig.GivePayee(rig.ID(c.username), "Sample Tailor", "555666777", wire.Destination{})
		customers = append(customers, c)
	}
	rig.Stop()
	instances = append(instances, newInstance(t, program, rig, 1))
	if banktest.OnPostgres() {
		instances = append(instances, newInstance(t, program, rig, 2))
	}
	for i, c := range customers {
		for _, in := range instances {
			c.banks = append(c.banks, in.client(at[i]))
		}
	}
	return customers, instances
}

// openOffice opens the bank without serving, as its commands do.
func openOffice(t *testing.T, in *instance) *bank.Bank {
	s, err := config.Load(in.config)
	must(t, err)
	office, err := bank.Open(t.Context(), s, bank.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, office.Close()) })
	return office
}

func count(t *testing.T, office *bank.Bank, statuses ...wire.PaymentStatus) (total int) {
	sums, err := office.DB.Browse(t.Context()).PaymentSums(database.PaymentFilter{})
	must(t, err)
	for _, sum := range sums {
		if slices.Contains(statuses, sum.Status) {
			total += sum.Count
		}
	}
	return total
}

// payUnderFire has every customer pay until the bank holds enough payments, and kills an instance now and then.
func payUnderFire(t *testing.T, customers []*customer, instances []*instance, office *bank.Bank) (kills int) {
	var sent atomic.Int64
	var enough atomic.Bool
	var paying sync.WaitGroup
	defer paying.Wait()
	defer enough.Store(true)
	for _, c := range customers {
		paying.Go(func() {
			for !enough.Load() {
				if c.tryToPay() {
					sent.Add(1)
				}
			}
		})
	}
	random := rand.New(rand.NewPCG(*seed, kiosks))
	for ; !t.Failed(); kills++ {
		next := min(sent.Load()+1+random.Int64N(1+2*int64(*paymentCount)/meanKills), max(int64(*paymentCount), sent.Load()+kiosks))
		banktest.Eventually(t, "more payments", func() bool { return sent.Load() >= next })
		// Declines are the rarest outcome, so a short run could end before it has met one.
		made := count(t, office, wire.PaymentStatuses()...)
		if made >= *paymentCount && count(t, office, wire.PaymentDeclined) > 0 || made >= 2**paymentCount {
			break
		}
		victim := instances[random.IntN(len(instances))]
		victim.kill()
		victim.start()
	}
	return kills
}

// settle waits for the reversals, and then does as staff would: it reconciles with the core's file, and a supervisor confirms each proposal.
func settle(t *testing.T, office *bank.Bank, in *instance, host *banktest.Core, began time.Time) (confirmed int) {
	awaitReversals := func() {
		banktest.Eventually(t, "every reversal acknowledged", func() bool { return count(t, office, wire.PaymentPending, wire.PaymentReversing) == 0 })
	}
	awaitReversals()
	time.Sleep(2 * host.Late) // a late request may be on its way, and reconciliation leaves out the last two time-outs
	awaitReversals()
	reconcile(t, in, host, began)
	waiting, _, err := office.BackOffice.ListPayments(t.Context(), database.PaymentFilter{Open: true}, database.Cursor{}, math.MaxInt32-1)
	must(t, err)
	for _, p := range waiting {
		if p.Proposal == nil {
			t.Fatalf("reconciliation proposes nothing for %+v", p)
		}
		decision := wire.ProposalDecision{Payment: p.ID, Proposal: p.Proposal.ID, Approve: true}
		_, err := office.BackOffice.DecideProposal(t.Context(), txn.Actor{Staff: "checker", Role: wire.Supervisor}, decision)
		must(t, err)
	}
	awaitReversals()
	return len(waiting)
}

// reconcile gives the core's postings to the command, which proposes how to settle each open payment.
func reconcile(t *testing.T, in *instance, host *banktest.Core, began time.Time) {
	folder := t.TempDir()
	for _, posting := range host.Books.Postings() {
		posting.At = posting.At.UTC()
		must(t, core.AppendToDayFile(folder, posting))
	}
	days, err := filepath.Glob(filepath.Join(folder, "*.csv"))
	must(t, err)
	var file []byte
	for i, day := range days { // there are two if the test ran over midnight
		rows, err := os.ReadFile(day)
		must(t, err)
		if i > 0 {
			_, rows, _ = bytes.Cut(rows, []byte("\n"))
		}
		file = append(file, rows...)
	}
	const layout = "2006-01-02 15:04"
	from, to := began.Add(-time.Hour).UTC().Format(layout), time.Now().Add(time.Hour).UTC().Format(layout)
	command := exec.CommandContext(t.Context(), in.program, "payments", "reconcile", "-", "--propose", "--from", from, "--to", to, "--config", in.config)
	command.Stdin = bytes.NewReader(file)
	// It exits with 1 when it finds differences, which the open payments are.
	if out, _ := command.CombinedOutput(); command.ProcessState.ExitCode() != 1 || !bytes.Contains(out, []byte("ropos")) {
		t.Fatalf("reconciliation says: %s", out)
	}
}

// check holds everything that each customer was told, on the screen or by SMS, against the core's books.
func check(t *testing.T, office *bank.Bank, host *banktest.Core, customers []*customer) map[wire.PaymentStatus]int {
	told := toldBySMS(t, office)
	for _, c := range customers {
		for id, paid := range c.screens {
			told[id] = append(told[id], paid)
		}
		for _, id := range c.texted {
			if len(told[id]) == 0 {
				t.Errorf("no SMS gives the outcome of %s", id)
			}
		}
	}
	standing := standingAtCore(t, host)
	payments, _, err := office.DB.Browse(t.Context()).Payments(database.PaymentFilter{}, database.Cursor{}, math.MaxInt32-1)
	must(t, err)
	ends := map[wire.PaymentStatus]int{}
	for _, p := range payments {
		ends[p.Status]++
		isPaid := standing[p.RRN] == p.Amount
		if !isPaid && standing[p.RRN] != 0 || isPaid != (p.Status == wire.PaymentPosted) || len(told[p.ID]) == 0 || slices.Contains(told[p.ID], !isPaid) {
			t.Errorf("%s of %d is %s (%s), its customer was told %v, and the core holds %d", p.ID, p.Amount, p.Status, p.Note, told[p.ID], standing[p.RRN])
		}
		delete(standing, p.RRN)
		delete(told, p.ID)
	}
	for id, said := range told {
		if slices.Contains(said, true) {
			t.Errorf("%s is no payment, but its customer was told that it was paid", id)
		}
	}
	if len(standing) > 0 {
		t.Errorf("the core has postings of no payment: %v", standing)
	}
	return ends
}

// toldBySMS returns, for each transfer, whether each SMS about its outcome said that it was paid.
func toldBySMS(t *testing.T, office *bank.Bank) map[wire.TransferID][]bool {
	all, err := office.DB.Browse(t.Context()).LastNotifications(math.MaxInt32, false)
	must(t, err)
	told := map[wire.TransferID][]bool{}
	for _, n := range all {
		if id := wire.TransferID(n.Values[message.Ref]); n.Channel == message.SMS && slices.Contains([]message.Kind{message.Paid, message.NotPaid, message.Reversed}, n.Kind) {
			told[id] = append(told[id], n.Kind == message.Paid)
		}
	}
	return told
}

// standingAtCore returns how much of each payment the core holds. It fails the test if any was posted or reversed twice.
func standingAtCore(t *testing.T, host *banktest.Core) map[wire.RRN]money.Amount {
	standing, seen := map[wire.RRN]money.Amount{}, map[string]bool{}
	for _, posting := range host.Books.Postings() {
		what := fmt.Sprint(posting.Kind, " ", posting.RRN)
		if seen[what] {
			t.Errorf("the core posted the %s twice", what)
		}
		seen[what] = true
		if posting.Kind == corebank.KindReversal {
			posting.Amount = -posting.Amount
		}
		standing[wire.RRN(posting.RRN)] += posting.Amount
	}
	return standing
}
