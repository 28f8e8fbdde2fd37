// Package fraud gathers the signals for the risk engine (models/risk), stores its decisions, and
// teaches it each customer's habits. It serves kiosk sessions, staff actions and the bank's other channels alike.
package fraud

import (
	"context"
	"fmt"
	"net/netip"
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/database"
	"trigate/internal/bank/geoip"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notifications"
	"trigate/internal/bank/secrets"
	"trigate/internal/bank/simswap"
	"trigate/internal/bank/txn"
	"trigate/internal/money"
	"trigate/internal/wire"
	"trigate/models/rhythm"
	"trigate/models/risk"
)

// Service assesses risk.
type Service struct {
	*txn.Runner
	Notifications *notifications.Service
	// Carrier is the mobile carrier's SIM-swap service, and GeoIP locates addresses. Each is nil if the bank has none.
	Carrier *simswap.Client
	GeoIP   *geoip.File
}

// Evidence is what a device reported about itself and its user. It is stored only encrypted.
type Evidence struct {
	Address  netip.Addr     `json:"address,omitzero"`
	Position *risk.Position `json:"position,omitempty"`
	Typing   wire.Timings   `json:"typing,omitempty"`
	Pointer  wire.Timings   `json:"pointer,omitempty"`
	Token    wire.Secret    `json:"token,omitempty"`
	// Learned is set once the timings have been learned, so that one session counts once.
	Learned bool `json:"taught,omitempty"`
}

// Request is one occasion to be scored.
type Request struct {
	Evidence
	Occasion wire.Occasion
	// Device is zero for what staff do from the command line.
	Device  database.DeviceKey
	Payee   wire.AccountNumber
	Amount  money.Amount
	SIMSwap SIMSwapResult
	// Transfer is set for a transfer at a kiosk, so that staff can see what became of it.
	Transfer wire.TransferID
	// Referrer is the page that a channel's customer came from.
	Referrer string
}

// Verdict is a scored Request.
type Verdict struct {
	risk.Assessment
	ID wire.AssessmentID

	request Request
	attempt risk.Attempt
	history risk.History
	frozen  bool
}

// Blocks reports whether the customer must be stopped.
func (v Verdict) Blocks() bool { return v.Action == risk.Block }

// FrozenReason begins the reason of a verdict on a frozen customer.
const FrozenReason = "the account is frozen; "

// Reason explains the verdict to staff. A customer is never told it.
func (v Verdict) Reason() string {
	if v.frozen {
		return FrozenReason + v.Assessment.Reason()
	}
	return v.Assessment.Reason()
}

// Requirements returns the verdict in the form that the session state machine takes.
func (v Verdict) Requirements() auth.Requirements {
	return auth.Requirements{
		Assessment:  v.ID,
		Block:       v.Blocks(),
		StrongProof: v.NeedsStrongProof,
		NewDevice:   v.Status(risk.Device) == risk.Raised,
		DoubtPhone:  !v.SMSTrusted(),
		Unfamiliar:  v.Status(risk.Habit) == risk.Raised,
		WaiveOTP:    v.request.Amount > 0 && !v.NeedsCode,
	}
}

// RefuseStaff returns the refusal that a member of staff gets for a block. It gives the reason.
func (v Verdict) RefuseStaff() error {
	text := fmt.Sprintf("nothing was changed, as the risk score is %d: %s", v.Score, v.Reason())
	return txn.RefuseWith(&wire.Problem{Cause: wire.Declined, Message: text})
}

// Assess is Score and then Record.
func (s *Service) Assess(tx *txn.Tx, r Request) (Verdict, error) {
	v, err := s.Score(tx, r)
	if err != nil {
		return v, err
	}
	return v, s.Record(tx, v)
}

// Score puts a request about the transaction's customer to the risk engine. A frozen customer is blocked whatever the score.
func (s *Service) Score(tx *txn.Tx, r Request) (Verdict, error) {
	facts, history, err := s.load(tx, r)
	if err != nil {
		return Verdict{}, err
	}
	attempt := s.attemptOf(r, tx.Now)
	attempt.Cooling = tx.Now.Before(s.CoolingEnds(tx))
	if attempt.Device, err = s.deviceSignal(tx, r, facts); err != nil {
		return Verdict{}, fmt.Errorf("reading the customer's branches: %w", err)
	}
	if attempt.SIM, err = s.simSwapSignal(tx, r.SIMSwap, facts); err != nil {
		return Verdict{}, fmt.Errorf("recording a SIM swap: %w", err)
	}
	if attempt.Threats, err = threatSignal(tx, r, facts); err != nil {
		return Verdict{}, fmt.Errorf("searching the threat lists: %w", err)
	}
	v := Verdict{ID: database.NewID[wire.AssessmentID](), request: r, attempt: attempt, history: history, frozen: tx.Customer.Frozen}
	v.Assessment = s.assess(r, attempt, history)
	if v.frozen {
		v.Action, v.NeedsStrongProof = risk.Block, true
	}
	return v, nil
}

