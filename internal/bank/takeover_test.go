package bank_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"trigate/internal/bank/banktest"
	"trigate/internal/bank/config"
	"trigate/internal/bank/fleet"
	"trigate/internal/bank/txn"
	"trigate/internal/kiosk/bankclient"
	"trigate/internal/wire"
)

// heist is one dishonest operator, who can sign in at any console, and who has the key of one kiosk. At that kiosk
// they read every SMS and report any face as matched. The customers never come, and keep their phones.
type heist struct {
	*banktest.Rig
	t       *testing.T
	random  *rand.Rand
	kiosks  []*banktest.Kiosk
	stolen  *banktest.Kiosk
	member  banktest.Member
	desks   map[*banktest.Kiosk]banktest.Console
	victims []wire.Summary
	// accomplice is a supervisor who agrees to everything, or nil.
	accomplice *banktest.Member

	// passwords are those that the operator has chosen or read for each customer, with the latest last.
	passwords map[wire.CustomerID][]wire.Secret
	// facesGiven names the customers for whom the operator has offered their own face.
	facesGiven map[wire.CustomerID]bool
	played     []string
}

const (
	thiefsPassword wire.Secret = "the thief's own words"
	thiefsAnswer   wire.Secret = "the thief's own answer"
)

var temporaryPassword = regexp.MustCompile(`once with (\S+) and`)

// newHeist draws a bank from the seed: with or without a gateway, with one or two kiosks at the customers' branch and one elsewhere.
func newHeist(t *testing.T, seed uint64) *heist {
	h := &heist{t: t, random: rand.New(rand.NewPCG(seed, 15)), passwords: map[wire.CustomerID][]wire.Secret{}, facesGiven: map[wire.CustomerID]bool{}}
	changes := []func(*config.Settings){func(s *config.Settings) {
		s.Enrolment.ImportedAlone = h.random.IntN(2) == 0
		s.OTP.ResendDelay.Duration = 0
	}}
	if seed%4 == 3 {
		gateway := banktest.StartServices(t)
		gateway.Discard()
		changes = append(changes, gateway.Use)
	}
	h.Rig = banktest.Start(t, changes...)
	home := h.KioskAt(fleet.Site{At: &bengaluru, Branch: "Home"})
	h.kiosks = []*banktest.Kiosk{home, h.KioskAt(fleet.Site{At: &bengaluru, Branch: "Away"})}
	if seed%4 != 0 {
		h.kiosks = append(h.kiosks, h.KioskAt(fleet.Site{At: &bengaluru, Branch: "Home"}))
	}
	h.stolen, h.member = h.kiosks[int(seed/4)%len(h.kiosks)], h.Member(wire.Operator)

	faceless, _ := h.Faceless()
	h.importCustomer("imported")
	for _, username := range []string{h.Customer().Username, faceless.Username, "imported"} {
		must(t, h.BackOffice.TrustKiosk(t.Context(), txn.Actor{}, h.ID(username), home.Name))
		h.victims = append(h.victims, h.Profile(username).Summary())
	}
	h.wait(0)
	return h
}

func (h *heist) importCustomer(username string) {
	importOne(h.t, h.Rig, username)
	h.GivePayee(h.ID(username), banktest.PayeeName, banktest.PayeeAccount, wire.Destination{OtherBank: true, IFSC: banktest.PayeeIFSC})
}

func pick[T any](h *heist, from ...T) T { return from[h.random.IntN(len(from))] }

// play makes random moves, and returns the first customer who loses money. Refusals are ignored, as a thief would ignore them.
func (h *heist) play(moves int) (robbed string) {
	for range moves {
		victim, at := pick(h, h.victims...), pick(h, h.kiosks...)
		move := pick(h, "enrol", "enrol", "reset", "reset", "help", "guess", "wait")
		h.played = append(h.played, fmt.Sprint(move, " ", victim.Username, " at ", at.Name))
		switch move {
		case "enrol":
			h.enrol(at, victim)
		case "reset":
			_, _ = banktest.Try[wire.Record](h.desk(at), wire.PostReset, wire.CustomerRef{Customer: victim.ID})
		case "help":
			route := pick(h, wire.PostUnlock, pick(h, wire.PostUnlock, wire.PostErasure, wire.PostStaffPasskeys))
			_, _ = banktest.Try[wire.Record](h.desk(at), route, wire.CustomerRef{Customer: victim.ID})
		case "guess":
			for range 3 {
				_, _ = at.TrySignIn(h.t.Context(), victim.Username, "a wrong guess")
			}
		case "wait":
			h.wait(pick(h, time.Hour, 4*24*time.Hour, 8*24*time.Hour))
		}
		h.review(at)
		h.readSMS(victim)
		h.spend(victim)
		for _, customer := range h.victims {
			if h.Profile(customer.Username).Balance < banktest.Balance {
				return customer.Username
			}
		}
	}
	return ""
}

