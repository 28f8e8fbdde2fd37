package sms

import (
	"errors"
	"fmt"
	"time"
	"unicode/utf8"
)

const (
	maxParts           = 10
	concatHeaderOctets = 6
	concat8Bit         = 0x00
	concat16Bit        = 0x08
)

// Message is a text to send, before it is split into parts.
type Message struct {
	To   Number
	Text string
	// ServiceCentre is the SMSC's number. Zero means the one stored on the SIM.
	ServiceCentre Number
	// Validity is how long the network keeps trying. It is rounded up to the
	// next period that a PDU can state, from 5 minutes to 63 weeks.
	Validity   time.Duration
	WantReport bool
	// Group is the concatenation reference, which ties the parts together. Vary it
	// from one message to the next.
	Group byte
}

// Encode returns one SMS-SUBMIT for each part of the message. It fails if there would
// be more than ten.
func Encode(msg Message) ([]PDU, error) {
	switch {
	case msg.To.IsZero():
		return nil, errors.New("the message has no recipient")
	case msg.Text == "":
		return nil, errors.New("the message has no text")
	case !utf8.ValidString(msg.Text):
		return nil, errors.New("the text is not valid UTF-8; convert it first")
	}
	code := codingFor(msg.Text)
	parts := split(msg.Text, code, code.capacity(0))
	if len(parts) > 1 {
		parts = split(msg.Text, code, code.capacity(concatHeaderOctets))
	}
	if len(parts) > maxParts {
		return nil, fmt.Errorf("the text needs more than %d SMS parts; shorten it", maxParts)
	}
	pdus := make([]PDU, len(parts))
	for i, units := range parts {
		var header []byte
		if len(parts) > 1 {
			header = []byte{concatHeaderOctets - 1, concat8Bit, 3, msg.Group, byte(len(parts)), byte(i + 1)}
		}
		pdus[i] = encodePart(msg, code, header, units)
	}
	return pdus, nil
}

// split divides text into parts of at most capacity units. It cuts between
// characters, so that escape sequences and surrogate pairs stay whole. It stops early
// once there are too many parts.
func split(text string, code coding, capacity int) [][]byte {
	var parts [][]byte
	var part []byte
	for _, r := range text {
		units := code.units(r)
		if len(part)+len(units) > capacity {
			parts, part = append(parts, part), nil
		}
		if len(parts) > maxParts {
			break
		}
		part = append(part, units...)
	}
	return append(parts, part)
}

func encodePart(msg Message, code coding, header, units []byte) PDU {
	const modemsOwnReference, plainProtocol = 0, 0
	first := byte(kindSubmit | validityRelative)
	if msg.WantReport {
		first |= flagWantReport
	}
	if header != nil {
		first |= flagHeader
	}
	length, data := code.pack(header, units)
	pdu := appendServiceCentre(nil, msg.ServiceCentre)
	pdu = appendAddress(append(pdu, first, modemsOwnReference), msg.To)
	pdu = append(pdu, plainProtocol, byte(code), ValidityOctet(msg.Validity), byte(length))
	return append(pdu, data...)
}

// ValidityOctet returns the shortest relative validity period (TP-VP) that covers
// atLeast, or else the longest.
func ValidityOctet(atLeast time.Duration) byte {
	var octet byte
	for octet < 0xFF && ValidityPeriod(octet) < atLeast {
		octet++
	}
	return octet
}

// ValidityPeriod decodes a validity period in the relative format of TS 23.040, 9.2.3.12.1.
func ValidityPeriod(octet byte) time.Duration {
	const day = 24 * time.Hour
	switch n := time.Duration(octet); {
	case n <= 143:
		return (n + 1) * 5 * time.Minute
	case n <= 167:
		return 12*time.Hour + (n-143)*30*time.Minute
	case n <= 196:
		return (n - 166) * day
	default:
		return (n - 192) * 7 * day
	}
}
