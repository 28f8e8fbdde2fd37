package modem

import (
	"log/slog"
	"math"
	"strings"

	"trigate/device/modem/internal/at"
	"trigate/device/sms"
)

// maxInterimReports is how many reports that are not final are kept for a message's sender.
const maxInterimReports = 4

// delivery follows one message's parts, and collects the delivery reports on them. Only the
// goroutine that owns the port uses its fields.
type delivery struct {
	to         sms.Number
	textMode   *textMode // that of the first part
	unreported int
	outcome    chan bool
	statuses   chan sms.Status
}

func newDelivery(to sms.Number) *delivery {
	return &delivery{to: to, outcome: make(chan bool, 1), statuses: make(chan sms.Status, maxInterimReports+1)}
}

// pendingReports holds the parts that await a delivery report, indexed by message
// reference. An entry whose report never comes is replaced when its reference is
// reused. Only the goroutine that owns the port uses it.
type pendingReports [256]*delivery

func (b *pendingReports) expect(reference byte, d *delivery) { b[reference] = d }

// apply matches delivery reports to the parts that await them. It ignores a report
// that is unreadable, or about another message.
func (b *pendingReports) apply(reports []string, log *slog.Logger) {
	for _, text := range reports {
		report, ok := readReport(text)
		d := b[report.Reference]
		// In text mode, a report need not name the recipient.
		if !ok || d == nil || !report.To.IsZero() && !d.to.SameSubscriber(report.To) {
			continue
		}
		if !report.Status.Final() {
			if d.unreported > 0 && len(d.statuses) < maxInterimReports {
				d.statuses <- report.Status
			}
			continue
		}
		b[report.Reference] = nil
		if d.unreported == 0 {
			continue // another part has failed already
		}
		d.unreported--
		if d.unreported == 0 || !report.Status.Delivered() {
			d.unreported = 0
			d.outcome <- report.Status.Delivered()
			d.statuses <- report.Status
			log.Info("SMS delivery report", "delivered", report.Status.Delivered(), "status", int(report.Status))
		}
	}
}

func readReport(text string) (sms.Report, bool) {
	if strings.Contains(text, ",") {
		return readTextReport(at.SplitFields(text))
	}
	pdu, err := sms.ParsePDU(text)
	if err != nil {
		return sms.Report{}, false
	}
	report, err := sms.DecodeReport(pdu)
	if err != nil {
		// Some modems leave out the service centre field.
		report, err = sms.DecodeReport(append(sms.PDU{0}, pdu...))
	}
	return report, err == nil
}

// readTextReport reads a report in text mode: the first octet, the reference, the recipient and its
// type, two timestamps, and the status.
func readTextReport(fields at.Fields) (sms.Report, bool) {
	const leastFields = 7
	reference, hasReference := fields.Int(1)
	status, hasStatus := fields.Int(len(fields) - 1)
	if len(fields) < leastFields || !hasReference || !hasStatus || max(reference, status) > math.MaxUint8 {
		return sms.Report{}, false
	}
	report := sms.Report{Reference: byte(reference), Status: sms.Status(status)}
	if fields.Text(2) == "" {
		return report, true
	}
	var err error
	report.To, err = sms.ParseNumber(numberFromUCS2(fields.Text(2)))
	return report, err == nil
}
