package dashboard

import (
	"cmp"
	"slices"
	"strings"

	"trigate/internal/bank/database"
	"trigate/internal/bank/fraud"
	"trigate/models/risk"
)

// chip is a raised signal in a word or two. Reason is its full sentence.
type chip struct {
	Label, Tone, Reason string
	Points              int
}

// signalLabels name each signal as it is when raised.
var signalLabels = map[risk.Signal]string{
	risk.SIMSwap: "SIM swap", risk.Device: "New device", risk.Place: "Far away", risk.Behaviour: "Unusual typing",
	risk.Threat: "On a threat list", risk.Habit: "Unusual transfer", risk.Cooling: "Cooling period",
}

// closerLabels replace a signal's label if its stored reason holds the phrase.
var closerLabels = []struct {
	signal        risk.Signal
	phrase, label string
}{
	{risk.SIMSwap, "number was changed", "Number changed"},
	{risk.Place, "travel too fast", "Impossible travel"},
	{risk.Behaviour, "pointer", "Unusual pointer"},
	{risk.Threat, "the account is on", "Listed payee"},
	{risk.Threat, "the address is on", "Listed address"},
	{risk.Threat, "the device is on", "Listed device"},
	{risk.Threat, "the host is on", "Listed site"},
	{risk.Habit, "never paid before", "First to this payee"},
}

func labelOf(f risk.Finding) string {
	for _, closer := range closerLabels {
		if closer.signal == f.Signal && strings.Contains(f.Reason, closer.phrase) {
			return closer.label
		}
	}
	return cmp.Or(signalLabels[f.Signal], word(f.Signal))
}

// wasFrozen reports whether a freeze blocked the attempt, whatever its score.
func wasFrozen(a database.Assessment) bool { return strings.HasPrefix(a.Reason, fraud.FrozenReason) }

// chips returns an assessment's raised signals, the weightiest first. Of those that could not be read it
// includes only the SIM check, since that alone makes the bank ask for more.
func chips(a database.Assessment) (list []chip) {
	if wasFrozen(a) {
		list = append(list, chip{Label: "Account frozen", Tone: "bad", Reason: "A freeze blocks every attempt"})
	}
	for _, f := range byWeight(a.Findings) {
		switch {
		case f.Status == risk.Raised && f.Points > 0:
			list = append(list, chip{labelOf(f), "bad", capital(f.Reason), f.Points})
		case f.Status == risk.Raised:
			list = append(list, chip{Label: labelOf(f), Tone: "caution", Reason: capital(f.Reason)})
		case f.Status == risk.Unknown && f.Signal == risk.SIMSwap:
			list = append(list, chip{Label: "SIM not checked", Reason: capital(f.Reason)})
		}
	}
	return list
}

// byWeight returns the findings with the raised ones first, by their points, and the unused ones last.
func byWeight(findings []risk.Finding) []risk.Finding {
	order := []risk.Status{risk.Raised, risk.Unknown, risk.Clean, risk.Unused}
	return slices.SortedStableFunc(slices.Values(findings), func(a, b risk.Finding) int {
		return cmp.Or(slices.Index(order, a.Status)-slices.Index(order, b.Status), b.Points-a.Points)
	})
}