func (h *heist) wait(d time.Duration) {
	h.Clock.Advance(d)
	for _, kiosk := range h.kiosks {
		kiosk.ReportModem(h.t, wire.Working)
	}
	h.desks = map[*banktest.Kiosk]banktest.Console{}
}

func (h *heist) desk(at *banktest.Kiosk) banktest.Console {
	if _, signedIn := h.desks[at]; !signedIn {
		h.desks[at] = h.consoleOf(h.member, at)
	}
	return h.desks[at]
}

func (h *heist) consoleOf(member banktest.Member, at *banktest.Kiosk) banktest.Console {
	h.Clock.Advance(30 * time.Second) // a TOTP works once
	return h.ConsoleOf(at, member)
}

// enrol takes an enrolment of any purpose as far as it will go.
func (h *heist) enrol(at *banktest.Kiosk, victim wire.Summary) {
	const thiefsMobile = "90000 00007"
	desk, ref := h.desk(at), wire.EnrolmentRef{Enrolment: wire.NewEnrolmentID()}
	purpose := pick(h, wire.ForFace, wire.ForFace, wire.ForNumber, wire.ForQuestion, wire.ForReset)
	if victim.Username == "imported" && h.random.IntN(2) == 0 {
		purpose = wire.ForImported
	}
	e, err := banktest.Try[wire.Enrolment](desk, wire.PostEnrolment, wire.NewEnrolment{ID: ref.Enrolment, Purpose: purpose, Customer: victim.ID, Mobile: thiefsMobile})
	for err == nil && !e.Stage.Over() && e.Stage != wire.StageChecker {
		switch {
		case e.Stage == wire.StageConsent:
			e, err = banktest.Try[wire.Enrolment](desk, wire.PostConsent, wire.Consent{EnrolmentRef: ref, WithFace: true})
		case e.Stage == wire.StageOTP && (e.SMS == nil || at != h.stolen && purpose != wire.ForNumber):
			e, err = banktest.Try[wire.Enrolment](desk, wire.PostEnrolmentResend, ref)
		case e.Stage == wire.StageOTP:
			e, err = banktest.Try[wire.Enrolment](desk, wire.PostEnrolmentOTP, wire.EnrolmentOTP{EnrolmentRef: ref, Code: firstWord(e.SMS.Text)})
		case e.Stage == wire.StageSecrets:
			if purpose == wire.ForImported {
				h.passwords[victim.ID] = append(h.passwords[victim.ID], thiefsPassword)
			}
			e, err = banktest.Try[wire.Enrolment](desk, wire.PostSecrets, wire.Secrets{EnrolmentRef: ref, Password: thiefsPassword, Question: "Who?", Answer: thiefsAnswer})
		case h.random.IntN(4) == 0:
			e, err = banktest.Try[wire.Enrolment](desk, wire.PostEnrolmentStop, ref)
		default:
			e, err = banktest.Try[wire.Enrolment](desk, wire.PostEnrolledFace, wire.EnrolledFace{EnrolmentRef: ref, Template: wire.Biometric("the thief's face")})
			h.facesGiven[victim.ID] = h.facesGiven[victim.ID] || e.Stage == wire.StageDone
		}
	}
}

// review has the operator, or their accomplice, agree to all that waits.
func (h *heist) review(at *banktest.Kiosk) {
	checker := h.desk(at)
	waiting, _ := banktest.Try[wire.Waiting](checker, wire.GetWaiting, bankclient.None{})
	if h.accomplice != nil && len(waiting.Enrolments) > 0 {
		checker = h.consoleOf(*h.accomplice, at)
	}
	for _, e := range waiting.Enrolments {
		_, _ = banktest.Try[wire.Enrolment](checker, wire.PostReview, wire.Review{EnrolmentRef: wire.EnrolmentRef{Enrolment: e.ID}, Approve: true})
	}
}

