package sms

import (
	"fmt"
	"time"
)

// Status is the delivery status of one part (TP-ST).
type Status byte

// One status of each kind: delivered, still being tried, and failed for good.
const (
	StatusReceived      Status = 0x00
	StatusRecipientBusy Status = 0x21
	StatusExpired       Status = 0x46
)

// Delivered reports whether the network completed the delivery.
func (s Status) Delivered() bool { return s < 0x20 }

// Final reports whether the network has stopped trying.
func (s Status) Final() bool { return s < 0x20 || s >= 0x40 }

// statusMeanings words the statuses of TS 23.040, 9.2.3.15. Those from 0x60 are those from 0x20, after the network gave up.
var statusMeanings = map[Status]string{
	0x00: "the phone received it",
	0x01: "it was forwarded, but the phone did not confirm it",
	0x02: "the service centre replaced it",
	0x20: "the network is congested",
	0x21: "the phone is busy",
	0x22: "the phone does not answer",
	0x23: "the service was rejected",
	0x24: "the quality of service is not available",
	0x25: "the phone has an error",
	0x40: "the receiving network had an error",
	0x41: "the destination cannot take SMS",
	0x42: "the phone rejected it",
	0x43: "the number is unobtainable",
	0x44: "the quality of service is not available",
	0x45: "there is no route to that network",
	0x46: "it expired before the phone could be reached",
	0x47: "its sender deleted it",
	0x48: "the carrier deleted it",
	0x49: "the service centre does not have it",
}

// Meaning says what the status means, and gives its code.
func (s Status) Meaning() string {
	const givenUp = 0x60
	key := s
	if s&givenUp == givenUp {
		key = s - 0x40
	}
	meaning, known := statusMeanings[key]
	if !known {
		meaning = "the carrier gave a reason of its own"
	}
	return fmt.Sprintf("%s (status 0x%02X)", meaning, byte(s))
}

// Report is an SMS-STATUS-REPORT for one part.
type Report struct {
	Reference byte // as the modem gave it in +CMGS
	To        Number
	Status    Status
}

const timestampOctets = 7

// EncodeReport encodes a report as a modem passes it on, with at as both of its timestamps.
func EncodeReport(report Report, at time.Time) PDU {
	pdu := appendServiceCentre(nil, Number{})
	pdu = appendAddress(append(pdu, kindStatusReport|flagNoMoreToSend, report.Reference), report.To)
	pdu = appendTimestamp(appendTimestamp(pdu, at), at) // accepted, then discharged
	return append(pdu, byte(report.Status))
}

func appendTimestamp(pdu []byte, at time.Time) []byte {
	const zoneUTC = 0
	at = at.UTC()
	for _, field := range [timestampOctets]int{at.Year() % 100, int(at.Month()), at.Day(), at.Hour(), at.Minute(), at.Second(), zoneUTC} {
		pdu = append(pdu, byte(field%10<<4|field/10))
	}
	return pdu
}

// DecodeReport reads an SMS-STATUS-REPORT, ignoring its optional fields.
func DecodeReport(pdu PDU) (Report, error) {
	r := reader{rest: pdu}
	r.take(int(r.octet())) // the service centre
	if r.octet()&kindMask != kindStatusReport {
		r.fail("it is not an SMS-STATUS-REPORT")
	}
	report := Report{Reference: r.octet(), To: r.address()}
	r.take(2 * timestampOctets)
	report.Status = Status(r.octet())
	if r.err != nil {
		return Report{}, r.err
	}
	return report, nil
}
