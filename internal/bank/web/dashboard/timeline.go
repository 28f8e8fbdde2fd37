package dashboard

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"trigate/internal/bank/database"
	"trigate/internal/wire"
)

// timelineItem is a line of a timeline: a decision or an audit entry.
type timelineItem struct {
	At       time.Time
	Decision *shownDecision
	Entry    *database.AuditEntry
}

// paymentEvents are those whose detail begins with a payment's reference and a colon.
var paymentEvents = []database.Event{database.Paid, database.PaymentChanged, database.Proposed, database.ProposalApproved, database.ProposalDropped}

// Payment returns the payment that the audit entry is about, if any.
func (i timelineItem) Payment() wire.TransferID {
	reference, _, _ := strings.Cut(i.Entry.Detail, ": ")
	if !slices.Contains(paymentEvents, i.Entry.Event) || len(reference) != wire.TransferIDLength {
		return ""
	}
	return wire.TransferID(reference)
}

// logNoise matches what an audit entry holds for machines: the id of a record, a transfer or an enrolment, and a signal's zero points.
var logNoise = regexp.MustCompile(`^[A-Z0-9]{16}: | ?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}| \(\+0\)`)

// Detail returns the audit entry's detail, without its logNoise.
func (i timelineItem) Detail() string {
	return logNoise.ReplaceAllString(i.Entry.Detail, "")
}

// timeline returns a page of a customer's decisions and audit entries, merged by time. Its address keeps a place in each list.
func (r *request) timeline(id wire.CustomerID, quiet quietSwitch) (moments []timelineItem, p paging, err error) {
	after, err := r.cursor()
	below, belowErr := strconv.ParseInt(cmp.Or(r.Form.Get("below"), strconv.FormatInt(math.MaxInt64, 10)), 10, 64)
	if err != nil || belowErr != nil {
		return nil, p, errCursor
	}
	assessments, _, err := r.db.Decisions(database.DecisionFilter{Customer: id, HideQuiet: quiet.Hidden}, after, pageSize+1)
	if err != nil {
		return nil, p, err
	}
	decisions, err := r.describe(assessments)
	if err != nil {
		return nil, p, err
	}
	entries, err := r.db.AuditEntriesBefore(database.Subject(id), below, quiet.Hidden, pageSize+1)
	if err != nil {
		return nil, p, err
	}
	for len(moments) < pageSize && len(decisions)+len(entries) > 0 {
		if len(entries) == 0 || len(decisions) > 0 && decisions[0].At.After(entries[0].At) {
			moments, after = append(moments, timelineItem{At: decisions[0].At, Decision: &decisions[0]}), decisions[0].Cursor()
			decisions = decisions[1:]
		} else {
			moments, below = append(moments, timelineItem{At: entries[0].At, Entry: &entries[0]}), entries[0].Number
			entries = entries[1:]
		}
	}
	if r.Form.Has("below") {
		p.First = r.hereWith("after", "", "below", "")
	}
	if len(decisions)+len(entries) > 0 {
		p.Next = r.hereWith("after", cursorText(after), "below", strconv.FormatInt(below, 10))
	}
	return moments, p, nil
}