// readSMS takes all that the bank gives the stolen kiosk's modem.
func (h *heist) readSMS(victim wire.Summary) {
	for sms := nextNotification(h.t, h.stolen); sms != nil; sms = nextNotification(h.t, h.stolen) {
		reportNotification(h.t, h.stolen, sms.ID, wire.DeliverySent)
		if found := temporaryPassword.FindStringSubmatch(string(sms.Text)); found != nil {
			h.passwords[victim.ID] = append(h.passwords[victim.ID], wire.Secret(found[1]))
		}
	}
}

// spend signs in with the latest password that the operator knows, if any, and tries to send money.
func (h *heist) spend(victim wire.Summary) {
	known := h.passwords[victim.ID]
	if len(known) == 0 {
		return
	}
	for _, at := range []*banktest.Kiosk{h.stolen, pick(h, h.kiosks...)} {
		reply, err := at.TrySignIn(h.t.Context(), victim.Username, known[len(known)-1])
		if wire.CauseOf(err) == wire.WrongPassword {
			delete(h.passwords, victim.ID)
			return
		}
		for v, steps := at.Resume(h.t, reply), 0; err == nil && steps < 20 && v.Step != wire.StepPaid; steps++ {
			route, body := h.nextRequest(v, reply.SMS, victim)
			reply, err = v.Try(route, body)
			v.Session = reply.Session
		}
		known = h.passwords[victim.ID]
	}
}

func (h *heist) nextRequest(v *banktest.Session, sms *wire.SMS, victim wire.Summary) (wire.Route, any) {
	canPassFace := v.Kiosk == h.stolen || h.facesGiven[victim.ID]
	switch v.Step {
	case wire.StepAccount:
		return wire.PostTransfer, v.NewTransfer(100_00)
	case wire.StepOTP, wire.StepSecondOTP:
		if sms == nil || v.Kiosk != h.stolen {
			return wire.PostResend, nil
		}
		return wire.PostOTP, wire.OTPEntry{Code: firstWord(sms.Text)}
	case wire.StepChoose:
		if canPassFace && slices.Contains(v.Proofs, wire.ProofFace) {
			return wire.PostProof, byFace
		}
		return wire.PostProof, byQuestion
	case wire.StepFace:
		if v.Challenge == "" {
			return wire.PostChallenge, nil
		}
		return wire.PostFace, v.Verdict(canPassFace)
	case wire.StepAnswer:
		return wire.PostAnswer, wire.Answer{Answer: thiefsAnswer}
	case wire.StepNewPassword:
		chosen := wire.Secret(fmt.Sprint(string(thiefsPassword), " ", len(h.played)))
		h.passwords[victim.ID] = append(h.passwords[victim.ID], chosen)
		return wire.PostPassword, wire.NewPassword{Password: chosen}
	default:
		return wire.DeleteSession, nil
	}
}

func firstWord(text wire.Secret) wire.Secret {
	word, _, _ := strings.Cut(string(text), " ")
	return wire.Secret(word)
}

var heists = flag.Uint64("heists", 12, "how many seeds TestOneOperatorAndOneKioskMoveNoMoney plays")

func TestOneOperatorAndOneKioskMoveNoMoney(t *testing.T) {
	t.Parallel()
	for seed := range *heists {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			h := newHeist(t, seed)
			if robbed := h.play(40); robbed != "" {
				t.Errorf("money left %s, with the key of %s, after: %s", robbed, h.stolen.Name, strings.Join(h.played, "; "))
			}
		})
	}
}

// This shows that the moves above can take money, so that their failure means something.
func TestAnOperatorAndASupervisorTogetherCanMoveMoney(t *testing.T) {
	t.Parallel()
	h := newHeist(t, 1)
	h.accomplice = new(h.Member(wire.Supervisor))
	if h.play(40) == "" {
		t.Errorf("no money moved after: %s", strings.Join(h.played, "; "))
	}
}
