package e2e

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"image"
	"log/slog"
	"os"
	"strconv"
	"strings"

	"trigate/firmware-sim/head"
	"trigate/firmware-sim/modem"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/station"
	"trigate/internal/money"
	"trigate/internal/wire"
)

// robotVariable names a kiosk's settings, and makes the test program a robot.
const robotVariable = "TRIGATE_TEST_ROBOT"

// What a robot says of an order: what the screen would have told its user.
const (
	confirmed = "confirmed"
	denied    = "denied"
	untold    = "untold"
)

// robot is a kiosk's process with a script in place of the screens, quick enough to kill
// hundreds of times. It takes an order on each line of its input, and answers each with a line.
type robot struct {
	*station.Station
	ctx   context.Context
	otps  chan string
	poses []*image.RGBA
}

func runRobot(file string) {
	settings, err := kioskfile.Load(file)
	must(err)
	r := &robot{ctx: context.Background(), otps: make(chan string, 100)}
	_, err = modem.Start(modem.Config{Link: settings.Modem.Port, OnMessage: func(m modem.Message) {
		if otp := otpIn(m.Text); otp != "" {
			r.otps <- otp
		}
	}})
	must(err)
	r.Station, err = station.Open(settings, station.Options{Log: slog.New(slog.DiscardHandler)})
	must(err)
	for orders := bufio.NewScanner(os.Stdin); orders.Scan(); {
		fmt.Println(r.obey(orders))
	}
}

// obey carries out the order on the current line, and returns the answer to it.
func (r *robot) obey(orders *bufio.Scanner) string {
	for len(r.otps) > 0 {
		<-r.otps
	}
	words := strings.Fields(orders.Text())
	if words[0] == "sync" {
		return fmt.Sprint(r.Sync(r.ctx))
	}
	n, err := strconv.Atoi(words[1])
	must(err)
	switch words[0] {
	case "enrol":
		return r.enrol(n, member{username: words[2], secret: words[3]})
	case "prepare": // stops before the last factor, until the next line comes
		return r.pay(money.Amount(n), func() {
			fmt.Println("ready")
			orders.Scan()
		})
	default:
		return r.pay(money.Amount(n), func() {})
	}
}

// untilReachable repeats a step while the bank cannot be reached, as a person would. TestChaos kills the bank on
// purpose, and then checks that no repeat took effect twice.
func untilReachable[Result any](step func() (Result, error)) (result Result, err error) {
	eventually(func() bool {
		result, err = step()
		return !errors.Is(err, station.ErrBankUnreachable)
	})
	return result, err
}

// nextOTP waits for an OTP. It returns "" if failed says first that none will come.
func (r *robot) nextOTP(failed func() bool) (otp wire.Secret) {
	eventually(func() bool {
		if len(r.otps) > 0 {
			otp = wire.Secret(<-r.otps)
		}
		return otp != "" || failed()
	})
	return otp
}

// pay makes one transfer by the secret question, and returns what the customer would have been told.
func (r *robot) pay(amount money.Amount, beforeLastFactor func()) string {
	session, err := untilReachable(func() (*station.Session, error) {
		return r.SignIn(r.ctx, wire.SignIn{Username: username, Password: password})
	})
	must(err)
	defer session.End()
	defer session.OutcomeShown()

	err = r.giveFactors(session, amount, beforeLastFactor)
	paid := session.State().Step == wire.StepPaid
	if errors.Is(err, station.ErrOutcomeUnknown) {
		receipt, err := untilReachable(func() (*wire.Receipt, error) { return session.EnquireStatus(r.ctx) })
		must(err)
		paid = receipt != nil
	}
	if paid {
		return confirmed
	}
	return denied
}

// giveFactors opens a transfer and gives its factors. Like the screens, it goes on after a failure if the session moved.
func (r *robot) giveFactors(session *station.Session, amount money.Amount, beforeLastFactor func()) error {
	enterOTP := func() error {
		otp := r.nextOTP(func() bool {
			otp := session.State().OTP
			return otp == nil || otp.Delivery == wire.DeliveryFailed
		})
		if session.State().Step == wire.StepSecondOTP {
			eventually(func() bool { return session.State().OTP.Delivery != wire.DeliveryPending })
			beforeLastFactor()
		}
		return session.EnterOTP(r.ctx, otp)
	}
	for _, step := range []func() error{
		func() error { return session.BeginTransfer(r.ctx, session.State().Payees[0].ID, amount, "") },
		enterOTP,
		func() error { return session.ChooseProof(r.ctx, wire.ProofQuestion) },
		func() error { return session.AnswerQuestion(r.ctx, answer) },
		enterOTP,
	} {
		before := session.State().Step
		err := step()
		if errors.Is(err, station.ErrOutcomeUnknown) || (err != nil && session.State().Step == before) {
			return err
		}
	}
	return nil
}

func (r *robot) enrol(n int, by member) string {
	staff, err := untilReachable(func() (*station.StaffSession, error) {
		return r.SignInStaff(r.ctx, wire.StaffSignIn{Username: by.username, Password: staffPassword, Code: wire.Secret(by.code())})
	})
	if err != nil { // the TOTP was spent by a request whose reply was lost
		return untold
	}
	ref := wire.EnrolmentRef{Enrolment: wire.NewEnrolmentID()}
	var e wire.Enrolment
	for err == nil && e.Stage != wire.StageFace {
		var otp wire.Secret
		if e.Stage == wire.StageOTP && e.Delivery != wire.DeliveryFailed {
			otp = r.nextOTP(func() bool { return false })
		}
		e, err = untilReachable(func() (wire.Enrolment, error) {
			switch {
			case e.Stage == "":
				return staff.Enrol(r.ctx, wire.NewEnrolment{ID: ref.Enrolment, Purpose: wire.ForNew, Username: fmt.Sprint("new", n), Name: "Sample Newcomer",
					Mobile: mobile, Account: fmt.Sprint(300000000 + n), Deposit: money.Amount(n)})
			case e.Stage == wire.StageConsent:
				return staff.Consent(r.ctx, wire.Consent{EnrolmentRef: ref, WithFace: true})
			case e.Stage == wire.StageOTP && otp == "":
				return staff.ResendOTP(r.ctx, ref.Enrolment)
			case e.Stage == wire.StageOTP:
				return staff.ProveNumber(r.ctx, wire.EnrolmentOTP{EnrolmentRef: ref, Code: otp})
			default:
				return staff.ChooseSecrets(r.ctx, wire.Secrets{EnrolmentRef: ref, Password: password, Question: "Which street?", Answer: answer})
			}
		})
	}
	must(err)
	poses := staff.Poses(e)
	for _, picture := range r.pictures() {
		must(poses.Add(picture))
	}
	_, err = poses.Save(r.ctx)
	must(err)
	return confirmed
}

func (r *robot) pictures() []*image.RGBA {
	if r.poses == nil {
		for _, pose := range enrolmentPoses {
			r.poses = append(r.poses, head.New(4).Render(pose))
		}
	}
	return r.poses
}
