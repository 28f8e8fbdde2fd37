package risk

import (
	"trigate/models/habits"
	"trigate/models/rhythm"
)

const (
	byStaff          = "staff acted for the customer"
	recentlyReplaced = "a cooling period, as one of the customer's factors was recently replaced"
)

func readDevice(standing Standing) Reading {
	switch standing {
	case FirstDevice:
		return Reading{Unknown, "no kiosk is on record for the customer yet"}
	case TrustedDevice:
		return Reading{Clean, "a trusted device"}
	case KnownDevice:
		return Reading{Clean, "the device holds the customer's token"}
	case NoDevice:
		return Reading{Unused, byStaff}
	default:
		return Reading{Raised, "a new or untrusted device"}
	}
}

// readBehaviour evaluates the behaviour signal. Either typing or pointer rhythm can
// raise it. Otherwise typing decides, as it is the stronger evidence, unless only the
// pointer was timed.
func readBehaviour(a Attempt, h History) Reading {
	if a.Device == NoDevice {
		return Reading{Unused, byStaff}
	}
	finding, pointer := h.Manner.Typing.Judge(a.Typing), h.Manner.Pointer.Judge(a.Pointer)
	onlyPointerStrange := finding.Verdict != rhythm.Strange && pointer.Verdict == rhythm.Strange
	onlyPointerTimed := len(a.Typing) == 0 && len(a.Pointer) > 0
	if onlyPointerStrange || onlyPointerTimed {
		finding = pointer
	}
	switch finding.Verdict {
	case rhythm.Usual:
		return Reading{Clean, finding.Reason}
	case rhythm.Strange:
		return Reading{Raised, finding.Reason}
	default:
		return Reading{Unknown, finding.Reason}
	}
}

func (p Policy) readHabit(a Attempt, h History) Reading {
	if a.Amount <= 0 {
		return Reading{Unused, "no transfer"}
	}
	switch finding := habits.Judge(h.Habits, h.Payee, a.transfer()); {
	case !finding.Known:
		return Reading{Unknown, "the customer's first transfer"}
	case finding.Score >= p.UnfamiliarFrom:
		return Reading{Raised, "an unfamiliar transfer: " + finding.Reason}
	}
	return Reading{Clean, "a habitual transfer"}
}
