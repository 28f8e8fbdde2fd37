package modem

import (
	"cmp"
	"fmt"
	"time"

	"trigate/device/sms"
)

// This file implements sending and delivery reports: TS 27.005 sections 3.5 and 4.3.

const (
	maxTPDU                     = 164
	statusNoResponse sms.Status = 0x22
)

// beginSend implements +CMGS.
func (f *firmware) beginSend(c command) result {
	if c.form == set && f.faults.triggers(Busy) {
		return cmeBusy
	}
	return f.compose(c, func(_ sms.PDU, part sms.Part) { f.transmit(c, part) })
}

// compose prompts for a message in the current mode, text or PDU. If the message is
// valid, it calls then.
func (f *firmware) compose(c command, then func(sms.PDU, sms.Part)) result {
	if c.form != set {
		return errSyntax
	}
	length, valid := c.number(0, maxTPDU)
	valid = valid && length > 0
	refusal := cmsBadPDU
	parse := func(typed string) (sms.PDU, bool) {
		pdu, err := sms.ParsePDU(typed)
		return pdu, err == nil && pdu.TPDULength() == length
	}
	if f.textMode {
		var to sms.Number
		to, valid = f.readNumber(c, 0)
		refusal = cmsBadText
		parse = func(typed string) (sms.PDU, bool) { return f.textPDU(to, typed) }
	}
	if !valid {
		return refusal
	}
	return f.prompt(func(typed string) {
		pdu, valid := parse(typed)
		part, err := sms.Decode(pdu)
		if !valid || err != nil {
			f.finish(refusal)
			return
		}
		then(pdu, part)
	})
}

// transmit sends a part and finishes the command. It reports whether the network
// accepted the part.
func (f *firmware) transmit(c command, part sms.Part) bool {
	if f.faults.triggers(StrayOK) {
		f.finish(ok)
	}
	centre := cmp.Or(part.ServiceCentre.String(), f.storedCentre())
	if r, refused := f.refusal(centre); refused {
		f.finish(r)
		return false
	}
	f.reference++
	if msg, whole := f.phone.receive(part, f.faults.triggers(SplitPairs)); whole && f.config.OnMessage != nil {
		msg.ServiceCentre = centre
		f.config.OnMessage(msg)
	}
	f.confirm(c, part)
	return true
}

// refusal reports whether a send fails before it reaches the network, and with what result.
func (f *firmware) refusal(centre string) (result, bool) {
	switch {
	case f.coverage() != registered:
		return cmsNoNetwork, true
	case centre == "":
		return cmsNoCentre, true
	case f.faults.triggers(StorageFull):
		return cmsMemoryFull, true
	case f.faults.triggers(CannotSend):
		return cmsUnknown, true
	case f.faults.triggers(DeadNumber):
		return cmsOutOfOrder, true
	case f.faults.triggers(TemporaryFailure):
		return cmsTemporary, true
	case f.faults.triggers(LostMessage):
		return pending, true
	default:
		return ok, f.faults.triggers(BareOK)
	}
}

// confirm answers the sender about a part that the network has accepted, unless a
// fault intervenes.
func (f *firmware) confirm(c command, part sms.Part) {
	switch {
	case f.faults.triggers(LostReply):
	case f.faults.triggers(RebootInSend):
		f.reboot()
	case f.faults.triggers(UnplugInSend):
		f.unplugTemporarily()
	case f.faults.triggers(NetworkTimeout):
		f.finish(cmsNetworkTimeout)
	case f.faults.triggers(SlowNetwork) && !f.delay():
	default:
		f.finish(f.answer(c, "%d", f.reference))
		if part.WantReport {
			f.reportOn(part)
		}
	}
}

func (f *firmware) reportOn(part sms.Part) {
	if f.faults.triggers(ForeignReport) {
		f.report(remoteNumber, sms.StatusExpired)
	}
	switch {
	case f.faults.triggers(LostReport):
	case f.faults.triggers(LateReport) && !f.delay():
	case f.faults.triggers(PhoneOff):
		f.report(part.To, statusNoResponse)
	case f.faults.triggers(Undeliverable):
		f.report(part.To, sms.StatusRecipientBusy)
		f.report(part.To, sms.StatusExpired)
	default:
		f.report(part.To, sms.StatusReceived)
	}
}

const directReports, storedReports = 1, 2 // the last-but-one field of +CNMI

// report passes a delivery report to the client, by the route that +CNMI selected.
func (f *firmware) report(to sms.Number, status sms.Status) {
	report, now := sms.Report{Reference: f.reference, To: to, Status: status}, time.Now()
	pdu := sms.EncodeReport(report, now)
	switch route := f.indicate[3]; {
	case f.indicate[0] == 0:
	case route == directReports && f.textMode:
		f.writeLine("+CDS: " + f.formatReport(report, now))
	case route == directReports:
		f.writeLine(fmt.Sprintf("+CDS: %d\r\n%s", pdu.TPDULength(), pdu.Hex()))
	case route == storedReports:
		memory := reportMemory
		index := f.store(reportMemory, &storedMessage{pdu: pdu, at: now, report: &report})
		if f.faults.triggers(MisplacedReport) {
			memory = simMemory
		}
		if index > 0 {
			f.writeLine(fmt.Sprintf("+CDSI: %q,%d", memory, index))
		}
	}
}

func (f *firmware) formatReport(r sms.Report, at time.Time) string {
	const firstOctet = 6
	to := r.To.String()
	return fmt.Sprintf("%d,%d,%s,%d,%s,%[5]s,%d", firstOctet, r.Reference, f.formatNumber(to), numberType(to), formatTime(at), r.Status)
}