// Record stores a verdict. For a block, it also opens a case and tells the customer and the fraud desk.
func (s *Service) Record(tx *txn.Tx, v Verdict) error {
	record, err := s.recordOf(tx, v)
	if err != nil {
		return err
	}
	if err := tx.DB.AddAssessment(record); err != nil {
		return fmt.Errorf("storing the risk assessment: %w", err)
	}
	if v.Blocks() {
		return s.reportBlock(tx, v)
	}
	seen := v.history.Saw(v.attempt, v.Assessment)
	if seen.Last == v.history.Last {
		return nil
	}
	return s.save(tx, v.request, seen, historyPart)
}

func (s *Service) recordOf(tx *txn.Tx, v Verdict) (record database.Assessment, err error) {
	r := v.request
	record = database.Assessment{
		ID: v.ID, At: tx.Now, Customer: tx.Customer.ID,
		Occasion: r.Occasion, Device: r.Device, Position: r.Position, Payee: r.Payee, Amount: r.Amount, Transfer: r.Transfer,
		Score: v.Score, Action: v.Action, Findings: v.Findings, Reason: v.Reason(),
	}
	if v.Status(risk.Place) == risk.Raised {
		record.Expected = expectedPlace(v.history)
	}
	if r.Address.IsValid() {
		record.Address = r.Address.String()
	}
	// Another channel reports its outcome later, and only then is the evidence learned from.
	if fromChannel := r.Device.Name != ""; fromChannel && !v.Blocks() {
		record.Pending, err = secrets.EncryptRecord(s.Key, string(v.ID), r.Evidence)
	}
	return record, err
}

// expectedPlace returns where the customer was last known to be. A history that raised the place signal always has a place.
func expectedPlace(h risk.History) *risk.Position {
	if h.Last != nil {
		return &h.Last.Position
	}
	return &h.Places[0]
}

// reportBlock sends its notifications at most once an hour, so that a thief cannot flood a phone by trying again.
func (s *Service) reportBlock(tx *txn.Tx, v Verdict) error {
	s.Log.Warn("blocked", "customer", tx.Customer.ID, "occasion", v.request.Occasion, "score", v.Score, "assessment", v.ID)
	if err := openBlockCase(tx, v); err != nil {
		return err
	}
	thisHour := fmt.Sprint(tx.Customer.ID, " ", tx.Now.Truncate(time.Hour).Unix())
	if err := s.Notifications.Notify(tx, notifications.Notice{Kind: message.Blocked, About: thisHour}); err != nil {
		return err
	}
	reason := fmt.Sprintf("score %d: %s", v.Score, v.Reason())
	tx.Audit(database.Blocked, fmt.Sprintf("%s, %s", v.request.Occasion, reason))
	return s.Notifications.MailFraudDesk(tx, notifications.DeskMail{Kind: message.FraudDesk, About: thisHour, Ref: string(v.ID), Reason: reason})
}

// Close records how an assessment ended, unless it has an outcome already. An empty id is ignored.
func Close(tx *txn.Tx, id wire.AssessmentID, outcome wire.Outcome) error {
	if id == "" {
		return nil
	}
	if _, err := tx.DB.CloseAssessment(id, outcome); err != nil {
		return fmt.Errorf("closing the risk assessment: %w", err)
	}
	return nil
}

// Latest lists the latest assessments, newest first and in the bank's time zone. An empty customer means everyone.
func (s *Service) Latest(ctx context.Context, customer wire.CustomerID, blockedOnly bool, count int) ([]database.Assessment, error) {
	list, err := s.DB.Read(ctx).LastAssessments(customer, blockedOnly, count)
	for i := range list {
		list[i].At = list[i].At.In(s.Zone)
	}
	return list, err
}

func (s *Service) attemptOf(r Request, at time.Time) risk.Attempt {
	return risk.Attempt{At: at.In(s.Zone), Position: r.Position, Typing: toGaps(r.Typing), Pointer: toGaps(r.Pointer), Amount: r.Amount}
}

func toGaps(timings wire.Timings) rhythm.Gaps {
	gaps := make(rhythm.Gaps, len(timings))
	for i, ms := range timings {
		gaps[i] = time.Duration(ms * float64(time.Millisecond))
	}
	return gaps
}

// ToRiskPosition converts an optional position, which is taken to be exact.
func ToRiskPosition(p *wire.Position) *risk.Position {
	if p == nil {
		return nil
	}
	return &risk.Position{Latitude: p.Latitude, Longitude: p.Longitude}
}
